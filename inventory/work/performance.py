"""How well some areas keep their drives, over a period that ends now."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from inventory.logs.series import DAY, micros
from inventory.plant.models import Drive
from inventory.work.kept import ahead
from inventory.work.kept.backlog import Values
from inventory.work.kept.history import PARTS
from inventory.work.kept.reading import Kept
from inventory.work.kept.share import of_kind
from inventory.work.models.kept import TroubleLine

_SECONDS_A_DAY = 86_400
_WORST = 10


class OnTime(NamedTuple):
    on_time: int
    late: int
    overdue: int  # drives that are past their interval now

    @property
    def total(self) -> int:
        return sum(self)

    @property
    def share(self) -> float | None:
        return self.on_time / self.total if self.total else None


class Closing(NamedTuple):
    """Medians, in days."""

    closed: int
    days: float | None
    urgent: int
    urgent_days: float | None
    still_open: int


class Failures(NamedTuple):
    failures: int
    broke: int
    drive_days: float

    @property
    def days_between(self) -> float | None:
        return self.drive_days / self.failures if self.failures else None


@dataclass
class Trouble:
    """One drive's. Downtime and cost are None where no order gave one."""

    drive: Drive | None = None
    failures: int = 0
    orders: int = 0
    downtime: float | None = None
    cost: Decimal | None = None


class Standing:
    """Counts of how the drives of some areas stand now."""

    def __init__(self, kept: Kept, areas: Collection[int] | None) -> None:
        self._counts = kept.counts(ahead.STANDING, areas)

    def count(self, name: str, is_demo: bool) -> int:
        return self._counts[of_kind(name, is_demo)]

    @property
    def unassessed(self) -> int:
        """How many have no figures, and so can be in no plan or forecast."""
        return self.count("unassessed", False) + self.count("unassessed", True)


class Period:
    """`days` is one of `PERIODS`. With `areas` None, it is of the whole plant."""

    def __init__(
        self,
        kept: Kept,
        areas: Collection[int] | None,
        days: int,
        *,
        is_demo: bool = False,
        standing: Standing | None = None,
    ) -> None:
        self._kept, self._areas, self._is_demo, self._topic = kept, areas, is_demo, of_kind(days, is_demo)
        self.days, self.end = days, kept.grounds.now
        self.start = self.end - timedelta(days=days)
        self._standing = standing or Standing(kept, areas)
        self.by_bar = _by_bar(kept.counts(self._topic, areas, is_history=True))

    def _total(self, measure: str) -> int:
        return sum(self.by_bar[measure].values())

    def inspections_on_time(self) -> OnTime:
        return OnTime(
            self._total("on_time"), self._total("late"), self._standing.count("overdue", self._is_demo)
        )

    def time_to_close(self) -> Closing:
        every, urgent = (median_days([one for _, one in self.spans[name]]) for name in ("closed", "urgent"))
        still_open = self._standing.count("open flags", self._is_demo)
        return Closing(self._total("closed"), every, self._total("urgent"), urgent, still_open)

    @cached_property
    def spans(self) -> dict[str, list[tuple[int, Values]]]:
        """With their bars: the seconds that the `closed` flags had been open, and those that they had been `urgent`."""
        found: dict[str, list[tuple[int, Values]]] = {"closed": [], "urgent": []}
        topics = {f"{self._topic} {name} {bar}": (name, bar) for name in found for bar in self.by_bar[name]}
        for topic, values in self._kept.values(topics, self._areas):
            name, bar = topics[topic]
            found[name].append((bar, values))
        return found

    def time_between_failures(self) -> Failures:
        in_service = self._total("service_base") + self._total("service_slope") * micros(self.end)
        return Failures(self._total("failures"), self._total("broke"), in_service / DAY)

    def order_totals(self) -> dict[str, Any]:
        counts = {name: self._total(name) for name in ("orders", "with_downtime", "with_cost")}
        total = _trouble(self.by_bar)
        return counts | {"downtime": total.downtime, "total_cost": total.cost}

    def worst_drives(self, by: str) -> list[Trouble]:
        """`by` is one of `RANKINGS`."""
        lines = self._kept.lines(TroubleLine, 0, _WORST, by, topic=[self._topic], area_id=self._areas)
        ids = [line["drive_id"] for line in lines]
        drives, shares = Drive.objects.select_related("area").in_bulk(ids), self._kept.histories(ids)
        return [_trouble(_by_bar(shares[pk].counts[self._topic]), drives[pk]) for pk in ids]


def _by_bar(counts: dict[str, int]) -> dict[str, Counter[int]]:
    """For each measure."""
    found: dict[str, Counter[int]] = defaultdict(Counter)
    for key, count in counts.items():
        measure, bar = key.split()
        found[measure][int(bar)] = count
    return found


def _trouble(by_bar: dict[str, Counter[int]], drive: Drive | None = None) -> Trouble:
    total = Counter({measure: counts.total() for measure, counts in by_bar.items()})
    downtime = total["downtime"] / PARTS if total["with_downtime"] else None
    cost = Decimal(total["cost"]) / PARTS if total["with_cost"] else None
    return Trouble(drive, total["failures"], total["orders"], downtime, cost)


def median_days(seconds: list[Values]) -> float | None:
    every = np.concatenate(seconds) if seconds else ()
    return float(np.median(every)) / _SECONDS_A_DAY if len(every) else None
