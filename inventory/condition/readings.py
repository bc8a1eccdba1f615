"""What an installation's events add up to: the readings that stand, and the tension over time."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from drives.as_typed import Way
from drives.defects import Defect
from drives.errors import InputError
from drives.judgment import Flag
from drives.readings import METER_READINGS, READINGS
from drives.service import Duty, Service
from inventory.condition.defects import DefectLog
from inventory.condition.facts import EventRow
from inventory.condition.retensioning import with_retensionings
from inventory.logs.series import micros
from inventory.plant.models import Installation

PITCHES_NOTE = "{length} over {pitches} pitches"  # of an elongation that was taken as a length
_PITCHES = re.compile(r"[\d.,]+\s(?:mm|in) over (\d{1,4}) pitches")
_WHEEL_FIELDS = (
    "kind",
    "driver_diameter",
    "driven_diameter",
    "driver_teeth",
    "driven_teeth",
    "sheave_diameter",
)


class Reading(NamedTuple):
    """Under its name in `READINGS`, with every way of measuring tension turned into `tension`."""

    time: datetime
    name: str
    value: float
    event: EventRow | None = None  # as it was typed


@dataclass
class Tensions:
    """The static tension from each time on; None where the target is taken."""

    times: list[int] = field(default_factory=list)
    values: list[float | None] = field(default_factory=list)

    def at(self, time: float) -> float | None:
        index = bisect_right(self.times, time) - 1
        return self.values[index] if index >= 0 else None


class Readings:
    def __init__(
        self,
        fitted: Installation,
        service: Service,
        events: list[EventRow],
        earlier: Sequence[Installation] = (),
    ) -> None:
        self._service = service
        self.history: list[Reading] = []
        self.spells: list[list[Reading]] = [[]]  # the history, cut at each retensioning
        self.of_the_sheaves: list[list[Reading]] = [
            []
        ]  # under earlier belts or ropes too, cut at new sheaves
        self.defects = DefectLog(service)
        self.tensions = Tensions()
        self.notes: list[str] = []
        self.work: list[EventRow] = []
        self.last_inspected = fitted.started_at
        self.last_tension_check: datetime | None = None
        resized = _wheels_resized([*earlier, fitted])
        begins, wheels_begin = _beginning(fitted, events), resized and _beginning(resized, events)
        for event in with_retensionings(service, events):
            on_this_part = (event.time, event.id) > begins or not fitted.is_dated
            on_these_wheels = not wheels_begin or (event.time, event.id) > wheels_begin
            if event.value is None:
                self.defects.take(
                    event.kind,
                    event.detail,
                    event.time,
                    on_this_part=on_this_part,
                    on_these_wheels=on_these_wheels,
                )
            if on_these_wheels:
                self._follow_sheaves(event)
            if on_this_part and event.kind not in METER_READINGS:
                self._take(event)

    @property
    def since_retensioning(self) -> list[Reading]:
        return self.spells[-1]

    @property
    def latest(self) -> dict[str, Reading]:
        if not (self.history or self.of_the_sheaves[-1]):
            return {}
        lasting = [one for one in self.history if not READINGS[one.name].is_reset_by_retensioning]
        of_the_part = (
            one for one in (*lasting, *self.since_retensioning) if not READINGS[one.name].is_of_the_sheave
        )
        of_the_sheaves = (one for one in self.of_the_sheaves[-1] if one.name in self._service.readings)
        return {one.name: one for one in (*of_the_part, *of_the_sheaves)}

    def series(self, name: str) -> list[Reading]:
        """The readings of one thing that still bear on it, oldest first."""
        history = self.since_retensioning if READINGS[name].is_reset_by_retensioning else self.history
        history = self.of_the_sheaves[-1] if READINGS[name].is_of_the_sheave else history
        return [one for one in history if one.name == name]

    def way(self, name: str) -> Way:
        """How it was last measured, which is how it is answered."""
        last = next((one.event for one in reversed(self.history) if one.name == name), None)
        if last is None:
            return Way(self._service, name, name)
        over = (
            _PITCHES.fullmatch(last.note)
            if name == "elongation" and self._service.result("pitch_m")
            else None
        )
        return Way(self._service, name, last.kind, int(over[1]) if over else 0)

    def typed_value(self, reading: Reading) -> float:
        """Of a latest reading. A gauge force too small to show any tension cannot be worked back from one."""
        way = self.way(reading.name)
        return (reading.event.value if reading.event and not way.pitches else way.at(reading.value)) or 0.0

    def flags(self, peak: Duty, is_new: bool) -> list[Flag]:
        service = self._service
        flags = service.judge({name: one.value for name, one in self.latest.items()}, peak, is_new)
        can_discard = service.can_be_discarded
        if can_discard:
            # A rope that once met a discard criterion is not mended by a better reading somewhere else.
            standing: dict[str, float] = {}
            for _, together in groupby(self.history, key=lambda one: one.time):
                for one in together:
                    standing[one.name] = one.value
                    flags += [found for found in service.judge(standing, peak) if found.discard]
        for event in self.work:
            if event.kind == "condemned":
                why = f": {event.note}" if event.note else ""
                flags.append(
                    Flag("replace", "condemned", "now", f"Condemned by an inspector{why}", can_discard)
                )
        return flags

    def _follow_sheaves(self, event: EventRow) -> None:
        if event.value is not None:
            if READINGS[event.kind].is_of_the_sheave:
                self.of_the_sheaves[-1].append(Reading(event.time, event.kind, event.value))
        elif event.kind == "sheaves_replaced" or (
            event.kind == "defect_cleared" and is_sheave_wear(event.detail)
        ):
            self.of_the_sheaves.append([])

    def _take(self, event: EventRow) -> None:
        self.last_inspected = event.time
        if event.value is None:
            self.work.append(event)
            if event.kind == "retensioned":
                self.spells.append([])
                self._set_tension(event, None)
            return
        try:
            reading = as_reading(self._service, event.time, event.kind, event.value)._replace(event=event)
        except InputError as error:
            self.notes.append(f"A reading of {event.time:%Y-%m-%d} is not used: {error}.")
            return
        self.history.append(reading)
        self.since_retensioning.append(reading)
        if reading.name == "tension":
            self._set_tension(event, reading.value)

    def _set_tension(self, event: EventRow, tension: float | None) -> None:
        self.last_tension_check = event.time
        self.tensions.times.append(micros(event.time))
        self.tensions.values.append(tension)


def is_sheave_wear(name: str) -> bool:
    """Such as “Groove wear”, which can be put right as a defect is."""
    return any(one.is_of_the_sheave and one.label.casefold() == Defect(name).key for one in READINGS.values())


def _beginning(fitted: Installation, events: list[EventRow]) -> tuple[datetime, int]:
    """Of events at the very time of a replacement, those stored before it are about the old part."""
    return next(((e.time, e.id) for e in events if e.fitted_id == fitted.pk), (fitted.started_at, 0))


def _wheels_resized(history: Sequence[Installation]) -> Installation | None:
    """The last change of design that cannot have kept the wheels."""
    for old, new in zip(history[-2::-1], history[:0:-1], strict=True):
        if any(
            old.spec[name] != new.spec[name]
            for name in old.spec.keys() & new.spec.keys() & set(_WHEEL_FIELDS)
        ):
            return new
    return None


def as_reading(service: Service, time: datetime, name: str, value: float) -> Reading:
    """Raises `InputError` for a reading that does not apply to the drive."""
    if service.judged_as(name) == "tension":
        return Reading(time, "tension", service.tension_from(name, value))
    if name not in (*service.readings, *METER_READINGS):
        raise InputError(f"{READINGS[name].label.lower()} is not measured on this drive")
    return Reading(time, name, value)
