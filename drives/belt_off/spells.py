"""Finding the spells in which a motor ran without its load. Times are in microseconds.

A log is judged a piece at a time, each by what was learned before it, and only then learned from. So a fault never
teaches the baseline, and a spell, once found, does not depend on what came after it.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from drives.belt_off.baseline import BLIND, Baseline, Gauge, Limits, most_missing
from drives.belt_off.trace import (
    MINUTE,
    Mask,
    Steps,
    Trace,
    bands_of,
    falls_in,
    is_steady,
    lasting,
    may_hide_a_stop,
)
from drives.stopwatch import Stopwatch

_HOUR, _DAY = 60 * MINUTE, 24 * 60 * MINUTE
_FIRST_LESSON = 4.0  # hours; each later one is as long as all before it
_MOST_SAMPLES = 1000  # that one lesson is taken from
# Where in its stride each is taken: by the golden ratio, so as not to fall in with a machine's own cycle.
_PLACES = np.arange(_MOST_SAMPLES) * 0.618034 % 1
_DOUBTFUL = 0.3  # what the hours of a sample that may hide a stop count for
# A load alone is not judged until a night has shown what the machine draws when it is switched off.
_FIRST_NIGHT = 23 * _HOUR
# Nobody fits a belt to a turning motor, so a load that came back with no stop counts double toward idling by design.
_IDLING_POINTS, _IDLING_WITHIN = 6, 90 * _DAY


class Spell(NamedTuple):
    start: int
    end: int | None
    gauge: Gauge
    load: float
    usual: float
    speed: float | None
    has_stopped: bool = False

    def least_return(self, gauge: Gauge) -> float:
        """A bare motor takes much the same at any speed, which at a low one could pass for a load."""
        return 2 * self.load * (gauge == self.gauge)


@dataclass
class Memory:
    """All that one piece of log hands on to the next."""

    baselines: dict[Gauge, Baseline] = field(default_factory=dict)
    first_seen: int | None = None
    open: Spell | None = None
    ended: tuple[
        tuple[int, int], ...
    ] = ()  # the starts of recent spells that ended with no repair, and their points
    idles_from: int | None = None  # spells from this time on were by design

    def limits(self, gauge: Gauge, *, may_idle: bool = True) -> Limits:
        return self.baselines.get(gauge, Baseline()).limits(gauge, may_idle=may_idle)


def follow(
    before: Memory, trace: Trace, repairs: Sequence[int] = (), *, may_idle: bool = True
) -> tuple[Memory, list[Spell]]:
    """The memory after this piece of log, and the spells that ended in it. A repair ends one too."""
    follower = _Follower(replace(before, baselines=dict(before.baselines)), may_idle)
    memory, first, count = follower.memory, 0, len(trace.load)
    if memory.first_seen is None and trace.turning.any():
        memory.first_seen = int(trace.edges[trace.turning.argmax()])
    night_ends = (memory.first_seen or 0) + _FIRST_NIGHT
    cuts = [*trace.edges.searchsorted([*repairs, night_ends * trace.is_load_alone]).tolist(), count]
    run = Stopwatch(trace.edges, trace.turning)
    while first < count and memory.idles_from is None:
        follower.repair([time for time in repairs if time <= trace.edges[first]])
        lesson = max(sum(memory.baselines.get(trace.gauge, Baseline()).hours), _FIRST_LESSON)
        learned = run.reaches(int(run.reads(trace.edges[first]) + int(lesson * _HOUR)))
        last = min(int(trace.edges.searchsorted(learned)), *(cut for cut in cuts if cut > first))
        follower.take(
            trace.part(first, last), may_judge=not trace.is_load_alone or trace.edges[first] >= night_ends
        )
        first = last
    return memory, follower.spells


class _Follower:
    def __init__(self, memory: Memory, may_idle: bool) -> None:
        self.memory, self._may_idle = memory, may_idle
        self.spells: list[Spell] = []

    def repair(self, times: Sequence[int]) -> None:
        if (spell := self.memory.open) and (later := [time for time in times if time > spell.start]):
            self.spells.append(spell._replace(end=min(later)))
            self.memory.open = None

    def take(self, trace: Trace, *, may_judge: bool) -> None:
        is_sound = trace.turning & ~np.isnan(trace.load)
        if may_judge and (self.memory.open or (is_sound & (trace.load < most_missing(trace.gauge))).any()):
            limits = self.memory.limits(trace.gauge, may_idle=self._may_idle)
            self._judge(trace, limits, is_sound)
        self._learn(trace, is_sound.nonzero()[0])

    def _judge(self, trace: Trace, limits: Limits, is_sound: Mask) -> None:
        """Takes the steps of each spell out of `is_sound`."""
        edges, load, memory, at = trace.edges, trace.load, self.memory, 0
        falls = falls_in(trace, limits, is_sound)
        if not (falls or memory.open):
            return
        bands = bands_of(trace, slice(None))
        returns = lasting(trace, np.flatnonzero(is_sound & (load > limits.back[bands])))
        while memory.idles_from is None:
            if memory.open is None:
                if (index := bisect_left(falls, (at, 0))) == len(falls):
                    return
                at, last = falls[index]
                speed = None if trace.speed is None or bands[at] == BLIND else float(trace.speed[at])
                level, usual = float(np.median(load[at:last])), float(limits.usual[bands[at]])
                memory.open = Spell(int(edges[at]), None, trace.gauge, level, usual, speed)
            spell, later = memory.open, range(bisect_left(returns, (at, 0)), len(returns))
            least = spell.least_return(trace.gauge)
            end = next((returns[i][0] for i in later if load[slice(*returns[i])].max() > least), None)
            is_sound[at:end] = False
            memory.open = spell._replace(has_stopped=spell.has_stopped or not trace.turning[at:end].all())
            if end is None:
                return
            self._close(memory.open._replace(end=int(edges[end])))
            at = end

    def _close(self, spell: Spell) -> None:
        memory = self.memory
        memory.open = None
        self.spells.append(spell)
        if self._may_idle:
            recent = (one for one in memory.ended if one[0] > spell.start - _IDLING_WITHIN)
            memory.ended = (*recent, (spell.start, 1 if spell.has_stopped else 2))
            if sum(points for _, points in memory.ended) >= _IDLING_POINTS:
                memory.idles_from = memory.ended[0][0]

    def _learn(self, trace: Trace, steps: Steps) -> None:
        stride = len(steps) // _MOST_SAMPLES + 1
        if stride > 1:
            count = len(steps) // stride
            steps = steps[np.arange(0, count * stride, stride) + (_PLACES[:count] * stride).astype(int)]
        is_fair = is_steady(trace, steps)
        if trace.sampled is not None:  # a sample beside a stop may be a mean over both
            is_fair &= trace.turning.take(steps - 1, mode="clip") & trace.turning.take(steps + 1, mode="clip")
        if len(steps := steps[is_fair]):
            hours = (trace.edges[steps + 1] - trace.edges[steps]) * (stride / _HOUR)
            hours[may_hide_a_stop(trace, steps)] *= _DOUBTFUL
            known = self.memory.baselines.get(trace.gauge, Baseline())
            self.memory.baselines[trace.gauge] = known.taught(
                trace.gauge, bands_of(trace, steps), trace.load[steps], hours
            )
