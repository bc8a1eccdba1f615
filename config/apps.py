from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "config"
    verbose_name = "Operations"
