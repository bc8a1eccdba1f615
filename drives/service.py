"""A drive in service: how fast it wears, and the limits that its readings are held to.

Nothing here knows about dates or storage. Loads are as logged; a kind applies its own service factor.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drives.analysis import Analysis
from drives.card import Card
from drives.errors import InputError
from drives.figures import figure
from drives.readings import READINGS
from drives.spec import Spec

Array = NDArray[np.float64]
Action = Literal["retension", "replace", "overload", "inspect", "no_data"]
Level = Literal["soon", "now"]
Tensioning = Literal["fixed", "catenary", "automatic"]


@dataclass(frozen=True)
class Setting:
    """How a drive is mounted. `angle` is that of the line of centers above level, in radians."""

    tensioning: Tensioning = "fixed"
    angle: float | None = None
    take_up: float | None = None


class Duty(NamedTuple):
    """An operating point: the driver's speed, and a power or, for a rope, the force of the load."""

    speed: float
    load: float


class Life(NamedTuple):
    """Passes or bends to failure at each operating point, and where that is only a lower bound."""

    passes: Array
    is_lower_bound: NDArray[np.bool_]


@dataclass(frozen=True)
class Finding:
    """Something that needs doing. `cause` tells apart the reasons for one action."""

    action: Action
    cause: str
    level: Level
    reason: str
    discard: bool = False  # a rope discard, which nobody may put off


@dataclass(frozen=True)
class Band:
    """The range that a reading must stay in. A wear limit is `inclusive`: reaching it is enough."""

    action: Action
    low: float | None = None
    high: float | None = None
    target: float | None = None
    inclusive: bool = False
    discard: bool = False

    def broken_limit(self, value: float) -> float | None:
        slack = (1e-9 * abs(value) + 1e-15) * (-1 if self.inclusive else 1)
        if self.low is not None and value + slack < self.low:
            return self.low
        if self.high is not None and value - slack > self.high:
            return self.high
        return None


class Service(ABC):
    """One installed drive. Readings are named as in `READINGS`, with every tension given as `tension`."""

    inspection_days: ClassVar[int] = 90
    default_service_life: ClassVar[float | None] = None  # hours; plant policy for kinds with no fatigue model
    counts_cycles: ClassVar[bool] = (
        False  # wears by hoist cycles under a force, not by revolutions under power
    )
    run_in_hours: ClassVar[float | None] = None  # a new one is retensioned after running this long
    defects: ClassVar[tuple[str, ...]] = ()  # what an inspector looks for
    discard_defects: ClassVar[tuple[str, ...]] = ()  # those of them that always condemn it

    def __init__(self, spec: Spec, analysis: Analysis, setting: Setting) -> None:
        self.spec = spec
        self.analysis = analysis
        self.setting = setting

    @property
    def nameplate(self) -> Duty:
        return Duty(self.spec.speed or 0.0, self.spec.power or 0.0)

    @property
    def ages_with_heat(self) -> bool:
        """Whether it is a rubber belt."""
        return False

    @property
    def passes_per_radian(self) -> float:
        """Of the driver. Zero where `counts_cycles`."""
        speed, length = self.analysis.number("speed_m_s"), self.analysis.number("length_m")
        return speed / length / self.spec.speed if speed and length and self.spec.speed else 0.0

    @property
    @abstractmethod
    def readings(self) -> tuple[str, ...]:
        """The readings that can be taken on it, the most usual first."""

    def life(self, speed: Array, load: Array, tension: Array | float | None) -> Life | None:
        """Fatigue life at each running point, or None where there is no model.

        `tension` is the static tension last measured; None or NaN means that the target is taken.
        """
        return None

    @abstractmethod
    def capacity(self, speed: float) -> float | None:
        """The power that the whole drive is rated to carry at this driver speed, where it has a rating."""

    def safety_factor(self, duty: Duty) -> float | None:
        capacity = self.capacity(duty.speed)
        return (
            None if capacity is None or duty.load <= 0 else capacity / (duty.load * self.spec.service_factor)
        )

    def overload(self, peak: Duty) -> Finding | None:
        capacity, demand = self.capacity(peak.speed), peak.load * self.spec.service_factor
        if capacity is None or demand <= capacity * (1 + 1e-6):
            return None
        reason = (
            f"Peak load {figure(peak.load, 'power')} × service factor {self.spec.service_factor:g} is "
            f"{figure(demand, 'power')}, over the capacity of {figure(capacity, 'power')}"
            f" at {figure(peak.speed, 'rotation')}"
        )
        return Finding("overload", "capacity", "now", reason)

    @abstractmethod
    def bands(self, peak: Duty) -> dict[str, Band]:
        """Each reading's limits. For `tension`, `low` is what the peak needs and `target` the used one."""

    def tension_from(self, reading: str, value: float) -> float:
        """The static tension per belt that one of `TENSION_READINGS` shows."""
        raise InputError(f"{READINGS[reading].label.lower()} is not measured on this kind of drive")

    def reading_at(self, reading: str, tension: float) -> float | None:
        """The inverse of `tension_from`; None where that reading does not apply."""
        return None

    def judge(self, readings: Mapping[str, float], peak: Duty) -> list[Finding]:
        """What the latest readings call for. A finding's cause is the name of its reading."""
        findings = []
        for name, band in self.bands(peak).items():
            if name in readings and (limit := band.broken_limit(readings[name])) is not None:
                findings.append(
                    Finding(
                        band.action, name, "now", _reason(name, readings[name], limit, band), band.discard
                    )
                )
        return findings

    @abstractmethod
    def card(self) -> Card: ...


def _reason(name: str, value: float, limit: float, band: Band) -> str:
    reading = READINGS[name]
    dimension = reading.dimension or "number"
    bound = figure(limit, dimension)
    if band.inclusive or band.discard:
        against = f"limit {bound}"
    else:
        against = f"{bound} needed" if limit == band.low else f"at most {bound} allowed"
    return f"{reading.label}: {figure(value, dimension)} measured, {against}"
