"""The rows of one model that a draft has read or changed, kept as plain values."""

from collections.abc import Callable, Collection, Hashable, Mapping
from copy import copy
from datetime import UTC, datetime
from functools import cache
from operator import attrgetter, itemgetter
from typing import Any, Generic, NamedTuple, TypeVar

from django.db import DEFAULT_DB_ALIAS, models
from django.db.models.base import ModelState

from inventory.accounts.models import Audited

Values = tuple[Any, ...]  # a row's, in the order of its fields, with the id first
Model = TypeVar("Model", bound=Audited)


class Layout(NamedTuple):
    names: tuple[str, ...]
    ids: list[int]  # where a row has its own id and those of others
    mutable: list[int]
    as_stored: list[
        tuple[int, Callable[[Any], object]]
    ]  # so that a value is what the database would give back
    defaults: dict[str, Any]
    makers: list[tuple[str, Callable[[], object]]]  # of the defaults that are made afresh for each row


def _in_utc(time: datetime) -> datetime:
    return time.astimezone(UTC)


@cache
def _layout(model: type[Audited]) -> Layout:
    fields = list(enumerate(model._meta.concrete_fields))
    forms: dict[type, Callable[[Any], object]] = {
        models.DateTimeField: _in_utc,
        models.FloatField: float,
        models.JSONField: copy,
    }
    return Layout(
        names=tuple(field.attname for _, field in fields),
        ids=[at for at, field in fields if field.primary_key or field.is_relation],
        mutable=[at for at, field in fields if isinstance(field, models.JSONField)],
        as_stored=[(at, forms[type(field)]) for at, field in fields if type(field) in forms],
        defaults={field.attname: field.get_default() for _, field in fields},
        makers=[
            (field.attname, field.default)
            for _, field in fields
            if field.has_default() and callable(field.default)
        ],
    )


class Table(Generic[Model]):
    """Like a database, it hands out copies: nothing changes until a row is saved."""

    def __init__(self, model: type[Model]) -> None:
        self.model = model
        self.names, self._ids, self._mutable, self._as_stored, self._defaults, self._makers = _layout(model)
        self.stored: dict[int, Values] = {}  # as they were read
        self.rows: dict[int, Values] = {}
        self._indexes: dict[
            tuple[str, ...], tuple[Callable[[Values], Hashable], dict[Hashable, list[int]]]
        ] = {}

    def take(self, values: Values) -> None:
        """Adds a row of the database, unless it has been read before."""
        if values[0] not in self.stored:
            self.stored[values[0]] = values
            self.put(values[0], values)

    def put(self, pk: int, values: Values | None) -> None:
        old = self.rows.get(pk)
        if values:
            self.rows[pk] = values
        else:
            del self.rows[pk]
        for key_of, index in self._indexes.values():
            was, now = key_of(old) if old else None, key_of(values) if values else None
            if was != now:
                if was is not None:
                    index[was].remove(pk)
                if now is not None:
                    index.setdefault(now, []).append(pk)

    def deleted_ids(self) -> list[int]:
        return [pk for pk in self.stored if pk not in self.rows]

    def get(self, pk: int) -> Model:
        if pk not in self.rows:
            raise self.model.DoesNotExist
        return self.instance(self.rows[pk])

    def instance(self, values: Values) -> Model:
        own = list(values)
        for at in self._mutable:
            own[at] = own[at].copy()
        row = self._made(dict(zip(self.names, own, strict=True)))
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
        return row

    def new(self, **values: Any) -> Model:
        """As the model's own constructor. Another row is given by its id."""
        if unknown := values.keys() - self._defaults.keys():
            raise TypeError(f"{self.model.__name__} has no {unknown}")
        made = {name: make() for name, make in self._makers if name not in values}
        return self._made(self._defaults | made | values)

    def _made(self, values: dict[str, Any]) -> Model:
        """Django's constructor takes several times as long, and an import makes tens of thousands."""
        row = self.model.__new__(self.model)
        row.__dict__ = values
        row._state = ModelState()
        return row

    def ids_with(self, **wanted: object) -> list[int]:
        """Each set of columns is indexed when it is first asked for. None matches no row."""
        names = tuple(wanted)
        if names not in self._indexes:
            key_of, index = itemgetter(*map(self.names.index, names)), dict[Hashable, list[int]]()
            for pk, values in self.rows.items():
                if (key := key_of(values)) is not None:
                    index.setdefault(key, []).append(pk)
            self._indexes[names] = key_of, index
        return list(self._indexes[names][1].get(itemgetter(*names)(wanted), ()))

    def filter(self, **wanted: object) -> list[Model]:
        return [self.get(pk) for pk in self.ids_with(**wanted)]

    def values_of(self, row: Model, only: Collection[str] = ()) -> Values:
        """With `only`, the other fields keep what the table has."""
        values = list(attrgetter(*self.names)(row))
        for at, as_stored in self._as_stored:
            if values[at] is not None:
                values[at] = as_stored(values[at])
        if not only:
            return tuple(values)
        kept = list(self.rows[row.pk])
        for at in map(self.names.index, only):
            kept[at] = values[at]
        return tuple(kept)

    def renumbered(self, values: Values, ids: Mapping[int, int]) -> Values:
        own = list(values)
        for at in self._ids:
            own[at] = ids.get(own[at], own[at])
        return tuple(own)
