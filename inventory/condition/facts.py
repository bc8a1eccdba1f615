"""Loading all that is known about a batch of drives, in a bounded number of queries."""

from collections import defaultdict
from collections.abc import Collection
from copy import copy
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from drives.service import Service
from inventory.common import compiled
from inventory.condition.models import Event, MonthUsage
from inventory.logs.drive_log import load_logs
from inventory.logs.models import Arrival, MeterBreak
from inventory.logs.series import micros
from inventory.plant.models import Change, Drive, Installation, Plant, Shutdown
from inventory.plant.past import Past
from inventory.plant.shafts import with_shaft_neighbors


class EventRow(NamedTuple):
    """An event that has not been voided, as plain values."""

    time: datetime
    id: int
    kind: str
    value: float | None
    detail: str
    note: str
    fitted_id: int | None
    phase: str = ""


class StoredMonth(NamedTuple):
    key: str
    slices: bytes
    peaks: bytes


class Facts:
    """The drives asked for and their neighbors on line shafts, as things stood at `as_of`. `past` tells the rest."""

    def __init__(
        self, drive_ids: Collection[int], as_of: datetime, *, reuse: bool = True, plant: Plant | None = None
    ) -> None:
        self.as_of = as_of
        self.plant = plant or Plant.get()
        wanted = _drives(with_shaft_neighbors(drive_ids))
        self.drives: dict[int, Drive] = {drive.pk: drive for drive in wanted}
        ids = list(self.drives)

        self.installations: dict[int, list[Installation]] = defaultdict(list)
        for fitted in _installations(ids, as_of):
            fitted.drive, fitted.plant = self.drives[fitted.drive_id], self.plant
            self.installations[fitted.drive_id].append(fitted)

        self.past = Past(self.drives, self.installations, _changes(ids), _shutdowns(ids, as_of))
        self.drives = {pk: self.past.drive_at(pk, as_of) for pk in ids}
        for history in self.installations.values():
            history[-1] = self.past.part_at(history[-1], as_of)

        self.events: dict[int, list[EventRow]] = defaultdict(list)
        for drive_id, *fact in _events(ids, as_of):
            self.events[drive_id].append(EventRow(*fact))

        self.meter_breaks: dict[int, dict[int, str]] = defaultdict(dict)
        for one in _meter_breaks(ids):
            self.meter_breaks[one.drive_id][micros(one.time)] = one.reason

        self.logs = load_logs(ids, micros(as_of))
        self.arrivals: dict[int, list[tuple[datetime, datetime]]] = defaultdict(list)
        self.months: dict[int, dict[date, StoredMonth]] = defaultdict(dict)
        if any(log.headers for log in self.logs.values()):
            self._load_what_logs_need(drive_ids, reuse)
        self._services: dict[int, tuple[Installation, Service]] = {}

    def _load_what_logs_need(self, drive_ids: Collection[int], reuse: bool) -> None:
        for drive_id, came, last in _arrivals(drive_ids):
            self.arrivals[drive_id].append((came, last))
        for drive_id, month, key, slices, peaks in _months(drive_ids) if reuse else ():
            self.months[drive_id][month] = StoredMonth(key, bytes(slices), bytes(peaks))

    def until(self, time: datetime, drive_id: int) -> "Facts":
        """These facts without one drive's later events. It loads nothing."""
        earlier = copy(self)
        earlier.as_of, earlier.events = time, copy(self.events)
        earlier.events[drive_id] = [event for event in self.events[drive_id] if event.time <= time]
        return earlier

    def service(self, fitted: Installation) -> Service:
        """Kept by the object, since `past` has a copy of an installation for each duty that it had."""
        if id(fitted) not in self._services:
            self._services[id(fitted)] = (fitted, fitted.service())
        return self._services[id(fitted)][1]


@compiled.instances
def _drives(ids: Collection[int]) -> QuerySet[Drive]:
    return Drive.objects.filter(pk__in=ids).order_by("pk")


@compiled.instances
def _installations(ids: Collection[int], as_of: datetime) -> QuerySet[Installation]:
    return Installation.objects.filter(drive__in=ids, started_at__lte=as_of)


@compiled.instances
def _changes(ids: Collection[int]) -> QuerySet[Change]:
    return Change.objects.filter(drive__in=ids)


@compiled.instances
def _shutdowns(ids: Collection[int], as_of: datetime) -> QuerySet[Shutdown]:
    return Shutdown.objects.filter(Q(drive=None) | Q(drive__in=ids), start__lte=as_of)


@compiled.rows
def _events(ids: Collection[int], as_of: datetime) -> compiled.Rows:
    events = Event.objects.filter(drive__in=ids, time__lte=as_of, voided_at=None)
    return events.values_list("drive", *EventRow._fields)


@compiled.instances
def _meter_breaks(ids: Collection[int]) -> QuerySet[MeterBreak]:
    return MeterBreak.objects.filter(drive__in=ids)


@compiled.rows
def _arrivals(ids: Collection[int]) -> compiled.Rows:
    return Arrival.objects.filter(drive__in=ids).values_list("drive", "time", "last_sample")


@compiled.rows
def _months(ids: Collection[int]) -> compiled.Rows:
    return MonthUsage.objects.filter(drive__in=ids).values_list("drive", "month", *StoredMonth._fields)
