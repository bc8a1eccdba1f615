"""When the clock passes a dated fact, after which nothing of an assessment can be taken to hold."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from django.db.models import Q, QuerySet

from inventory.common import compiled
from inventory.condition.facts import Facts
from inventory.condition.models import Event
from inventory.logs.series import micros, moment
from inventory.plant.models import Change, Installation, Shutdown


def next_facts(facts: Facts) -> dict[int, datetime]:
    """By drive, the first of its own or its shaft's that is dated now or later. `Facts` leaves most of them out."""
    now, ids = facts.as_of, list(facts.drives)
    own: dict[int, list[datetime]] = defaultdict(list)
    for pk, time in _dated_from(ids, now):
        own[pk].append(time)
    for pk, drive in facts.drives.items():
        log = facts.logs[pk]
        times = (drive.retired_at, drive.added_at, *map(moment, log.rulings.edges))
        own[pk] += [time for time in times if time and time >= now] + [now] * log.goes_on
    first = {pk: min(times) for pk, times in own.items() if times}

    shutdowns = _shutdowns_from(ids, now)
    edges = sorted(
        ((one.start if one.start >= now else one.end or now, one) for one in shutdowns),
        key=lambda one: one[0],
    )
    found = {}
    for pk in ids if first or edges else ():
        stop = next((time for time, one in edges if facts.past.is_ever_stopped_by(one, pk)), None)
        if coming := [time for time in (stop, *map(first.get, facts.past.related(pk))) if time]:
            found[pk] = min(coming)
    return found


@compiled.rows
def _dated_from(ids: Collection[int], now: datetime) -> compiled.Rows:
    events = Event.objects.filter(drive__in=ids, time__gte=now, voided_at=None).values_list("drive", "time")
    parts = Installation.objects.filter(drive__in=ids, started_at__gte=now).values_list("drive", "started_at")
    changes = Change.objects.filter(drive__in=ids, since__gte=now).values_list("drive", "since")
    return events.order_by().union(parts.order_by(), changes.order_by())


@compiled.instances
def _shutdowns_from(ids: Collection[int], now: datetime) -> QuerySet[Shutdown]:
    return Shutdown.objects.filter(Q(drive=None) | Q(drive__in=ids), Q(start__gte=now) | Q(end__gte=now))


def has_facts_since(facts: Facts, drive_id: int, time: datetime) -> bool:
    """Whether any of its own or its shaft's is dated between then and now."""
    related = facts.past.related(drive_id)
    times = [
        *facts.past.turning_points(drive_id),
        *(event.time for pk in related for event in facts.events[pk][-1:]),
        *(fitted.started_at for pk in related for fitted in facts.installations[pk][-1:]),
    ]
    ends = (span[1] for pk in related if (span := facts.logs[pk].span()))
    return any(time <= one <= facts.as_of for one in times) or any(end >= micros(time) for end in ends)
