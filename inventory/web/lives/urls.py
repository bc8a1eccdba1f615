from django.urls import path

from inventory.web.lives import views

app_name = "lives"
urlpatterns = [
    path("", views.family_list, name="families"),
    path("adopt/", views.adopt, name="adopt"),
]
