"""Samples that no motor could deliver. The limits are ours."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from drives.service import Array
from inventory.logs.channels import CHANNELS
from inventory.logs.doubts import Doubt, Why
from inventory.logs.drive_log import ChannelMonth, DriveLog
from inventory.logs.profile import Day
from inventory.logs.rollup import EDGE_SAMPLES
from inventory.logs.series import HOUR, Mask, Times
from inventory.logs.timeline import ROUNDING, RUNNING_LOAD, Nameplate, comparable, held, sizes_of

# All in times nameplate. A cage motor stalls at two to three and a half times its rated torque.
_MOST_LOAD, _MOST_SPEED = 3.5, 2.0
_MOST_AT_START = {"current": 12.0, "power": 8.0, "torque": 8.0}
IMPOSSIBLE = (
    20.0  # however long it lasts; below this, a lasting value may be a wrong nameplate or an overload
)
_STANDS_OUT = 1.5  # times the samples on both sides
_WORKED_SAMPLES, _WORKED_TIME, _MANY_DAYS = 8, 2 * HOUR, 0.75
_LONE_SAMPLES, _LONE_TIME = 3, HOUR // 12


def most_believed(log: DriveLog, name: str, nameplate: Nameplate) -> float:
    """The limit for a lone sample, in times nameplate. Where the log works near it for hours on many days, the
    nameplate is not what holds the motor back, and the limit is twice what those days reach.
    """
    about, days = CHANNELS[name], log.days(name)
    most = _MOST_SPEED if about.rating == "rotation" else _MOST_LOAD
    tops = days[:, Day.TOP] / np.where(
        days[:, Day.RELATIVE], 1, nameplate.of(name, in_percent=False) or np.inf
    )
    is_running = tops > RUNNING_LOAD
    if np.count_nonzero(tops > most / 2) <= (1 - _MANY_DAYS) * max(int(is_running.sum()) - 1, 0):
        return most  # too few days to move the quantile
    step = log.median_step(name) if about.form == "level" else HOUR
    is_worked = (days[:, Day.BUSY] >= max(_WORKED_SAMPLES, _WORKED_TIME / (step or 1))) & (tops < IMPOSSIBLE)
    usual = float(np.quantile((tops * is_worked)[is_running], _MANY_DAYS))
    return most if 2 * usual <= most else math.ceil(2 * usual)  # whole, so that a new day seldom changes it


def despiked(
    log: DriveLog, month: date, name: str, signal: ChannelMonth, nameplate: Nameplate, most: float
) -> tuple[ChannelMonth, list[Doubt]]:
    """Finds a month's spikes. A start's surge is none, but nor is it a load: it gets the value that follows it."""
    rated = nameplate.of(name, signal.series.relative is not None)
    if not rated:
        return signal, []
    limit = rated * min(most, IMPOSSIBLE - 1) * ROUNDING
    if _is_plainly_under(name, signal, limit):
        return signal, []
    sizes = _sizes(name, signal, nameplate)
    is_over = sizes > limit
    if not is_over.any():
        return signal, []
    if is_over[0] or is_over[-2:].any():  # whether it is lone depends on the months around it
        signal = log.widened(month, name, signal)
        sizes = _sizes(name, signal, nameplate)
        is_over = sizes > limit

    times = signal.series.times
    steps = np.diff(times, append=times[-1] + 1)[: len(sizes)]
    is_gap = signal.are_gaps(times[: len(sizes)], steps)
    until = times[: len(sizes)] + np.where(is_gap, 1, steps)
    firsts, ends, tops = _runs(is_over, sizes)
    padded = np.concatenate([[np.nan], sizes, [np.nan]])
    before, after, counts = padded[firsts], padded[ends + 1], ends - firsts
    is_brief = (counts < EDGE_SAMPLES) & (until[ends - 1] - times[firsts] <= _LONE_TIME)
    is_lone = (is_brief | (counts <= _LONE_SAMPLES)) & (tops > _STANDS_OUT * np.fmax(before, after))
    was_stopped = ~(before > RUNNING_LOAD * rated) | is_gap[np.maximum(firsts - 1, 0)]
    is_start = is_lone & was_stopped & (after > RUNNING_LOAD * rated)
    is_start &= tops <= _MOST_AT_START.get(name, 0) * rated

    def doubts(why: Why, firsts: Times, ends: Times, tops: Array) -> list[Doubt]:
        runs = zip(
            times[firsts].tolist(),
            until[ends - 1].tolist(),
            tops.tolist(),
            (ends - firsts).tolist(),
            strict=True,
        )
        return [Doubt(start, end, name, why, top, samples=count) for start, end, top, count in runs]

    is_spike = is_lone & ~is_start
    is_lasting = sizes >= IMPOSSIBLE * rated
    is_lasting[is_over] &= np.repeat(~is_lone, counts)
    found = doubts("spike", firsts[is_spike], ends[is_spike], tops[is_spike])
    found += doubts("too-high", *_runs(is_lasting, sizes))
    if is_start.any():
        source = np.arange(len(times))
        source[: len(sizes)][is_over] = np.where(
            np.repeat(is_start, counts), np.repeat(ends, counts), np.flatnonzero(is_over)
        )
        signal = signal._replace(series=replace(signal.series[source], times=times))
    return signal, found


def _is_plainly_under(name: str, signal: ChannelMonth, limit: float) -> bool:
    """Most months are, and this makes no new array. A bad value leaves it undecided."""
    series = signal.series
    is_plain = CHANNELS[name].form == "level" and series.relative is None
    return is_plain and float(series.values.max()) <= limit and float(series.values.min()) >= -limit


def _sizes(name: str, signal: ChannelMonth, nameplate: Nameplate) -> Array:
    """Of each sample; for an amount or a meter, of each step."""
    is_level = CHANNELS[name].form == "level"
    return sizes_of(comparable(name, signal.series, nameplate) if is_level else held(name, signal, nameplate))


def _runs(mask: Mask, sizes: Array) -> tuple[Times, Times, Array]:
    """Where each run of the mask begins and ends, and its greatest size."""
    firsts, ends = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).T
    return firsts, ends, np.maximum.reduceat(np.where(mask, sizes, 0), firsts)
