"""Rating tables, and what a belt is rated at beyond them. Look-ups take SI floats or NumPy arrays.

A variable-speed log reaches speeds that no table lists, so each rating is continued on the safe side.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from drives.analysis import Assumption, Limit
from drives.belt.layout import Layout
from drives.figures import figure
from drives.geometry import Numbers
from drives.units import FT_PER_MIN, RPM
from drives.worksheet import Worksheet

TOP_SPEED = 6500 * FT_PER_MIN  # at the rim of a stock cast-iron pulley
_EDGE = 1.01  # the last column serves this far past its speed


def rim_speed_limit(belt_speed: Numbers) -> Limit:
    note = "Faster than stock cast-iron pulleys are made for: ask the maker"
    return Limit("Maximum belt speed", belt_speed, "≤", TOP_SPEED, "velocity", "warn", note)


class Grid:
    """A table of power by size (rows) and speed (columns), whose rows may stop short."""

    def __init__(
        self, rows: Sequence[Mapping[str, str]], size: str, units: tuple[float, float, float]
    ) -> None:
        """`size` names the column of sizes; `units` are those of the sizes, the speeds and the cells."""
        columns = [name for name in rows[0] if name.isdigit() and any(row[name] for row in rows)]
        self.sizes = np.array([float(row[size]) for row in rows]) * units[0]
        self.speeds = np.array([float(name) for name in columns]) * units[1]
        self.cells = np.array([[float(row[name] or 0) for name in columns] for row in rows]) * units[2]
        self._tops = self.speeds[[sum(bool(row[name]) for name in columns) - 1 for row in rows]]

    def top_speed(self, size: Numbers) -> Numbers:
        """The last speed that the rows on both sides of this size reach."""
        row, share = _place(self.sizes, size)
        below, above = self._tops[row + (share > 1 - 1e-9)], self._tops[row + (share > 1e-9)]
        return np.minimum(below, above)

    def at(self, size: Numbers, speed: Numbers) -> Numbers:
        row, share = _place(self.sizes, size)
        return (1 - share) * self.along(row, speed) + share * self.along(row + 1, speed)

    def along(self, row: np.ndarray | int, speed: Numbers) -> Numbers:
        column, share = _place(self.speeds, speed)
        return (1 - share) * self.cells[row, column] + share * self.cells[row, column + 1]

    def along_formula(self, row: int, speed: float) -> str:
        """`along`, in a table of kW by rev/min, as a formula in ω_r."""
        column = int(_place(self.speeds, speed)[0])
        low, high = (f"{cell / 1000:g}" for cell in self.cells[row, column : column + 2])
        slow, fast = (f"{one / RPM:g}" for one in self.speeds[column : column + 2])
        return f"({low} + ({high} − {low}) × ({{ω_r:rpm}} − {slow}) / ({fast} − {slow})) kW"


@cache
def _positions(count: int) -> np.ndarray:
    return np.arange(count, dtype=float)


def _place(axis: np.ndarray, value: Numbers) -> tuple[np.ndarray | int, Numbers]:
    """The interval that holds a value, and how far along it the value lies."""
    position = np.interp(value, axis, _positions(len(axis)))
    if isinstance(position, float) and position >= 0:  # NumPy is slow on one number
        row = min(int(position), len(axis) - 2)
        return row, position - row
    index = np.fmin(position, len(axis) - 2).astype(int)
    return index, position - index


def ratio_band(starts: np.ndarray, ratio: Numbers) -> np.ndarray:
    """The row of a speed ratio, in a table whose bands are printed to two decimals."""
    return np.maximum(starts.searchsorted(ratio + 0.005 - 1e-9) - 1, 0)


class Rated(NamedTuple):
    """The point nearest to a drive at which a rating is published."""

    diameter: Numbers
    belt_speed: Numbers

    @property
    def speed(self) -> Numbers:
        return 2 * self.belt_speed / self.diameter


def at_speed(rating: Numbers, rated_speed: Numbers, belt_speed: Numbers, mass: Numbers) -> Numbers:
    """A rating carried to another belt speed.

    Slower, the pull stays as it was, though a belt could take more. Faster, the power never rises, and
    the pull loses all the centrifugal tension that is added.
    """
    added = mass * np.maximum(belt_speed**2 - (_EDGE * rated_speed) ** 2, 0)
    return np.maximum(rating * np.minimum(belt_speed / rated_speed, 1) - added * rated_speed, 0)


def at_speed_formula(rating: str, mass: str) -> str:
    """`at_speed` as a step's formula, from V_r to V."""
    added = f"{{{mass}}} × {{V_r}} × max(0, {{V}}^2 − ({_EDGE} × {{V_r}})^2)"
    return f"max(0, {{{rating}}} × min(1, {{V}} / {{V_r}}) − {added})"


def limits_passed(layout: Layout, rated: Rated, and_up: bool = False) -> list[str]:
    """The limits of a rating that a drive is outside, and what was done about each.

    With `and_up`, the source itself says that its largest pulley serves for any larger.
    """
    size, speed = layout.small / rated.diameter - 1, layout.belt_speed / rated.belt_speed - 1
    if size == speed == 0:
        return []
    diameter, velocity = figure(float(rated.diameter), "length"), figure(float(rated.belt_speed), "velocity")
    passed = []
    if size < -1e-9:
        passed.append(f"start at a pulley of {diameter}; the rating was reduced for the tighter bend")
    if size > 1e-9 and not and_up:
        passed.append(f"end at a pulley of {diameter}; its rating at the same belt speed was used")
    if speed < -1e-9:
        passed.append(f"start at a belt speed of {velocity}; the rating was reduced in step with the speed")
    if speed > _EDGE - 1:
        passed.append(
            f"end at a belt speed of {velocity}; the rating was reduced for the centrifugal tension"
        )
    elif speed > 1e-9:
        passed.append(f"end at a belt speed of {velocity}; the rating at that speed was used")
    return [f"The published ratings {limit}" for limit in passed]


def range_limit(small: Numbers, belt_speed: Numbers, rated: Rated, and_up: bool = False) -> Limit:
    """Met where `limits_passed` would find none."""
    size = small / rated.diameter - 1
    outside = np.maximum(-size if and_up else np.abs(size), np.abs(belt_speed / rated.belt_speed - 1))
    return Limit("Published ratings", outside, "≤", 1e-9, "percent", "warn")


def record_rated_point(
    sheet: Worksheet, layout: Layout, rated: Rated, source: str, and_up: bool = False
) -> bool:
    """Records d_r, V_r and ω_r, and warns of each limit passed. True if the rating needs no reducing."""
    if passed := limits_passed(layout, rated, and_up):
        sheet.warnings += passed
        sheet.assumptions.append(Assumption("estimated", "The rating, outside its published range"))
    edge = f"The nearest covered: {source}"
    formula = "{d}" if math.isclose(rated.diameter, layout.small) else ""
    sheet.step("Diameter rated", "d_r", formula, rated.diameter, "length", "" if formula else edge)
    formula = "{V}" if rated.belt_speed == layout.belt_speed else ""
    sheet.step("Belt speed rated", "V_r", formula, rated.belt_speed, "velocity", "" if formula else edge)
    sheet.step("Pulley speed rated", "ω_r", "2 × {V_r} / {d_r}", rated.speed, "rotation")
    return not passed
