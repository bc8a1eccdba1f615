"""A machine's usual load at each speed, and the limits that follow from it.

Loads and speeds are shares of nameplate. Speeds fall into bands: one for a speed that is not logged, one for all below
half speed, where a fan takes hardly more than a bare motor, and one for each 5% above that.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drives.geometry import clip
from drives.service import Array

Bands = NDArray[np.intp]
# What shows the load. `watts` is a power with no nameplate to be a share of. `driven_speed` is a share of the motor's.
Gauge = Literal["power", "watts", "current", "driven_speed"]

BLIND, SLOW = 0, 1
_HALF, _WIDTH = 0.5, 0.05
_SPEEDS = np.array([1.0, _HALF, *(_HALF + _WIDTH * (np.arange(14) + 0.5))])  # the middle of each band

_USUAL = 0.75  # the quantile, by running time, so that a machine which often runs light has its working load learned
_HOURS_TO_JUDGE, _HOURS_IN_A_BAND = 3.5, 0.25  # a machine that unloads has done so by then
_HOURS_REMEMBERED = 720
_FAR_DOWN = 4 / 3  # of the limit, which leaves room for a light load's scatter
_OFTEN, _OFTEN_IN_A_BAND = 0.02, 0.05  # of the running time; one band's few hours are less sure
# With no speed logged, a motor that has been seen to run light may be slowed a little further.
_OF_LIGHTEST = 0.3
_RANKS = (np.arange(25) + 0.5) / 25  # the first is `_OFTEN`
_BACK = 0.5  # of the usual load


class _Rule(NamedTuple):
    of_usual: float  # a load is missing below this share of the usual one
    of_nameplate: float  # and below this share of the nameplate's, at the same speed
    least_usual: float = 0.0  # under this the gauge cannot tell


_RULES: dict[Gauge, _Rule] = {
    "power": _Rule(0.2, 0.15),
    "watts": _Rule(0.15, np.inf),
    "current": _Rule(0.2, 0.25, 0.4),  # most of a small current only magnetizes
    "driven_speed": _Rule(0.2, np.inf),
}


class Limits(NamedTuple):
    """By band. The load is missing under `off`, which is zero where it is not judged, and is back over `back`."""

    usual: Array
    off: Array
    back: Array
    unjudged: Literal["idles", "small"] | None  # why most of its running time is not judged


def band_of(speed: Array) -> Bands:
    """
    >>> band_of(np.array([np.nan, 0.3, 0.5, 0.58, 3.0])).tolist()
    [0, 1, 2, 3, 15]
    """
    bands = clip((speed - _HALF) / _WIDTH + (2 + 1e-4), SLOW, len(_SPEEDS) - 1)
    return np.fmax(bands, BLIND).astype(np.intp)


class Baseline(NamedTuple):
    """By band: the hours learned from, the usual load, and the share of those hours in which the load was far down.

    `ranked` are the loads at evenly spaced quantiles of the hours with no speed, the lightest first.
    """

    hours: tuple[float, ...] = (0.0,) * len(_SPEEDS)
    usual: tuple[float, ...] = (0.0,) * len(_SPEEDS)
    light: tuple[float, ...] = (0.0,) * len(_SPEEDS)
    ranked: tuple[float, ...] = (0.0,) * len(_RANKS)

    def taught(self, gauge: Gauge, bands: Bands, loads: Array, hours: Array) -> "Baseline":
        """Each figure becomes the mean, by hours, of the old one and that of these samples."""
        count = len(_SPEEDS)
        new = np.bincount(bands, hours, count)
        order = loads.argsort()
        order = order[bands[order].astype(np.uint8).argsort(kind="stable")]  # bytes sort faster
        reached = hours[order].cumsum().searchsorted(new.cumsum() - (1 - _USUAL) * new)
        both = self.hours + new
        weight = new / np.maximum(both, 1e-12)
        usual = self.usual + weight * (loads[order[np.minimum(reached, len(order) - 1)]] - self.usual)
        is_down = loads < _FAR_DOWN * _off(gauge, usual)[bands]
        share = np.bincount(bands, hours * is_down, count) / np.maximum(new, 1e-12)
        light = self.light + weight * (share - self.light)
        kept = both * min(1, _HOURS_REMEMBERED / max(both.sum(), 1))
        ranked = self.ranked
        if (is_blind := bands == BLIND).any():
            ranked = tuple(self._ranked_with(loads[is_blind], hours[is_blind]).round(3).tolist())
        # Rounded, so that a change to an old month soon makes no difference to later ones.
        figures = (kept, 2), (usual, 3), (light, 3)
        hours_now, usual_now, light_now = (tuple(one.round(digits).tolist()) for one, digits in figures)
        return Baseline(hours_now, usual_now, light_now, ranked)

    def _ranked_with(self, loads: Array, hours: Array) -> Array:
        if old := self.hours[BLIND]:
            loads, hours = (
                np.append(self.ranked, loads),
                np.append(np.full(len(_RANKS), old / len(_RANKS)), hours),
            )
        order = np.argsort(loads)
        return np.interp(_RANKS * hours.sum(), np.cumsum(hours[order]) - hours[order] / 2, loads[order])

    def limits(self, gauge: Gauge, *, may_idle: bool = True) -> Limits:
        """A band with too few hours takes the least that another implies: a fan's cube below it, the same load above.

        If it `may_idle`, a band in which the load is often far down is not judged.
        """
        hours, usual, light = np.array([self.hours, self.usual, self.light])
        hours[SLOW] = 0
        rule, is_learned = _RULES[gauge], (hours >= _HOURS_IN_A_BAND) & (hours.sum() >= _HOURS_TO_JUDGE)
        idles = light > _OFTEN_IN_A_BAND
        if len(known := np.flatnonzero(is_learned[2:]) + 2):
            implied = usual[known] * np.minimum(_SPEEDS[2:, None] / _SPEEDS[known], 1) ** 3
            usual[2:] = np.where(is_learned[2:], usual[2:], implied.max(axis=1))
            idles[2:] |= (light[known] * hours[known]).sum() / hours[known].sum() > _OFTEN
            is_learned[2:] = True
        off = _off(gauge, usual)
        if may_idle:
            # By today's usual load: a fan that began slowly was not light by the usual load of that time.
            idles[BLIND] = self.ranked[0] < _FAR_DOWN * off[BLIND]
            off[BLIND] = min(off[BLIND], _OF_LIGHTEST * self.ranked[0])
        idles &= is_learned & may_idle
        is_small = is_learned & (usual < rule.least_usual)
        back = np.minimum(np.where(is_learned, _BACK * usual, np.inf), 1.5 * _ceiling(gauge))
        back[SLOW] = back[SLOW + 1]
        limits = Limits(usual, off * (is_learned & ~idles & ~is_small), back, None)
        if hours[idles | is_small].sum() > hours.sum() / 2:
            return limits._replace(
                unjudged="idles" if hours[idles].sum() > hours[is_small].sum() else "small"
            )
        return limits


def most_missing(gauge: Gauge) -> float:
    """No load above this counts as missing, whatever has been learned."""
    return _RULES[gauge].of_nameplate


def _ceiling(gauge: Gauge) -> Array:
    return _RULES[gauge].of_nameplate * np.minimum(_SPEEDS, 1)


def _off(gauge: Gauge, usual: Array) -> Array:
    return np.minimum(_RULES[gauge].of_usual * usual, _ceiling(gauge))
