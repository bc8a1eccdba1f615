"""When an installation's readings will reach their limits."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from drives.judgment import Band
from drives.readings import READINGS
from drives.service import Array
from drives.trend.projection import FEW_READINGS, FEWEST_READINGS, project
from drives.trend.series import Gauge
from inventory.condition.horizon import Horizon
from inventory.condition.like_drives import CREEP, LikeDrive
from inventory.condition.precedents import precedents
from inventory.condition.readings import Reading, Readings
from inventory.condition.usage.totals import Usage
from inventory.condition.wear_runs import wear_limit, wear_runs
from inventory.logs.series import HOUR, micros, moment

_FURTHEST = 20 * 8766 * HOUR
_LEEWAY = 10 * CREEP  # of the whole run of wear
_OUTSIDE = "A reading is already outside its limits."


@dataclass(frozen=True)
class Forecast:
    """Without a `due` date, `why_not` says why. `earliest` and `latest` hold it with 80% confidence."""

    reading: str
    limit: float
    due: datetime | None = None
    earliest: datetime | None = None
    latest: datetime | None = None  # None where the readings set no far end
    curve: tuple[tuple[datetime, float], ...] = ()  # the fitted trend, from the first reading to the limit
    why_not: str = ""
    last_value: float = 0.0
    leans_on_family: bool = False
    is_sure: bool = False  # its own readings have moved by far more than they scatter
    is_tentative: bool = False  # they are enough to judge by, and may be only scatter, so it raises no flag
    drift: float = 0.0  # of its dates
    leeway: timedelta = timedelta()  # how much sooner they may creep besides


class _Clock:
    """Running hours against dates: as recorded until now, and at the recent pace after.

    Where running hours are not known, clock hours stand in for them.
    """

    def __init__(self, usage: Usage, hours_per_day: float | None, horizon: Horizon) -> None:
        self._horizon, self._rate = horizon, horizon.rate(usage.hours)
        self._times, self._hours = usage.times, usage.hours
        ran = usage.hours[-1] - usage.hours[0]
        self.running_share = None
        self._pace = (hours_per_day or 0) / 24
        if hours_per_day is not None and ran > 0:
            self.running_share = float(ran * HOUR / (usage.times[-1] - usage.times[0]))

    @property
    def drift(self) -> float:
        return 1 - self._rate / self._pace if self.running_share and self._pace else 0.0

    def watch(self, hours: float) -> None:
        """Tells the horizon when the date at these hours will come within reach, and when it will pass."""
        left, pace, rate = hours, 1.0, 1.0
        if self.running_share:
            left, pace, rate = hours - self._hours[-1], self._pace, self._rate
        self._horizon.closes(left, rate)
        self._horizon.closes(left - pace * _FURTHEST / HOUR, rate)

    def creeps(self, others: list[LikeDrive]) -> bool:
        """Whether time changes what they teach, through their share of running time or the one that it lends."""
        if not (share := self.running_share):
            return False
        gain = 0.0 if all(one.weekly_hours for one in others) else abs(self._rate / share - 1)
        self._horizon.closes(CREEP, gain * HOUR / (self._times[-1] - self._times[0]))
        return gain > 1e-9 or any(one.hours_creep for one in others)

    def hours_at(self, readings: list[Reading]) -> Array:
        times = np.array([micros(one.time) for one in readings])
        if self.running_share is None:
            return np.asarray((times - self._times[-1]) / HOUR, float)
        return np.interp(times, self._times, self._hours)

    def date_at(self, hours: float) -> datetime | None:
        if self.running_share is None:
            ahead = hours * HOUR
        elif hours <= self._hours[-1]:
            return moment(float(np.interp(hours, self._hours, self._times)))
        else:
            ahead = (hours - self._hours[-1]) / self._pace * HOUR if self._pace else np.inf
        return moment(self._times[-1] + ahead) if ahead < _FURTHEST else None


def forecasts(
    readings: Readings,
    bands: Mapping[str, Band],
    flagged: Collection[str],
    usage: Usage,
    hours_per_day: float | None,
    like_drives: Callable[[], list[LikeDrive]],
    horizon: Horizon,
) -> dict[str, Forecast]:
    """For each reading of this drive that wears toward a limit."""
    found = {}
    for name, band in bands.items():
        if not (limit := wear_limit(name, band)):
            continue
        runs = wear_runs(name, readings)
        if name in flagged or (runs[-1] and band.broken_side(runs[-1][-1].value)):
            found[name] = Forecast(name, limit, why_not=_OUTSIDE)
        elif not runs[-1]:
            found[name] = Forecast(name, limit, why_not=_too_few(name))
        else:
            # A sheave is older than the installation, and so than its running hours.
            clock = _Clock(usage, None if READINGS[name].is_of_the_sheave else hours_per_day, horizon)
            found[name] = _forecast(name, runs, limit, clock, like_drives)
    return found


def _forecast(
    name: str,
    runs: list[list[Reading]],
    limit: float,
    clock: _Clock,
    like_drives: Callable[[], list[LikeDrive]],
) -> Forecast:
    run, gauge = runs[-1], Gauge.of(name, limit)
    hours, values = clock.hours_at(run), np.array([one.value for one in run])
    occasions, others = len(np.unique(hours)), []
    if occasions <= FEW_READINGS:
        is_first = not any(runs[:-1])
        others = precedents(
            like_drives(), name, limit, is_first_run=is_first, running_share=clock.running_share
        )
    ahead = project(hours, values, gauge, others)
    if ahead is None:
        return Forecast(name, limit, why_not=_why_not(name, occasions, values, gauge))
    creeps, reached = (
        ahead.leans_on_family and clock.creeps(like_drives()),
        (ahead.earliest, ahead.likeliest, ahead.latest),
    )
    for one in reached:
        clock.watch(one)
    times = map(clock.date_at, reached)
    earliest, due, latest = (time and max(time, run[-1].time) for time in times)
    if due is None:
        return Forecast(name, limit, why_not="At this pace it will not reach the limit within 20 years.")
    curve = tuple(
        (max(time, run[0].time), float(value))
        for time, value in zip(map(clock.date_at, ahead.times), ahead.values, strict=True)
        if time
    )
    return Forecast(
        name, limit, due, earliest, latest, curve,
        last_value=run[-1].value,
        leans_on_family=ahead.leans_on_family,
        is_sure=ahead.is_sure,
        is_tentative=not ahead.is_sure and occasions >= FEWEST_READINGS,
        drift=clock.drift,
        leeway=(due - run[0].time) * _LEEWAY * creeps,
    )  # fmt: skip


def _why_not(name: str, occasions: int, values: Array, gauge: Gauge) -> str:
    if gauge.gaps(values)[-1] <= 0:
        return "The last reading is at the limit."
    if occasions >= FEWEST_READINGS:
        return "The readings are not moving toward the limit."
    return _too_few(name)


def _too_few(name: str) -> str:
    since = " since it was last tensioned" if READINGS[name].is_reset_by_retensioning else ""
    why = f"A forecast needs {FEWEST_READINGS} readings{since}, with running time between them"
    return f"{why}. Until then the inspection interval applies."
