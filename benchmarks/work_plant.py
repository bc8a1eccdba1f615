"""A simulated plant with three years of maintenance behind it. Import this once Django is set up."""

import io
import math
from datetime import timedelta
from typing import Any
from unittest import mock

import numpy as np
from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import F, Max
from django.utils import timezone

from benchmarks.site import register
from inventory.accounts.models import User
from inventory.condition import refresh
from inventory.condition.models import Condition, Event, Flag
from inventory.plant.models import Area, Drive, Installation
from inventory.work import orders
from inventory.work.kept.marks import mark
from inventory.work.models import Order, Outcome, Spare, State, Task

_MODELS: tuple[Any, ...] = (Drive, Installation, Condition, Event, Flag, Order)
_LINKS = ("id", "drive_id", "current_id", "flag_id")
_YEARS = 3
_CREW = 25


def build(count: int) -> None:
    """Entered and assessed as a real plant is. Its past is made up, and stored in bulk."""
    path, random = settings.DATA_DIR / "register.csv", np.random.default_rng(0)
    register.write(path, count)
    with mock.patch.object(refresh, "enqueue"):
        call_command("import_register", str(path), stdout=io.StringIO(), stderr=io.StringIO())
    _add_past(random)
    refresh.refresh(refresh.full_run_ids())
    crew = [User.objects.create_user(f"technician-{n}", role="technician") for n in range(_CREW)]
    Order.objects.bulk_create(
        Order(
            drive_id=flag.drive_id, flag=flag, task=orders.usual_task(flag), assignee=crew[n % _CREW],
            due=orders.usual_due(flag) + timedelta(days=n % 20),
        )
        for n, flag in enumerate(list(Flag.objects.open().order_by("pk"))[::4])
    )  # fmt: skip
    items = sorted(set(Condition.objects.exclude(stock_item="").values_list("stock_item", flat=True)))
    Spare.objects.bulk_create(
        Spare(item=item, lead_days=(7, 14, 30, 60)[n % 4], minimum=n % 9, on_hand=n % 7)
        for n, item in enumerate(items[::2])
    )
    mark(Drive.objects.values_list("pk", flat=True))


def _add_past(random: np.random.Generator) -> None:
    """Each year a drive has five visits and a flag, and every third year a failure with its order."""
    now, rows = timezone.now().replace(microsecond=0), list[Any]()

    def ago(days: float) -> Any:
        return now - timedelta(seconds=round(days * 86_400))

    for pk, kind in Drive.objects.values_list("pk", "current__spec__kind"):
        visits = np.cumsum([random.uniform(1, 100), *random.uniform(40, 110, 5 * _YEARS - 1)])
        rows += [Event(drive_id=pk, time=ago(days), kind="inspected") for days in visits]
        if kind == "v" and random.random() < 0.1:
            rows.append(Event(drive_id=pk, time=ago(visits[0]), kind="tension", value=20.0))
        for days in random.uniform(0, 365 * _YEARS, _YEARS):
            opened = days + random.exponential(9)
            times = {"closed_at": ago(days), "opened_at": ago(opened), "raised_at": ago((days + opened) / 2)}
            rows.append(Flag(drive_id=pk, action="inspect", cause="interval", level="now", **times))
        failed = ago(random.uniform(0, 365 * _YEARS))
        rows.append(Event(drive_id=pk, time=failed, kind="replaced", detail=Event.Cause.WORN))
        done = {"downtime_hours": round(random.exponential(2), 1), "cost": int(random.integers(20, 900))}
        ended = {"state": State.CLOSED, "outcome": Outcome.REPLACED, "ended_at": failed}
        rows.append(Order(drive_id=pk, task=Task.REPLACE, due=failed.date(), **ended, **done))
    for model in _MODELS:
        model.objects.bulk_create([row for row in rows if isinstance(row, model)], batch_size=2000)


@transaction.atomic
def multiply(times: int) -> None:
    """Copies the rows, which is far quicker than assessing every drive. A larger plant has more areas too."""
    step = 1 + max(model.objects.aggregate(last=Max("pk"))["last"] for model in _MODELS)
    with connection.cursor() as cursor:
        for model in _MODELS:
            columns = [field.column for field in model._meta.concrete_fields]
            for copy in range(1, times):
                values = ", ".join(_copied(column, copy, step) for column in columns)
                table, names = model._meta.db_table, ", ".join(f'"{column}"' for column in columns)
                cursor.execute(
                    f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE {model._meta.pk.column} < {step}"
                )
    had = Area.objects.count()
    wanted = round(had * math.sqrt(times))
    Area.objects.bulk_create(Area(name=f"Area {n + 1:03}") for n in range(had, wanted))
    areas = list(Area.objects.values_list("pk", flat=True))
    assert areas == list(range(areas[0], areas[0] + wanted))
    Drive.objects.filter(pk__gte=step).update(area=areas[0] + (F("pk") / step + F("pk") * 7) % wanted)
    # So is its crew, and each of them has as many orders as before.
    Order.objects.filter(pk__gte=step).exclude(assignee=None).update(
        assignee=User.objects.create_user("others")
    )
    mark(Drive.objects.filter(pk__gte=step).values_list("pk", flat=True))


def _copied(column: str, copy: int, step: int) -> str:
    if column in _LINKS:
        return f"{column} + {copy * step}"
    if column in ("tag", "tag_key"):
        return f"{column} || '-{copy}'"
    return "NULL" if column in ("line_shaft_id", "feeds_id") else f'"{column}"'
