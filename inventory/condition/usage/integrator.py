"""Summing a rate over some of a log's steps, between cuts that may fall inside a step."""

import numpy as np

from drives.service import Array
from inventory.logs.series import HOUR, Mask, Times
from inventory.logs.timeline import Timeline


class Integrator:
    """Each of the timeline's `steps` lies at least in part between the first cut and the last."""

    def __init__(self, timeline: Timeline, steps: Times, cuts: Times) -> None:
        self._edges, self._steps, self._begin = timeline.edges, steps, cuts[0]
        edges, lengths = timeline.edges, timeline.lengths[steps]
        lengths[0] -= max(cuts[0] - edges[steps[0]], 0)
        lengths[-1] -= max(edges[steps[-1] + 1] - cuts[-1], 0)
        self.hours = lengths / HOUR
        self._step = step = steps[1:].searchsorted(edges.searchsorted(cuts, "right"))
        starts = np.maximum(edges[steps[step]], cuts[0])
        self._into_step = np.minimum(np.maximum(cuts - starts, 0) / HOUR, self.hours[step])
        self._spans_steps = step[1:] > step[:-1]

    @property
    def starts(self) -> Times:
        starts = self._edges[self._steps]
        starts[0] = max(starts[0], self._begin)
        return starts

    def __call__(self, rate: Array | Mask) -> Array:
        """Rate × hours between each cut and the next, for a rate that is constant over each step."""
        whole_steps = np.add.reduceat(rate * self.hours, self._step)[:-1] * self._spans_steps
        begun = rate[self._step] * self._into_step
        return np.maximum(whole_steps + (begun[1:] - begun[:-1]), 0)
