"""A drive's stored log, read a month at a time."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple

import msgspec
import numpy as np

from drives.service import Array
from inventory.logs import profile, queries
from inventory.logs.block_reader import BlockReader
from inventory.logs.channels import CHANNELS, RUNNING_CHANNELS
from inventory.logs.doubts import Rulings, Span
from inventory.logs.models import LogSettings, Ruling
from inventory.logs.pattern import STEPS_IN_A_GAP, is_on_change
from inventory.logs.rollup import EDGE_SAMPLES, Rollup, Sample, roll_up, whole_median
from inventory.logs.series import DAY, HOUR, NEVER, Mask, Series, Times, micros, month_bounds

# Where a log only looks as if it were written on change, a longer step may be a missing file.
_LONGEST_HOLD = 31 * DAY
# Where a row of an amount, such as energy, is missing, the next covers only its own interval, not the whole step.
_AMOUNT_STEPS_IN_A_GAP = 1.5
NO_SETTINGS = LogSettings()  # shared, so never change it


class BlockSummary(NamedTuple):
    checksum: str
    rollup: Rollup


class ChannelMonth(NamedTuple):
    """A month of one channel, with the sample before it and the one after. A longer step is unknown time."""

    series: Series
    gap_limit: float
    holds_from: int = NEVER  # from then on it is written on change, and no step is a gap
    doubted: Sequence[Span] = ()

    def are_gaps(self, starts: Times, steps: Times) -> Mask:
        gaps = steps > self.gap_limit
        return gaps if self.holds_from == NEVER else gaps & (starts < self.holds_from)


class DriveLog:
    """The samples up to `until`, as if no later ones existed."""

    def __init__(
        self,
        drive_id: int,
        headers: dict[date, BlockSummary],
        settings: LogSettings | None,
        until: int,
        rulings: Sequence[Ruling] = (),
    ) -> None:
        self.drive_id = drive_id
        self.settings = settings or NO_SETTINGS
        self.rulings = Rulings(rulings)
        self._until = until
        self.headers: dict[date, BlockSummary] = {}
        self._months: dict[str, list[date]] = defaultdict(list)
        self._whole_medians: dict[str, float] = {}
        self._on_change: dict[str, bool] = {}
        self._days: dict[str, Array] = {}
        self._flats: dict[str, Array] = {}
        begun = {month: one.rollup for month, one in headers.items() if month_bounds(month)[0] <= until}
        self.blocks = BlockReader(drive_id, begun)
        latest = headers[max(headers)].rollup.values() if headers else ()
        self.goes_on = any(channel["last"][0] >= until for channel in latest)  # to `until`, or beyond
        for month, header in headers.items():
            if self.goes_on and min(channel["first"][0] for channel in header.rollup.values()) > until:
                break
            if self.goes_on and max(channel["last"][0] for channel in header.rollup.values()) > until:
                rollup = roll_up(self._decode(month, CHANNELS))
                header = BlockSummary(f"{header.checksum} until {until}", rollup)
            self.headers[month] = header
            for name in header.rollup:
                self._months[name].append(month)

    def channels(self, among: Collection[str] = CHANNELS) -> list[str]:
        return [name for name in among if name in self._months] if self._months else []

    def span(self, among: Collection[str] = CHANNELS) -> tuple[int, int] | None:
        """The times of the first and last samples."""
        names = self.channels(among)
        if not names:
            return None
        return (
            min(self.rollup(name, 0)["first"][0] for name in names),
            max(self.rollup(name, -1)["last"][0] for name in names),
        )

    @cached_property
    def meter_readings(self) -> list[list[float]]:
        """The hour meter as [time, hours], thinned to about two a day."""
        months = self._months.get("hour_meter", ())
        return [pair for month in months for pair in self.headers[month].rollup["hour_meter"]["readings"]]

    def days(self, name: str) -> Array:
        """A row of `profile.Day` for each day with a good sample."""
        if name not in self._days:
            self._days[name] = profile.days_in(one.get("days", "") for one in self._rollups(name))
        return self._days[name]

    def flats(self, name: str) -> Array:
        """A row of `profile.Flat` for each long run of one value."""
        if name not in self._flats:
            self._flats[name] = profile.flats_in(one.get("flats", "") for one in self._rollups(name))
        return self._flats[name]

    def good_until(self, name: str) -> int:
        """The time from which a channel has only bad values, or else that of its last sample."""
        time, value, _ = self.rollup(name, -1)["last"]
        good = [month for month in self._months[name] if "days" in self.headers[month].rollup[name]]
        if value is not None or not good:
            return int(time if good else self.rollup(name, 0)["first"][0])
        series = self.signals(good[-1], [name])[name].series
        return int(series.times[np.flatnonzero(~np.isnan(series.values))[-1] + 1])

    def fingerprint(self, month: date, names: Iterable[str]) -> list[object]:
        """Returns a value that changes whenever the result of `signals` or `widened` would."""
        header = self.headers.get(month)
        found: list[object] = [header and header.checksum]
        for name in names:
            before, after = self._beside(name, month)
            ends = (
                before and (before["last"], before["ends"][1]),
                after and (after["first"], after["ends"][0]),
            )
            found += name, ends, self.gap_limit(name, month), self.holds_from(name)
        return found

    def signals(self, month: date, names: Collection[str]) -> dict[str, ChannelMonth]:
        inside = self._decode(month, names) if names and month in self.headers else {}
        signals = {}
        shared: dict[object, Times] = {}  # the channels of one logger have the same times
        for name in names:
            before, after = edges = self._edges(name, month)
            own = inside.get(name)
            if parts := [part for part in (_single(before), own, _single(after)) if part]:
                key = id(own and own.times), *(one and one[0] for one in edges)
                series = Series.joined(parts, shared.get(key))
                shared[key] = series.times
                signals[name] = ChannelMonth(series, self.gap_limit(name, month), self.holds_from(name))
        return signals

    def widened(self, month: date, name: str, signal: ChannelMonth) -> ChannelMonth:
        """A month's signal with more of the months on each side."""
        before, after = (
            self._decode(one, [name]).get(name) if one else None for one in self._around(name, month)
        )
        times = signal.series.times
        parts = [
            before and before[before.times < times[0]][1 - EDGE_SAMPLES :],
            signal.series,
            after and after[after.times > times[-1]][: EDGE_SAMPLES - 1],
        ]
        return signal._replace(series=Series.joined([part for part in parts if part]))

    def looks_on_change(self, name: str, month: date) -> bool:
        """By the whole log's steps, or by that month's own, since a logger may be set up anew."""
        is_denied = self.settings.max_gap or self.settings.on_change.get(name) is False
        if is_denied or CHANNELS[name].form != "level" or name not in RUNNING_CHANNELS:
            return False
        if name not in self._on_change:
            self._on_change[name] = _is_on_change(self._rollups(name))
        own = self.headers[month].rollup.get(name) if month in self.headers else None
        return self._on_change[name] or bool(own and own["pattern"] and _is_on_change([own]))

    def holds_from(self, name: str) -> int:
        """Since when its source says that a channel is written on change. An amount never holds."""
        since = self.settings.on_change.get(name)
        if not since or CHANNELS[name].form == "amount":
            return NEVER
        return 0 if since is True else micros(datetime.fromisoformat(since))

    def gap_limit(self, name: str, month: date) -> float:
        """The longest step that is no gap. It goes by the month's own median step, since intervals change."""
        if CHANNELS[name].form == "state":
            return np.inf  # a state is often logged only when it changes
        if self.settings.max_gap:
            return self.settings.max_gap * HOUR
        header = self.headers.get(month)
        median = header.rollup.get(name, {}).get("median_step") if header else None
        steps = _AMOUNT_STEPS_IN_A_GAP if CHANNELS[name].form == "amount" else STEPS_IN_A_GAP
        limit: float = steps * (median or self.median_step(name))
        return max(limit, _LONGEST_HOLD) if self.looks_on_change(name, month) else limit

    def median_step(self, name: str) -> float:
        if name not in self._whole_medians:
            self._whole_medians[name] = whole_median(self._rollups(name))
        return self._whole_medians[name]

    def rollup(self, name: str, index: int) -> dict[str, Any]:
        return self.headers[self._months[name][index]].rollup[name]

    def _rollups(self, name: str) -> list[dict[str, Any]]:
        return [self.headers[month].rollup[name] for month in self._months.get(name, ())]

    def _around(self, name: str, month: date) -> tuple[date | None, date | None]:
        """The nearest months on each side that have the channel."""
        months = self._months.get(name, [])
        before, after = bisect_left(months, month) - 1, bisect_right(months, month)
        return months[before] if before >= 0 else None, months[after] if after < len(months) else None

    def _beside(self, name: str, month: date) -> list[dict[str, Any] | None]:
        return [self.headers[one].rollup[name] if one else None for one in self._around(name, month)]

    def _edges(self, name: str, month: date) -> tuple[Sample | None, Sample | None]:
        before, after = self._beside(name, month)
        return before["last"] if before else None, after["first"] if after else None

    def _decode(self, month: date, names: Collection[str]) -> dict[str, Series]:
        channels = self.blocks.decode(month, names)
        if all(s.times[-1] <= self._until for s in channels.values() if s):
            return channels
        return {name: s[: s.times.searchsorted(self._until, "right")] for name, s in channels.items()}


def load_logs(drive_ids: Collection[int], until: int) -> dict[int, DriveLog]:
    """Loads several drives' logs in three queries, which leave the samples in the database."""
    headers: dict[int, dict[date, BlockSummary]] = defaultdict(dict)
    for drive_id, month, checksum, rollup in queries.headers(drive_ids):
        headers[drive_id][month] = BlockSummary(checksum, msgspec.json.decode(rollup))
    settings = {one.drive_id: one for one in queries.settings(drive_ids)}
    rulings = defaultdict(list)
    for ruling in queries.rulings(list(headers)) if headers else ():
        rulings[ruling.drive_id].append(ruling)
    return {pk: DriveLog(pk, headers[pk], settings.get(pk), until, rulings[pk]) for pk in drive_ids}


def _is_on_change(rollups: Sequence[dict[str, Any]]) -> bool:
    span = rollups[-1]["last"][0] - rollups[0]["first"][0] if rollups else 0
    return is_on_change([one["pattern"] for one in rollups], span)


def _single(sample: Sample | None) -> Series | None:
    if sample is None:
        return None
    time, value, relative = sample
    return Series(np.array([time]), np.array([value], float), np.array([True]) if relative else None)
