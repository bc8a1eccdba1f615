from django.urls import include, path

urlpatterns = [
    path("", include("inventory.web.urls")),
    path("", include("inventory.accounts.urls")),
    path("", include("inventory.inspections.urls")),
    path("", include("inventory.work.urls")),
    path("", include("inventory.alerts.urls")),
    path("reports/", include("reports.urls")),
]
