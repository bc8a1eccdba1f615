"""Carrying on the sums of a month that is still growing, from where they were left.

The month's timeline is still built whole, since the watch learns from samples spread over all of it. That also makes
resuming safe: whatever would change a step already summed, be it a late sample, a spike or another gap limit, shows
in the timeline's checksum, and the month is then summed from its start.
"""

from datetime import date
from zlib import crc32

import numpy as np

from inventory.condition.usage import peaks
from inventory.condition.usage.month import Month, Settled, Sums
from inventory.condition.usage.reader import Reader, digest
from inventory.condition.usage.slices import Sum
from inventory.logs.series import DAY
from inventory.logs.timeline import Signals, Timeline

_LAGGING = DAY  # a channel that is further behind the others is not waited for


def resumed(
    reader: Reader, month: date, start: int, end: int, stored: Month
) -> tuple[Sums, Settled | None] | None:
    """The sums of a month that is wholly recent, and those to carry on from. None if it has no one timeline."""
    opened = reader.open_alone(month, start, end)
    if not (opened and opened.timeline):
        return None
    timeline, sums, since = opened.timeline, Sums(), start
    checksums = _Checksums(timeline)

    def key(until: int) -> str:
        return digest(reader.rests_on(start, until), checksums.up_to(until))

    seam = _seam(opened.signals, timeline, end)
    if (kept := stored.settled) and start < kept.until <= seam and key(kept.until) == kept.key:
        sums, since = kept.sums or stored.sums, kept.until
    if seam <= start:
        return _extended(sums, reader, month, start, end), None
    settled = _extended(sums, reader, month, since, seam)
    return _extended(settled, reader, month, seam, end), Settled(
        seam, key(seam), settled if seam < end else None
    )


def _seam(signals: Signals, timeline: Timeline, end: int) -> int:
    """The last edge of a step that every channel has reached, so that their next samples will not change it."""
    lasts = [one.series.times[-1] for one in signals.values() if one.series.times[-1] > end - _LAGGING]
    reached = timeline.edges.searchsorted(min([*lasts, end]), "right")
    return int(timeline.edges[reached - 1]) if reached else 0


def _extended(sums: Sums, reader: Reader, month: date, since: int, until: int) -> Sums:
    if since == until:
        return sums
    slices, loads = reader.read(month, since, until)
    highest = peaks.candidates(loads, is_whole=True)
    earlier, earlier_highest = sums.unpacked()
    if len(earlier) and not reader.cuts_at(since):
        slices[0, Sum.START] = earlier[-1, Sum.START]
        slices[0, Sum.COVERED :] += earlier[-1, Sum.COVERED :]
        earlier = earlier[:-1]
    return Sums.packed(np.concatenate([earlier, slices]), peaks.combined(earlier_highest, highest))


class _Checksums:
    """Of each array of a timeline. Ask for later and later times, and no step is read twice."""

    def __init__(self, timeline: Timeline) -> None:
        self._edges, self._steps = timeline.edges, 0
        arrays = vars(timeline) | {"edges": timeline.edges[1:], "lengths": None}
        self._arrays = {name: values for name, values in arrays.items() if values is not None}
        self._sums = dict.fromkeys(self._arrays, crc32(timeline.edges[:1].tobytes()))

    def up_to(self, time: int) -> dict[str, int]:
        first, self._steps = self._steps, int(self._edges[1:].searchsorted(time, "right"))
        self._sums = {
            name: crc32(np.ascontiguousarray(values[first : self._steps]).data, self._sums[name])
            for name, values in self._arrays.items()
        }
        return self._sums
