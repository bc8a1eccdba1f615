"""Marking the drives whose facts change, in the transaction that changes them."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models.signals import post_delete, post_save

from inventory.common.batches import BATCH_SIZE
from inventory.condition.models import Flag
from inventory.condition.signals import verdicts_stored
from inventory.plant.models import Drive, OwnPart, Plant
from inventory.plant.signals import drives_changed
from inventory.work.kept.marks import mark
from inventory.work.models import Order, Task


def connect() -> None:
    drives_changed.connect(mark)
    verdicts_stored.connect(_on_verdicts_stored)
    post_save.connect(_on_flag_saved, Flag)
    for written in (post_save, post_delete):
        written.connect(_on_drive_written, Drive)
        written.connect(_on_order_written, Order)
        written.connect(_on_settings_written, Plant)
        written.connect(_on_settings_written, OwnPart)


def _on_verdicts_stored(drive_ids: Collection[int], **_: Any) -> None:
    mark(drive_ids, is_history=False)
    if len(drive_ids) > BATCH_SIZE // 2:
        from inventory.work.kept import upkeep  # here, so that a short command never loads the plan

        transaction.on_commit(upkeep.store_in_passing, robust=True)


def _on_flag_saved(instance: Flag, **_: Any) -> None:
    mark([instance.drive_id], is_history=instance.closed_at is not None)


def _on_drive_written(instance: Drive, **_: Any) -> None:
    mark([instance.pk])


def _on_order_written(instance: Order, **_: Any) -> None:
    mark([instance.drive_id])


def _on_settings_written(**_: Any) -> None:
    """The parts of a design that is yet to be fitted are in no verdict, and follow the plant's own."""
    mark(Order.objects.open().filter(task=Task.FIT).values_list("drive", flat=True), is_history=False)
