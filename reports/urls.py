from django.urls import path

from reports.views import drafts

app_name = "reports"
urlpatterns = [
    path("draft/<slug:kind>/<int:pk>/", drafts.draft, name="draft"),
]
