from django.urls import path
from django.views.generic import TemplateView

app_name = "web"
_FRAME = TemplateView.as_view(template_name="base.html")
urlpatterns = [
    path("", _FRAME, name="today"),
    path("drives/", _FRAME, name="drives"),
    path("drives/<int:pk>/", _FRAME, name="drive"),
    path("shafts/<int:pk>/", _FRAME, name="shaft"),
]
