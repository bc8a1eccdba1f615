"""Watching a log for a belt that is off or slips, a month at a time and the earliest first.

A month's result rests on what the months before it taught, so that is part of the key that it is stored under.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drives.belt_off.baseline import Gauge, Limits
from drives.belt_off.spells import Memory, Spell, follow
from drives.service import Array, Service
from inventory.condition.facts import Facts
from inventory.condition.retensioning import with_retensionings
from inventory.condition.usage.log_source import LogLink
from inventory.condition.usage.traces import Lack, hourly_speeds, lack_of, trace_of, with_last_sample
from inventory.logs.series import DAY, NEVER, micros, moment
from inventory.logs.timeline import Signals, Steps, Timeline
from inventory.plant.models import Drive, Installation

_LEARNED_BEFORE = 90 * DAY  # new belts of the same design do not change what the machine takes


class Opened(NamedTuple):
    """A month of the log that a drive goes by."""

    signals: Signals
    steps: Steps
    timeline: Timeline | None


@dataclass
class Watched:
    """What one month showed."""

    key: str = ""
    memory: Memory = field(default_factory=Memory)  # at its end
    gauge: Gauge | None = None  # the one that was last in use
    scale: str = ""  # the logger and the motor that the memory's loads are of
    spells: list[Spell] = field(default_factory=list)  # that ended in it
    hourly: bytes = b""  # rows of `hourly_speeds`
    speeds: dict[int, float] = field(default_factory=dict)  # of the motor, when a tachometer was read
    lack: Lack | None = None  # why it was last not watched


def has_several_speeds(drive: Drive, service: Service) -> bool:
    return bool(drive.rated_frequency) or len(service.nameplates) > 1


class Watch:
    def __init__(self, facts: Facts, fitted: Installation, links: Sequence[LogLink]) -> None:
        self._facts, self._fitted, self._links, self._pk = facts, fitted, links, fitted.drive_id
        history, events = facts.installations[self._pk], facts.events[self._pk]
        alike = fitted
        for earlier in reversed(history):
            if earlier.spec != fitted.spec:
                break
            alike = earlier
        self.begins = max(micros(alike.started_at), micros(fitted.started_at) - _LEARNED_BEFORE)
        self._read_at = [micros(event.time) for event in events if event.kind == "driven_speed"]
        self._months: list[Watched] = []
        self._spells: list[Spell] = []  # that have ended
        self.last = Watched()
        self._limits: dict[tuple[Gauge, bool], Limits] = {}
        self.has_work = facts.service(fitted).wears_by == "running" and bool(
            self._read_at
            or facts.logs[self._pk].channels(["driven_speed"])
            or any(set(link.channels) - {"speed", "running"} for link in links)
        )

    @cached_property
    def _repairs(self) -> list[int]:
        facts = self._facts
        work = with_retensionings(facts.service(self._fitted), facts.events[self._pk])
        tensioned = (event.time for event in work if event.kind == "retensioned")
        return sorted(map(micros, {*(one.started_at for one in facts.installations[self._pk]), *tensioned}))

    @cached_property
    def _settings(self) -> dict[LogLink, tuple[str, bool, str]]:
        return {link: self._settings_of(link) for link in self._links}

    def _settings_of(self, link: LogLink) -> tuple[str, bool, str]:
        """Of the drive that carries the logger: its alarm, whether it had more than one speed, and its scale."""
        source = self._facts.past.drive_at(link.source_id, moment(link.start))
        service = self._facts.service(self._facts.installations[source.pk][-1])
        is_variable = has_several_speeds(source, service)
        return source.belt_off_alarm, is_variable, repr((link.source_id, link.nameplate, is_variable))

    def add(self, month: Watched) -> None:
        self._months.append(month)
        self._spells += month.spells
        self.last = month

    def rests_on(self, start: int, end: int) -> object:
        """All but the samples."""
        last = self.last
        since = last.memory.open.start if last.memory.open else start
        times = ([time for time in each if since <= time < end] for each in (self._repairs, self._read_at))
        before = last.memory, last.gauge, last.scale, last.lack
        return before, max(start, self.begins), *times, list(self._settings.values())

    def watch(self, key: str, parts: Iterable[tuple[int, int, LogLink, Opened]]) -> Watched:
        """The month that follows `last`."""
        month = Watched(key, self.last.memory, self.last.gauge, self.last.scale, lack=self.last.lack)
        for begin, stop, link, (signals, steps, timeline) in parts:
            if timeline is None or stop <= self.begins:
                continue
            begin, edges = max(begin, self.begins), timeline.edges
            if link.source_id == self._pk or link.speed_factor:
                self._add_speeds(month, timeline, link, begin, stop)
            alarm, is_variable, scale = self._settings[link]
            if scale != month.scale:
                month.spells += [spell._replace(end=begin) for spell in [month.memory.open] if spell]
                month.memory, month.scale = Memory(idles_from=month.memory.idles_from), scale
            if alarm == "off" or month.memory.idles_from is not None:
                continue
            if trace := trace_of(steps, signals, timeline, link.nameplate, is_variable=is_variable):
                month.lack = lack_of(trace, link.nameplate, is_variable=is_variable, may_guess=alarm == "on")
                if month.lack:
                    continue
                part = trace.part(*edges[:-1].searchsorted([begin, stop]).tolist())
                if edges[-1] <= stop:
                    part = with_last_sample(part, signals, link.nameplate)
                repairs = [time for time in self._repairs if time < stop]
                month.memory, ended = follow(month.memory, part, repairs, may_idle=alarm != "on")
                month.spells, month.gauge = [*month.spells, *ended], trace.gauge
        return month

    def _add_speeds(self, month: Watched, timeline: Timeline, link: LogLink, begin: int, stop: int) -> None:
        if len(hourly := hourly_speeds(timeline, link.nameplate.speed, begin, stop)):
            month.hourly += (hourly * (1, 1, link.speed_factor)).astype("<f8").tobytes()
        for time in self._read_at if timeline.speed is not None else ():
            step = int(np.searchsorted(timeline.edges, time, "right")) - 1
            if begin <= time < stop and timeline.speed is not None and 0 <= step < len(timeline.speed):
                speed = float(timeline.speed[step]) * link.speed_factor
                month.speeds |= {time: speed} if speed > 0 else {}

    @property
    def standing(self) -> Spell | None:
        """The spell that neither the load's return nor a repair has ended."""
        spell = self.last.memory.open
        return spell if spell and spell.start >= self._repairs[-1] else None

    def off_times(self, start: int, end: int) -> list[tuple[int, int]]:
        """The spells within this time, as far as the months watched tell."""
        memory = self.last.memory
        spells = [*self._spells, memory.open] if memory.open else self._spells
        return [
            (max(spell.start, start), min(spell.end or NEVER, end))
            for spell in spells
            if spell.start < min(end, memory.idles_from or NEVER) and (spell.end or NEVER) > start
        ]

    def limits(self, gauge: Gauge, *, may_idle: bool) -> Limits:
        """By all that has been learned."""
        if (gauge, may_idle) not in self._limits:
            self._limits[gauge, may_idle] = self.last.memory.limits(gauge, may_idle=may_idle)
        return self._limits[gauge, may_idle]

    def hourly_speeds(self, since: int) -> Array:
        rows = np.frombuffer(b"".join(month.hourly for month in self._months), "<f8").reshape(-1, 3)
        return rows[rows[:, 0] >= since] if len(rows) else rows

    @property
    def motor_speeds(self) -> dict[int, float]:
        return {time: speed for month in self._months for time, speed in month.speeds.items()}
