"""Belt tensions, and the ways to measure them. Every function takes SI floats or NumPy arrays.

`pull` is F1 − F2, `grip` is exp(f θ), and `initial` is Fi, the mean tension less the centrifugal.
Equation numbers are those of Shigley's Mechanical Engineering Design.
"""

import numpy as np

from drives.geometry import Numbers
from drives.units import GRAVITY

DEFLECTION_PER_SPAN = 1 / 64
FORCE_PER_TENSION = 4 * DEFLECTION_PER_SPAN
NEW_BELT_FACTOR = 1.3


def centrifugal_tension(mass: Numbers, belt_speed: Numbers) -> Numbers:
    """Fc = m V², with the mass per length."""
    return mass * belt_speed**2


def grip_ratio(friction: Numbers, wrap: Numbers) -> Numbers:
    """(F1 − Fc) / (F2 − Fc) at the point of slip, Eq. 17-7."""
    return np.exp(friction * wrap)


def least_initial_tension(pull: Numbers, grip: Numbers) -> Numbers:
    """The Fi at which the belt just carries the pull, Eq. 17-9."""
    return pull / 2 * (grip + 1) / (grip - 1)


def most_initial_tension(allowable: Numbers, pull: Numbers, centrifugal: Numbers) -> Numbers:
    """The Fi at which the tight side reaches the allowable tension."""
    return allowable - pull / 2 - centrifugal


def least_tight_tension(pull: Numbers, centrifugal: Numbers, grip: Numbers) -> Numbers:
    """F1 with friction fully developed, Eq. 17-23."""
    return centrifugal + pull * (grip / (grip - 1))


def tight_tension(mean: Numbers, pull: Numbers, centrifugal: Numbers, grip: Numbers) -> Numbers:
    """F1 of a belt whose spans average `mean`, and never less than the pull needs."""
    return np.maximum(mean + pull / 2, least_tight_tension(pull, centrifugal, grip))


def greatest_pull(allowable: Numbers, centrifugal: Numbers, grip: Numbers) -> Numbers:
    """The pull with the tight side at its allowable and friction fully developed, Eq. 17-8."""
    return np.maximum(allowable - centrifugal, 0) * (1 - 1 / grip)


def least_width(pull: Numbers, allowable: Numbers, centrifugal: Numbers, grip: Numbers) -> Numbers:
    """From the allowable and centrifugal tensions per width. Infinite where no width will do."""
    with np.errstate(divide="ignore"):
        return pull / greatest_pull(allowable, centrifugal, grip)


def friction_used(tight: Numbers, slack: Numbers, centrifugal: Numbers, wrap: Numbers) -> Numbers:
    """Eq. 17-7 solved for f. The slack side must be above the centrifugal tension."""
    return np.log((tight - centrifugal) / (slack - centrifugal)) / wrap


def shaft_load(tight: Numbers, slack: Numbers, wrap: Numbers) -> Numbers:
    """The resultant of the two spans."""
    return np.hypot((tight + slack) * np.sin(wrap / 2), (tight - slack) * np.cos(wrap / 2))


def dip_at(tension: Numbers, mass: Numbers, center: Numbers) -> Numbers:
    """The dip of a level span, C² w / (8 F), Eq. 17-13."""
    return center**2 * mass * GRAVITY / (8 * tension)


def tension_from_dip(dip: Numbers, mass: Numbers, center: Numbers) -> Numbers:
    return dip_at(dip, mass, center)  # the equation is its own inverse


def frequency_at(tension: Numbers, mass: Numbers, span: Numbers) -> Numbers:
    """The first natural frequency of a span, √(T / m) / (2 s).

    >>> round(float(frequency_at(743.6, 0.174, 0.41444)), 1)
    78.9
    """
    return np.sqrt(tension / mass) / (2 * span)


def tension_from_frequency(frequency: Numbers, mass: Numbers, span: Numbers) -> Numbers:
    return mass * (2 * span * frequency) ** 2


def deflection_force_at(tension: Numbers, stretch: Numbers, share: float = FORCE_PER_TENSION) -> Numbers:
    """(T + Y) / 16 at a deflection of span / 64. `stretch` is Y, the tension that the test itself adds."""
    return (tension + stretch) * share


def tension_from_deflection(force: Numbers, stretch: Numbers, share: float = FORCE_PER_TENSION) -> Numbers:
    return np.maximum(force / share - stretch, 0)


def hours_from_passes(passes: Numbers, length: Numbers, belt_speed: Numbers) -> Numbers:
    """Eq. 17-28."""
    return passes * length / belt_speed / 3600
