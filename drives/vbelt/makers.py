"""A V-belt's life, tension band and mass on the makers' basis. The formulas take SI floats or NumPy arrays."""

import numpy as np

from drives.geometry import Numbers
from drives.tensioning import NEW_BELT_FACTOR, TARGET_MARGIN, UPPER_MARGIN
from drives.vbelt.method import Method
from drives.vbelt.sections import Section, passes_on_curve, peak_tension, rows_for

RATED_LIFE = 25_000.0  # hours, which Optibelt and Gates rate for
LIFE_EXPONENT = 3.4
OVER_RATED = 1.5  # the upper limit, over the tension for the belts' rated power
RUN_IN_ALLOWANCE = 1.5  # on the upper limit, until the run-in check


def life_hours(rated_life: float, capacity: Numbers, load: Numbers) -> Numbers:
    """t = rated life × (capacity / load)^3.4, with the service factor in the load.

    >>> f"{life_hours(1, 9, 10):.0%}"  # Rubena: nine belts in place of ten lose 30% of their life
    '70%'
    """
    return rated_life * life_factor(capacity / load)


def life_factor(reserve: Numbers) -> Numbers:
    """How many rated lives it lasts, with a capacity of `reserve` times the load."""
    return reserve**LIFE_EXPONENT


def target_tension(at_design_power: Numbers, lower_limit: Numbers) -> Numbers:
    """Ours, for a used belt: the tension for the design power, and at least 1.2 times the lower limit."""
    return np.maximum(at_design_power, TARGET_MARGIN * lower_limit)


def upper_limit(at_rated_power: Numbers, target: Numbers) -> Numbers:
    """Ours: 1.5 times the tension for the belts' rated power, and at least 1.15 times a new belt's target."""
    return np.maximum(OVER_RATED * at_rated_power, UPPER_MARGIN * NEW_BELT_FACTOR * target)


def share_of_life(section: Section, tight: Numbers, allowed: Numbers, small: float, large: float) -> Numbers:
    """Ours: what is left of the life with the tight side above `allowed`, as the ratio of Shigley's Eq. 17-27."""
    passes, at_limit = (
        passes_on_curve(
            section.durability.curve, *(peak_tension(section, one, size) for size in (small, large))
        )
        for one in (tight, allowed)
    )
    return np.minimum(passes / at_limit, 1)


def cogged_mass(section: Section, on_makers_basis: bool) -> float | None:
    """None where the mass is the method's own."""
    rows = rows_for("v-cogged-mass", section.name) if on_makers_basis else ()
    return float(rows[0]["kg_m"]) if rows else None


def banded_mass(section: Section) -> float | None:
    """Of one rib, where the catalog has it."""
    rows = rows_for("v-banded-mass", section.plain)
    return float(rows[0]["kg_m"]) if rows else None


def centrifugal_mass(section: Section, method: Method, on_makers_basis: bool) -> float:
    """What multiplies V² in the tension. A method that has a constant of its own for that keeps it."""
    constant, cogged = method.centrifugal_mass(section), cogged_mass(section, on_makers_basis)
    return cogged if cogged and constant == method.mass(section) else constant
