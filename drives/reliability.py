"""What a plant's own records say of life: Weibull lives with censoring."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

FEWEST_FAILURES = 3
_SHAPES = (0.05, 50.0)


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float

    def life(self, share_failed: float) -> float:
        """The age by which this share has failed: 0.1 gives B10."""
        return self.scale * (-math.log1p(-share_failed)) ** (1 / self.shape)

    @property
    def b10(self) -> float:
        return self.life(0.1)

    @property
    def median(self) -> float:
        return self.life(0.5)


def fit_weibull(failures: ArrayLike, survivors: ArrayLike) -> Weibull | None:
    """None with too few failures, or with ages so alike that they show no spread."""
    from scipy.optimize import brentq

    failed, survived = (ages[ages > 0] for ages in map(np.asarray, (failures, survivors)))
    if len(failed) < FEWEST_FAILURES:
        return None
    ages = np.concatenate([failed, survived])
    oldest = ages.max()
    logs = np.log(ages / oldest)

    def slope(shape: float) -> float:
        """Of the log-likelihood, with the scale at its best for that shape."""
        weights = np.exp(shape * logs)
        weighted = (weights * logs).sum()  # `@` would wake a thread on every core for a large family
        return float(1 / shape + logs[: len(failed)].mean() - weighted / weights.sum())

    if slope(_SHAPES[0]) <= 0 or slope(_SHAPES[1]) >= 0:
        return None
    shape = float(brentq(slope, *_SHAPES))
    return Weibull(shape, float(oldest * (np.exp(shape * logs).sum() / len(failed)) ** (1 / shape)))
