"""What is kept of a month of log."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from msgspec import DecodeError, msgpack

from drives.service import Array
from inventory.condition.facts import StoredMonth
from inventory.condition.usage import peaks
from inventory.condition.usage.daily import Daily
from inventory.condition.usage.slices import Sum
from inventory.condition.usage.watch import Watched
from inventory.logs.doubts import Doubt
from inventory.logs.series import DAY

# How much of a month lies within the recent days, whose peak load is wanted.
Recency = Literal["whole", "part", ""]


class Sums(NamedTuple):
    slices: bytes = b""
    candidates: bytes = b""  # the samples that could be the peak

    @classmethod
    def packed(cls, slices: Array, candidates: Array) -> "Sums":
        return cls(slices.astype("<f8").tobytes(), candidates.astype("<f8").tobytes())

    def unpacked(self) -> tuple[Array, Array]:
        slices, candidates = (np.frombuffer(one, "<f8") for one in self)
        return slices.reshape(-1, len(Sum)), candidates.reshape(-1, peaks.COLUMNS)


class Settled(NamedTuple):
    """The part of a growing month that later samples are not expected to change."""

    until: int
    key: str
    sums: Sums | None  # None where they are the month's own


_REST = msgpack.Decoder(tuple[Recency, bytes, list[Doubt], Watched, Settled | None, Daily])


class Month(NamedTuple):
    key: str = ""  # of the slices and the spikes. `watched` and `daily` have their own
    recent: Recency = ""  # which the candidates were chosen for
    sums: Sums = Sums()
    spikes: Sequence[Doubt] = ()  # the samples too high to be believed
    watched: Watched = Watched()
    settled: Settled | None = None
    daily: Daily = Daily()  # blank until a verdict looks back through it

    @classmethod
    def read(cls, stored: StoredMonth) -> "Month":
        """Blank if other code wrote it."""
        try:
            recent, candidates, spikes, watched, settled, daily = _REST.decode(stored.peaks)
        except DecodeError:
            return cls()
        return cls(stored.key, recent, Sums(stored.slices, candidates), spikes, watched, settled, daily)

    def stored(self) -> StoredMonth:
        rest = (self.recent, self.sums.candidates, self.spikes, self.watched, self.settled, self.daily)
        return StoredMonth(self.key, self.sums.slices, msgpack.encode(rest))


def recency(start: int, end: int, room: int) -> Recency:
    """With `room` for so many more of the recent days."""
    days_spanned = (end - 1) // DAY - start // DAY + 1
    return "" if room <= 0 else "whole" if days_spanned <= room else "part"
