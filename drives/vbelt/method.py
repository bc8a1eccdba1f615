"""What a V-belt rating method provides. Its figures take SI floats or NumPy arrays."""

from abc import ABC, abstractmethod
from functools import cache
from typing import ClassVar

import numpy as np

from drives.belt.rating import Rated, at_speed
from drives.geometry import Numbers
from drives.units import RPM
from drives.vbelt.sections import Section, columns
from drives.worksheet import Worksheet

_positional = cache(np.format_float_positional)


class Method(ABC):
    key: ClassVar[str]
    label: ClassVar[str]
    source: ClassVar[str]  # of the rating
    wrap_source: ClassVar[str]
    length_source: ClassVar[str]
    mass_source: ClassVar[str]
    tension_source: ClassVar[str]
    least_wrap: ClassVar[float]  # where its wrap factors end
    groove_standard: ClassVar[str] = "RMA"
    rates_v_flat: ClassVar[bool] = False
    largest_serves_larger: ClassVar[bool] = False
    shaft_load_is_running: ClassVar[bool] = False  # otherwise it is taken at rest
    tension_constant: ClassVar[float] = 2.5

    @abstractmethod
    def stock(self, section: Section) -> dict[str, float]:
        """The stock belts, shortest first, and their pitch lengths."""

    def pitch_length(self, section: Section, named: float, metric: bool) -> float:
        """From the length in a belt's name."""
        return named + section.inside_to_pitch

    @abstractmethod
    def smallest_sheave(self, section: Section) -> float:
        """The smallest pitch diameter recommended."""

    @abstractmethod
    def mass(self, section: Section) -> float: ...

    def centrifugal_mass(self, section: Section) -> float:
        """What multiplies V² in the method's tension formula."""
        return self.mass(section)

    @abstractmethod
    def nearest_rated(self, section: Section, diameter: Numbers, belt_speed: Numbers) -> Rated: ...

    @abstractmethod
    def published_rating(self, section: Section, at: Rated, ratio: Numbers) -> Numbers:
        """Power per belt at a point within the method's range, before the wrap and length factors."""

    @abstractmethod
    def explain_rating(self, sheet: Worksheet, section: Section, at: Rated, ratio: float) -> None:
        """Records `published_rating` as H_tab. The sheet holds d_r, V_r, ω_r and i."""

    def basic_rating(
        self, section: Section, diameter: Numbers, belt_speed: Numbers, ratio: Numbers
    ) -> Numbers:
        """`published_rating` at any point. On too small a sheave, the pull loses the added bending."""
        at = self.nearest_rated(section, diameter, belt_speed)
        rating = at_speed(
            self.published_rating(section, at, ratio), at.belt_speed, belt_speed, self.mass(section)
        )
        bending = section.durability.bending * np.maximum(1 / diameter - 1 / at.diameter, 0)
        return np.maximum(rating - bending * belt_speed, 0)

    @abstractmethod
    def wrap_factor(self, wrap: Numbers, v_flat: bool = False) -> Numbers: ...

    def wrap_formula(self, wrap: float, v_flat: bool) -> str:
        return ""

    @abstractmethod
    def length_factor(self, section: Section, length: Numbers) -> Numbers:
        """By pitch length."""

    def corrections(self, section: Section, wrap: Numbers, length: Numbers, v_flat: bool = False) -> Numbers:
        """What multiplies `basic_rating` on a drive, at any speed."""
        return self.wrap_factor(wrap, v_flat) * self.length_factor(section, length)

    def rating(
        self,
        section: Section,
        small: Numbers,
        large: Numbers,
        belt_speed: Numbers,
        wrap: Numbers,
        length: Numbers,
        v_flat: bool = False,
    ) -> Numbers:
        """The power that one belt may carry on a drive."""
        corrections = self.corrections(section, wrap, length, v_flat)
        return self.basic_rating(section, small, belt_speed, large / small) * corrections

    def initial_tension(self, pull: Numbers, wrap_factor: Numbers, grip: Numbers) -> Numbers:
        """Fi of a used belt: its static tension less the centrifugal term."""
        return pull / 2 * (self.tension_constant / wrap_factor - 1)

    @property
    def initial_formula(self) -> str:
        return f"{{ΔF}} / 2 × ({self.tension_constant} / {{K_θ}} − 1)"


def factor_by_slope(name: str, column: str, wrap: Numbers) -> Numbers:
    """A wrap factor tabled by (D − d) / C. Past the table it falls straight to zero at no wrap."""
    return np.interp(2 * np.cos(wrap / 2), *_down_to_no_wrap(name, column))


@cache
def _down_to_no_wrap(name: str, column: str) -> tuple[np.ndarray, np.ndarray]:
    slopes, factors = columns(name, "slope", column)
    return np.append(slopes, 2), np.append(factors, 0)


def factor_by_length(lengths: np.ndarray, factors: np.ndarray, length: Numbers) -> Numbers:
    """A longer belt than any tabled gains nothing; a shorter one loses a little faster than the trend."""
    return np.interp(length, lengths, factors) * np.minimum(length / lengths[0], 1) ** 0.3


def power_curve(constants: tuple[float, ...], diameter: Numbers, thousand_rpm: Numbers) -> Numbers:
    """x (K1 − K2 / d − K3 x² − K4 log10 x) with x = d r, in the units of its constants."""
    strength, bending, centrifugal, fatigue = constants
    x = diameter * thousand_rpm
    return x * (strength - bending / diameter - centrifugal * x**2 - fatigue * np.log10(x))


def explain_power_curve(
    sheet: Worksheet,
    constants: tuple[float, ...],
    x: Numbers,
    power: Numbers,
    units: tuple[str, str],
    source: str,
) -> None:
    """Records `power_curve` as H_0. `units` are those of its diameter and its power."""
    diameter = f"{{d_r:{units[0]}}}"
    k1, k2, k3, k4 = map(_positional, constants)
    sheet.step("Speed term", "x", f"{diameter} × {{ω_r:rpm}} / 1000", x, "number", source)
    formula = f"({{x}} × ({k1} − {k2} / {diameter} − {k3} × {{x}}^2 − {k4} × log10({{x}}))) {units[1]}"
    sheet.step("Basic rating", "H_0", formula, power, "power", source)


def explain_adder(sheet: Worksheet, adder: Numbers, at: Rated, source: str) -> None:
    """Records ΔH, from a table of the power added per 1,000 rev/min."""
    sheet.step("Added per 1,000 rpm at this ratio", "H_i", "", adder * 1000 * RPM / at.speed, "power", source)
    sheet.step("Added for the ratio", "ΔH", "{H_i} × {ω_r:rpm} / 1000", adder, "power")


def explain_sum(sheet: Worksheet, rating: Numbers) -> None:
    """Records H_tab from the basic rating H_0 and the ratio's adder ΔH."""
    sheet.step("Published rating", "H_tab", "max(0, {H_0} + {ΔH})", rating, "power")
