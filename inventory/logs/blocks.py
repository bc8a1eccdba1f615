"""Merging samples into a month's block, and taking an import out again.

Every sample keeps the stamp of its import. Of samples at one time, the latest import's is in force and the
others are set aside, so any import can be undone, in any order. What one merge sets aside is a layer: a table
after its length. Layers are read one at a time and only by an undo, so re-importing never raises the memory needed.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from drives.errors import InputError
from inventory.logs import parquet
from inventory.logs.models import SampleBlock
from inventory.logs.rollup import roll_up
from inventory.logs.series import METER_CHANNELS, Series

# A month is held in memory whole, by an import and by an assessment. These keep both under 1 GB.
MAX_TIMES = 3_000_000
MAX_SAMPLES = 14_000_000
_LENGTH_BYTES = 8


def stored_block(drive_id: int, month: date) -> SampleBlock:
    """The block as stored, or an empty unsaved one."""
    found: SampleBlock | None = SampleBlock.objects.filter(drive_id=drive_id, month=month).first()
    return found or SampleBlock(drive_id=drive_id, month=month, data=b"", rollup={})


def merge(block: SampleBlock, incoming: Mapping[str, Series], stamp: int) -> bool:
    """Adds samples, in file order, to a block without saving it. Says whether any value in force changed."""
    in_force, hidden = parquet.decode(block.data, stamps=True), {}
    changed = False
    for name, series in incoming.items():
        if not series:
            continue
        # Meters need every digit; for the rest, seven are more than any sensor has.
        values = series.values.astype("f8" if name in METER_CHANNELS else "f4", copy=False)
        new = in_time_order(replace(series, values=values, stamps=None))
        before = in_force.get(name)
        in_force[name], hidden[name] = _contest(before, replace(new, stamps=np.broadcast_to(stamp, len(new))))
        changed = changed or not _same(before, in_force[name])
        if sum(map(len, in_force.values())) > MAX_SAMPLES:
            raise too_dense(block.drive, block.month)
    _close(block, in_force, bytes(block.overwritten) + _as_layer(hidden))
    if parquet.row_count(block.data) > MAX_TIMES:
        raise too_dense(block.drive, block.month)
    return changed


def withdraw(block: SampleBlock, stamp: int) -> None:
    """Removes one import's samples and restores what they hid, without saving."""
    in_force, layers = _without(block.data, stamp), []
    for layer in _layers(bytes(block.overwritten)):
        hidden = {}
        for name, series in _without(layer, stamp).items():
            in_force[name], hidden[name] = _contest(series, in_force.get(name))
        layers.append(_as_layer(hidden))
    _close(block, in_force, b"".join(layers))


def save_block(block: SampleBlock) -> None:
    if block.data:
        block.save()
    elif block.pk:
        block.delete()


def too_dense(drive: object, month: date) -> InputError:
    return InputError(
        f"{drive} would have more samples in {month:%B %Y} than the limit for one drive and month: "
        f"{MAX_SAMPLES:,} values, at {MAX_TIMES:,} different times. Export at one-second steps or longer, "
        "or fewer channels."
    )


def in_time_order(series: Series) -> Series:
    """Of samples at one time, only the last is kept."""
    if (series.times[1:] > series.times[:-1]).all():
        return series
    order = np.argsort(series.times, kind="stable")
    times = series.times[order]
    return series[order[np.append(times[1:] != times[:-1], True)]]


def _contest(one: Series | None, other: Series | None) -> tuple[Series, Series | None]:
    """The winners of two series in time order, and the losers. With equal stamps the second wins."""
    both = Series.joined([part for part in (one, other) if part])
    if not one or not other or one.times[-1] < other.times[0]:
        return both, None
    assert both.stamps is not None
    order = np.argsort(both.times, kind="stable")
    tied = np.flatnonzero(np.diff(both.times[order]) == 0)
    losing = tied + (both.stamps[order[tied]] > both.stamps[order[tied + 1]])
    return both[np.delete(order, losing)], both[order[losing]]


def _without(data: bytes | memoryview, stamp: int) -> dict[str, Series]:
    kept = {name: s[s.stamps != stamp] for name, s in parquet.decode(data, stamps=True).items()}
    return {name: series for name, series in kept.items() if series}


def _as_layer(hidden: Mapping[str, Series | None]) -> bytes:
    table = parquet.encode({name: series for name, series in hidden.items() if series})
    return table and len(table).to_bytes(_LENGTH_BYTES) + table


def _layers(overwritten: bytes) -> Iterator[memoryview]:
    rest = memoryview(overwritten)
    while rest:
        end = _LENGTH_BYTES + int.from_bytes(rest[:_LENGTH_BYTES])
        yield rest[_LENGTH_BYTES:end]
        rest = rest[end:]


def _close(block: SampleBlock, in_force: dict[str, Series], overwritten: bytes) -> None:
    block.data, block.overwritten = parquet.encode(in_force), overwritten
    block.rollup = roll_up(in_force)
    digest = hashlib.sha256(block.data)
    digest.update(overwritten)
    block.checksum = digest.hexdigest()[:32]


def _same(one: Series | None, other: Series | None) -> bool:
    if one is None or other is None:
        return one is other
    relative = [
        np.zeros(len(series), bool) if series.relative is None else series.relative for series in (one, other)
    ]
    return (
        np.array_equal(one.times, other.times)
        and np.array_equal(one.values, other.values, equal_nan=True)
        and np.array_equal(relative[0], relative[1])
    )
