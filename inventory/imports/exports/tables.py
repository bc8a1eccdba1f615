"""The plant's records as tables."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from typing import Any

from django.db.models import Q
from django.utils import timezone

from drives.errors import InputError
from drives.figures import as_input, localize
from drives.spec import Field
from drives.units import split_quantity
from inventory.condition.models import Condition, Event, Flag
from inventory.condition.summary import NOT_INSTALLED
from inventory.imports import events
from inventory.imports.exports.samples import samples
from inventory.imports.exports.selection import Selection
from inventory.imports.exports.writing import Table
from inventory.imports.register import register_fields
from inventory.plant.inputs import as_written


def register(selection: Selection) -> Table:
    """The drives in service, with what is fitted now."""
    fields = register_fields()
    drives = selection.drives.active().select_related("current", "area", "line_shaft", "feeds")

    def rows() -> Iterator[list[str]]:
        for drive in drives.iterator():
            written = as_written(drive, selection.system) | {
                "installed": _exact(drive.installation.started_at)
            }
            yield [_unmistakable(written.get(name, ""), field) for name, field in fields.items()]

    return Table("register", list(fields), rows())


def _exact(time: datetime) -> str:
    """As text with its offset: a spreadsheet's own times have no zone, so one hour a year is ambiguous."""
    local = timezone.localtime(time)
    return (local if len(f"{local:%z}") == 5 else time.astimezone(UTC)).isoformat(" ")


def _unmistakable(written: str, field: Field) -> str:
    """Values are stored as typed, with either decimal mark. In one file they must agree."""
    if field.dimension is None or re.match(r"[\d +-]*\d/\d+(?![\d/])", written):
        return written
    try:
        number, unit = split_quantity(written)
    except InputError:
        return written
    digits = f"{number:.15g}"
    could_be_thousands = re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", digits)
    return f"{digits}{'0' if could_be_thousands else ''} {unit}".strip()


def condition(selection: Selection) -> Table:
    """As last assessed, under the names that `status` prints."""
    keys = [key for key in NOT_INSTALLED if key != "notes"]
    reasons = defaultdict(list)
    for flag in Flag.objects.open().filter(drive__in=selection.drives).worst_first().iterator():
        reasons[flag.drive_id].append(
            f"{flag.action} {flag.level}: {localize(flag.reason, selection.system)}"
        )
    stored = Condition.objects.filter(drive__in=selection.drives.active()).select_related("drive__area")

    def rows() -> Iterator[list[Any]]:
        for one in stored.order_by("drive__tag_key").iterator():
            figures, drive = one.figures | {"replace_by": one.replace_by}, one.drive
            notes = [localize(note, selection.system) for note in figures.get("notes", ())]
            yield [
                *(drive.tag, drive.name, drive.area.name, one.get_status_display(), _local(one.assessed_at)),
                *(figures.get(key) for key in keys),
                *("; ".join(reasons[drive.pk]), " ".join(notes)),
            ]

    return Table("condition", ["tag", "name", "area", "status", "assessed", *keys, "flags", "notes"], rows())


def flags(selection: Selection) -> Table:
    """Those that were open at any time in the days chosen."""
    overlaps = Q(closed_at=None) | Q(closed_at__gte=selection.start)
    found = Flag.objects.filter(overlaps, drive__in=selection.drives, opened_at__lt=selection.end)
    header = "tag area action level reason due opened closed acknowledged acknowledged_by snoozed_until snooze_reason"
    rows: Iterator[list[str | date | None]] = (
        [
            *(flag.drive.tag, flag.drive.area.name, flag.action, flag.level),
            *(localize(flag.reason, selection.system), flag.due),
            *map(_local, (flag.opened_at, flag.closed_at, flag.acknowledged_at)),
            *(str(flag.acknowledged_by or ""), flag.snoozed_until, flag.snooze_reason),
        ]
        for flag in found.select_related("drive__area", "acknowledged_by")
        .order_by("opened_at", "pk")
        .iterator()
    )
    return Table("flags", header.split(), rows)


def _local(time: datetime | None) -> datetime | None:
    return timezone.localtime(time).replace(microsecond=0) if time else None


def event_list(selection: Selection) -> Table:
    """In the form that is imported, and so without those that were voided."""
    found = Event.objects.filter(
        drive__in=selection.drives, voided_at=None, time__gte=selection.start, time__lt=selection.end
    )

    def rows() -> Iterator[list[str]]:
        for event in found.select_related("drive").iterator():
            value = ""
            if event.value is not None and event.dimension:
                written = as_input(event.value, event.dimension, selection.system)
                value = _unmistakable(written, Field("value", "Value", event.dimension))
            yield [
                event.drive.tag,
                _exact(event.time),
                event.kind,
                value,
                event.note,
                event.detail,
                event.phase,
            ]

    return Table("events", events.COLUMNS, rows())


TABLES: dict[str, Callable[[Selection], Table]] = {
    "register": register,
    "condition": condition,
    "flags": flags,
    "events": event_list,
    "samples": samples,
}
