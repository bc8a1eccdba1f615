from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_save
from django.utils.module_loading import import_string


def _when_sent(receiver: str) -> Any:
    """Imports the receiver only when it is needed, so that commands start fast."""
    return lambda **arguments: import_string(receiver)(**arguments)


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from inventory.plant.signals import demo_removing, drives_changed

        drives_changed.connect(_when_sent("reports.changes.on_drives_changed"), weak=False)
        post_save.connect(_when_sent("reports.changes.on_shaft_saved"), "plant.LineShaft", weak=False)
        demo_removing.connect(_when_sent("reports.signoff.remove_demo_reports"), weak=False)
