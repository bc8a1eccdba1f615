"""Checking readings and work on a draft, one or many, and then storing them in bulk."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from drives.defects import defect_named, looked_for
from drives.errors import InputError, SpecError
from drives.figures import figure
from drives.outline import Hoist
from drives.readings import READINGS, RECORDED_READINGS
from drives.service import Service
from inventory.accounts.audit import current_actor
from inventory.common.batches import batches
from inventory.common.dates import local
from inventory.condition.models import Event
from inventory.condition.models.event import WORK
from inventory.condition.readings import as_reading, is_sheave_wear
from inventory.condition.signals import events_recorded
from inventory.plant import editing
from inventory.plant.draft import AT_ONCE, Draft
from inventory.plant.installations import check_time
from inventory.plant.models import Installation
from inventory.plant.models.drives import installation_at
from inventory.plant.signals import announce

EVENT_KINDS = (*RECORDED_READINGS, *WORK)
# The kinds of event, from any time, that an event of another kind is checked against.
_RESTS_ON = {"defect_cleared": "defect", "replaced": "replaced"}


class Told(NamedTuple):
    """An event as someone tells it. Its time is in whole seconds."""

    drive_id: int
    kind: str
    time: datetime
    value: float | None
    note: str = ""
    detail: str = ""
    phase: str = ""


class _Place:
    """A drive with its parts, each of which is rated once."""

    def __init__(self, draft: Draft, drive_id: int) -> None:
        self.drive = draft.drive(drive_id)
        self.history = draft.installations(self.drive)
        self.service = cache(Installation.service)


class Recording:
    """Give each event to `check` and, if it is new, to `add`; then `pack` and `write`. It is quickest drive by drive.

    The draft must have the drives open, and `coming` must hold every event that will be checked.
    """

    def __init__(self, draft: Draft, coming: Collection[Told]) -> None:
        self._draft, self._events = draft, draft.rows[Event]
        self._places: dict[int, _Place] = {}
        self._added: list[int] = []
        self.stored: list[Event] = []  # once packed, the added events with their real ids
        self._load(coming)

    def _load(self, coming: Collection[Told]) -> None:
        times: dict[int, set[datetime]] = defaultdict(set)
        for told in coming:
            times[told.drive_id].add(told.time.astimezone(UTC))
        kinds = {told.kind for told in coming if told.kind in EVENT_KINDS}
        always = {_RESTS_ON[kind] for kind in kinds if kind in _RESTS_ON}
        wanted: list[int] = []
        for ids in batches(sorted(times), AT_ONCE):
            span = min(min(times[pk]) for pk in ids), max(max(times[pk]) for pk in ids)
            near = Q(kind__in=sorted(kinds), time__range=span) | Q(kind__in=sorted(always))
            found = Event.objects.filter(near, drive__in=ids).values_list("pk", "drive", "time", "kind")
            wanted += (
                pk
                for pk, drive_id, time, kind in (self._draft.rows.noted(found) if kinds else ())
                if time in times[drive_id] or kind in always
            )
        for ids in batches(sorted(wanted), AT_ONCE):
            self._draft.rows.load(Event.objects.filter(pk__in=ids))

    def _place(self, drive_id: int) -> _Place:
        if drive_id not in self._places:
            if len(self._places) == AT_ONCE:
                self._places.clear()
            self._places[drive_id] = _Place(self._draft, drive_id)
        return self._places[drive_id]

    def check(self, told: Told, *, keep_voided: bool) -> Event | None:
        """Returns the same event, if it is on record or has been added. Raises `SpecError`."""
        place = self._place(told.drive_id)
        _check(place, told)
        if told.kind == "defect_cleared":
            defects = self._events.filter(drive_id=told.drive_id, kind="defect")
            _check_cleared(place, told, [one.detail for one in sorted(defects, key=lambda one: one.time)])
        for twin in self._events.filter(
            drive_id=told.drive_id, kind=told.kind, time=told.time.astimezone(UTC)
        ):
            is_alike = told.kind == "replaced" or (twin.detail, twin.phase) == (told.detail, told.phase)
            same = told.value is None or math.isclose(told.value, twin.value or 0, rel_tol=1e-9)
            if is_alike and same and (keep_voided or twin.voided_at is None):
                return twin
        return None

    def add(self, told: Told, spec: Mapping[str, object] | None = None) -> None:
        """`replaced` fits `spec`, or the same part again. Raises `SpecError`, and then has changed nothing."""
        place, user = self._place(told.drive_id), current_actor().user
        event = self._events.new(**told._asdict(), recorded_by_id=user and user.pk)
        event.drive = place.drive
        if told.kind == "replaced":
            event.fitted_id = self._fitted_by(place, told.time, spec).pk
        self._draft.save(event)
        self._added.append(event.pk)

    def _fitted_by(self, place: _Place, time: datetime, spec: Mapping[str, object] | None) -> Installation:
        # A register may have opened that very installation already; the event then only explains it.
        opened = next((one for one in place.history if one.started_at == time.astimezone(UTC)), None)
        if opened and not spec and not self._events.ids_with(fitted_id=opened.pk):
            return opened
        self._places.clear()  # its neighbors' speeds may change too
        with self._draft.rows.atomic():
            return editing.refit(self._draft, place.drive, time, spec)

    def pack(self) -> None:
        rows = self._draft.rows
        rows.number()
        rows.pack()
        self.stored = [
            self._events.instance(rows.real_values(Event, self._events.rows[pk])) for pk in self._added
        ]

    def write(self) -> None:
        """Call it in a transaction."""
        self._draft.write()
        now = timezone.now()  # reports and orders that were made during the check must find them newer
        self._draft.rows.stamp(Event, "recorded_at", now)
        self._draft.rows.write(Event)
        for event in self.stored:
            event.recorded_at = now
        if self.stored:
            events_recorded.send(Event, events=self.stored)
            announce(event.drive_id for event in self.stored)


def _check(place: _Place, told: Told) -> None:
    drive, history = place.drive, place.history
    kind, time, value = told.kind, told.time, told.value
    if kind not in EVENT_KINDS:
        raise SpecError({"event": f"“{kind}” is not known; use one of {', '.join(EVENT_KINDS)}"})
    if (value is None) == (kind in READINGS):
        raise SpecError(
            {"value": f"is required for {kind}" if value is None else f"must be blank for {kind}"}
        )
    if "\0" in told.note + told.detail:
        raise SpecError({"note": "holds a control character"})
    check_time(time, "time")
    fitted = installation_at(history, time)
    if fitted is None and kind != "hour_meter":
        first = history[0].started_at
        raise SpecError({"time": f"{local(time)} is before {drive} was installed, {local(first)}"})
    if drive.retired_at and time > drive.retired_at:
        raise SpecError({"time": f"{local(time)} is after {drive} was retired, {local(drive.retired_at)}"})
    if fitted is None or value is None:
        return
    service = place.service(fitted)
    try:
        as_reading(service, time, kind, value)
    except InputError as error:
        raise SpecError({"event": f"{error}; {drive} takes {', '.join(service.readings)}"}) from None
    check_plausible(service, kind, value)


def _check_cleared(place: _Place, told: Told, found: Iterable[str]) -> None:
    """A misspelled name would clear nothing, and nobody would know."""
    name, fitted = told.detail, installation_at(place.history, told.time)
    service = place.service(fitted or place.drive.installation)
    defect = defect_named(name, service)
    known = {one.key: one.name for one in (*map(defect_named, found), *looked_for(service))}
    if not name.strip() or not (defect.key in known or is_sheave_wear(name)):
        raise SpecError({"detail": f"must name the defect that was put right: {'; '.join(known.values())}"})
    if defect.discard and not told.note.strip():
        raise SpecError(
            {
                "note": f"must say how “{defect.name}” was put right: it means discard unless the damage is cut out"
            }
        )


def check_plausible(service: Service, kind: str, value: float) -> None:
    """Refuses a reading that this drive cannot have given."""
    outline = service.analysis.outline
    if kind == "rope_diameter" and isinstance(outline, Hoist) and value > 1.2 * outline.rope_diameter:
        nominal = figure(outline.rope_diameter, "length")
        raise SpecError(
            {"value": f"{figure(value, 'length')} is far above the rope's {nominal}; check the unit"}
        )
