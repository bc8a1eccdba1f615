"""The peak load: the 99th percentile by running time over the last 30 logged days.

A variable-speed drive has two. Capacity falls with speed, so the greatest pull can matter more than the
greatest power.
"""

from collections.abc import Sequence

import numpy as np

from drives.service import Array, Duty
from inventory.condition.wear import Loads
from inventory.logs.series import DAY

RECENT_DAYS = 30
_TOP_SHARE = 0.01
_MOST_HOURS = _TOP_SHARE * RECENT_DAYS * 24

_MEASURE, _DAY, _VALUE, _SPEED, _HOURS = range(5)
_LOAD, _PULL = 0, 1
COLUMNS = 5


def candidates(stretches: Sequence[Loads]) -> Array:
    """The few samples of a month that could be the peak, whichever day the recent window starts on."""
    if not stretches:
        return np.zeros((0, COLUMNS))
    times, hours, speed, load = (
        stretches[0] if len(stretches) == 1 else map(np.concatenate, zip(*stretches, strict=True))
    )
    measures = {_LOAD: load, _PULL: load / speed} if speed.all() else {_LOAD: load}
    rows = []
    for measure, values in measures.items():
        top = _highest(times, hours, values)
        rows.append(
            np.column_stack(
                [np.full(len(top), measure), times[top] // DAY, values[top], speed[top], hours[top]]
            )
        )
        # One row a day with no value keeps the total, of which the top share is taken.
        days, first = np.unique(times // DAY, return_index=True) if measure == _LOAD else ((), ())
        if len(days):
            totals = np.zeros((len(days), COLUMNS))
            totals[:, _MEASURE], totals[:, _DAY], totals[:, _HOURS] = -1, days, np.add.reduceat(hours, first)
            rows.append(totals)
    return np.concatenate(rows)


def _highest(times: np.ndarray, hours: Array, values: Array) -> np.ndarray:
    """Going back a day at a time, the samples that enter the top `_MOST_HOURS` of all seen so far."""
    if not len(times):
        return np.zeros(0, int)
    bounds = np.searchsorted(times, np.arange(times[0] // DAY, times[-1] // DAY + 2) * DAY)
    kept, top, floor = [], np.zeros(0, int), -np.inf
    for start, end in zip(bounds[-2::-1], bounds[:0:-1], strict=True):
        entering = np.flatnonzero(values[start:end] > floor) + start
        if not len(entering):
            continue
        top = np.concatenate([top, entering])
        top = top[np.argsort(-values[top], kind="stable")]
        count = np.searchsorted(np.cumsum(hours[top]), _MOST_HOURS * (1 + 1e-6)) + 1
        if count <= len(top):
            top, floor = top[:count], values[top[count - 1]]
        kept.append(top[top < end])
    return np.concatenate(kept)


def peak_duties(rows: Array, first_day: int) -> list[Duty]:
    """The peak of the load, then that of the pull; empty if nothing ran."""
    rows = rows[rows[:, _DAY] >= first_day]
    top_hours = _TOP_SHARE * rows[rows[:, _MEASURE] < 0, _HOURS].sum()
    duties = []
    for measure in (_LOAD, _PULL):
        top = rows[rows[:, _MEASURE] == measure]
        if not len(top):
            continue
        top = top[np.argsort(-top[:, _VALUE], kind="stable")]
        index = min(np.searchsorted(np.cumsum(top[:, _HOURS]), top_hours * (1 + 1e-9)), len(top) - 1)
        value = float(top[index, _VALUE])
        # The usual speed near that value, since one sample may have caught a start.
        speeds = np.sort(top[np.abs(top[:, _VALUE] - value) <= 0.02 * value, _SPEED])
        speed = float(speeds[len(speeds) // 2])
        duties.append(Duty(speed, value * speed if measure == _PULL else value))
    return duties
