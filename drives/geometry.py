"""The geometry of a belt around two pulleys. Every function takes SI floats or NumPy arrays.

`small` and `large` are pitch diameters d and D, and `center` is C, which must exceed (D + d) / 2. Angles are in
radians. Equations, examples and problems are those of Shigley's Mechanical Engineering Design; any one unit of
length serves, so the examples keep the book's.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = float | NDArray[np.float64]
Truths: TypeAlias = bool | NDArray[np.bool_]


def clip(value: Numbers, least: Numbers, most: Numbers) -> Numbers:
    """As `np.clip`, which is several times slower on one number."""
    return np.minimum(np.maximum(value, least), most)


def belt_speed(diameter: Numbers, speed: Numbers) -> Numbers:
    """V = ω d / 2 in m/s, with ω in rad/s, and no creep.

    >>> f"{belt_speed(0.15, 183.26):.2f}"  # example 17-1: 150 mm at 1,750 rev/min
    '13.74'
    """
    return speed * diameter / 2


def _offset(small: Numbers, large: Numbers, crossed: bool) -> Numbers:
    return (large + small) / 2 if crossed else (large - small) / 2


def span_angle(small: Numbers, large: Numbers, center: Numbers, crossed: bool = False) -> Numbers:
    """asin((D − d) / 2C), with D + d if crossed: the angle between a span and the line of centers."""
    return np.arcsin(_offset(small, large, crossed) / center)


def wrap_angles(
    small: Numbers, large: Numbers, center: Numbers, crossed: bool = False
) -> tuple[Numbers, Numbers]:
    """On the small pulley and on the large: π ∓ 2 asin((D − d) / 2C), Eq. 17-1; crossed, Eq. 17-3.

    >>> [f"{wrap:.3f}" for wrap in wrap_angles(3, 9, 20.3)]  # problem 17-15
    ['2.845', '3.438']
    """
    turn = 2 * span_angle(small, large, center, crossed)
    return np.pi + turn if crossed else np.pi - turn, np.pi + turn


def span_length(small: Numbers, large: Numbers, center: Numbers, crossed: bool = False) -> Numbers:
    """One free span: √(C² − (D − d)² / 4), with D + d if crossed.

    >>> f"{span_length(91.67, 142.60, 415.22):.2f}"  # Optibelt's timing belt manual, in mm
    '414.44'
    """
    return np.sqrt(center**2 - _offset(small, large, crossed) ** 2)


def belt_length(small: Numbers, large: Numbers, center: Numbers, crossed: bool = False) -> Numbers:
    """The exact pitch length, L = 2 span + (D θD + d θd) / 2: Eq. 17-2, or Eq. 17-4 if crossed.

    >>> f"{belt_length(6, 18, 96):.3f}"  # problem 17-5
    '230.074'
    """
    on_small, on_large = wrap_angles(small, large, center, crossed)
    return 2 * span_length(small, large, center, crossed) + (large * on_large + small * on_small) / 2


def shortest_length(small: Numbers, large: Numbers, crossed: bool = False) -> Numbers:
    """The belt that would hold the pulleys against each other."""
    return belt_length(small, large, (small + large) / 2, crossed)


def center_distance(small: Numbers, large: Numbers, length: Numbers, crossed: bool = False) -> Numbers:
    """The inverse of `belt_length`; NaN where the belt is too short to go around.

    >>> f"{center_distance(2, 4, 40):.2f}"  # problem 17-14
    '15.25'
    """
    offset, arcs = _offset(small, large, crossed), np.pi * (small + large) / 2
    free = np.where(length > shortest_length(small, large, crossed), length - arcs, np.nan) / 2
    # Eq. 17-16b overshoots, and length is convex in C, so Newton's method closes in from above.
    center = (free + np.sqrt(free**2 - 2 * offset**2)) / 2
    for _ in range(60):
        span = np.sqrt(center**2 - offset**2)
        excess = span + offset * np.arcsin(offset / center) - free
        if not (excess > 1e-13 * free).any():
            break
        center = center - excess * center / span
    return center
