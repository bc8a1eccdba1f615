"""What a file does to a drive's running hours, and whether its signals agree and cover its time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial

import numpy as np

from drives.figures import figure
from inventory.condition.sensors import described
from inventory.imports.log.feed import FOREVER, Feed, clock
from inventory.imports.log.plausibility import Extent
from inventory.logs.channels import CHANNELS, RUNNING_CHANNELS
from inventory.logs.doubts import within
from inventory.logs.drive_log import DriveLog
from inventory.logs.series import HOUR, Mask, Times, micros, month_bounds, month_of
from inventory.logs.stuck import Stuck
from inventory.logs.timeline import Steps

_DISAGREEMENT = 0.10  # of the running hours
_WEEK = 168  # hours
_MOST_DOUBTS = 3
_LOST = 0.10  # of the file's time

_Span = tuple[int, int]


@dataclass
class _Sums:
    """Totals in hours. All but the first count only the time that the file spans."""

    in_service: float = 0.0
    running: float = 0.0
    known: float = 0.0
    gap_limit: float = 0.0
    # By the deciding signal and another, while both are known: running by the first, by the second, by just one.
    pairs: dict[tuple[str, str, int], float] = field(default_factory=lambda: defaultdict(float))


@dataclass
class Review:
    hours: float | None  # running, in the file's time; None where no signal tells
    added: float
    warnings: list[str]


def review(feed: Feed, log: DriveLog, extent: Extent) -> Review:
    """Compares the stored log with `log`, which has the file merged in."""
    if not any(channel in RUNNING_CHANNELS for channel in feed.columns):
        return Review(None, 0.0, [])
    span = _span_affected(feed, extent)
    after = _sum_up(feed, log, span, extent)
    before = _sum_up(feed, feed.stored_log, span, extent) if feed.stored_log.headers else _Sums()
    warnings = [*_disagreements(feed, after), *_gaps(feed, after, extent), *_signals(feed, log, extent)]
    if after.known and not after.running:
        warnings.append(
            f"By this file {feed.drive} never ran. If it did, check the units, or set the threshold with "
            "--running-above."
        )
    by_load_alone = not any(CHANNELS[channel].shows in ("speed", "state") for channel in feed.columns)
    always_ran = after.running > _WEEK and after.running > 0.999 * after.known
    if by_load_alone and always_ran and log.settings.running_above is None:
        warnings.append(
            f"By this file {feed.drive} never stopped: its load is always above a tenth of nameplate. If it "
            "did stop, set the threshold with --running-above."
        )
    return Review(after.running, after.in_service - before.in_service, warnings)


def _span_affected(feed: Feed, extent: Extent) -> tuple[date, date]:
    """The file's months and those of the samples next to it; all of them if a setting changes."""
    first, last, stored = month_of(extent.first), month_of(extent.last), feed.stored_log.headers
    if feed.job.plan.max_gap or feed.job.plan.running_above or feed.job.plan.on_change:
        return min([first, *stored]), max([last, *stored])
    earlier, later = [m for m in stored if m < first], [m for m in stored if m > last]
    return max(earlier, default=first), min(later, default=last)


def _sum_up(feed: Feed, log: DriveLog, span: tuple[date, date], extent: Extent) -> _Sums:
    sums, month, drive = _Sums(), span[0], feed.drive
    installed = micros(drive.installations.all()[0].started_at)
    retired = micros(drive.retired_at) if drive.retired_at else FOREVER
    while month <= span[1]:
        start, end = month_bounds(month)
        in_file = max(start, extent.first), min(end, extent.last)
        _add_month(sums, feed, log, month, in_file, (max(start, installed), min(end, retired)))
        month = month_of(end)
    return sums


def _add_month(
    sums: _Sums, feed: Feed, log: DriveLog, month: date, in_file: _Span, in_service: _Span
) -> None:
    signals = log.signals(month, log.channels(RUNNING_CHANNELS))
    steps = Steps(signals, feed.nameplate, log.settings)
    if not (states := list(steps.states())):
        return
    hours = partial(_hours, steps.edges)
    (best, known, running), *others = states
    sums.gap_limit = max(sums.gap_limit, signals[best].gap_limit / HOUR)
    first_known, first_running = known, running
    for name, other_known, other_running in others:
        both = first_known & other_known
        for index, mask in enumerate((first_running, other_running, first_running != other_running)):
            sums.pairs[best, name, index] += hours(both & mask, in_file)
        known, running = known | other_known, running | (~known & other_running)
    sums.known += hours(known, in_file)
    sums.running += hours(running, in_file)
    sums.in_service += hours(running, in_service)


def _hours(edges: Times, chosen: Mask, window: _Span) -> float:
    """Of the chosen steps, within the window. They come in long runs, so only the ends of those are looked at."""
    padded = np.concatenate([[False], chosen, [False]])
    ends = np.clip(edges[padded[1:] != padded[:-1]], window[0], max(window))
    return int((ends[1::2] - ends[::2]).sum()) / HOUR


def _disagreements(feed: Feed, sums: _Sums) -> Iterator[str]:
    for best, other in dict.fromkeys(key[:2] for key in sums.pairs):
        by_best, by_other, apart = (sums.pairs[best, other, index] for index in range(3))
        if apart > _DISAGREEMENT * max(by_best, by_other):
            yield (
                f"The signals of {feed.drive} disagree for {figure(apart, 'hours')}: it ran "
                f"{figure(by_best, 'hours')} by {feed.title(best)}, which is used, and "
                f"{figure(by_other, 'hours')} by {feed.title(other)}. Map only the one that you trust."
            )


def _signals(feed: Feed, log: DriveLog, extent: Extent) -> Iterator[str]:
    for name in feed.columns:
        is_guessed = name in log.channels() and name not in log.settings.on_change
        if is_guessed and any(log.looks_on_change(name, month) for month in feed.months):
            yield (
                f"{feed.title(name)} looks as if it is written only when it changes, so each value holds until the "
                "next. If its long steps are gaps, say so with --no-on-change."
            )
    for doubt in within(Stuck(log, feed.nameplate).doubts, extent.first, extent.last)[:_MOST_DOUBTS]:
        yield (
            f"From {clock(doubt.start)} to {clock(doubt.end)} {described(doubt, feed.drive.rated_current)}. The "
            f"hours above are as logged, but the life of {feed.drive} is counted without that stretch."
        )


def _gaps(feed: Feed, sums: _Sums, extent: Extent) -> Iterator[str]:
    whole = (extent.last - extent.first) / HOUR
    if whole and (lost := whole - sums.known) > _LOST * whole and 0 < sums.gap_limit < np.inf:
        limit = f"{sums.gap_limit:.3g} h" if sums.gap_limit >= 1 else f"{sums.gap_limit * 60:.3g} min"
        yield (
            f"{figure(lost, 'hours')} of the file's {figure(whole, 'hours')} count as unknown for {feed.drive}: "
            f"values are bad, or samples are more than {limit} apart. If it is logged only on change, say so "
            "with --on-change. To allow longer steps, give --max-gap."
        )
