"""A drive's condition at one time, derived from the facts up to it. Nothing here writes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import islice

from drives import slip
from drives.judgment import Band, Flag, Judgment
from drives.service import Duty, Service
from inventory.condition.defects import defect_flags
from inventory.condition.facts import Facts, StoredMonth
from inventory.condition.forecast import Forecast, forecasts
from inventory.condition.horizon import Horizon
from inventory.condition.hysteresis import held_readings
from inventory.condition.life import LifeLimit
from inventory.condition.like_drives import LikeDrive
from inventory.condition.readings import Readings
from inventory.condition.replacement import Replacement, replacement
from inventory.condition.usage import detail
from inventory.condition.usage.months import MonthlyUsage
from inventory.condition.usage.recent import Recent
from inventory.condition.usage.totals import Usage
from inventory.logs.doubts import Doubt
from inventory.plant.models import Drive, Installation, Plant

# A tension set this soon after fitting is part of the fitting, not the check after running in.
FITTING_TIME = timedelta(hours=1)
_LATE_IN_LIFE = 0.8
_PEAKS_LOOKED_BACK = 180  # logged days
# Wear brings an inspection no nearer to the last than the first. The second follows one made after the earliest date.
_SOONEST_AGAIN, _LOOK_AGAIN = timedelta(days=1), timedelta(days=7)


@dataclass(frozen=True)
class Assessment:
    drive: Drive
    installation: Installation
    plant: Plant
    as_of: datetime
    horizon: Horizon
    service: Service
    usage: Usage
    recent: Recent
    readings: Readings
    limits: list[LifeLimit]
    service_life: float | None
    has_hours: bool  # whether anything tells how long it has run
    has_passes: bool
    log_source: Drive | None  # itself, or a neighbor on its line shaft
    first_sample: datetime | None  # of its own log
    last_sample: datetime | None
    facts: Facts
    log: MonthlyUsage
    doubts: list[Doubt]  # in the log that it goes by
    like_drives: Callable[[], list[LikeDrive]]  # loaded only if a forecast needs them

    @property
    def recomputed(self) -> dict[date, StoredMonth]:
        """The months that were worked out again, for it or for its verdict."""
        return self.log.recomputed

    @property
    def is_retired(self) -> bool:
        return self.drive.retired_at is not None and self.drive.retired_at <= self.as_of

    @property
    def silence_limit(self) -> timedelta:
        return timedelta(days=self.drive.silence_days or self.plant.silence_days)

    @property
    def age_is_known(self) -> bool:
        """Whether its hours go back to when it was fitted."""
        return self.installation.is_dated or self.installation.prior_hours is not None

    @property
    def life(self) -> LifeLimit | None:
        """The nearest limit."""
        return max(self.limits, key=lambda limit: limit.used, default=None)

    @cached_property
    def tension_peak(self) -> Duty:
        return self.service.tension_peak(self.recent.peaks)

    @cached_property
    def load_peak(self) -> Duty:
        """The peak with the least margin to capacity."""
        peaks = self.recent.peaks
        factors = [self.service.safety_factor(peak) for peak in peaks]
        return peaks[-1] if None not in factors and factors[-1] < factors[0] * (1 - 1e-6) else peaks[0]  # type: ignore[operator]

    @cached_property
    def bands(self) -> dict[str, Band]:
        """The limits that readings are held to now."""
        bands = self.service.bands(self.tension_peak, self.is_new)
        return bands | {"slip": slip.BAND} if self.readings.series("slip") else bands

    @property
    def is_new(self) -> bool:
        """Whether it was fitted by a recorded replacement, and still waits for its run-in check."""
        checked, fitted = self.readings.last_tension_check, self.installation
        is_checked = checked and checked > fitted.started_at + FITTING_TIME
        return bool(self.service.run_in_hours and fitted.by_replacement and not is_checked)

    @cached_property
    def found(self) -> list[Flag]:
        """What the readings and inspections call for."""
        readings, latest = self.readings, self.readings.latest

        def as_typed(flag: Flag) -> Flag:
            if not (one := latest.get(flag.cause)):
                return flag
            return readings.way(one.name).restate(
                flag, one.value, readings.typed_value(one), self.bands.get(one.name)
            )

        flags = readings.flags(self.tension_peak, self.is_new)
        flags += held_readings(readings, self.service, self.bands, self.daily_peaks)
        slipping = slip.flags(latest["slip"].value) if "slip" in latest else []
        return [
            *map(as_typed, flags),
            *slipping,
            *defect_flags(readings.defects, self.plant.lead_days, self.horizon),
        ]

    def daily_peaks(self) -> Iterator[tuple[date, list[Duty]]]:
        return islice(self.log.daily_peaks(int(self.usage.times[-1])), _PEAKS_LOOKED_BACK)

    def load_bands(self) -> list[detail.LoadBand]:
        start, end = self.usage.times[[0, -1]].astype(int).tolist()
        return detail.load_bands(self.log, start, end, self.service.nameplate.load)

    @cached_property
    def judgments(self) -> tuple[Judgment, ...]:
        judged = {name: Judgment(name, None, band) for name, band in self.bands.items()}
        for name, one in self.readings.latest.items():
            judgment = self.service.judgment(name, one.value, self.bands.get(name), self.found)
            typed = self.readings.way(name).typed(self.readings.typed_value(one), judgment.band)
            judged[name] = replace(judgment, taken=one.time, typed=typed)
        return tuple(judged.values())

    @cached_property
    def forecasts(self) -> dict[str, Forecast]:
        """A part that is out of service, or must be, has no future to forecast."""
        flagged = {flag.cause for flag in self.found}
        ahead = forecasts(
            self.readings,
            self.bands,
            flagged,
            self.usage,
            self.recent.hours_per_day,
            self.like_drives,
            self.horizon,
        )
        if self.is_retired or any((flag.action, flag.level) == ("replace", "now") for flag in self.found):
            why = "It is retired." if self.is_retired else "It is to be replaced now."
            return {name: Forecast(name, one.limit, why_not=why) for name, one in ahead.items()}
        return ahead

    @property
    def firm_forecasts(self) -> list[Forecast]:
        """Those that flags and the next inspection go by."""
        return [one for one in self.forecasts.values() if one.due and not one.is_tentative]

    @cached_property
    def replacement(self) -> Replacement:
        wear = [
            one
            for name, one in self.forecasts.items()
            if one.is_sure and self.bands[name].action == "replace"
        ]
        end = replacement(self.found, wear, self.limits, self.recent.pace, self.as_of)
        if end.due == self.as_of:
            self.horizon.at_midnight()  # its date is today's, whichever day that is
        return replace(end, due=None) if self.is_retired else end

    @property
    def inspection_days(self) -> int:
        """Halved once a life that is only a rough estimate is nearly used (our rule)."""
        days = self.drive.inspection_days or self.service.inspection_days
        rough = [one for one in self.limits if one.is_advisory and not one.is_lower_bound]
        for one in rough:
            self.horizon.closes(_LATE_IN_LIFE - one.used, self.horizon.rate(one.history))
        return max(days // 2, 1) if any(one.used >= _LATE_IN_LIFE for one in rough) else days

    @property
    def first_inspection(self) -> datetime | None:
        """The date that it was given when it was added, while that still stands in for the interval."""
        drive, was_seen = self.drive, self.readings.last_inspected > self.installation.started_at
        if was_seen or not (drive.added_at and drive.first_inspection) or self.as_of < drive.added_at:
            return None
        due = self.installation.started_at + timedelta(days=self.inspection_days)
        return drive.first_inspection if drive.first_inspection > due else None

    @property
    def interval_ends(self) -> datetime:
        return self.first_inspection or self.readings.last_inspected + timedelta(days=self.inspection_days)

    @property
    def next_inspection(self) -> datetime:
        """At the end of the interval, or when a reading may first reach its limit."""
        last = self.readings.last_inspected
        earliest = (one.earliest for one in self.firm_forecasts if one.earliest)
        by_wear = (
            max(time, last + _SOONEST_AGAIN) if time > last else last + _LOOK_AGAIN for time in earliest
        )
        return min([self.interval_ends, *by_wear])
