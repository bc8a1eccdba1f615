"""What people have done at the large simulated site. It is stored in bulk, with an audit entry for each row."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import islice
from typing import Any

import numpy as np
from django.utils import timezone

from inventory.accounts.models import AuditEntry
from inventory.common.batches import batches
from inventory.condition import part_lives
from inventory.condition.models import Event, Flag, PastLife
from inventory.inspections import rounds
from inventory.inspections.models import Round
from inventory.plant.models import Area, Drive, Installation
from inventory.work import orders
from inventory.work.kept.marks import mark
from inventory.work.models import Order, Outcome, State, Task

_STOPS = 25


def add_events() -> None:
    """Most were inspected in the last month, and once before. One V-belt in thirty was found slack."""
    random, now = np.random.default_rng(1), timezone.now().replace(microsecond=0)

    def events() -> Iterator[Event]:
        drives = Drive.objects.values_list("pk", "tag", "current__started_at", "current__spec__power")
        belts = set(Drive.objects.filter(current__spec__kind="v").values_list("pk", flat=True))
        for pk, tag, installed, power in drives:
            drive = Drive(pk=pk, tag=tag)
            last = now - timedelta(days=random.uniform(1, 28 if random.random() < 0.8 else 150))
            for time in (last - timedelta(days=85), last):
                if time > installed:
                    yield Event(drive=drive, time=time, kind="inspected", recorded_at=time)
            if pk in belts and power and last > installed and random.random() < 1 / 30:
                yield Event(drive=drive, time=last, kind="tension", value=20.0, recorded_at=last)

    _store(events(), ("drive_id", "time", "kind", "value"), "time")


def add_replacements() -> None:
    """One drive in five with a dated part had the same part before, up to three times. Most of those failed."""
    random, causes = np.random.default_rng(3), [*Event.Cause.values[:3], Event.Cause.WORN]
    dated = Installation.objects.filter(start_precision="exact", drive__line_shaft=None).order_by("pk")
    for ids in batches(list(dated.values_list("pk", flat=True))[::5], 2000):
        earlier, events = [], []
        for fitted in dated.filter(pk__in=ids).select_related("drive"):
            for left in reversed(range(random.choice([1, 1, 1, 2, 3]))):
                drive, time, cause = fitted.drive, fitted.started_at, random.choice(causes)
                events.append(Event(drive=drive, time=time, kind="replaced", detail=cause, fitted=fitted))
                fitted = Installation(
                    drive=drive, spec=fitted.spec, by_replacement=left > 0, same_part=left > 0,
                    started_at=time - timedelta(days=30 + int(700 * random.weibull(2))), ended_at=time,
                )  # fmt: skip
                earlier.append(fitted)
        dated.filter(pk__in=ids).update(by_replacement=True, same_part=True)
        _store(earlier, ("drive_id", "started_at", "ended_at", "spec"), "started_at")
        _store(events, ("drive_id", "time", "kind", "detail"), "time")


def add_past_lives() -> None:
    """As the daily job would, but from the schedule alone: it would take as long as assessing each part's drive."""
    parts = part_lives.outdated_lives().filter(drive__condition__family__gt="")
    columns = ("pk", "version", "drive__condition__family", "drive__weekly_hours", "started_at", "ended_at")
    lives = [
        PastLife(pk, version, family, weekly_hours * ((end - start) / timedelta(weeks=1)))
        for pk, version, family, weekly_hours, start, end in parts.values_list(*columns)
    ]
    PastLife.objects.bulk_create(
        lives, 2000, update_conflicts=True, unique_fields=["installation"], update_fields=["facts_version"]
    )


def add_orders() -> None:
    """One flag in five has an order, for whoever is in its area. One drive in ten had one in the past year."""
    random, now = np.random.default_rng(2), timezone.now()
    people = dict(Area.members.through.objects.values_list("area", "user"))
    flags = list(Flag.objects.open().select_related("drive").order_by("pk"))[::5]
    Flag.objects.filter(pk__in=[flag.pk for flag in flags]).update(acknowledged_at=now)

    def every_order() -> Iterator[Order]:
        for pk, tag in list(Drive.objects.values_list("pk", "tag"))[::10]:
            ended = now - timedelta(days=random.uniform(1, 365))
            yield Order(
                drive=Drive(pk=pk, tag=tag), task=Task.OTHER, due=ended.date(), state=State.CLOSED,
                opened_at=ended - timedelta(days=3), ended_at=ended, outcome=Outcome.OTHER, cost=120,
            )  # fmt: skip
        for flag in flags:
            task, due, person = (
                orders.usual_task(flag),
                orders.usual_due(flag),
                people.get(flag.drive.area_id),
            )
            yield Order(drive=flag.drive, flag=flag, task=task, due=due, assignee_id=person, opened_at=now)

    _store(every_order(), ("drive_id", "task", "due", "state"), "opened_at")
    mark(set(Order.objects.values_list("drive", flat=True)))


def add_rounds() -> None:
    """One in each area, with a walk under way."""
    for area in Area.objects.all():
        round_ = Round.objects.create(name=f"Round of {area}")
        rounds.set_stops(round_, area.drives.all()[:_STOPS])
        rounds.start_walk(round_)


def _store(rows: Iterable[Any], audited: tuple[str, ...], when: str) -> None:
    rows = iter(rows)
    while batch := list(islice(rows, 2000)):
        type(batch[0]).objects.bulk_create(batch)
        AuditEntry.objects.bulk_create(
            AuditEntry(
                time=getattr(row, when), username=f"user-{row.pk % 5 + 1}", via="page", action="added",
                subject=str(row._meta.verbose_name), object_id=str(row.pk), label=str(row), drive_id=row.drive_id,
                changes={name.removesuffix("_id"): [None, getattr(row, name)] for name in audited},
            )
            for row in batch
        )  # fmt: skip
