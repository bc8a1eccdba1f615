"""A query that was compiled once gives what the ORM gives, whatever it is asked later."""

from datetime import timedelta, timezone

import pytest
from django.db.models import Q

from inventory.common import compiled
from inventory.condition.models import Event
from inventory.plant.models import Installation
from tests.factories import START, add_event, make_drive


def events(ids, until, kind):
    found = Event.objects.filter(Q(time__lte=until) | Q(kind=kind), drive__in=ids).exclude(
        note__contains="%s"
    )
    return found.values_list("time", "drive__is_demo", "drive", "value").order_by("drive__tag", "time")


def parts(ids, since):
    return Installation.objects.filter(drive__in=ids, started_at__gte=since).order_by("pk")


@pytest.fixture
def ids(db):
    drives = [make_drive(f"P-{n}", installed=START - timedelta(days=n)) for n in range(3)]
    for drive in drives:
        add_event(drive, "inspected", START + timedelta(days=1))
        add_event(drive, "retensioned", START + timedelta(days=2))
    return [drive.pk for drive in drives]


def test_rows(ids):
    ask, day = compiled.rows(events), (START + timedelta(days=1)).astimezone(timezone(timedelta(hours=-5)))
    for given, count in [
        ((ids[:1], day, "'%s"), 1),
        ((set(ids), day, "retensioned"), 6),
        ((ids, day - timedelta(microseconds=1), ""), 0),
        (([], day, ""), 0),
    ]:
        found = ask(*given)
        assert len(found) == count
        assert repr(found) == repr(list(events(*given)))


def test_instances(ids):
    ask = compiled.instances(parts)
    for given, count in [((ids, START), 1), ((ids[1:], START - timedelta(days=9)), 2)]:
        found = ask(*given)
        assert [vars(one) | {"_state": one._state.adding} for one in found] == [
            vars(one) | {"_state": False} for one in parts(*given)
        ]
        assert len(found) == count


def test_exists(ids):
    ask = compiled.exists(parts)
    assert [ask(some, START) for some in (ids, ids[1:], [])] == [True, False, False]
