"""The geometry of a belt around two pulleys. Every function takes SI floats or NumPy arrays.

`small` and `large` are pitch diameters. Equation numbers are those of Shigley's Mechanical Engineering
Design.
"""

from typing import Any, TypeAlias

import numpy as np

Numbers: TypeAlias = Any  # a float, or an array of them


def belt_speed(diameter: Numbers, speed: Numbers) -> Numbers:
    """V = ω d / 2."""
    return speed * diameter / 2


def _offset(small: Numbers, large: Numbers, crossed: bool) -> Numbers:
    return (large + small) / 2 if crossed else (large - small) / 2


def span_angle(small: Numbers, large: Numbers, center: Numbers, crossed: bool = False) -> Numbers:
    """The angle between a span and the line of centers."""
    return np.arcsin(_offset(small, large, crossed) / center)


def wrap_angles(
    small: Numbers, large: Numbers, center: Numbers, crossed: bool = False
) -> tuple[Numbers, Numbers]:
    """On the small pulley and on the large: π ∓ 2 asin((D − d) / 2C), Eq. 17-1; crossed, Eq. 17-3."""
    turn = 2 * span_angle(small, large, center, crossed)
    return np.pi + turn if crossed else np.pi - turn, np.pi + turn


def span_length(small: Numbers, large: Numbers, center: Numbers, crossed: bool = False) -> Numbers:
    """One free span: √(C² − (D − d)² / 4), with D + d if crossed."""
    return np.sqrt(center**2 - _offset(small, large, crossed) ** 2)


def belt_length(small: Numbers, large: Numbers, center: Numbers, crossed: bool = False) -> Numbers:
    """The exact pitch length: Eq. 17-2, or Eq. 17-4 if crossed.

    >>> round(float(belt_length(6, 18, 96)), 3)
    230.074
    """
    on_small, on_large = wrap_angles(small, large, center, crossed)
    return 2 * span_length(small, large, center, crossed) + (large * on_large + small * on_small) / 2


def shortest_length(small: Numbers, large: Numbers, crossed: bool = False) -> Numbers:
    """The belt that would hold the pulleys against each other."""
    return belt_length(small, large, (small + large) / 2, crossed)


def center_distance(small: Numbers, large: Numbers, length: Numbers, crossed: bool = False) -> Numbers:
    """The inverse of `belt_length`; NaN where the belt is too short to go around.

    >>> round(float(center_distance(2, 4, 40)), 3)
    15.255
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
