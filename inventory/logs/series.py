"""The samples of one channel, and the clock they are kept by: microseconds since 1970, UTC."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

HOUR = 3_600_000_000
DAY = 24 * HOUR
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Times = NDArray[np.int64]

# `energy` and `cycles` are amounts since the sample before; a meter only rises.
LOAD_CHANNELS = ("power", "energy", "energy_meter", "torque", "current")
DUTY_CHANNELS = ("speed", *LOAD_CHANNELS, "running", "cycles", "load")
METER_CHANNELS = ("energy_meter", "hour_meter")
CHANNELS = (*DUTY_CHANNELS, "hour_meter", "temperature")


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


@dataclass(frozen=True)
class Series:
    """Values are in base units, and NaN marks bad quality.

    Where `relative` is true the value is a fraction of nameplate; it is kept so, and follows a corrected
    nameplate. `stamps` tells which import each sample came from, and a greater one is a later import.
    """

    times: Times
    values: NDArray[np.floating[Any]]
    relative: NDArray[np.bool_] | None = None
    stamps: Times | None = None

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: Any) -> "Series":
        relative, stamps = (None if part is None else part[index] for part in (self.relative, self.stamps))
        return Series(self.times[index], self.values[index], relative, stamps)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        flags = [np.zeros(len(part), bool) if part.relative is None else part.relative for part in parts]
        stamps = [part.stamps for part in parts if part.stamps is not None]
        return cls(
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.values for part in parts]),
            np.concatenate(flags) if any(part.relative is not None for part in parts) else None,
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
