"""CSV and its kin, read in blocks: by Arrow where a block is regular, else row by row."""

import codecs
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice, pairwise

from inventory.logs.reading.cells import Cells
from inventory.logs.reading.formats.charsets import CODE_PAGES, detect_encoding
from inventory.logs.reading.formats.packing import Content
from inventory.logs.reading.formats.splitting import (
    Splitter,
    declared_separator,
    detect_separator,
    header_split_otherwise,
)
from inventory.logs.reading.limits import MAX_COLUMNS, MAX_LINE_BYTES, MAX_RECORD_BYTES, MB, check_size
from inventory.logs.reading.table import (
    HEAD_ROWS,
    Line,
    RowBatch,
    Table,
    batch_of,
    numbered,
    without_blank_end,
)
from inventory.logs.reading.text import trim

BLOCK_BYTES = 2 * MB
_HEAD_BYTES = 65_536
_HEAD_LINES = 12
_LINES_BYTES = 16_384  # split at a time, where only the first rows may be wanted
_ENCODING_SAMPLE_BYTES = 1 * MB


class TextTable(Table):
    def __init__(
        self, content: Content, encoding: str | None, known: Collection[str], *, small: bool
    ) -> None:
        super().__init__(content.name)
        self._content, self._is_small = content, small
        sample = content.start(MAX_RECORD_BYTES + 1 if small else _ENCODING_SAMPLE_BYTES)
        check_size(self.name, len(sample), MAX_RECORD_BYTES)
        if (len(sample) < _ENCODING_SAMPLE_BYTES or small) and b"\0" not in sample:
            sample += b"\n"  # so that a last byte is not taken for a cut character
        self.encoding = detect_encoding(sample, self.name, encoding, known)
        if self.encoding in CODE_PAGES and not encoding:
            self.warnings.append(
                f"The text was read as {CODE_PAGES[self.encoding]} ({self.encoding}). "
                "If names look wrong, give --encoding."
            )

    def _blocks(self, size: int) -> Iterator[tuple[bytes, float]]:
        """UTF-8 in whole lines. Only the last block can lack a line ending."""
        decoder = codecs.getincrementaldecoder(self.encoding)("replace")
        ascii_is_itself = self.encoding in ("utf-8", "cp1252")
        rest = b""
        for block, progress in self._content.blocks(size):
            if not (ascii_is_itself and block.isascii() and not decoder.getstate()[0]):
                block = decoder.decode(block).replace("\ufeff", "").encode(errors="replace")
            block = rest + block
            end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, -1) + 1
            rest = block[end:]
            check_size(self.name, len(rest), MAX_LINE_BYTES, "has a line of", "Export it with a row per line")
            if end:
                yield self._with_plain_endings(block[:end]), progress
        if trim(rest.decode(errors="replace")):
            yield self._with_plain_endings(rest), 1.0

    @staticmethod
    def _with_plain_endings(block: bytes) -> bytes:
        if b"\r" not in block:
            return block
        if b"\r\r\n" in block:
            block = block.replace(b"\r\r\n", b"\n")
        return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


