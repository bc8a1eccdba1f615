"""Reading what is kept, as it would be if the upkeep had just run. So a page need not write, or wait for a writer."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import itemgetter
from typing import Any, TypeVar, overload

from django.db import connection
from django.db.models import QuerySet

from inventory.common.snapshot import snapshot
from inventory.work.kept.backlog import Backlog, Place, Revision, Values, counts_with, outdated, values_with
from inventory.work.kept.grounds import Grounds
from inventory.work.kept.share import Columns, Sums
from inventory.work.models.kept import Line, Spread, Tally, TroubleLine

MOST_BEHIND = 5000  # drives, which a page works out in a few seconds
_GROUPS_AT_ONCE = 200
Row = TypeVar("Row")


class FarBehind(Exception):
    """More drives wait for the upkeep than a page can allow for."""


@contextmanager
def reading() -> Iterator["Kept"]:
    """Nothing may be written within it."""
    with snapshot():
        grounds = Grounds()
        if len(ids := outdated(grounds, MOST_BEHIND)) == MOST_BEHIND:
            raise FarBehind
        yield Kept(grounds, Backlog(grounds, ids))


class Kept:
    """With `areas` None, every area counts."""

    def __init__(self, grounds: Grounds, backlog: Backlog) -> None:
        self.grounds, self._backlog = grounds, backlog

    def counts_by_area(
        self, topic: str, areas: Collection[int] | None, *, is_history: bool = False
    ) -> dict[int, dict[str, int]]:
        changes = self._revision(is_history).counts
        found = _places(Tally, [topic], areas, changes)
        return {place[1]: counts_with(content, changes.get(place)) for place, content in found.items()}

    def counts(self, topic: str, areas: Collection[int] | None, *, is_history: bool = False) -> Counter[str]:
        total: dict[str, int] = {}
        for counts in self.counts_by_area(topic, areas, is_history=is_history).values():
            for key, amount in counts.items():
                total[key] = total.get(key, 0) + amount
        return Counter(total)

    def values(self, topics: Collection[str], areas: Collection[int] | None) -> list[tuple[str, Values]]:
        """A topic comes once for each area."""
        changes = self._backlog.history.values
        found = _places(Spread, topics, areas, changes)
        return [(place[0], values_with(content, changes.get(place))) for place, content in found.items()]

    def histories(self, drive_ids: Collection[int]) -> dict[int, Sums]:
        return self._backlog.histories(drive_ids)

    def lines(
        self,
        model: type[Line],
        start: int = 0,
        stop: int | None = None,
        by: str = "rank",
        **among: Collection[Any] | None,
    ) -> list[Columns]:
        """A slice of the lines whose columns are `among` those given."""
        revision, key = self._revision(model is TroubleLine), itemgetter(by)
        fresh = _fresh(revision, model, among)
        first = max(start - len(fresh), 0)
        rows = _stored(model, among).exclude(drive_id__in=revision.changed).order_by(by)
        stored = list(rows.values()[first:stop])
        if first:
            later = [line for line in fresh if stored and key(line) > key(stored[0])]
            first, fresh = first + len(fresh) - len(later), later
        return sorted(stored + fresh, key=key)[start - first : None if stop is None else stop - first]

    def firsts(
        self, model: type[Line], column: str, wanted: Mapping[str, int], **among: Collection[Any] | None
    ) -> list[Columns]:
        """By rank, so many lines for each value of `column`. The index is read no further than that."""
        revision = self._backlog.ahead
        stale = Counter(_stored(model, {"drive_id": revision.changed}).values_list(column, flat=True))
        names = ("drive_id", "area_id", "rank", "content", column)
        one_group = _stored(model, among).filter(**{column: ""}).order_by("rank").values_list(*names)
        sql, params = one_group.query.sql_with_params()
        found, groups = _fresh(revision, model, {**among, column: wanted}), list(wanted)
        for start in range(0, len(groups), _GROUPS_AT_ONCE):
            some = groups[start : start + _GROUPS_AT_ONCE]
            with connection.cursor() as cursor:  # the ORM cannot join limited queries on SQLite
                cursor.execute(
                    " UNION ALL ".join(f"SELECT * FROM ({sql} LIMIT %s) AS one" for _ in some),
                    [
                        param
                        for group in some
                        for param in (
                            *(group if one == "" else one for one in params),
                            wanted[group] + stale[group],
                        )
                    ],
                )
                found += (
                    dict(zip(names, row, strict=True)) for row in cursor if row[0] not in revision.changed
                )
        taken: Counter[str] = Counter()
        firsts = []
        for line in sorted(found, key=itemgetter("rank")):
            taken[line[column]] += 1
            if taken[line[column]] <= wanted[line[column]]:
                firsts.append(line)
        return firsts

    def _revision(self, is_history: bool) -> Revision:
        return self._backlog.history if is_history else self._backlog.ahead


def _stored(model: type[Any], among: Mapping[str, Collection[Any] | None]) -> QuerySet[Any]:
    rows: QuerySet[Any] = model.objects.all()
    return rows.filter(**{f"{name}__in": values for name, values in among.items() if values is not None})


def _fresh(
    revision: Revision, model: type[Line], among: Mapping[str, Collection[Any] | None]
) -> list[Columns]:
    return [
        line
        for share in revision.fresh
        for line in share.lines.get(model, ())
        if all(values is None or line[name] in values for name, values in among.items())
    ]


def _places(
    model: type[Tally | Spread],
    topics: Collection[str],
    areas: Collection[int] | None,
    changes: Collection[Place],
) -> dict[Place, bytes | None]:
    rows = _stored(model, {"topic": topics, "area_id": areas}).values_list("topic", "area_id", "content")
    new = dict.fromkeys(one for one in changes if one[0] in topics and (areas is None or one[1] in areas))
    return new | {(topic, area): content for topic, area, content in rows}


class Sliced(Sequence[Row]):
    """A long list for the pager, which reads only the slice that it is asked for."""

    def __init__(self, length: int, read: Callable[[int, int], list[Row]]) -> None:
        self._length, self._read = length, read

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            start, stop, _ = index.indices(self._length)
            return self._read(start, stop) if start < stop else []
        place = range(self._length)[index]
        return self._read(place, place + 1)[0]
