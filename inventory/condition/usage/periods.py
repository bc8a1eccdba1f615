"""A drive's time, cut wherever its schedule, its hour meter or its duty changed, or it was stopped."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from drives.service import Array, Service
from inventory.condition.facts import Facts
from inventory.condition.usage.meters import meters_of, without
from inventory.logs.doubts import Doubt
from inventory.logs.meters.rule import Meter
from inventory.logs.series import Times, micros
from inventory.plant.models import Installation


class Period(NamedTuple):
    """It lasts until the next. The first also stands for any earlier time."""

    start: int
    service: Service
    weekly_hours: float | None
    shaft_id: int | None
    metered_by: int | None  # the drive whose meters these are
    is_shut_down: bool
    is_retired: bool

    @property
    def is_stopped(self) -> bool:
        return self.is_shut_down or self.is_retired


class Periods:
    """A take-off turns whenever its shaft does, so the motor's meter and schedule serve where it has none."""

    def __init__(self, facts: Facts, fitted: Installation, end: datetime) -> None:
        self._facts, self._fitted = facts, fitted
        self._meters: dict[int, list[Meter]] = {}
        first = facts.installations[fitted.drive_id][0].started_at
        self.all: list[Period] = []
        for time in (
            first,
            *(one for one in facts.past.turning_points(fitted.drive_id) if first < one < end),
        ):
            period = self._from(time)
            if not self.all or period[1:] != self.all[-1][1:]:
                self.all.append(period)
        self.starts = [period.start for period in self.all]
        self.of_the_part = self.all[max(bisect_right(self.starts, micros(fitted.started_at)) - 1, 0) :]

    def _from(self, time: datetime) -> Period:
        past, pk = self._facts.past, self._fitted.drive_id
        is_retired, chain = past.is_retired(pk, time), past.upstream(pk, time)
        return Period(
            micros(time),
            self._facts.service(past.part_at(self._fitted, time)),
            next((one.weekly_hours for one in chain if one.weekly_hours is not None), None),
            chain[0].line_shaft_id,
            next((one.pk for one in chain[: 1 if is_retired else None] if self.meters_of(one.pk)), None),
            past.shutdown_at(pk, time) is not None,
            is_retired,
        )

    def meters_of(self, drive_id: int) -> list[Meter]:
        if drive_id not in self._meters:
            self._meters[drive_id] = meters_of(self._facts, self._facts.drives[drive_id])
        return self._meters[drive_id]

    def leave_out_stuck_meters(self, doubts: Sequence[Doubt]) -> None:
        """Such a meter says nothing of the time that the log misses."""
        stuck = [one[:2] for one in doubts if one.why == "stuck-meter"]
        for meters in self._meters.values() if stuck else ():
            meters[:] = [without(meter, stuck, meter.gains == 0) for meter in meters]

    def index_at(self, times: Array | Times) -> Times:
        return np.array(self.starts[1:], np.int64).searchsorted(times, "right")

    @cached_property
    def meter_owners(self) -> list[int]:
        return sorted({one.metered_by for one in self.of_the_part if one.metered_by})

    @property
    def meters(self) -> list[Meter]:
        """All that the part has gone by."""
        return [meter for owner in self.meter_owners for meter in self.meters_of(owner)]

    @property
    def tell_hours(self) -> bool:
        return any(one.metered_by or one.weekly_hours is not None for one in self.of_the_part)

    @property
    def schedule_since(self) -> int | None:
        """When it last went over to other hours or to another shaft. How it ran before is no guide to the future."""
        now = self.all[-1]
        return self._since(
            lambda one: one.shaft_id != now.shaft_id or one.weekly_hours not in (now.weekly_hours, None)
        )

    @property
    def driven_since(self) -> int | None:
        """When it last went over to another shaft, or another speed."""
        now, speed = self.all[-1], self.all[-1].service.nameplate.speed
        return self._since(
            lambda one: (
                one.shaft_id != now.shaft_id or abs(one.service.nameplate.speed - speed) > 1e-6 * speed
            )
        )

    def _since(self, differs: Callable[[Period], bool]) -> int | None:
        return max((later.start for one, later in pairwise(self.all) if differs(one)), default=None)

    def time_not_stopped(self, times: Array | Sequence[float]) -> Array:
        """A clock that stands while the drive is shut down or retired."""
        clock = np.array(times, float)
        for period, end in zip(self.all, [*self.starts[1:], np.inf], strict=True):
            if period.is_stopped:
                clock -= np.clip(times, period.start, end) - period.start
        return clock
