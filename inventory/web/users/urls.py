from django.urls import path

from inventory.web.users import views

app_name = "users"
urlpatterns = [
    path("", views.user_list, name="list"),
    path("add/", views.edit, name="add"),
    path("<int:pk>/", views.edit, name="edit"),
    path("<int:pk>/unlock/", views.unlock, name="unlock"),
    path("<int:pk>/link/", views.mail_link, name="mail_link"),
]
