"""The drives on a line shaft, and what is worked out about them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from drives.analysis import Analysis, Assumption, Check, Result, Step, Verdict
from drives.errors import InputError
from drives.line_shaft.statics import PointLoad, bending_moment
from drives.outline import Loop


@dataclass(frozen=True, kw_only=True)
class Station:
    """A drive on the shaft. `speed` and `power` are its nameplate's, at its own driver.

    `angle` is the direction from the shaft toward the other pulley, in radians counter-clockwise from level.
    """

    tag: str
    role: Literal["input", "takeoff"]
    analysis: Analysis
    speed: float
    power: float
    efficiency: float = 1.0
    position: float | None = None
    angle: float | None = None

    @property
    def loop(self) -> Loop:
        if not isinstance(self.analysis.outline, Loop):
            raise InputError(f"{self.tag} is not a belt or chain, so it cannot be on a line shaft")
        return self.analysis.outline

    @property
    def diameter(self) -> float:
        """Of its wheel on the line shaft."""
        return self.loop.driven_diameter if self.role == "input" else self.loop.driver_diameter


class Pulley(NamedTuple):
    """What a station does. `far_speed` is that of its other shaft: the motor's, or the machine's."""

    number: int
    station: Station
    far_speed: float | None
    power: float
    torque: float | None

    @property
    def pull(self) -> float | None:
        return self.station.analysis.number("shaft_load_N")


class TorqueSpan(NamedTuple):
    start: float
    end: float
    torque: float


@dataclass(frozen=True)
class ShaftAnalysis:
    """Whatever cannot be worked out is None or empty, and a warning says why."""

    pulleys: tuple[Pulley, ...]
    bearings: tuple[float, ...]
    torques: tuple[TorqueSpan, ...]
    loads: tuple[PointLoad, ...]
    reactions: tuple[PointLoad, ...]
    results: dict[str, Result]
    givens: tuple[Step, ...]
    steps: tuple[Step, ...]
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]

    @property
    def verdict(self) -> Verdict:
        return max(
            (check.verdict for check in self.checks), key=("pass", "warn", "fail").index, default="pass"
        )

    def moment_at(self, position: float) -> float | None:
        """The resultant bending moment."""
        return abs(bending_moment(self.loads + self.reactions, position)) if self.reactions else None