class DelimitedTable(TextTable):
    separator: str

    def __init__(
        self, content: Content, encoding: str | None, known: Collection[str], *, small: bool
    ) -> None:
        super().__init__(content, encoding, known, small=small)
        start = b""
        for block, _ in self._blocks(_HEAD_BYTES):
            start += block
            if start.count(b"\n") >= _HEAD_LINES:
                break
        text = start.decode(errors="replace")
        declared = declared_separator(text)
        self._first_row, self._known = 2 if declared else 1, known
        self.separator = declared or detect_separator(text, known)
        self._start = text.split("\n", HEAD_ROWS)[:HEAD_ROWS]

    def _split(self, block: bytes, row: int, *, final: bool) -> tuple[list[Line], int, bytes]:
        """The lines below `row`, the last row among them, and the start of a row that the next block ends."""
        if not block.strip(b" \n\t,;|"):
            return [], row + block.count(b"\n"), b""
        splitter = Splitter(block.decode(errors="replace"), self.separator, final=final)
        lines = []
        for written in splitter:
            row += 1
            if row >= self._first_row and (cells := without_blank_end([trim(cell) for cell in written])):
                lines.append(Line(row, cells, len(written)))
        rest = splitter.rest.encode()
        check_size(self.name, len(rest), MAX_LINE_BYTES, "has a row of", "Check its quotation marks")
        return lines, row, rest

    def is_whole_rows(self, start: bytes, count: int) -> bool:
        return self._split(start, 0, final=False)[1:] == (count, b"")

    def lines(self) -> Iterator[Line]:
        lines = self._lines()
        head = list(islice(lines, HEAD_ROWS // 4))
        for at, (line, below) in enumerate(pairwise(head)):
            written = self._start[line.number - 1] if line.number <= len(self._start) else ""
            if titles := header_split_otherwise(
                written, line.cells, below.cells, self.separator, self._known
            ):
                head[at] = Line(line.number, titles, len(titles))
                break
        return chain(head, lines)

    def _lines(self) -> Iterator[Line]:
        row, rest = 0, b""
        for block, _ in self._blocks(_LINES_BYTES):
            lines, row, rest = self._split(rest + block, row, final=False)
            yield from lines
        yield from self._split(rest, row, final=True)[0]

    def batches(self, columns: Sequence[int], *, after: int, width: int) -> Iterator[RowBatch]:
        return self.batches_from(self.below_header(after), 0, columns, after, width)

    def batches_from(
        self, blocks: Iterator[tuple[bytes, float]], row: int, columns: Sequence[int], after: int, width: int
    ) -> Iterator[RowBatch]:
        """Of the blocks that follow `row`."""
        rest = b""
        pieces: list[tuple[bytes, float]] = []
        while piece := (pieces.pop() if pieces else next(blocks, None)):
            block, progress = rest + piece[0], piece[1]
            regular = self.read_regular(block, columns, width) if row >= after else None
            middle = block.find(b"\n", len(block) // 2, -1) + 1
            if not regular and middle and len(block) > _HEAD_BYTES and not rest:
                # Halving keeps one odd row from sending a whole block the slow way.
                pieces += [(block[middle:], progress), (block[:middle], progress)]
                continue
            if regular:
                yield numbered(regular, row, progress)
                row, rest = row + len(regular[columns[0]]), b""
                continue
            is_last = not block.endswith(b"\n")
            lines, row, rest = self._split(block, row, final=is_last)
            cut_short = is_last and block.count(self.separator.encode()) < self._full_row(after)
            yield self._irregular(lines, columns, after, width, progress, cut_short)
        if rest:
            yield self._irregular(self._split(rest, row, final=True)[0], columns, after, width, 1.0, False)

    def below_header(self, after: int) -> Iterator[tuple[bytes, float]]:
        """Blocks, with the title and header cut off as a block of their own so that the rest is regular."""
        blocks = self._blocks(BLOCK_BYTES)
        for block, progress in blocks:
            end = 0
            for _ in range(after):
                end = block.find(b"\n", end) + 1 or end
            yield from ((part, progress) for part in (block[:end], block[end:]) if part)
            break
        yield from blocks

    def _full_row(self, after: int) -> int:
        """The fewest separators that the first rows of data have."""
        return min((len(line.cells) - 1 for line in self.head[:-1] if line.number > after), default=0)

    @staticmethod
    def _irregular(
        lines: list[Line], columns: Sequence[int], after: int, width: int, progress: float, cut_short: bool
    ) -> RowBatch:
        lines = [line for line in lines if line.number > after]
        fitting = [line for line in lines if len(line.cells) <= width and not cut_short]
        misshapen = [line for line in lines if len(line.cells) > width or cut_short]
        short = [line.number for line in fitting if line.written < width]
        return batch_of(fitting, columns, progress)._replace(misshapen=misshapen, short=short)

    def read_regular(self, block: bytes, columns: Sequence[int], width: int) -> dict[int, Cells] | None:
        """The columns of a block in which each line is one row of the same width."""
        import pyarrow
        from pyarrow import csv

        separator = self.separator.encode()
        has_quotes = b'"' in block
        if self.separator == " " or len(separator) > 1 or not block.endswith(b"\n") or block.isspace():
            return None
        if has_quotes and (block.count(b'"') % 2 or separator + b' "' in block):
            return None
        first = next(iter(Splitter(block[: block.find(b"\n")].decode(), self.separator, final=True)), [])
        count = len(first) or width
        if not max(columns) < count <= MAX_COLUMNS:
            return None
        names = [str(column) for column in range(count)]
        wanted = sorted({*columns, *range(width, count)})
        try:
            parsed = csv.read_csv(
                pyarrow.BufferReader(block),
                csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
                csv.ParseOptions(
                    delimiter=self.separator,
                    quote_char='"' if has_quotes else False,
                    newlines_in_values=has_quotes,
                    ignore_empty_lines=False,
                ),
                csv.ConvertOptions(
                    include_columns=[names[column] for column in wanted],
                    column_types={names[column]: pyarrow.string() for column in wanted},
                    check_utf8=False,
                ),
            ).combine_chunks()
        except pyarrow.ArrowInvalid:
            return None
        if has_quotes and parsed.num_rows != block.count(b"\n"):
            return None
        cells = {column: Cells(parsed.column(names[column]).chunk(0)) for column in wanted}
        if any(cells[column].filled().any() for column in range(width, count)):
            return None
        return cells
