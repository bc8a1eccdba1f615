"""Writing many rows with one statement. Their values can be made ready before a transaction takes its lock."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction

Row = Sequence[Any]


def ready(model: type[models.Model], names: Sequence[str], rows: Iterable[Row]) -> list[Row]:
    """The rows as the database takes them. Their values must be of their fields' own types."""
    fields = (model._meta.get_field(name) for name in names)
    adapters = [(at, adapt) for at, field in enumerate(fields) if (adapt := _adapter(field))]
    done: list[Row] = []
    for row in map(list, rows):
        for at, adapt in adapters:
            if row[at] is not None:
                row[at] = adapt(row[at])
        done.append(tuple(row))
    return done


def _adapter(field: object) -> Callable[[Any], object] | None:
    if isinstance(field, models.JSONField):
        return (field.encoder or json.JSONEncoder)().encode
    if isinstance(field, models.DateField):
        # Not through `connection`, which finds the real one again for each value.
        return partial(field.get_db_prep_value, connection=connections[DEFAULT_DB_ALIAS], prepared=True)
    return None


def insert(
    model: type[models.Model], names: Sequence[str], rows: Sequence[Row], *, if_new: bool = False
) -> None:
    """The fields that are not named take their defaults, which are the same for every row."""
    given = [model._meta.get_field(name) for name in names]
    rest = [field for field in model._meta.concrete_fields if field not in given and not field.primary_key]
    if rows:
        defaults = [field.get_db_prep_save(field.get_default(), connection) for field in rest]
        columns = _columns(model, [*names, *(field.name for field in rest)])
        marks = ", ".join(["%s"] * len(columns))
        statement = f"INSERT INTO {_table(model)} ({', '.join(columns)}) VALUES ({marks})"
        _run(statement + " ON CONFLICT DO NOTHING" * if_new, ((*row, *defaults) for row in rows))


def update(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    """One row after another. The first of `names` is the key."""
    key, *columns = _columns(model, names)
    if rows:
        settings = ", ".join(f"{column} = %s" for column in columns)
        _run(f"UPDATE {_table(model)} SET {settings} WHERE {key} = %s", ((*row[1:], row[0]) for row in rows))


def reserve_ids(model: type[models.Model], count: int) -> Sequence[int]:
    """Ids in rising order, which the database will give to no other row."""
    if not count:
        return ()
    name = model._meta.db_table
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)", [name, count]
            )
            return sorted(pk for (pk,) in cursor.fetchall())
        cursor.execute("UPDATE sqlite_sequence SET seq = seq + %s WHERE name = %s", [count, name])
        if not cursor.rowcount:  # the table has never had a row
            cursor.execute("INSERT INTO sqlite_sequence (seq, name) VALUES (%s, %s)", [count, name])
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [name])
        (last,) = cursor.fetchone()
        return range(last - count + 1, last + 1)


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _columns(model: type[models.Model], names: Iterable[str]) -> list[str]:
    fields: Iterable[Any] = map(model._meta.get_field, names)
    return [connection.ops.quote_name(field.column) for field in fields]


def _run(statement: str, rows: Iterable[Row]) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(statement, rows)  # type: ignore[arg-type]
