from django.urls import path

from inventory.inspections.views import events

app_name = "inspections"
urlpatterns = [
    path("drives/<int:pk>/record/", events.record, name="record"),
    path("events/<int:pk>/void/", events.void, name="void"),
    path("inspections/<int:pk>/void/", events.void_whole, name="void_inspection"),
]
