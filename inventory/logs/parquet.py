"""Series as zstd Parquet.

A table has a `time` column, and for each channel its values, `CHANNEL@` for the stamps and, where any value is a
fraction of nameplate, `CHANNEL%`. A null is no sample.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from inventory.logs.series import CHANNELS, Series, Times


def encode(channels: Mapping[str, Series]) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not channels:
        return b""
    times = all_times(channels)
    columns = {"time": _arrow(times, None, len(times))}
    encodings = {"time": "DELTA_BINARY_PACKED"}
    for name, series in sorted(channels.items()):
        assert series.stamps is not None
        rows = None if len(series) == len(times) else np.searchsorted(times, series.times)
        columns[name] = _arrow(series.values, rows, len(times))
        columns[f"{name}@"] = _arrow(series.stamps, rows, len(times))
        if series.relative is not None and series.relative.any():
            columns[f"{name}%"] = _arrow(series.relative.view(np.uint8), rows, len(times))
        probe = series.values[:: max(1, len(series) // 4000)]
        if len(np.unique(probe)) > 0.4 * len(probe):  # too varied for a dictionary to pay
            encodings[name] = "BYTE_STREAM_SPLIT"
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.Table.from_arrays(list(columns.values()), list(columns)),
        sink,
        compression="zstd",
        use_dictionary=[name for name in columns if name not in encodings],
        column_encoding=encodings,
        write_statistics=False,
        store_schema=False,
        row_group_size=len(times),
    )
    encoded: bytes = sink.getvalue().to_pybytes()
    return encoded


def decode(
    data: bytes | memoryview, wanted: Collection[str] = CHANNELS, *, stamps: bool = False
) -> dict[str, Series]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not data:
        return {}
    file = pq.ParquetFile(pa.BufferReader(data))
    stored = file.schema.names
    names = [name for name in stored if name in wanted]
    suffixes = ("", "%", "@") if stamps else ("", "%")
    columns = ["time", *(name + suffix for name in names for suffix in suffixes if name + suffix in stored)]
    table = file.read(columns, use_threads=False)
    arrays = {name: _numpy(table[name]) for name in columns}
    channels = {}
    for name in names:
        values, present = arrays[name]
        relative = arrays[f"{name}%"][0].view(bool) if f"{name}%" in arrays else None
        series = Series(arrays["time"][0], values, relative, arrays[f"{name}@"][0] if stamps else None)
        channels[name] = series if present is None else series[present]
    return channels


def row_count(data: bytes | memoryview) -> int:
    import pyarrow as pa
    import pyarrow.parquet as pq

    return int(pq.read_metadata(pa.BufferReader(data)).num_rows) if data else 0


def all_times(channels: Mapping[str, Series]) -> Times:
    times, *others = (series.times for series in channels.values())
    for other in others:
        if not np.array_equal(times, other):
            times = np.sort(np.concatenate([times, other]), kind="stable")
            times = times[np.append(True, times[1:] != times[:-1])]
    return times


# These two work on the buffers because pyarrow's own conversions import pandas, which doubles start-up.
def _arrow(values: Any, rows: Any, length: int) -> Any:
    import pyarrow as pa

    validity = None
    if rows is not None:
        spread, present = np.zeros(length, values.dtype), np.zeros(length, bool)
        spread[rows], present[rows] = values, True
        values, validity = spread, pa.py_buffer(np.packbits(present, bitorder="little"))
    buffers = [validity, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), length, buffers)


def _numpy(column: Any) -> tuple[Any, Any]:
    array = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    dtype = {"float": np.float32, "double": np.float64, "int64": np.int64, "uint8": np.uint8}[str(array.type)]
    validity, data = array.buffers()
    values = np.frombuffer(data, dtype, len(array))
    if not array.null_count:
        return values, None
    return values, np.unpackbits(np.frombuffer(validity, np.uint8), count=len(array), bitorder="little").view(
        bool
    )
