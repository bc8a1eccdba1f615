"""Roller chain formulas. Every argument and result is in SI, a number or a NumPy array.

Equation numbers are those of Shigley's Mechanical Engineering Design. `teeth` and `speed` (rad/s) are the
small sprocket's wherever a rating is concerned.
"""

from typing import Any

import numpy as np

from drives.units import HP, INCH, LBF, RPM

RATED_HOURS = 15_000.0
SHORTEST_HOURS = 1000.0  # of a life goal
LONGEST_HOURS = 50_000.0
LIFE_EXPONENT = 2.5


def pitch_diameter(pitch: Any, teeth: Any) -> Any:
    """D = p / sin(π/N), Eq. 17-29."""
    return pitch / np.sin(np.pi / teeth)


def outside_diameter(pitch: Any, teeth: Any) -> Any:
    """Over the tips of standard teeth: p (0.6 + cot(π/N))."""
    return pitch * (0.6 + 1 / np.tan(np.pi / teeth))


def chain_speed(pitch: Any, teeth: Any, speed: Any) -> Any:
    """V = N p n, Eq. 17-30."""
    return teeth * pitch * speed / (2 * np.pi)


def speed_variation(teeth: Any) -> Any:
    """The chordal ΔV/V, Eq. 17-31."""
    angle = np.pi / teeth
    return angle * (1 / np.sin(angle) - 1 / np.tan(angle))


def pitches_for(pitch: Any, teeth: Any, other_teeth: Any, center_distance: Any) -> Any:
    """The unrounded length in pitches, Eq. 17-34."""
    centers = center_distance / pitch
    return 2 * centers + (teeth + other_teeth) / 2 + (other_teeth - teeth) ** 2 / (4 * np.pi**2 * centers)


def even_pitches(pitches: Any) -> Any:
    """Rounded up to an even number, which needs no offset link."""
    return 2 * np.ceil(pitches / 2 - 1e-9)


def center_distance_for(pitch: Any, teeth: Any, other_teeth: Any, pitches: Any) -> Any:
    """Eqs. 17-35 and 17-36, for a chain that is long enough to go around."""
    free = pitches - (teeth + other_teeth) / 2
    return pitch / 4 * (free + np.sqrt(free**2 - 8 * ((other_teeth - teeth) / (2 * np.pi)) ** 2))


def plate_rating(pitch: Any, teeth: Any, speed: Any, constant: Any) -> Any:
    """H1, what link-plate fatigue allows one strand, Eq. 17-32.

    >>> round(float(plate_rating(0.75 * INCH, 17, 300 * RPM, 0.004)) / HP, 2)
    6.2
    """
    inches = pitch / INCH
    return constant * teeth**1.08 * (speed / RPM) ** 0.9 * inches ** (3 - 0.07 * inches) * HP


def roller_rating(pitch: Any, teeth: Any, speed: Any, constant: Any) -> Any:
    """H2, what roller and bushing impact allows one strand for 15,000 h, Eq. 17-33."""
    return 1000 * constant * (teeth / (speed / RPM)) ** 1.5 * (pitch / INCH) ** 0.8 * HP


def life_factor(hours: Any) -> Any:
    """What a life goal does to H2, from Eq. 17-40."""
    return (RATED_HOURS / hours) ** (1 / LIFE_EXPONENT)


def galling_speed(pitch: Any, teeth: Any, strand_pull: Any) -> Any:
    """The speed of the small sprocket above which pins and bushings may gall."""
    inches = pitch / INCH
    # In logarithms, since a gross overload would overflow 1.323^F.
    log_bracket = (
        np.log(82.5)
        - inches * np.log(7.95)
        - teeth * np.log(1.0278)
        - strand_pull / LBF / 1000 * np.log(1.323)
    )
    return 1000 * np.exp(log_bracket / (1.59 * np.log10(inches) + 1.873)) * RPM


def roller_life(roller_capacity: Any, load: Any, pitches: Any) -> Any:
    """Hours until rollers and bushings fail, held to 50,000 h. The capacity is that for 15,000 h."""
    hours = RATED_HOURS * np.minimum(1, pitches / 100) * (roller_capacity / load) ** LIFE_EXPONENT
    return np.minimum(hours, LONGEST_HOURS)


def life_hours(plate_capacity: Any, roller_capacity: Any, load: Any, pitches: Any) -> tuple[Any, Any]:
    """The life, and whether it is only a lower bound.

    No life is published for link plates above their rating. They are given the rollers' power law from
    15,000 h down, and never more than the rollers' own life.
    """
    load = np.maximum(load, 1e-9)
    rollers = roller_life(roller_capacity, load, pitches)
    plates_govern = plate_capacity < roller_capacity
    within = load <= plate_capacity * (1 + 1e-9)
    overloaded = np.minimum(RATED_HOURS * (plate_capacity / load) ** LIFE_EXPONENT, rollers)
    hours = np.where(plates_govern, np.where(within, RATED_HOURS, overloaded), rollers)
    return hours, np.where(plates_govern, within, rollers >= LONGEST_HOURS)


def elongation_limit(large_teeth: Any) -> Any:
    """3%, or the 200/N % at which the chain climbs the teeth of the large sprocket."""
    return np.minimum(0.03, 2 / large_teeth)
