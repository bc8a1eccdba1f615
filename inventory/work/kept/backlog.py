"""The shares that are out of date, beside what they should be. Use it within one snapshot."""

from collections import Counter, defaultdict
from collections.abc import Collection
from functools import cached_property

import msgspec
import numpy as np
from numpy.typing import NDArray

from inventory.logs.series import micros
from inventory.work.kept import ahead, history
from inventory.work.kept.grounds import Grounds
from inventory.work.kept.share import Share, Sums
from inventory.work.models.kept import KeptShare, Mark

Place = tuple[str, int]  # a topic and an area
Values = NDArray[np.int32]
_PACKED = "<i4"
_read_sums = msgspec.json.Decoder(Sums).decode


def outdated(grounds: Grounds, most: int) -> set[int]:
    """Up to `most` drives."""
    now, shares = micros(grounds.now), KeptShare.objects.values_list("drive_id", flat=True)
    found = set(Mark.objects.values_list("drive_id", flat=True).distinct()[:most])
    for rows in (shares.filter(until__lte=now), shares.filter(since__gt=now), grounds.bears_on()):
        found.update(rows[: 2 * most])  # a drive has two shares
    return set(sorted(found)[:most])


class Revision:
    """Of one kind of share. A drive that is gone has no new one."""

    def __init__(self, drive_ids: Collection[int], old: dict[int, KeptShare], new: list[Share]) -> None:
        self.old = {pk: old[pk] for pk in drive_ids if pk in old}
        self.new = new
        self.digests = {share.drive_id: share.digest for share in new}
        self.changed = {
            pk for pk in drive_ids if self.digests.get(pk) != (old[pk].digest if pk in old else None)
        }
        self.counts: dict[Place, Counter[str]] = defaultdict(Counter)
        self.values: dict[Place, Counter[int]] = defaultdict(Counter)
        for pk in self.changed & old.keys():
            self._add(old[pk].area_id, _read_sums(old[pk].sums), -1)
        for share in self.fresh:
            self._add(share.area_id, share.sums, 1)

    @cached_property
    def fresh(self) -> list[Share]:
        return [share for share in self.new if share.drive_id in self.changed]

    def _add(self, area_id: int, sums: Sums, sign: int) -> None:
        for topic, counts in sums.counts.items():
            total = self.counts[topic, area_id]
            for key, count in counts.items():
                total[key] += sign * count
        for topic, values in sums.values.items():
            for value in values:
                self.values[topic, area_id][value] += sign


class Backlog:
    def __init__(self, grounds: Grounds, drive_ids: Collection[int]) -> None:
        self._grounds, self._ids = grounds, drive_ids
        self.marks = list(
            Mark.objects.filter(drive_id__in=drive_ids).values_list("pk", "drive_id", "is_history")
        )
        self._old: dict[bool, dict[int, KeptShare]] = {False: {}, True: {}}
        for share in KeptShare.objects.filter(drive_id__in=drive_ids):
            self._old[share.is_history][share.drive_id] = share

    @cached_property
    def ahead(self) -> Revision:
        return Revision(
            self._ids, self._old[False], ahead.shares(self._ids, self._grounds) if self._ids else []
        )

    @cached_property
    def history(self) -> Revision:
        """Of a new verdict, only its interval of inspection bears on this."""
        old, now = self._old[True], micros(self._grounds.now)
        intervals = {share.drive_id: share.inspection_days for share in self.ahead.new}
        ids = {pk for _, pk, is_history in self.marks if is_history}
        ids.update(self._ids if self._grounds.is_new else ())
        ids.update(
            pk
            for pk, share in old.items()
            if not share.since <= now < share.until or share.inspection_days != intervals.get(pk)
        )
        return Revision(ids, old, history.shares(ids, intervals, self._grounds) if ids else [])

    def histories(self, drive_ids: Collection[int]) -> dict[int, Sums]:
        stored = KeptShare.objects.filter(drive_id__in=drive_ids, is_history=True).values_list(
            "drive_id", "sums"
        )
        fresh = {share.drive_id: share.sums for share in self.history.fresh}
        return {pk: _read_sums(sums) for pk, sums in stored} | fresh


def counts_with(content: bytes | None, change: Counter[str] | None) -> dict[str, int]:
    counts: dict[str, int] = msgspec.json.decode(content) if content else {}
    for key, step in (change or {}).items():
        if total := counts.pop(key, 0) + step:
            counts[key] = total
    return counts


def values_with(content: bytes | None, change: Counter[int] | None) -> Values:
    values = np.frombuffer(content or b"", _PACKED)
    if not change:
        return values
    gone = [np.searchsorted(values, value) + n for value, step in change.items() for n in range(-step)]
    added = np.array(list(change.elements()), _PACKED)
    return np.sort(np.concatenate([np.delete(values, gone), added], dtype=_PACKED), kind="stable")
