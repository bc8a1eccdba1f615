"""Splitting a large text file into cells on a second core, while the process is still loading Django.

It rests on nothing but the file. It is taken up only if that is unchanged, and is to be read in the same way, so a
wrong guess costs time and changes nothing.
"""

import sys
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from itertools import chain
from pathlib import Path
from threading import Event

from drives.errors import InputError
from inventory.common.heap import keep_freed_memory
from inventory.logs.reading.columns.header import find_header
from inventory.logs.reading.columns.layout import KNOWN_NAMES, holds_log
from inventory.logs.reading.formats.delimited import DelimitedTable
from inventory.logs.reading.formats.detection import open_table
from inventory.logs.reading.limits import MB
from inventory.logs.reading.options import ReadOptions
from inventory.logs.reading.table import RowBatch, Table, numbered

_MOST_BYTES = 80 * MB  # of text; its cells and their values take about twice as much
_MOST_COLUMNS = 30  # since all are split, wanted or not
_TURN_SECONDS = 0.0002  # it needs the interpreter often but briefly, and would wait 5 ms each time


class _HeadStart:
    def __init__(self, table: DelimitedTable, file: object, pool: ThreadPoolExecutor) -> None:
        self.table, self.file, header = table, file, find_header(table)
        self._after, self._width = header.last_row, len(header.columns)
        self._blocks = table.below_header(self._after)
        self._row, self._ready = self._after, deque[RowBatch]()
        self.stopped = Event()
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_TURN_SECONDS)
        self._splitting = pool.submit(self._split)
        self._splitting.add_done_callback(lambda _: sys.setswitchinterval(usual))

    def _split(self) -> bool:
        """As far as the blocks are regular. False if the table is too wide, or its header is not regular."""
        if self._width > _MOST_COLUMNS:
            return False
        if self._after and not self.table.is_whole_rows(next(self._blocks)[0], self._after):
            return False
        held = 0
        for block, progress in self._blocks:
            held += len(block)
            goes_on = held <= _MOST_BYTES and not self.stopped.is_set()
            columns = self.table.read_regular(block, range(self._width), self._width) if goes_on else None
            if not columns:
                self._blocks = chain([(block, progress)], self._blocks)
                break
            for cells in columns.values():
                cells.parse_ahead()
            self._ready.append(numbered(columns, self._row, progress))
            self._row = int(self._ready[-1].rows[-1])
        return True

    def serves(self, table: Table, after: int, width: int) -> bool:
        """A fault in the file is left to be met again, in its turn."""
        self.stopped.set()
        is_same = table is self.table and (after, width) == (self._after, self._width)
        return is_same and not self._splitting.exception() and self._splitting.result()

    def batches(self, columns: Sequence[int]) -> Iterator[RowBatch]:
        while self._ready:
            batch = self._ready.popleft()
            yield batch._replace(columns={column: batch.columns[column] for column in columns})
        yield from self.table.batches_from(self._blocks, self._row, columns, self._after, self._width)


_under_way: list[_HeadStart] = []


@contextmanager
def head_start(path: Path) -> Iterator[None]:
    """Begins on a log that will be read within the block."""
    keep_freed_memory()
    with ThreadPoolExecutor(1) as pool:
        file = _identity(path, path.name, ReadOptions())
        with suppress(InputError, OSError), open_log(path, path.name, ReadOptions()) as table:
            if file and isinstance(table, DelimitedTable):
                _under_way.append(_HeadStart(table, file, pool))
        try:
            yield
        finally:
            while _under_way:
                _under_way.pop().stopped.set()


def open_log(path: str | Path, name: str, options: ReadOptions) -> AbstractContextManager[Table]:
    """A log's table, which a head start may have opened already."""
    if _under_way and _under_way[-1].file == _identity(Path(path), name, options):
        return nullcontext(_under_way[-1].table)
    return open_table(path, name, options, fits=holds_log, known=KNOWN_NAMES)


def _identity(path: Path, name: str, options: ReadOptions) -> object:
    """All that the table rests on; None if the file is gone."""
    try:
        file = path.stat()
    except OSError:
        return None
    return path, name, options.encoding, options.sheet, file.st_ino, file.st_size, file.st_ctime_ns


def batches_of(table: Table, columns: Sequence[int], *, after: int, width: int) -> Iterator[RowBatch]:
    """As `table.batches`, from a head start if there is one."""
    if _under_way and (started := _under_way.pop()).serves(table, after, width):
        return started.batches(columns)
    return table.batches(columns, after=after, width=width)
