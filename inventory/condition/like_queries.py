"""The queries that find like drives. Every hourly run makes them, to see whether what they teach has changed."""

from collections.abc import Collection, Sequence
from datetime import datetime

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, TextField, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce, Concat

from drives.readings import READINGS
from drives.trend.projection import FEWEST_READINGS
from inventory.common import compiled
from inventory.condition.facts import EventRow
from inventory.condition.models import Event
from inventory.plant.models import Change, Drive, Installation

_WEAR = [name for name, one in READINGS.items() if one.wears_toward]
_MOST_SEARCHED = 1000  # or each batch of the hourly run would look through the whole plant
_LONGEST_IN_PLACE = ("started_at", "drive__tag_key")


def searched(as_of: datetime) -> list[int]:
    """The first of all in the order of `measured`. Its two parts each follow an index, and the whole cannot."""
    found = _replaced(as_of)
    if len(found) < _MOST_SEARCHED:
        found += _in_place(as_of)
    return [pk for (pk,) in found[:_MOST_SEARCHED]]


@compiled.rows
def _replaced(as_of: datetime) -> compiled.Rows:
    parts = Installation.objects.filter(ended_at__lte=as_of)
    return parts.order_by("-ended_at", *_LONGEST_IN_PLACE).values_list("pk")[:_MOST_SEARCHED]


@compiled.rows
def _in_place(as_of: datetime) -> compiled.Rows:
    parts = Installation.objects.filter(~Q(ended_at__lte=as_of), started_at__lte=as_of)
    return parts.order_by(*_LONGEST_IN_PLACE).values_list("pk")[:_MOST_SEARCHED]


@compiled.rows
def measured(among: Collection[int], as_of: datetime) -> compiled.Rows:
    """Those with enough readings of wear by then: the id, whether it is simulated, its part's name and its spec.

    The most telling come first, by the facts alone, so that the order in which they were entered makes no difference.
    """
    readings = Event.objects.filter(
        drive=OuterRef("drive"),
        kind__in=_WEAR,
        time__gte=OuterRef("started_at"),
        time__lte=Coalesce(OuterRef("ended_at"), as_of),
        voided_at=None,
    ).filter(time__lte=as_of)
    words = (KT("spec__kind"), Value("|"), KT("spec__part"), Value("|"), KT("spec__material"))
    are_enough = Exists(readings.order_by()[FEWEST_READINGS - 1 :])
    replaced = Case(When(ended_at__lte=as_of, then="ended_at"))
    found = Installation.objects.filter(are_enough, pk__in=among)
    return found.order_by(replaced.desc(nulls_last=True), *_LONGEST_IN_PLACE).values_list(
        "pk", "drive__is_demo", Concat(*words, output_field=TextField()), Cast("spec", TextField())
    )


def with_their_drives(fitted_ids: Sequence[int]) -> list[Installation]:
    """In the order given, without any that has gone."""
    drives = {one.pk: one for one in _drives_of(fitted_ids)}
    parts = {one.pk: one for one in _installations(fitted_ids) if one.drive_id in drives}
    for one in parts.values():
        one.drive = drives[one.drive_id]
    return [parts[pk] for pk in fitted_ids if pk in parts]


@compiled.instances
def _installations(fitted_ids: Collection[int]) -> QuerySet[Installation]:
    return Installation.objects.filter(pk__in=fitted_ids).order_by()


@compiled.instances
def _drives_of(fitted_ids: Collection[int]) -> QuerySet[Drive]:
    return Drive.objects.filter(installations__in=fitted_ids).order_by()


@compiled.rows
def events(fitted_ids: Collection[int], as_of: datetime) -> compiled.Rows:
    """An installation's id, and an `EventRow` of the time that it was in place."""
    found = Event.objects.filter(
        Q(drive__installations__ended_at=None) | Q(time__lte=F("drive__installations__ended_at")),
        drive__installations__in=fitted_ids,
        time__gte=F("drive__installations__started_at"),
        time__lte=as_of,
        voided_at=None,
    )
    return found.values_list("drive__installations", *EventRow._fields)


@compiled.instances
def schedules(drive_ids: Collection[int]) -> QuerySet[Change]:
    return Change.objects.filter(drive__in=drive_ids, subject="weekly_hours")
