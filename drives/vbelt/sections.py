"""V-belt sections, and their fatigue life. The functions take SI floats or NumPy arrays.

Equations and problems are those of Shigley's Mechanical Engineering Design.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from drives.catalog import table
from drives.geometry import Numbers
from drives.service import Life
from drives.units import FT_PER_MIN, INCH, LBF

FRICTION = 0.5123  # effective in the groove, after Gates
LIFE_RANGE = (1e8, 1e9)
_LONG_LIFE_LIMIT = 1e10
_HOPELESS = 1e15  # times the strength; a load at next to no speed gives more, whose power would overflow


@dataclass(frozen=True)
class Durability:
    """Shigley's Tables 17-9, 17-16 and 17-17. A curve is (K, b)."""

    section: str
    bending: float  # Kb
    mass: float  # from Kc
    curve: tuple[float, float]
    long_curve: tuple[float, float] | None
    smallest_sheave: float

    @property
    def life_limit(self) -> float:
        return _LONG_LIFE_LIMIT if self.long_curve else LIFE_RANGE[1]


@dataclass(frozen=True)
class Section:
    name: str
    family: str  # classical, narrow, wedge, light or double
    plain: str  # the same section without cogs
    methods: tuple[str, ...]  # the default first
    inside_to_pitch: float
    durability: Durability
    deflection_like: str
    fitting_like: str
    rating: str  # own, borrowed or none

    def __hash__(self) -> int:
        return hash(self.name)  # it keys many caches

    @property
    def is_cogged(self) -> bool:
        return "X" in self.name


@cache
def sections() -> dict[str, Section]:
    """Those with ratings of their own."""
    return {name: section for name, section in all_sections().items() if section.rating == "own"}


@cache
def all_sections() -> dict[str, Section]:
    durability = {
        row["section"]: Durability(
            row["section"],
            float(row["Kb_lbf_in"]) * LBF * INCH,
            float(row["Kc"]) * LBF / (1000 * FT_PER_MIN) ** 2,
            (float(row["K_lbf"]) * LBF, float(row["b"])),
            (float(row["K_long_lbf"]) * LBF, float(row["b_long"])) if row["b_long"] else None,
            float(row["min_sheave_in"]) * INCH,
        )
        for row in table("v-durability")
    }
    return {
        row["section"]: Section(
            row["section"],
            row["family"],
            row["plain"],
            tuple(row["methods"].split()),
            float(row["inside_to_pitch_in"] or 0) * INCH,
            durability[row["life_like"]],
            row["deflection_like"],
            row["fitting_like"],
            row["rating"],
        )
        for row in table("v-sections")
    }


@cache
def rows_for(name: str, section: str) -> tuple[dict[str, str], ...]:
    return tuple(row for row in table(name) if row["section"] == section)


@cache
def columns(name: str, *headings: str, section: str = "") -> tuple[np.ndarray, ...]:
    """Columns of a catalog table as arrays, for one section if it is named."""
    rows = rows_for(name, section) if section else table(name)
    return tuple(np.array([float(row[heading] or "inf") for row in rows]) for heading in headings)


def peak_tension(section: Section, tight: Numbers, diameter: Numbers) -> Numbers:
    """The tight side's tension plus the equivalent of bending around a sheave: F1 + Kb / d."""
    return tight + section.durability.bending / diameter


def passes_on_curve(curve: tuple[float, float], *peaks: Numbers) -> Numbers:
    """N = 1 / ((T1 / K)^b + (T2 / K)^b), Eq. 17-27, with a term for the peak tension on each wheel."""
    strength, exponent = curve
    return 1 / sum(np.power(np.minimum(peak / strength, _HOPELESS), exponent) for peak in peaks)


def fatigue_passes(section: Section, tight: Numbers, *wheels: Numbers) -> Numbers:
    """Passes to failure, not held to the 10⁸ to 10⁹ (for narrow belts 10¹⁰) that the constants cover.

    >>> f"{fatigue_passes(sections()['D'], 308.1 * LBF, 26 * INCH, 26 * INCH):.1e}"  # problem 17-19
    '5.3e+09'
    """
    peaks = [peak_tension(section, tight, diameter) for diameter in wheels]
    passes = passes_on_curve(section.durability.curve, *peaks)
    if section.durability.long_curve is None:
        return passes
    # The two curves do not quite meet; without the floor, a little more load could lengthen the life.
    longer = np.maximum(passes_on_curve(section.durability.long_curve, *peaks), LIFE_RANGE[1])
    return np.where(passes > LIFE_RANGE[1], longer, passes)


def fatigue_life(section: Section, tight: Numbers, *wheels: Numbers) -> Life:
    """Passes to failure, held to the limit of the constants."""
    passes, limit = fatigue_passes(section, tight, *wheels), section.durability.life_limit
    return Life(np.asarray(np.minimum(passes, limit)), np.asarray(passes > limit))
