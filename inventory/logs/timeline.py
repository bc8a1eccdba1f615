"""From signals to what a drive was doing: running or not, how fast, and under what load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drives.service import Array
from drives.wear import power_from_current
from inventory.logs.channels import CHANNELS, RUNNING_CHANNELS
from inventory.logs.doubts import Span
from inventory.logs.drive_log import ChannelMonth
from inventory.logs.meters.counters import metered_power, power_from
from inventory.logs.models import LogSettings
from inventory.logs.series import Mask, Series, Times, all_times

RUNNING_SPEED = 0.05  # of nameplate
RUNNING_LOAD = 0.10
ROUNDING = 1 + 1e-6  # samples are stored to seven digits, and exactly 5% is not above 5%

Signals = Mapping[str, ChannelMonth]


class Nameplate(NamedTuple):
    """The ratings of the drive that carries the logger. Zero means unknown."""

    speed: float
    power: float
    current: float = 0.0
    idle_current: float | None = None
    force: float = 0.0  # a rope's load

    def of(self, channel: str, in_percent: bool = True) -> float:
        """The figure that a channel is held against."""
        return {
            "rotation": self.speed,
            "power": self.power,
            "torque": self.power / self.speed if self.speed else 0.0,
            # A current given in % needs no rating: it is kept as a fraction of one ampere.
            "current": self.current or float(in_percent),
            "force": self.force,
        }.get(CHANNELS[channel].rating or "", 0.0)


@dataclass(frozen=True)
class Timeline:
    """What held between each time in `edges` and the next. NaN is not logged."""

    edges: Times
    lengths: Times
    known: Mask
    running: Mask
    speed: Array | None
    power: Array | None
    power_is_logged: Mask | None  # false where it is estimated from the current
    temperature: Array | None
    driven_speed: Array | None = None


def absolute(series: Series, nameplate: float) -> Array:
    values = series.values.astype(np.float64, copy=False)
    return values if series.relative is None else np.where(series.relative, values * nameplate, values)


def comparable(name: str, series: Series, nameplate: Nameplate) -> Array:
    """The values in one unit. With no rating, amperes cannot be compared with shares of it."""
    if series.relative is not None and nameplate.of(name) != nameplate.of(name, in_percent=False):
        return np.where(series.relative, series.values, np.nan)
    return absolute(series, nameplate.of(name))


def sizes_of(values: Array) -> Array:
    """Reversing and braking load a drive too, so signs are dropped. With none to drop, it is the same array."""
    return np.abs(values) if np.signbit(values).any() else values


def is_within(times: Times, spans: Sequence[Span]) -> Mask:
    """Whether each of these times, which are in order, is at or after the start of a span and before its end."""
    inside = np.zeros(len(times), bool)
    for first, last in times.searchsorted(np.array(spans, np.int64).reshape(-1, 2)).tolist():
        inside[first:last] = True
    return inside


def held(name: str, signal: ChannelMonth, nameplate: Nameplate, steps: Times | None = None) -> Array:
    """The value over each step of one signal; for an amount or a meter, the mean rate.

    Signals with the same times can share the lengths of their `steps`.
    """
    series, form = signal.series, CHANNELS[name].form
    values = comparable(name, series, nameplate)
    if form == "meter":
        return metered_power(Series(series.times, values), nameplate.power, signal.are_gaps)
    steps = np.diff(series.times) if steps is None else steps
    values = values[1:] if form == "amount" else values[:-1]
    if steps.max(initial=0) > signal.gap_limit:
        values = np.where(signal.are_gaps(series.times[:-1], steps), np.nan, values)
    if name == "energy":
        return power_from(values, steps, nameplate.power)
    return values / steps * 1e6 if form == "amount" else values


def running_threshold(
    name: str, in_percent: bool, nameplate: Nameplate, settings: LogSettings
) -> float | None:
    """The value above which a channel means running; None if it cannot tell."""
    channel, rated = CHANNELS[name], nameplate.of(name, in_percent)
    if channel.shows == "state":
        return 0.5
    if settings.running_above is not None and settings.running_above_dimension == channel.rating:
        return settings.running_above
    if channel.shows == "speed":
        return RUNNING_SPEED * rated
    share = settings.running_above if settings.running_above_dimension == "percent" else None
    return (RUNNING_LOAD if share is None else share) * rated if rated else None


class Steps:
    """Several signals over the same steps: those between the times at which any of them has a sample."""

    def __init__(self, signals: Signals, nameplate: Nameplate, settings: LogSettings) -> None:
        self._signals = {
            n: s for n, s in signals.items() if CHANNELS[n].shows != "lifts" and len(s.series) > 1
        }
        self._nameplate, self.settings = nameplate, settings
        self.edges = all_times(signal.series for signal in self._signals.values())
        if doubted := [span for signal in self._signals.values() for span in signal.doubted]:
            ends = np.unique(np.clip(doubted, self.edges[0], self.edges[-1]))
            places = self.edges.searchsorted(ends)
            is_new = self.edges[places] != ends
            self.edges = np.insert(self.edges, places[is_new], ends[is_new])
        self._lengths = self.edges[1:] - self.edges[:-1]
        self._states: dict[str, tuple[Mask, Mask]] = {}
        self.sizes = {
            name: sizes_of(self._values(name)) for name in RUNNING_CHANNELS if name in self._signals
        }

    def states(self, *, of_loads: bool = True) -> Iterator[tuple[str, Mask, Mask]]:
        """For each signal that can tell, the most trusted first: where it is known, and where it shows running."""
        for name, sizes in self.sizes.items():
            if not of_loads and CHANNELS[name].shows == "load":
                continue
            threshold = running_threshold(name, self._is_in_percent(name), self._nameplate, self.settings)
            if threshold is not None:
                if name not in self._states:
                    self._states[name] = ~np.isnan(sizes), sizes > threshold * ROUNDING
                yield name, *self._states[name]

    def timeline(self) -> Timeline | None:
        """At each moment the best signal that is known decides: speed, then a load, then the state."""
        if not self._signals:
            return None
        states, never = self.states(), np.zeros(len(self._lengths), bool)
        _, known, running = next(states, ("", never, never))
        for _, is_known, is_running in () if known.all() else states:
            known, running = known | is_known, running | (~known & is_running)
        sizes, nameplate = self.sizes, self._nameplate
        speed, power = sizes.get("speed"), None
        for name in sizes:
            if CHANNELS[name].rating == "power":
                power = first_known(power, sizes[name])
        if "torque" in sizes:
            power = first_known(power, sizes["torque"] * first_known(speed, nameplate.speed))
        power_is_logged = None if power is None else ~np.isnan(power)
        if "current" in sizes and (rated := nameplate.of("current", self._is_in_percent("current"))):
            estimate = power_from_current(sizes["current"], nameplate.power, rated, nameplate.idle_current)
            power = first_known(power, estimate)
        temperature = self._values("temperature") if "temperature" in self._signals else None
        driven = sizes_of(self._values("driven_speed")) if "driven_speed" in self._signals else None
        return Timeline(
            self.edges, self._lengths, known, running, speed, power, power_is_logged, temperature, driven
        )

    def _is_in_percent(self, name: str) -> bool:
        return self._signals[name].series.relative is not None

    def _values(self, name: str) -> Array:
        signal, starts = self._signals[name], self.edges[:-1]
        times = signal.series.times
        if len(times) == len(self.edges):
            values = held(name, signal, self._nameplate, self._lengths)
        else:
            values = np.concatenate([[np.nan], held(name, signal, self._nameplate), [np.nan]])
            values = values.repeat(np.diff(self.edges.searchsorted(times), prepend=0, append=len(starts)))
        return np.where(is_within(starts, signal.doubted), np.nan, values) if signal.doubted else values


def first_known(values: Array | None, otherwise: Array | float) -> Array:
    if values is None:
        return np.asarray(otherwise, float)
    unknown = np.isnan(values)
    return np.where(unknown, otherwise, values) if unknown.any() else values
