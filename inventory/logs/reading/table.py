"""Rows and columns of text, whatever the format they came from."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from inventory.logs.reading.cells import Cells, Integers
from inventory.logs.reading.limits import check_columns

HEAD_ROWS = 400
_HEAD_CELLS = 400_000  # so a very wide table has fewer
LIKE_THOUSANDS = r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}"


class StoredNumber(str):
    """The text of a cell that a workbook or Parquet file holds as a number: its point is a decimal point."""

    @classmethod
    def of(cls, number: float) -> "StoredNumber":
        if isinstance(number, int):
            return cls(number)
        return cls(f"{number:.0f}" if 1e15 <= number < 1e19 else f"{number:.15g}")

    def unambiguous(self) -> str:
        return f"{self}0" if re.fullmatch(LIKE_THOUSANDS, self) else self


class Line(NamedTuple):
    number: int  # as a spreadsheet would show it
    cells: list[str]  # trimmed, without the blank ones at the end
    written: int = 0  # how many a line of text had, blank ones included

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class RowBatch(NamedTuple):
    rows: Integers
    columns: dict[int, Cells]
    progress: float
    misshapen: Sequence[Line] = ()  # rows left out because their cells do not line up with the header
    short: Sequence[int] = ()  # rows of text with fewer cells than the header


class Table(ABC):
    is_workbook = False
    names_its_columns = False  # its first line is the header, whatever that looks like
    separator: str | None = None
    sheets: Sequence[str] = ()

    def __init__(self, name: str) -> None:
        self.name = name
        self.warnings: list[str] = []

    @abstractmethod
    def lines(self) -> Iterator[Line]:
        """Every row that is not blank."""

    @abstractmethod
    def batches(self, columns: Sequence[int], *, after: int, width: int) -> Iterator[RowBatch]:
        """Those columns of the rows below row `after`, in a table whose header has `width` cells."""

    @cached_property
    def head(self) -> list[Line]:
        lines, cells = [], 0
        for line in islice(self.lines(), HEAD_ROWS):
            lines.append(line)
            if (cells := cells + len(line.cells)) > _HEAD_CELLS:
                break
        check_columns(self.name, max((len(line.cells) for line in lines), default=0))
        return lines


def without_blank_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def numbered(columns: dict[int, Cells], after: int, progress: float) -> RowBatch:
    """Cells of the rows that follow row `after`, with none left out."""
    count = len(next(iter(columns.values())))
    return RowBatch(np.arange(after + 1, after + 1 + count), columns, progress)


def batch_of(lines: Sequence[Line], columns: Sequence[int], progress: float) -> RowBatch:
    def texts(column: int) -> list[str]:
        cells = (line.cell(column) for line in lines)
        return [cell.unambiguous() if isinstance(cell, StoredNumber) else cell for cell in cells]

    rows = np.array([line.number for line in lines], np.int64)
    return RowBatch(rows, {column: Cells.of(texts(column)) for column in columns}, progress)
