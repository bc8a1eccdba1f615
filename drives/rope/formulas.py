"""Wire rope formulas. Every argument and result is in SI, a number or a NumPy array.

Equation numbers are those of Shigley's Mechanical Engineering Design. Forces are for one rope, except
`load`, which all the ropes share.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from drives.units import GRAVITY


def breaking_load(strength: Any, diameter: Any) -> Any:
    """Fu, from the strength on the nominal area."""
    return strength * np.pi * diameter**2 / 4


def tension(load: Any, count: Any, weight_per_length: Any, length: Any, acceleration: Any) -> Any:
    """Ft = (W/m + w l)(1 + a/g), Eq. 17-46."""
    return (load / count + weight_per_length * length) * (1 + acceleration / GRAVITY)


def bending_load(modulus: Any, wire_diameter: Any, metal_area: Any, sheave_diameter: Any) -> Any:
    """Fb = Er dw Am / D, Eq. 17-48."""
    return modulus * wire_diameter * metal_area / sheave_diameter


def fatigue_load(pressure_ratio: Any, wire_strength: Any, diameter: Any, sheave_diameter: Any) -> Any:
    """Ff = (p/Su) Su d D / 2, Eq. 17-47."""
    return pressure_ratio * wire_strength * diameter * sheave_diameter / 2


def sheave_pressure(force: Any, diameter: Any, sheave_diameter: Any) -> Any:
    """p = 2 F / (d D), Eq. 17-42."""
    return 2 * force / (diameter * sheave_diameter)


def stretch(load: Any, count: Any, weight_per_length: Any, length: Any, metal_area: Any, modulus: Any) -> Any:
    """Elastic stretch at rest, under the load and the rope's own weight."""
    return (load / count + weight_per_length * length / 2) * length / (metal_area * modulus)


def best_diameter(load: Any, count: Any, weight_per_diameter_squared: Any, length: Any) -> Any:
    """Where Ff/Ft peaks: the rope then weighs as much as its share of the load (problem 17-32)."""
    return np.sqrt(load / (count * weight_per_diameter_squared * length))


def ratio_for_bends(bends: Any, curve_bends: Sequence[float], curve_ratios: Sequence[float]) -> Any:
    """The p/Su that a rope stands for so many bends, held to the ends of its curve."""
    return np.exp(np.interp(np.log(bends), np.log(curve_bends), np.log(curve_ratios)))


def bends_for_ratio(ratio: Any, curve_bends: Sequence[float], curve_ratios: Sequence[float]) -> Any:
    """The bends to failure at this p/Su.

    Past the curve's end it is the end. Above its start, which no data covers, the first segment is
    continued on logarithmic axes.
    """
    bends, ratios = np.log(curve_bends), np.log(curve_ratios)
    slope = (bends[1] - bends[0]) / (ratios[1] - ratios[0])
    log_ratio = np.log(ratio)
    on_curve = np.interp(log_ratio, ratios[::-1], bends[::-1])
    return np.maximum(1, np.exp(on_curve + slope * np.maximum(0, log_ratio - ratios[0])))
