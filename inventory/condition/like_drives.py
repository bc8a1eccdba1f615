"""Finding the other installations of a part's family that a forecast may learn from.

A few queries serve a whole batch, and only if a drive in it asks. They load a few installations of each family,
however large the plant is.
"""

import json
import math
from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from functools import lru_cache
from itertools import pairwise, takewhile
from statistics import fmean
from typing import NamedTuple
from weakref import WeakKeyDictionary

from drives.errors import InputError
from drives.kinds import kind_named
from drives.spec import read_inputs
from drives.trend.family import MOST_PRECEDENTS
from inventory.condition import like_queries
from inventory.condition.facts import EventRow, Facts
from inventory.condition.horizon import Horizon
from inventory.condition.usage.reader import digest
from inventory.plant.models import Change, Installation, Plant
from inventory.plant.past import as_at

CREEP = (
    0.01  # a share of running time that changes with time alone is looked at again once it has moved so much
)


class LikeDrive(NamedTuple):
    fitted: Installation
    events: list[EventRow]  # while it was fitted
    weekly_hours: float | None  # their mean over that time
    hours_creep: bool = False  # that mean still changes


class _Family(NamedTuple):
    members: list[LikeDrive]
    mark: str  # names it, and changes with anything that they teach


_Key = tuple[str | None, bool]  # a family's name, and whether its drives are simulated
_loaded: WeakKeyDictionary[Facts, dict[_Key, _Family]] = WeakKeyDictionary()


def like_drives(facts: Facts, fitted: Installation, horizon: Horizon | None = None) -> list[LikeDrive]:
    """Those replaced most recently, and then those longest in service. Simulated drives are kept apart from real."""
    if facts not in _loaded:
        asking = {_key_of(history[-1]) for history in facts.installations.values() if history}
        _loaded[facts] = _load(asking | {_key_of(fitted)}, facts.as_of, facts.plant)
    family = _loaded[facts][_key_of(fitted)]
    if horizon:
        horizon.learned_from = family.mark
    return [one for one in family.members if one.fitted.pk != fitted.pk][:MOST_PRECEDENTS]


def standing_marks(marks: Collection[str], now: datetime, plant: Plant) -> set[str]:
    """The marks that the families of these have now."""
    keys = {(name, is_demo) for name, is_demo, _ in map(json.loads, marks)}
    return {family.mark for family in _load(keys, now, plant).values()} if keys else set()


def _mark(key: _Key, members: list[LikeDrive]) -> str:
    def taught(one: LikeDrive) -> object:
        fitted, hours = one.fitted, one.weekly_hours
        rounded = hours and round(math.log(hours) / (CREEP if one.hours_creep else 1e-6))
        part = (fitted.pk, fitted.started_at, fitted.is_dated, sorted(fitted.full_spec.items()))
        return part, fitted.drive.version, one.events, rounded, one.hours_creep

    return json.dumps([*key, digest(*map(taught, members))[:16]])


def _load(keys: Collection[_Key], as_of: datetime, plant: Plant) -> dict[_Key, _Family]:
    chosen = _choose({name for name, _ in keys}, as_of)
    events = defaultdict(list)
    for fitted_id, *row in like_queries.events([one.pk for one in chosen], as_of):
        events[fitted_id].append(EventRow(*row))
    schedules = defaultdict(list)
    for change in like_queries.schedules([one.drive_id for one in chosen]):
        schedules[change.drive_id].append(change)
    found = defaultdict(list)
    for fitted in chosen:
        fitted.plant = plant
        own = takewhile(lambda event: event.fitted_id in (None, fitted.pk), events[fitted.pk])  # noqa: B023
        found[_key_of(fitted)].append(
            LikeDrive(fitted, list(own), *_mean_hours(fitted, schedules[fitted.drive_id], as_of))
        )
    return {key: _Family(found[key], _mark(key, found[key])) for key in keys}


def _mean_hours(fitted: Installation, changes: list[Change], as_of: datetime) -> tuple[float | None, bool]:
    """And whether it still changes."""
    end = min(fitted.ended_at or as_of, as_of)
    times = [
        fitted.started_at,
        *(one.since for one in changes if one.since and fitted.started_at < one.since < end),
    ]
    hours = (
        (as_at(fitted.drive, changes, start).weekly_hours, stop - start)
        for start, stop in pairwise([*times, end])
    )
    known = [(one, length.total_seconds()) for one, length in hours if one is not None and length]
    mean = fmean(*zip(*known, strict=True)) if known else None
    return mean, end == as_of and len(dict(known)) > 1


def _choose(families: Collection[str | None], as_of: datetime) -> list[Installation]:
    # No column holds the family. It follows from the part's name, so one spec is read for each name in use.
    rows: list[tuple[int, bool, str, str]] = like_queries.measured(like_queries.searched(as_of), as_of)
    specs: dict[str, str] = {}
    for _, _, name, spec in rows:
        specs[name] = min(spec, specs.get(name, spec))
    members: dict[_Key, list[int]] = defaultdict(list)
    for pk, is_demo, name, _ in rows:
        if (family := _family(specs[name])) and family in families:
            members[family, is_demo].append(pk)
    # One more than is used, since a drive's own installation may be among them.
    chosen = [pk for some in members.values() for pk in some[: MOST_PRECEDENTS + 1]]
    return like_queries.with_their_drives(chosen)


def _key_of(fitted: Installation) -> _Key:
    return _family(json.dumps(fitted.spec)), fitted.drive.is_demo


@lru_cache(maxsize=2000)
def _family(written: str) -> str | None:
    """None for a spec that cannot be read, which its own drive's assessment reports."""
    spec = json.loads(written)
    try:
        kind = kind_named(spec.get("kind"))
        return kind.family(read_inputs(kind.spec, spec, ignore=spec.keys()))
    except InputError:
        return None
