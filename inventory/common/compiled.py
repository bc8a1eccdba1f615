"""Queries that are turned into SQL only once. The ORM takes many times longer to write a small one than to run it.

Decorate a function that returns a queryset. It is called once, with stand-ins, so it may only hand its arguments on
to lookups, and must read nothing else that changes. Each is a time, a number, a text, or a collection for `in`.
"""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from functools import cache, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.expressions import RawSQL

_Given = ParamSpec("_Given")
_Model = TypeVar("_Model", bound=models.Model)
_Row = tuple[Any, ...]
Rows = models.QuerySet[Any, Any]


class _Argument(NamedTuple):
    place: int


def rows(build: Callable[_Given, Rows]) -> Callable[_Given, list[_Row]]:
    """For a `values_list` that is not flat."""
    return wraps(build)(_runner(build, None))


def instances(build: Callable[_Given, models.QuerySet[_Model]]) -> Callable[_Given, list[_Model]]:
    """For whole rows of one model, with no annotations or related rows."""
    return wraps(build)(_runner(build, _instances))


def exists(build: Callable[_Given, Rows]) -> Callable[_Given, bool]:
    """For whether there is any row."""
    query: Callable[..., Rows] = build
    first = _runner(lambda *given: query(*given).order_by().values_list("pk")[:1], None)
    ask: Callable[..., bool] = wraps(build)(lambda *given: bool(first(*given)))
    return ask


def _instances(model: type[_Model], found: Sequence[_Row]) -> list[_Model]:
    names = [field.attname for field in model._meta.concrete_fields]
    return [model.from_db(DEFAULT_DB_ALIAS, names, row) for row in found]


def _runner(
    build: Callable[..., Any], finish: Callable[[Any, list[_Row]], list[Any]] | None
) -> Callable[..., list[Any]]:
    @cache
    def statement(*are_times: bool) -> _Statement:
        fields = (models.DateTimeField() if is_time else None for is_time in are_times)
        return _Statement(build(*(RawSQL("%s", [_Argument(at)], one) for at, one in enumerate(fields))))

    def run(*values: object) -> list[Any]:
        if any(_is_many(one) and not one for one in values):  # SQL has no empty list
            return list(build(*values))
        compiled = statement(*(isinstance(one, datetime) for one in values))
        found = compiled.run(values)
        return finish(compiled.model, found) if finish else found

    return run


def _is_many(value: object) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str)


class _Statement:
    def __init__(self, query: Rows) -> None:
        compiler: Any = query.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, self._params = compiler.as_sql()
        self.model, self._sql, self._width = query.model, sql.replace("%%", "%%%%"), compiler.col_count
        self._converters = compiler.get_converters([column for column, _, _ in compiler.select])

    def run(self, values: Sequence[Any]) -> list[_Row]:
        connection = connections[DEFAULT_DB_ALIAS]
        adapt = connection.ops.adapt_datetimefield_value
        given = [
            list(one) if _is_many(one) else [adapt(one) if isinstance(one, datetime) else one]
            for one in values
        ]
        filled = [given[one.place] if isinstance(one, _Argument) else [one] for one in self._params]
        sql = self._sql % tuple(", ".join(["%s"] * len(some)) for some in filled)
        with connection.cursor() as cursor:
            cursor.execute(sql, [one for some in filled for one in some])
            columns = list(zip(*cursor.fetchall(), strict=True))[: self._width]
        for at, (converters, column) in self._converters.items() if columns else ():
            for convert in converters:
                columns[at] = tuple([convert(value, column, connection) for value in columns[at]])
        return list(zip(*columns, strict=True))
