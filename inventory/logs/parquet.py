"""Series as zstd Parquet.

A table has a `time` column, and for each channel its values, `CHANNEL@` for the stamps and, where any value is a
fraction of nameplate, `CHANNEL%`. A null is no sample.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from inventory.logs.channels import CHANNELS
from inventory.logs.series import Mask, Series, Times, all_times

_ROWS_IN_A_GROUP = 600_000  # one group holds a month of five-second data
_NUMBER_TYPES = {"float": np.float32, "double": np.float64, "int64": np.int64, "uint8": np.uint8}


def encode(channels: Mapping[str, Series]) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not channels:
        return b""
    times = all_times(channels.values())
    encodings = {"time": "DELTA_BINARY_PACKED"}
    columns: dict[str, tuple[Times, np.ndarray]] = {"time": (times, times)}
    for name, series in sorted(channels.items()):
        assert series.stamps is not None
        columns[name], columns[f"{name}@"] = (series.times, series.values), (series.times, series.stamps)
        if series.relative is not None and series.relative.any():
            columns[f"{name}%"] = series.times, series.relative.view(np.uint8)
        if _is_varied(series.values):
            encodings[name] = "BYTE_STREAM_SPLIT"
    sink = pa.BufferOutputStream()
    schema = pa.schema(
        pa.field(name, pa.from_numpy_dtype(values.dtype), nullable=len(values) < len(times))
        for name, (_, values) in columns.items()
    )
    with pq.ParquetWriter(
        sink,
        schema,
        compression="zstd",
        use_dictionary=[name for name in columns if name not in encodings],
        column_encoding=encodings,
        write_statistics=False,
        store_schema=False,
    ) as writer:
        for start in range(0, len(times), _ROWS_IN_A_GROUP):
            group = times[start : start + _ROWS_IN_A_GROUP]
            writer.write_table(
                pa.Table.from_arrays([_arrow(*one, group) for one in columns.values()], schema=schema)
            )
    encoded: bytes = sink.getvalue().to_pybytes()
    return encoded


def _is_varied(values: np.ndarray) -> bool:
    """Too much so for a dictionary to pay."""
    probe = values[:: max(1, len(values) // 4000)]
    _, counts = np.unique(probe, return_counts=True)  # without the counts it hashes, and imports numpy.ma
    return len(counts) > 0.4 * len(probe)


def decode(
    data: bytes | memoryview, wanted: Collection[str] = CHANNELS, *, stamps: bool = False
) -> dict[str, Series]:
    reader, stored = _opened(data)
    names = [name for name in stored if name in wanted]
    if not names:
        return {}
    suffixes = ("", "%", "@") if stamps else ("", "%")
    columns = ["time", *(name + suffix for name in names for suffix in suffixes if name + suffix in stored)]
    # A column at a time, so that the month is never in memory twice.
    arrays = {name: _numpy(reader.read_column(stored.index(name)).chunks) for name in columns}
    channels = {}
    for name in names:
        values, present = arrays[name]
        relative = arrays[f"{name}%"][0].view(bool) if f"{name}%" in arrays else None
        series = Series(arrays["time"][0], values, relative, arrays[f"{name}@"][0] if stamps else None)
        channels[name] = series if present is None else series[present]
    return channels


def channel_names(data: bytes | memoryview) -> list[str]:
    return [name for name in _opened(data)[1] if name in CHANNELS]


def _opened(data: bytes | memoryview) -> tuple[Any, list[str]]:
    """A reader of the table, and the names of its columns."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not data:
        return None, []
    reader = pq.ParquetReader()
    reader.open(pa.BufferReader(data), pre_buffer=False)
    return reader, [path[0] for path in reader.column_paths]


# These two work on the buffers because pyarrow's own conversions import pandas, which doubles start-up.
def _arrow(times: Times, values: np.ndarray, group: Times) -> Any:
    """The values at the times of a row group."""
    import pyarrow as pa

    inside = slice(*np.searchsorted(times, [group[0], group[-1] + 1]))
    values, length, validity = values[inside], len(group), None
    if len(values) < length:
        rows = np.searchsorted(group, times[inside])
        spread, present = np.zeros(length, values.dtype), np.zeros(length, bool)
        spread[rows], present[rows] = values, True
        values, validity = spread, pa.py_buffer(np.packbits(present, bitorder="little"))
    buffers = [validity, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), length, buffers)


def _numpy(chunks: list[Any]) -> tuple[np.ndarray, Mask | None]:
    """The values, and which are present (None: all)."""
    dtype = _NUMBER_TYPES[str(chunks[0].type)]
    parts = [np.frombuffer(chunk.buffers()[1], dtype, len(chunk)) for chunk in chunks]
    values = parts[0] if len(parts) == 1 else np.concatenate(parts)
    if not any(chunk.null_count for chunk in chunks):
        return values, None
    return values, np.concatenate([_present(chunk) for chunk in chunks])


def _present(chunk: Any) -> Mask:
    if not chunk.null_count:
        return np.ones(len(chunk), bool)
    bits = np.frombuffer(chunk.buffers()[0], np.uint8)
    return np.unpackbits(bits, count=len(chunk), bitorder="little").view(bool)
