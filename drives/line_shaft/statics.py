"""A shaft on two bearings, loaded across its axis.

A force or moment is a complex number: its real part is level and its imaginary part is upward.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class PointLoad(NamedTuple):
    position: float
    force: complex


def reactions(loads: Sequence[PointLoad], first: float, second: float) -> tuple[PointLoad, PointLoad]:
    """What each bearing exerts on the shaft. Loads may overhang either bearing.

    >>> [bearing.force for bearing in reactions([PointLoad(1, 400)], 0, 4)]
    [-300.0, -100.0]
    """
    at_second = -sum(load.force * (load.position - first) for load in loads) / (second - first)
    at_first = -sum(load.force for load in loads) - at_second
    return PointLoad(first, at_first), PointLoad(second, at_second)


def bending_moment(loads: Iterable[PointLoad], position: float) -> complex:
    """Of everything to the left of `position`. `loads` includes the reactions."""
    return sum(load.force * (position - load.position) for load in loads if load.position < position)
