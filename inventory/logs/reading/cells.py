"""A column of text cells, worked on in bulk by Arrow.

Values cross to and from NumPy as raw buffers, because Arrow's own converters import pandas, which takes
longer than reading a million rows.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


def _arrow() -> Any:
    import pyarrow

    return pyarrow


def _compute() -> Any:
    import pyarrow.compute

    return pyarrow.compute


def _cast(array: Any, kind: Any) -> Any:
    """`array.cast` would import `pyarrow.compute`, whose hundreds of wrappers a plain file never needs."""
    try:
        from pyarrow._compute import CastOptions, call_function
    except ImportError:  # it is private, and may move
        return array.cast(kind)
    return call_function("cast", [array], CastOptions.safe(kind))


def _numbers(array: Any, dtype: type, extra: int = 0) -> NDArray[Any]:
    if not len(array):
        return np.zeros(extra, dtype)
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array) + extra)[array.offset :]


def _flags(array: Any) -> Flags:
    return _numbers(array.cast("uint8"), np.bool_)


class Cells:
    def __init__(self, array: Any) -> None:
        self._array = array  # an Arrow string array without nulls
        self._parsed_ahead: dict[object, NDArray[Any]] = {}  # by Arrow's type

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        pa = _arrow()
        encoded = [text.encode(errors="replace") for text in texts]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
        return cls(pa.Array.from_buffers(pa.string(), len(encoded), buffers))

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, index: int | np.integer[Any]) -> str:
        return self._array[int(index)].as_py()

    def filled(self) -> Flags:
        offsets = _numbers(self._array, np.int32, extra=1)
        return offsets[1:] > offsets[:-1]

    def pick(self, which: Flags | Integers) -> "Cells":
        if which.dtype == np.bool_:
            if which.all():
                return self
            which = np.flatnonzero(which)
        pa = _arrow()
        buffer = pa.py_buffer(np.ascontiguousarray(which, np.int64))
        return Cells(
            _compute().take(self._array, pa.Array.from_buffers(pa.int64(), len(which), [None, buffer]))
        )

    def distinct(self) -> tuple[list[str], Integers]:
        """The different texts in order of appearance, and which of them each cell holds."""
        encoded = _compute().dictionary_encode(self._array)
        return encoded.dictionary.to_pylist(), _numbers(encoded.indices, np.int32).astype(np.int64)

    def _content(self) -> bytes:
        offsets, content = _numbers(self._array, np.int32, extra=1), self._array.buffers()[2]
        return content[offsets[0] : offsets[-1]].to_pybytes() if content else b""

    def may_hold(self, text: str) -> bool:
        return text.encode() in self._content()

    def all_are(self, text: str) -> bool:
        return self._content() == text.encode() * len(self)

    def is_ascii(self) -> bool:
        return self._content().isascii()

    def _same_shape(self) -> bool:
        """Whether the cells are ASCII and differ only in which digits they have."""
        shapes = self._content().translate(_DIGITS_AS_ZERO)
        widths = np.diff(_numbers(self._array, np.int32, extra=1))
        if not shapes or not shapes.isascii() or widths.min() != widths.max():
            return False
        return shapes == shapes[: widths[0]] * len(self)

    def matches(self, pattern: str) -> Flags:
        return _flags(_compute().match_substring_regex(self._array, f"^(?:{pattern})$"))

    def trimmed(self) -> "Cells":
        return Cells(_compute().utf8_trim_whitespace(self._array))

    def replace(self, old: str, new: str) -> "Cells":
        return Cells(_compute().replace_substring(self._array, old, new))

    def substitute(self, pattern: str, new: str) -> "Cells":
        return Cells(_compute().replace_substring_regex(self._array, pattern, new, max_replacements=1))

    def joined(self, other: "Cells", separator: str) -> "Cells":
        between = Cells.of([separator])._array[0]
        return Cells(_compute().binary_join_element_wise(self._array, other._array, between))

    def extract(self, pattern: str) -> tuple[Flags, dict[str, "Cells"]]:
        """Which cells match, and the named groups of those that do. The pattern must treat digits alike."""
        if self._same_shape() and (first := re.fullmatch(pattern, self[0])):
            raw = self._array.view("binary")
            spans = {name: first.span(name) if text else (0, 0) for name, text in first.groupdict().items()}
            groups = {
                name: _compute().binary_slice(raw, *span).view("string") for name, span in spans.items()
            }
            return np.ones(len(self), bool), {name: Cells(group) for name, group in groups.items()}
        found = _compute().extract_regex(self._array, f"^(?:{pattern})$")
        matched = _flags(found.is_valid())
        found = found.drop_null()
        return matched, {field.name: Cells(found.field(field.name)) for field in found.type}

    def floats(self) -> Floats | None:
        """The values, if every cell is a plain number with a decimal point."""
        return self._parsed(_arrow().float64(), np.float64)

    def digits(self, width: int, *, fraction: bool = False) -> Integers:
        """Cells of digits as numbers, blank as 0. A fraction is padded on the right to `width`."""
        pad = _compute().ascii_rpad if fraction else _compute().ascii_lpad
        return _numbers(pad(self._array, width, "0").cast("int64"), np.int64)

    def iso_times(self, *, zoned: bool) -> Integers | None:
        """Microseconds since 1970, if every cell is an ISO time and all or none have an offset."""
        return self._parsed(_arrow().timestamp("us", "UTC" if zoned else None), np.int64)

    def parse_ahead(self) -> None:
        """Has the answer ready for `floats` or `iso_times`, if either has one."""
        pa = _arrow()
        times = [(pa.timestamp("us", zone), np.int64) for zone in (None, "UTC")]
        for kind, dtype in [(pa.float64(), np.float64), *times]:
            if (values := self._parsed(kind, dtype)) is not None:
                self._parsed_ahead[kind] = values
                return

    def _parsed(self, kind: Any, dtype: type) -> NDArray[Any] | None:
        if kind in self._parsed_ahead:
            return self._parsed_ahead.pop(kind)
        try:
            _cast(self._array[:1], kind)  # failing on every cell is slow, so try one first
            return _numbers(_cast(self._array, kind), dtype)
        except _arrow().ArrowInvalid:
            return None
