"""Fills a written spec in from its part's name."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Protocol

from drives.errors import InputError, SpecError
from drives.names.name import PartName


class Reader(Protocol):
    def read(self, value: object) -> object: ...


def filled_in(
    given: Mapping[str, object], name: PartName, readers: Mapping[str, Reader]
) -> dict[str, object]:
    """With the name's one spelling, and the fields that it gives. `given` has no blanks."""
    named = {**name.fields, **({"count": str(name.count)} if name.count else {})}
    filled, problems = {**given, "part": name.part}, {}
    for field, value in named.items():
        if field not in readers:
            problems["part"] = f"“{given['part']}” gives {field}, which has no place here; leave that out"
        elif field not in given:
            filled[field] = value
        else:
            with suppress(InputError):  # which the field itself reports
                entered = readers[field].read(given[field])
                if field == "count" and name.count == name.band > 1 and isinstance(entered, int):
                    filled[field] = _belts_in_bands(entered, name, problems)
                elif not _agree(entered, readers[field].read(value)):
                    problems[field] = (
                        f"is {given[field]}, but “{given['part']}” says {value}; correct one of them"
                    )
    if problems:
        raise SpecError(problems)
    return filled


def _belts_in_bands(count: int, name: PartName, problems: dict[str, str]) -> str:
    """A count of one can only mean one band."""
    if count > 1 and count % name.band:
        problems["count"] = (
            f"is {count}, but {name.part} is a band of {name.band} belts; leave it blank, "
            f"or give the belts in all the bands: {name.band}, {2 * name.band} and so on"
        )
    return str(max(count, name.band))


def _agree(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=0.005)
    return one == other
