"""When each drive next needs work, read from its stored condition and open flags. Nothing is analyzed here."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from drives.readings import READINGS
from inventory.condition.models import Condition, Flag
from inventory.plant.models import Drive
from inventory.work.models import Task


class Due(NamedTuple):
    day: date
    why: str  # may hold figure marks
    flag_id: int | None = None
    is_urgent: bool = False
    is_discard: bool = False
    snoozed_until: date | None = None


@dataclass(slots=True)
class Outlook:
    """Of one drive: the first date for each task."""

    first: dict[str, Due] = field(default_factory=dict)

    def offer(self, task: str, due: Due) -> None:
        standing = self.first.get(task)
        if standing is None or _rank(due) < _rank(standing):
            self.first[task] = due


def _rank(due: Due) -> tuple[bool, bool, date, bool]:
    return not due.is_discard, not due.is_urgent, due.day, due.flag_id is None


class Stored(NamedTuple):
    """What an assessment left, as far as dates follow from it."""

    drive_id: int
    replace_by: date | None
    is_lower_bound: bool | None
    forecasts: list[dict[str, Any]] | None


STORED = ("drive", "replace_by", "figures__life_is_lower_bound", "figures__forecasts")


def conditions_of(drives: QuerySet[Drive]) -> QuerySet[Condition]:
    return Condition.objects.filter(drive__in=drives.values("pk"))


def unassessed(drives: QuerySet[Drive]) -> int:
    """How many have no figures, and so can be in no plan or forecast."""
    return drives.exclude(condition__status__gt=Condition.Status.FAILED).count()


def outlooks(drives: QuerySet[Drive], stored: Iterable[Stored]) -> dict[int, Outlook]:
    found = {one.drive_id: _from_condition(one) for one in stored}
    today = timezone.localdate()
    flags = Flag.objects.open().filter(
        drive__in=drives.values("pk"), action__in=(Task.REPLACE, Task.RETENSION)
    )
    columns = ("pk", "drive", "action", "level", "discard", "due", "opened_at", "raised_at", "snoozed_until")
    for flag in flags.values_list(*columns, "reason", named=True):
        is_urgent = flag.level == "now"
        day = flag.due or timezone.localdate(flag.raised_at or flag.opened_at)
        snoozed = flag.snoozed_until if flag.snoozed_until and flag.snoozed_until > today else None
        due = Due(
            min(day, today) if is_urgent else day, flag.reason, flag.pk, is_urgent, flag.discard, snoozed
        )
        if flag.drive in found:
            found[flag.drive].offer(flag.action, due)
    return found


def _from_condition(stored: Stored) -> Outlook:
    outlook = Outlook()
    if stored.replace_by:
        bound = "The least expected life ends. It is a lower bound, so inspection decides"
        outlook.offer(
            Task.REPLACE, Due(stored.replace_by, bound if stored.is_lower_bound else "Its life ends")
        )
    for forecast in stored.forecasts or ():
        if forecast["due"]:
            why = f"{READINGS[forecast['reading']].label} is forecast to reach its limit"
            outlook.offer(forecast["action"], Due(date.fromisoformat(forecast["due"]), why))
    return outlook
