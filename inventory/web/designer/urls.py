from django.urls import path

from inventory.web.designer import views

app_name = "designer"
urlpatterns = [
    path("", views.search, name="search"),
    path("working/", views.working, name="working"),
]
