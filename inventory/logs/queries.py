"""What is stored about some drives' logs, short of their samples."""

from collections.abc import Collection

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from inventory.common import compiled
from inventory.logs.models import LogSettings, Ruling, SampleBlock


@compiled.rows
def headers(drive_ids: Collection[int]) -> compiled.Rows:
    as_text = Cast("rollup", TextField())  # which msgspec reads several times as fast
    return SampleBlock.objects.filter(drive__in=drive_ids).values_list("drive", "month", "checksum", as_text)


@compiled.instances
def settings(drive_ids: Collection[int]) -> QuerySet[LogSettings]:
    return LogSettings.objects.filter(drive__in=drive_ids)


@compiled.instances
def rulings(drive_ids: Collection[int]) -> QuerySet[Ruling]:
    return Ruling.objects.filter(drive__in=drive_ids)
