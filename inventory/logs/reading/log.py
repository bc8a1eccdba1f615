"""Streaming a log as chunks of samples."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from drives.errors import InputError
from inventory.common.wording import counted, quoted
from inventory.logs.channels import CHANNELS
from inventory.logs.reading.cells import Flags, Floats, Integers
from inventory.logs.reading.columns.header import Column, misfit_error
from inventory.logs.reading.columns.layout import find_layout
from inventory.logs.reading.columns.quality import Quality, quality_of
from inventory.logs.reading.columns.skipped import Skipped
from inventory.logs.reading.columns.sources import (
    Source,
    Tag,
    choose_source,
    find_sources,
    rows_by_tag,
    without_bookkeeping,
)
from inventory.logs.reading.columns.values import ValueColumn
from inventory.logs.reading.head_start import open_log
from inventory.logs.reading.limits import MAX_LOG_ROWS, check_rows
from inventory.logs.reading.lookahead import Lookahead, one_ahead
from inventory.logs.reading.options import ColumnMap, LogMapping
from inventory.logs.reading.surveying import check_channel
from inventory.logs.reading.table import Line, RowBatch, Table
from inventory.logs.reading.times.date_order import DateOrder
from inventory.logs.reading.times.parsing import Stamps
from inventory.logs.reading.times.row_times import RowTimes
from inventory.logs.reading.times.time_columns import TimeColumns, choose_time


class Chunk(NamedTuple):
    drive: str
    column: str  # the channel, with "%" added where values are fractions of nameplate
    times: Integers  # UTC microseconds, in file order
    values: Floats  # in base units; NaN where the file marks a value bad


@dataclass
class _ColumnReader:
    drive: str
    source: Source
    values: ValueColumn
    quality: Column | None
    end: int = 0  # of a running state: the latest time of its rows, blank or not
    latest: tuple[int, float] | None = None  # and its latest sample

    def chunk(self, times: Integers, values: Floats, present: Flags | None) -> Chunk:
        chunk = Chunk(self.drive, self.values.column, times, values)
        if present is not None:
            chunk = chunk._replace(times=times[present], values=values[present])
        if CHANNELS[chunk.column.removesuffix("%")].form == "state":
            self.end = max(self.end, int(times.max()))
            if len(chunk.times) and (self.latest is None or chunk.times.max() >= self.latest[0]):
                last = np.flatnonzero(chunk.times == chunk.times.max())[-1]
                self.latest = int(chunk.times[last]), float(chunk.values[last])
        return chunk


@dataclass
class LogReader:
    """Iterate it once, for chunks. It may raise InputError at any point, so store nothing until it ends."""

    path: Path
    name: str
    mapping: LogMapping
    progress: Callable[[float], None] = lambda share: None
    # These are complete once it ends.
    rows: int = 0
    warnings: list[str] = field(default_factory=list)
    skipped: Skipped = field(default_factory=Skipped)

    def __iter__(self) -> Iterator[Chunk]:
        with open_log(self.path, self.name, self.mapping.options) as table:
            reading = _Pass(table, self.mapping, self.skipped)
            with closing(reading.batches()) as batches:
                for batch in batches:
                    yield from reading.chunks(batch)
                    self.rows = reading.rows
                    check_rows(self.name, self.rows, MAX_LOG_ROWS)
                    self.progress(batch.progress)
            self.warnings = list(dict.fromkeys([*table.warnings, *reading.finish()]))
            yield from reading.closing_states()
        self.skipped.cells.sort()
        self.progress(1.0)


class _Pass:
    """One pass over a table."""

    def __init__(self, table: Table, mapping: LogMapping, skipped: Skipped) -> None:
        self._table, self._options, self._skipped = table, mapping.options, skipped
        self._layout = layout = find_layout(table, mapping.options.drive_tags)
        self._ahead = Lookahead(table, layout)
        self._qualities: dict[Column, Quality] = {}
        self._misshapen = self._short = self._first_short = self._nameless = 0
        self._first_misshapen: Line | None = None
        time = None if layout.paired else choose_time(table.name, layout.header, layout.times, mapping.time)
        self._feeds: dict[TimeColumns, dict[Tag | None, list[_ColumnReader]]] = {}
        self._all = list(self._find_feeds(mapping.signals))
        for feed in self._all:
            by_tag = self._feeds.setdefault(time or layout.time_beside(feed.source.column), {})
            by_tag.setdefault(feed.source.tag, []).append(feed)
        times = list(self._feeds)
        given = self._options.date_order or self._ahead.order_by_serial(times[0])
        order = DateOrder(
            table.name, given, lambda: self._ahead.dates(layout.times if layout.paired else times)
        )
        self._timelines = {
            time: RowTimes(table.name, layout.header, time, self._options, order, skipped) for time in times
        }

    def _find_feeds(self, signals: tuple[ColumnMap, ...]) -> Iterator[_ColumnReader]:
        name, layout = self._table.name, self._layout
        if not signals:
            raise InputError(f"{name}: no column is mapped to a channel. Name one with --map CHANNEL=COLUMN.")
        sources = find_sources(self._table, layout)
        for signal in signals:
            channel = check_channel(signal.channel)
            source = choose_source(name, sources, signal.source, channel)
            mark = self._ahead.decimal_mark(source.column, self._options.decimal)
            quality = quality_of(source.column, layout.qualities, layout.values)
            if quality and quality not in self._qualities:
                self._qualities[quality] = self._read_quality(quality)
            values = ValueColumn(name, source, replace(signal, channel=channel), mark)
            yield _ColumnReader(signal.drive, source, values, quality)

    def _read_quality(self, column: Column) -> Quality:
        siblings, given = self._layout.header.columns, self._options.good_quality
        return Quality(self._table.name, column, siblings, given, lambda: self._ahead.texts(column))

    def _feeds_of(self, time: TimeColumns) -> list[_ColumnReader]:
        return [feed for feeds in self._feeds[time].values() for feed in feeds]

    @property
    def rows(self) -> int:
        return max(timeline.rows for timeline in self._timelines.values())

    def batches(self) -> Generator[RowBatch, None, None]:
        columns = [
            *self._layout.tags,
            *self._qualities,
            *filter(None, [self._layout.unit, self._layout.header.zone_column]),
        ]
        for time in self._feeds:
            columns += [*time, *(feed.source.column for feed in self._feeds_of(time))]
        return one_ahead(self._ahead.batches(columns, for_values=True))

    def chunks(self, batch: RowBatch) -> Iterator[Chunk]:
        for line in batch.misshapen:
            self._misshapen += 1
            self._first_misshapen = self._first_misshapen or line
            self._skipped.add(line.number, "whole row", (self._table.separator or ",").join(line.cells))
        if self._layout.tags:
            batch = without_bookkeeping(batch, self._layout)
        if not len(batch.rows):
            return
        for time, by_tag in self._feeds.items():
            timeline = self._timelines[time]
            stamps = timeline.read(batch, list({feed.source.column: None for feed in self._feeds_of(time)}))
            if batch.short:
                short = np.intersect1d(batch.short, batch.rows[stamps.readable])
                self._short += len(short)
                self._first_short = self._first_short or (int(short[0]) if len(short) else 0)
            if None in by_tag:
                at = None if stamps.readable.all() else np.flatnonzero(stamps.readable)
                yield from self._series(batch, timeline, stamps, at, by_tag[None])
            for tag, at in rows_by_tag(batch, self._layout) if any(by_tag) else ():
                if not any(tag):
                    self._nameless += int(np.count_nonzero(stamps.readable[at]))
                elif tag in by_tag:
                    yield from self._series(batch, timeline, stamps, at[stamps.readable[at]], by_tag[tag])

    def _series(
        self,
        batch: RowBatch,
        timeline: RowTimes,
        stamps: Stamps,
        at: Integers | None,
        feeds: list[_ColumnReader],
    ) -> Iterator[Chunk]:
        """The chunks of the rows `at` (None: every row), which share their times."""
        rows, columns = batch.rows, batch.columns
        if at is not None:
            if not len(at):
                return
            rows, stamps = rows[at], Stamps(stamps.micros[at], stamps.readable[at], stamps.local[at])
            wanted = [self._layout.unit, *(c for feed in feeds for c in (feed.source.column, feed.quality))]
            columns = {column.index: columns[column.index].pick(at) for column in wanted if column}
        times = timeline.to_utc(stamps, rows, feeds[0].source.tag)
        units = columns[self._layout.unit.index] if self._layout.unit and feeds[0].source.tag else None
        for feed in feeds:
            bad = self._qualities[feed.quality].bad(columns[feed.quality.index]) if feed.quality else None
            cells = columns[feed.source.column.index]
            values, present = feed.values.read(cells, rows, self._skipped, bad=bad, units=units)
            if len((chunk := feed.chunk(times, values, present)).times):
                yield chunk

    def closing_states(self) -> Iterator[Chunk]:
        """A blank state is unchanged, so the last state is repeated at the time of the last row."""
        for feed in self._all:
            if feed.latest and feed.latest[0] < feed.end:
                yield Chunk(feed.drive, feed.values.column, np.array([feed.end]), np.array([feed.latest[1]]))

    def finish(self) -> list[str]:
        name = self._table.name
        # Where many rows spill over, those that happen to fit are not to be trusted either.
        if self._first_misshapen and self._misshapen > max(self.rows / 10, min(self.rows, 2)):
            raise misfit_error(name, self._first_misshapen, len(self._layout.header.columns))
        readers: list[RowTimes | ValueColumn] = [*self._timelines.values(), *(f.values for f in self._all)]
        found = [warning for one in readers for warning in one.finish(workbook=self._table.is_workbook)]
        if not any(feed.values.samples for feed in self._all):
            titles = ", ".join(quoted(feed.source.name) for feed in self._all)
            raise InputError(f"{name} has no values in {titles}.")
        if 0 < self._short <= self.rows / 2:  # more than that is how the file is written
            found.append(
                f"Cells are missing from {counted(self._short, 'row')}, first row {self._first_short}. "
                "They were taken to be the last ones."
            )
        if self._nameless:
            blank = f"{quoted(self._layout.tags[0].title)} is blank in {counted(self._nameless, 'row')}"
            if self._nameless > self.rows / 2:
                raise InputError(f"{name}: {blank}, so it is not clear whose they are. Fill it down.")
            found.append(f"{blank}, which were left out.")
        if self._skipped.count:
            row, column, text = min(self._skipped.cells)
            found.append(
                f"Skipped {counted(self._skipped.count, 'unreadable cell')}, "
                f"the first in row {row} ({column}): {quoted(text)}."
            )
        return found
