"""The Celery application. Its schedule and broker are in the settings."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
app = Celery("lineshaft")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
