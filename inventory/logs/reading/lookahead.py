"""Reading ahead in a log, for what has to be judged on the whole file."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

from inventory.logs.reading import head_start
from inventory.logs.reading.columns.decimals import SHOWS, DecimalMark, Mark, marks_in
from inventory.logs.reading.columns.header import Column
from inventory.logs.reading.columns.layout import Layout
from inventory.logs.reading.table import RowBatch, Table
from inventory.logs.reading.times.date_order import Sighting
from inventory.logs.reading.times.dates import ORDERS, day_of
from inventory.logs.reading.times.parsing import EXCEL_1970, sightings
from inventory.logs.reading.times.time_columns import TimeColumns, time_cells

_MOST_CODES = 1000


def one_ahead(batches: Iterator[RowBatch]) -> Generator[RowBatch, None, None]:
    """Splits the next batch into cells on another core while this one is converted."""
    with ThreadPoolExecutor(1) as worker:
        coming = worker.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = worker.submit(next, batches, None)
            yield batch


class Lookahead:
    def __init__(self, table: Table, layout: Layout) -> None:
        self._table, self._layout, self._header = table, layout, layout.header

    def batches(self, columns: Iterable[Column], *, for_values: bool = False) -> Iterator[RowBatch]:
        indexes = sorted({column.index for column in columns})
        read = partial(head_start.batches_of, self._table) if for_values else self._table.batches
        return read(indexes, after=self._header.last_row, width=len(self._header.columns))

    def dates(self, times: Sequence[TimeColumns]) -> Iterator[list[Sighting]]:
        for batch in self.batches(column for time in times for column in time):
            yield [seen for time in times for seen in sightings(time_cells(batch, time), batch.rows)]

    def order_by_serial(self, time: TimeColumns) -> str | None:
        """WinCC repeats each time in Time_ms, as millionths of an Excel day, which shows the date order."""
        serial = next((column for column in self._header.columns if column.title == "Time_ms"), None)
        for line in self._header.data if serial else ():
            digits = line.cell(serial.index)[:11] if serial else ""
            day = day_of(line.cell(time[0].index))
            if day and len(digits) == 11 and digits.isdecimal():
                number = int(digits[:5]) - EXCEL_1970
                if day.by_order.count(number) == 1:
                    return ORDERS[day.by_order.index(number)]
        return None

    def texts(self, column: Column) -> set[str]:
        found: set[str] = set()
        for batch in self.batches([column]):
            found.update(batch.columns[column.index].distinct()[0])
            if len(found) > _MOST_CODES:
                break
        return found

    def decimal_mark(self, column: Column, given: str | None) -> DecimalMark:
        """Judged on the column's first cells, else on all of it, else on the other values."""

        def evidence() -> Iterator[set[Mark]]:
            yield self._marks_below([column])
            yield self._marks_at_top or self._marks_below(self._layout.values)

        at_top = marks_in(column.samples)
        mark = DecimalMark(self._table, given or (at_top.pop() if len(at_top) == 1 else None), evidence)
        # The common file, with no sign of a comma in its numbers, is not worth a second pass.
        commas = (text for value in self._layout.values for text in value.samples if "," in text)
        if mark.known is None and self._table.separator == "," and next(commas, None) is None:
            mark.presume_point()
        return mark

    @cached_property
    def _marks_at_top(self) -> set[Mark]:
        return marks_in(text for column in self._layout.values for text in column.samples)

    def _marks_below(self, columns: Sequence[Column]) -> set[Mark]:
        # Numbers that a workbook or Parquet file stores as numbers say nothing of how its text is written.
        marks: list[Mark] = [".", ","] if self._table.separator else [","]
        for batch in self.batches(columns):
            cells = [batch.columns[column.index].trimmed() for column in columns]
            if found := {mark for mark in marks if any(part.matches(SHOWS[mark]).any() for part in cells)}:
                return found
        return set()
