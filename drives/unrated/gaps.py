"""What a spec lacks, told apart from what is wrong in it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from drives.errors import InputError, SpecError
from drives.inference import is_variable
from drives.kinds import KIND_KEYS, Kind, all_fields, all_kinds, analyze, kind_key, kind_named, missing_fields
from drives.names import AmbiguousName, read_name
from drives.spec import Field, fields_by_name, is_blank

# What a belt needs beside its name, which is the best guess until the part tells the kind.
_OF_ANY_KIND = ("part", "power", "speed", "driver_diameter", "driven_diameter")


class Gap(NamedTuple):
    """Something that a drive lacks, and what it would unlock."""

    field: str
    label: str
    unlocks: str


def kind_of(spec: Mapping[str, object]) -> Kind | None:
    key = kind_key(spec.get("kind"))
    return kind_named(key) if key in KIND_KEYS else None


def fields_for(spec: Mapping[str, object]) -> dict[str, Field]:
    """Those of its kind, or of every kind while that is not known."""
    kind = kind_of(spec)
    return fields_by_name(kind.spec) if kind else all_fields()


def is_known_part(part: str, kind: str = "") -> bool:
    """Whether it is a part of this kind or of any other."""
    with suppress(AmbiguousName):
        return bool(part and (read_name(part, kind).kind or read_name(part).kind))
    return True


def missing_from(spec: Mapping[str, object]) -> tuple[str, ...]:
    """The fields to fill in. A part whose name is not known counts as one. Raises `SpecError` for wrong values."""
    if is_blank(spec.get("kind")):
        _check_for_any_kind(spec)
        return tuple(name for name in _OF_ANY_KIND if name == "part" or is_blank(spec.get(name)))
    kind, faults = kind_named(spec["kind"]), _faults(spec)
    lacks_part = not is_known_part(str(spec.get("part") or ""), kind.key)
    missing = dict.fromkeys([*["part"] * lacks_part, *missing_fields(spec)])
    excused = {*missing, *(name for name in faults if is_blank(spec.get(name)))} if missing else set()
    if "driven_speed" in missing:
        excused |= {name for name in faults if is_variable(name, spec.get(name))}
    if wrong := {name: text for name, text in faults.items() if name not in excused}:
        raise SpecError(wrong)
    return tuple(missing)


def _faults(spec: Mapping[str, object]) -> dict[str, str]:
    try:
        analyze(spec)
    except SpecError as error:
        return error.problems
    return {}


def _check_for_any_kind(spec: Mapping[str, object]) -> None:
    """A value is wrong only if every kind that has its field refuses it."""
    given = {
        name: value for name, value in spec.items() if name not in ("kind", "part") and not is_blank(value)
    }
    faults = [(kind, _faults({**given, "kind": kind.key})) for kind in all_kinds()] if given else []
    wrong = {}
    for name in given:
        takers = [found for kind, found in faults if any(field.name == name for field in kind.fields)]
        takers = takers or [found for _, found in faults]
        if all(name in found for found in takers):
            wrong[name] = takers[0][name]
    if not is_blank(spec.get("part")):
        try:
            all_fields()["part"].read(spec["part"])
        except InputError as error:
            wrong["part"] = str(error)
    if wrong:
        raise SpecError(wrong)


def label_of(name: str, kind: Kind | None) -> str:
    if kind is None and name == "part":
        return "Belt, chain or rope"
    return fields_for({"kind": kind.key if kind else ""})[name].label


def counted_part(spec: Mapping[str, object]) -> str:
    """Such as “3 × B112”. A band is one part, however many belts it is rated as."""
    part, count = str(spec.get("part", "")), 1
    with suppress(InputError):
        count = (
            all_fields()["count"].read(spec.get("count", 1))
            // read_name(part, str(spec.get("kind", ""))).band
        )
    return f"{count} × {part}" if part and count > 1 else part
