"""Some of the plant in memory. Every change to a drive is worked out on a draft, and then stored in bulk."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar

from django.db import IntegrityError, connection, transaction
from django.db.models import Q, QuerySet

from inventory.accounts.drafts.rows import FIRST_NEW_ID, DraftRows
from inventory.accounts.models import User
from inventory.common.batches import batches
from inventory.common.premises import Premises
from inventory.common.snapshot import snapshot
from inventory.plant.links import linked, shafts_ever
from inventory.plant.models import Area, Change, Drive, Installation, LineShaft, OwnPart, Plant, Shutdown
from inventory.plant.past import Past
from inventory.plant.ratings import Ratings
from inventory.plant.signals import announce, drives_leaving, parts_changed

Place = TypeVar("Place", Area, LineShaft)
AT_ONCE = 500  # ids in one query


class Draft:
    """`user` is held to their areas.

    Without `premises` it belongs in a transaction, and locks the drives that it opens. With them it takes no lock
    until `write`, which raises `Outdated` if anything that it read has changed.
    """

    def __init__(self, user: User | None, premises: Premises | None = None) -> None:
        self.user, self.rows = user, DraftRows(premises)
        self.save, self.delete = self.rows.save, self.rows.delete
        self.changed: set[int] = set()  # the drives to assess again
        self.refitted: dict[int, None] = {}  # in order, those whose parts may have changed
        self.rated: set[int] = set()  # installations whose stored specs the caller knows to be possible
        self.ratings = Ratings()
        self._opened: set[int] = set()
        self._whole_shafts: set[int] = set()  # those whose drives are all loaded
        self._names: dict[type, dict[str, set[int]]] = {}

    @cached_property
    def plant(self) -> Plant:
        self.rows.noted(Plant.objects.all())
        self.rows.noted(OwnPart.objects.all())
        return Plant.get()

    @cached_property
    def _seen_areas(self) -> set[int] | None:
        return Area.objects.ids_seen_by(self.user) if self.user else None

    def sees(self, row: Area | LineShaft | Drive) -> bool:
        return (
            self._seen_areas is None or (row.pk if isinstance(row, Area) else row.area_id) in self._seen_areas
        )

    @cached_property
    def area_shutdowns(self) -> list[tuple[int, datetime]]:
        """The area and the start of each."""
        return list(self.rows.noted(Shutdown.objects.exclude(area=None).values_list("area", "start")))

    def open(self, drive_ids: Iterable[int] = (), tag_keys: Iterable[str] = ()) -> list[int]:
        """Loads the drives that are to be changed, and returns the ids of those that exist."""
        # `no_key`, as in `editing.lock`.
        drives = (
            Drive.with_planned if self.rows.premises else Drive.with_planned.select_for_update(no_key=True)
        )
        keys: Any = sorted({key for key in tag_keys if key.isprintable()})
        by_id = (drives.filter(pk__in=ids) for ids in batches(sorted(set(drive_ids)), AT_ONCE))
        by_tag = (drives.filter(tag_key__in=some, is_planned=False) for some in batches(keys, AT_ONCE))
        ids = [pk for some in chain(by_id, by_tag) for pk in self._load(some)]
        self._opened.update(ids)
        return ids

    @snapshot()  # with no lock held, a drive could otherwise be read with the parts of another moment
    def _load(self, drives: QuerySet[Drive]) -> list[int]:
        table = self.rows[Drive]
        if ids := self.rows.load(drives):
            self.rows.load(Installation.objects.filter(drive__in=ids))
            self.rows.load(Change.objects.filter(drive__in=ids))
            for model, names in ((Area, ["area_id"]), (LineShaft, ["line_shaft_id", "feeds_id"])):
                columns = [table.names.index(name) for name in names]
                self._load_places(model, (table.stored[pk][at] for pk in ids for at in columns))
        return ids

    def _load_places(self, model: type[Area | LineShaft], ids: Iterable[int | None]) -> None:
        if missing := {pk for pk in ids if pk and pk not in self.rows[model].rows}:
            self.rows.load(model.objects.filter(pk__in=missing))

    def place(self, model: type[Place], pk: int | None) -> Place | None:
        self._load_places(model, [pk])
        return self.rows[model].get(pk) if pk in self.rows[model].rows else None

    def places_like(self, model: type[Place], name: str) -> list[Place]:
        """Those with this name, whatever its case."""
        table = self.rows[model]
        if model not in self._names:
            self._names[model] = {}
            for pk in self.rows.load(model.objects.all()):
                self._names[model].setdefault(table.get(pk).name.casefold(), set()).add(pk)
        found = (table.get(pk) for pk in self._names[model].get(name.casefold(), ()) if pk in table.rows)
        return sorted(found, key=lambda one: one.name)

    def add_place(self, place: Place) -> Place:
        self.save(place)
        self._names[type(place)].setdefault(place.name.casefold(), set()).add(place.pk)
        return place

    def drive(self, pk: int) -> Drive:
        drive = self.with_places(self.rows[Drive].get(pk))
        if drive.current_id:
            drive.current = self._fitted_on(drive, self.rows[Installation].get(drive.current_id))
        return drive

    def tagged(self, key: str) -> Drive | None:
        return next(map(self.drive, self.rows[Drive].ids_with(tag_key=key)), None)

    def with_places(self, drive: Drive) -> Drive:
        """Gives it the area and the shafts that its ids name, which may not be in the database yet."""
        drive.area = self.place(Area, drive.area_id)  # type: ignore[assignment]
        if drive.line_shaft_id or drive.feeds_id:
            drive.line_shaft = self.place(LineShaft, drive.line_shaft_id)
            drive.feeds = self.place(LineShaft, drive.feeds_id)
        return drive

    def installations(self, drive: Drive) -> list[Installation]:
        found = (self._fitted_on(drive, one) for one in self.rows[Installation].filter(drive_id=drive.pk))
        return sorted(found, key=lambda one: one.started_at)

    def fit(self, drive: Drive, **values: Any) -> Installation:
        fitted = self._fitted_on(drive, self.rows[Installation].new(**values))
        self.save(fitted)
        return fitted

    def _fitted_on(self, drive: Drive, fitted: Installation) -> Installation:
        fitted.drive, fitted.plant = drive, self.plant
        return fitted

    def changes(self, drive: Drive) -> list[Change]:
        """In the order of `Change.Meta`."""
        found = self.rows[Change].filter(drive_id=drive.pk)
        for one in found:
            one.drive = drive
        return sorted(found, key=lambda one: (one.since is not None, one.since, one.subject))

    def past(self, drives: Collection[Drive]) -> Past:
        changes = [one for drive in drives for one in self.changes(drive)]
        return Past(
            {one.pk: one for one in drives}, {one.pk: self.installations(one) for one in drives}, changes
        )

    def rival_of(self, drive: Drive, shaft: LineShaft) -> Drive | None:
        """Another drive in service that turns the shaft."""
        self._load_shafts([shaft.pk])
        inputs = self.rows[Drive].filter(feeds_id=shaft.pk)
        return next((one for one in inputs if one.pk != drive.pk and not one.retired_at), None)

    def neighbors(self, drive_ids: Iterable[int], shaft_ids: Iterable[int | None] = ()) -> set[int]:
        """As `with_shaft_neighbors`. It loads them."""
        return linked(drive_ids, shaft_ids, self._shafts_of, self._drives_on)

    def _shafts_of(self, drive_id: int) -> set[int]:
        return shafts_ever(self.rows[Drive].get(drive_id), self.rows[Change].filter(drive_id=drive_id))

    def _drives_on(self, shaft_ids: Collection[int]) -> Iterator[int]:
        self._load_shafts(shaft_ids)
        for end in ({name: pk} for pk in shaft_ids for name in ("line_shaft_id", "feeds_id")):
            yield from self.rows[Drive].ids_with(**end)
            formerly = (one.drive_id for one in self.rows[Change].filter(**end))
            yield from filter(self.rows[Drive].rows.__contains__, formerly)

    def _load_shafts(self, shaft_ids: Iterable[int]) -> None:
        wanted = sorted(pk for pk in shaft_ids if pk < FIRST_NEW_ID and pk not in self._whole_shafts)
        self._whole_shafts.update(wanted)
        for ids in batches(wanted, AT_ONCE):
            on = Q(line_shaft__in=ids) | Q(feeds__in=ids)
            now = self.rows.noted(Drive.objects.filter(on).values_list("pk", flat=True))
            formerly = self.rows.noted(Change.objects.filter(on).values_list("drive", flat=True))
            missing = [pk for pk in sorted({*now, *formerly}) if pk not in self.rows[Drive].stored]
            for some in batches(missing, AT_ONCE):
                self._load(Drive.objects.filter(pk__in=some))

    def announce(self, drive_ids: Iterable[int], refitted: Iterable[int] = ()) -> None:
        """Notes what `write` will tell of."""
        self.changed.update(drive_ids)
        self.refitted.update(dict.fromkeys(refitted))

    def write(self) -> None:
        """Stores the packed rows. Call it in a transaction."""
        if premises := self.rows.premises:
            self._lock(sorted(self._opened))
            premises.confirm()
        for ids in batches(self.rows[Drive].deleted_ids(), AT_ONCE):
            drives_leaving.send(Drive, drive_ids=ids)
        try:
            with transaction.atomic(savepoint=bool(premises)):
                self.rows.write(Area, LineShaft, Drive, Installation, Change)
        except IntegrityError:
            if premises:  # on PostgreSQL, a tag or a name may have been taken since they were confirmed
                premises.confirm()
            raise
        if self.refitted:
            parts_changed.send(Drive, drive_ids=list(map(self.rows.real_id, self.refitted)))
        announce(map(self.rows.real_id, self.changed))

    def _lock(self, drive_ids: Sequence[int]) -> None:
        for ids in batches(drive_ids, AT_ONCE) if connection.features.has_select_for_update else ():
            list(
                Drive.with_planned.filter(pk__in=ids)
                .select_for_update(no_key=True)
                .order_by("pk")
                .values_list("pk")
            )


@contextmanager
def drafting(user: User | None, *drive_ids: int) -> Iterator[Draft]:
    """A draft with these drives open and locked, which is stored as the block ends."""
    with transaction.atomic():
        draft = Draft(user)
        draft.open(drive_ids)
        yield draft
        draft.rows.number()
        draft.rows.pack()
        draft.write()
