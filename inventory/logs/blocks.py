"""Merging samples into a month's block, and taking an import out again.

Every sample keeps the stamp of its import. Of samples at one time, the latest import's is in force and the
others are set aside, so any import can be undone, in any order.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from inventory.logs import parquet
from inventory.logs.models import SampleBlock
from inventory.logs.rollup import roll_up
from inventory.logs.series import METER_CHANNELS, Series


def stored_block(drive_id: int, month: date) -> SampleBlock:
    """The block as stored, or an empty unsaved one."""
    found: SampleBlock | None = SampleBlock.objects.filter(drive_id=drive_id, month=month).first()
    return found or SampleBlock(drive_id=drive_id, month=month, data=b"", rollup={})


def merge(block: SampleBlock, incoming: Mapping[str, Series], stamp: int) -> bool:
    """Adds samples, in file order, to a block without saving it. Says whether any value in force changed."""
    in_force, hidden = _open(block)
    changed = False
    for name, series in incoming.items():
        # Meters need every digit; for the rest, seven are more than any sensor has.
        values = series.values.astype("f8" if name in METER_CHANNELS else "f4")
        new, _ = _last_at_each_time(replace(series, values=values, stamps=np.full(len(series), stamp)))
        before = in_force.get(name)
        _settle(name, [part for part in (hidden.get(name), before, new) if part], in_force, hidden)
        changed = changed or not _same(before, in_force.get(name))
    _close(block, in_force, hidden)
    return changed


def withdraw(block: SampleBlock, stamp: int) -> None:
    """Removes one import's samples and restores what they hid, without saving."""
    in_force, hidden = _open(block)
    for name in list(in_force):
        parts = [part[part.stamps != stamp] for part in (hidden.get(name), in_force[name]) if part]
        _settle(name, [part for part in parts if part], in_force, hidden)
    _close(block, in_force, hidden)


def save_block(block: SampleBlock) -> None:
    if block.data:
        block.save()
    elif block.pk:
        block.delete()


def _open(block: SampleBlock) -> tuple[dict[str, Series], dict[str, Series]]:
    return parquet.decode(block.data, stamps=True), parquet.decode(block.overwritten, stamps=True)


def _close(block: SampleBlock, in_force: dict[str, Series], hidden: dict[str, Series]) -> None:
    block.data = parquet.encode(in_force)
    block.overwritten = parquet.encode(hidden, aligned=False)
    block.rollup = roll_up(in_force)
    block.checksum = hashlib.sha256(block.data + block.overwritten).hexdigest()[:32]


def _settle(name: str, parts: list[Series], in_force: dict[str, Series], hidden: dict[str, Series]) -> None:
    winners, losers = _last_at_each_time(Series.joined(parts)) if parts else (None, None)
    for channels, series in ((in_force, winners), (hidden, losers)):
        if series:
            channels[name] = series
        else:
            channels.pop(name, None)


def _last_at_each_time(series: Series) -> tuple[Series, Series | None]:
    """In time order: the samples that win, by stamp and then by position, and those that lose."""
    if (series.times[1:] > series.times[:-1]).all():
        return series, None
    assert series.stamps is not None
    series = series[np.lexsort((series.stamps, series.times))]
    wins = np.append(series.times[1:] != series.times[:-1], True)
    return series[wins], series[~wins]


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
