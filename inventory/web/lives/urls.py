from django.urls import URLPattern

app_name = "lives"
urlpatterns: list[URLPattern] = []
