"""Where each part is used, how many will be needed within its lead time, and what to reorder."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import Min, QuerySet
from django.urls import reverse
from django.utils import timezone

from inventory.accounts.models import User
from inventory.condition.models import Condition
from inventory.plant.models import Area, Drive, Plant
from inventory.work.models import Order, Spare, Task
from inventory.work.models.spare import FITTED_ITEM
from inventory.work.outlook import STORED, Due, Stored, conditions_of, outlooks


class Use(NamedTuple):
    """One drive's use of a part."""

    drive_id: int
    tag: str
    name: str
    is_visible: bool
    per_set: int
    due: Due | None
    sets: int  # needed within the lead time

    @property
    def need(self) -> int:
        return self.sets * self.per_set


@dataclass
class Part:
    item: str
    is_demo: bool
    lead_days: int
    spare: Spare | None = None
    uses: list[Use] = field(default_factory=list)

    @cached_property
    def need(self) -> int:
        return sum(use.need for use in self.uses)

    @property
    def to_order(self) -> int:
        """So that the minimum is still on the shelf when the delivery comes."""
        if self.spare is None:
            return self.need
        return max(self.need + self.spare.minimum - max(self.spare.on_hand, 0), 0)

    @property
    def runs_out(self) -> bool:
        return self.need > (max(self.spare.on_hand, 0) if self.spare else 0)

    @cached_property
    def visible_uses(self) -> list[Use]:
        """The first to be replaced first."""
        seen = (use for use in self.uses if use.is_visible)
        return sorted(seen, key=lambda use: (use.due.day if use.due else date.max, use.tag))

    @property
    def url(self) -> str:
        if self.spare:
            return self.spare.get_absolute_url()
        return f"{reverse('work:part')}?{urlencode({'item': self.item, 'simulated': int(self.is_demo)})}"


def parts(user: User, item: str | None = None) -> list[Part]:
    """Those that are stocked or fitted, or only `item`. Simulated ones are kept apart, and come last.

    The store serves the whole plant, so a need counts every drive, also those that the user may not see.
    """
    drives, spares = Drive.objects.active(), Spare.objects.visible_to(user)
    if item is not None:
        named = Condition.objects.annotate(item=FITTED_ITEM).filter(item=item)
        drives, spares = drives.filter(pk__in=named.values("pk")), spares.filter(item=item)
    found = {(one.is_demo, one.item): Part(one.item, one.is_demo, one.lead_days, one) for one in spares}
    usual_lead, today = Plant.get().lead_days, timezone.localdate()
    areas = set(Area.objects.visible_to(user).values_list("pk", flat=True))
    for row, due in _replacements(drives):
        key = (row.drive__is_demo, row.item)
        if key not in found:
            found[key] = Part(row.item, row.drive__is_demo, usual_lead)
        sets = _sets(row, due, found[key].lead_days, today)
        is_visible = row.drive__area in areas
        found[key].uses.append(
            Use(row.drive, row.drive__tag, row.drive__name, is_visible, row.figures__stock_count, due, sets)
        )
    return [part for _, part in sorted(found.items()) if part.spare or part.visible_uses]


def _replacements(drives: QuerySet[Drive]) -> Iterator[tuple[Any, Due | None]]:
    """Each drive's stored figures, with the first of the dates on which it is to be replaced."""
    conditions = conditions_of(drives).annotate(item=FITTED_ITEM).exclude(item=None)
    where = ("drive__tag", "drive__name", "drive__area", "drive__is_demo")
    life = ("life_used", "figures__running_hours", "figures__hours_per_day", "figures__installed")
    columns = (*STORED, *where, *life, "drive__current__prior_hours", "item", "figures__stock_count")
    rows = list(conditions.values_list(*columns, named=True))
    ahead = outlooks(drives, (Stored(*row[:4]) for row in rows))
    orders = Order.objects.needed().filter(task=Task.REPLACE, drive__in=drives.values("pk"))
    for drive_id, day in orders.order_by().values_list("drive").annotate(Min("due")):
        if drive_id in ahead:
            ahead[drive_id].offer(Task.REPLACE, Due(day, "A work order is open"))
    for row in rows:
        yield row, ahead[row.drive].first.get(Task.REPLACE)


def _sets(row: Any, due: Due | None, lead_days: int, today: date) -> int:
    """One, however many reasons it has; more only if a new set would itself wear out within the lead time."""
    if due is None or (days_left := lead_days - max((due.day - today).days, 0)) < 0:
        return 0
    life = min(_lives_in_days(row), default=math.inf)
    return 1 + (int(days_left / max(life, 1)) if life < lead_days else 0)


def _lives_in_days(row: Any) -> Iterator[float]:
    """How long a new part would last, by each limit that tells. A lower bound does not."""
    ends = [
        date.fromisoformat(one["due"])
        for one in row.figures__forecasts
        if one["action"] == Task.REPLACE and one["due"]
    ]
    if not row.figures__life_is_lower_bound:
        if row.life_used and row.figures__running_hours and row.figures__hours_per_day:
            yield row.figures__running_hours / row.life_used / row.figures__hours_per_day
        elif row.life_used and row.replace_by:
            ends.append(row.replace_by)
    if not row.drive__current__prior_hours:  # else it was not new when it was fitted
        fitted = timezone.localdate(datetime.fromisoformat(row.figures__installed))
        yield from ((end - fitted).days for end in ends)
