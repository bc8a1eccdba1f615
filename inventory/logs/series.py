"""The samples of one channel, and the clock they are kept by: microseconds since 1970, UTC."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

HOUR = 3_600_000_000
DAY = 24 * HOUR
NEVER = 2**62
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Times = NDArray[np.int64]
Mask = NDArray[np.bool_]


def micros(time: datetime) -> int:
    return (time - _EPOCH) // timedelta(microseconds=1)


def moment(time: float) -> datetime:
    return _EPOCH + timedelta(microseconds=int(time))


def month_of(time: float) -> date:
    return moment(time).date().replace(day=1)


@cache
def month_bounds(month: date) -> tuple[int, int]:
    start = datetime(month.year, month.month, 1, tzinfo=UTC)
    return micros(start), micros((start + timedelta(days=32)).replace(day=1))


def all_times(each: Iterable["Series"]) -> Times:
    """The times at which any of them has a sample, in order."""
    times, *others = [series.times for series in each] or [np.zeros(0, np.int64)]
    for other in others:
        if other is not times and not np.array_equal(times, other):
            times = np.sort(np.concatenate([times, other]), kind="stable")
            times = times[np.append(True, times[1:] != times[:-1])]
    return times


@dataclass(frozen=True)
class Series:
    """Values are in base units, and NaN marks bad quality.

    Where `relative` is true the value is a fraction of nameplate; it is kept so, and follows a corrected
    nameplate. `stamps` tells which import each sample came from, and a greater one is a later import.
    """

    times: Times
    values: NDArray[np.floating]
    relative: Mask | None = None
    stamps: Times | None = None

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: slice | Mask | Times) -> "Series":
        relative = None if self.relative is None else self.relative[index]
        stamps = None if self.stamps is None else self.stamps[index]
        return Series(self.times[index], self.values[index], relative, stamps)

    @property
    def in_percent(self) -> Mask:
        return np.zeros(len(self), bool) if self.relative is None else self.relative

    @classmethod
    def joined(cls, parts: Sequence[Self], times: Times | None = None) -> Self:
        """`times` are theirs, if they have been joined already."""
        if len(parts) == 1:
            return parts[0]
        has_percent = any(part.relative is not None for part in parts)
        stamps = [part.stamps for part in parts if part.stamps is not None]
        return cls(
            np.concatenate([part.times for part in parts]) if times is None else times,
            np.concatenate([part.values for part in parts]),
            np.concatenate([part.in_percent for part in parts]) if has_percent else None,
            np.concatenate(stamps) if len(stamps) == len(parts) else None,
        )

    def by_month(self) -> Iterator[tuple[date, "Series"]]:
        """Splits samples in any order, keeping their order within each month."""
        rest = self
        while len(rest):
            month = month_of(rest.times.min())
            inside = rest.times < month_bounds(month)[1]
            count = int(inside.sum())
            in_order = inside[:count].all()
            yield month, rest[:count] if in_order else rest[inside]
            rest = rest[count:] if in_order else rest[~inside]
