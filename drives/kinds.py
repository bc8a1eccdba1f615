"""The kinds of drive. A new kind is one module that defines a `Kind`, and one line in `_MODULES`."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from importlib import import_module
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar

from drives.analysis import Analysis, Detail
from drives.data_sheet import SHEET_FIELDS, read_sheet, with_own_name, with_sheet_rating
from drives.deferred import Deferred
from drives.errors import SpecError
from drives.figures import as_input
from drives.inference import Derived, Inference, capacity_doubt, with_derivation
from drives.loop_spec import LoopSpec
from drives.names import read_name
from drives.search.brief import MERITS
from drives.search.candidates import Search
from drives.service import Service, Setting, Tensioning
from drives.sizes import Sizes
from drives.spec import Field, Spec, fields_by_name, fields_of, is_blank, read_inputs, spelled_out
from drives.worse_duty import worse_duty

_MODULES = {
    "flat": "drives.flat",
    "round": "drives.round",
    "metal": "drives.metal",
    "v": "drives.vbelt",
    "ribbed": "drives.ribbed",
    "timing": "drives.timing",
    "chain": "drives.chain",
    "rope": "drives.rope",
}
KIND_KEYS = tuple(_MODULES)
KindSpec = TypeVar("KindSpec", bound=Spec)


@dataclass(frozen=True)
class Kind(Generic[KindSpec]):
    key: str
    label: str  # "V-belt"
    spec: type[KindSpec]
    analyze: Callable[[KindSpec], Analysis]
    service: Callable[[KindSpec, Analysis, Setting], Service]
    parts: Callable[[], Sequence[str]]  # catalog parts, for a form to offer
    family: Callable[[KindSpec], str]  # the parts whose lives may be pooled: "B section", "No. 60 chain"
    stock_item: Callable[[KindSpec], tuple[str, int]]  # what a replacement draws from stores, and how many
    search: Search
    tensioning: Tensioning = "fixed"
    sizes: Callable[[KindSpec], Sizes] | None = None  # of a belt or chain, so that a wheel can be left blank

    @property
    def fields(self) -> tuple[Field, ...]:
        return fields_of(self.spec)

    @property
    def brief_fields(self) -> tuple[Field, ...]:
        return fields_of(self.search.brief)

    @property
    def merits(self) -> dict[str, str]:
        """What designs can be ranked by, and each in words."""
        return {**MERITS, **self.search.merits}

    def read(self, written: Mapping[str, object], ignore: Iterable[str]) -> tuple[KindSpec, Derived | None]:
        """The spec, and the wheel in it that followed from the rest, if one did."""
        if self.sizes is None:
            return read_inputs(self.spec, written, ignore), None
        return Inference[Any](self.spec, self.sizes, written).read(ignore)

    def describe(self, spec: Mapping[str, object]) -> str:
        """What to order for a written spec: "3 × B112"."""
        item, count = self.stock_item(self.read(spec, ignore=spec.keys())[0])
        return f"{count} × {item}" if count > 1 else item


def kind_key(written: object) -> str:
    """The key of a kind that may be written in full: "V-belt", "Roller chain"."""
    text = str(written or "").strip().lower()
    return text if text in _MODULES else re.sub(r"^(roller|wire)[ _-]?|[ _-]?belts?$", "", text)


def kind_named(key: object) -> Kind:
    name = kind_key(key)
    if name not in _MODULES:
        problem = "is required" if is_blank(key) else f"“{key}” is not known"
        raise SpecError({"kind": f"{problem}; use one of {', '.join(_MODULES)}"})
    return _loaded(name)


@cache
def _loaded(key: str) -> Kind:
    kind: Kind = import_module(_MODULES[key]).KIND
    return kind


def all_kinds() -> list[Kind]:
    return [kind_named(key) for key in _MODULES]


@cache
def all_fields() -> dict[str, Field]:
    """Every field that some kind takes, as the first such kind declares it."""
    fields: dict[str, Field] = {}
    for kind in all_kinds():
        for field in kind.fields:
            fields.setdefault(field.name, field)
    return fields


def _kind_of(written: Mapping[str, object]) -> Kind:
    part = "" if is_blank(written.get("part")) else str(written["part"])
    return kind_named(read_name(part).kind if is_blank(written.get("kind")) else written["kind"])


class _Read(NamedTuple):
    kind: Kind
    spec: Spec  # whole; at the high speed of a two-speed motor
    derived: Derived | None
    at_nameplate: Analysis
    analysis: Analysis  # at the harder duty, and with all that is said of how it was read


def _read(written: Mapping[str, object]) -> _Read:
    kind = _kind_of(written)
    extra = written.keys() - fields_by_name(kind.spec).keys() - {"kind"}
    foreign = sorted(name for name in extra if name in all_fields())
    spec, derived = kind.read(written, ignore=["kind", *foreign, *SHEET_FIELDS])
    sheet = read_sheet(written)
    spec, rating = with_sheet_rating(spec, sheet, kind.analyze)
    analysis = at_nameplate = kind.analyze(spec)
    if isinstance(spec, LoopSpec) and spec.low_duty:
        service = kind.service(spec, analysis, Setting(kind.tensioning))
        analysis = worse_duty(service, kind.analyze)
    if derived:
        analysis = with_derivation(analysis, derived)
    if sheet.own_part:
        analysis = with_own_name(analysis, sheet, spec.part, rating)
    ignored = [
        f"{name} does not apply to this kind of drive and was not used"
        for name in foreign
        if not is_blank(written[name])
    ]
    ignored += [
        f"{field.name} applies only on the makers' basis and was not used"
        for field in kind.fields
        if field.makers_only and not spec.on_makers_basis and not is_blank(written.get(field.name))
    ]
    results, warnings = (
        {"basis": spec.basis or "textbook", **analysis.results},
        (*analysis.warnings, *ignored),
    )
    part = str(written["part"])
    name, details = read_name(part, kind.key), analysis.details
    if name.kind and name.part != part:
        details = Deferred(partial(chain, [Detail("Part", f"“{part}”", name.understood)], details))
    analysis = dataclasses.replace(analysis, results=results, warnings=warnings, details=details)
    return _Read(kind, spec, derived, at_nameplate, analysis)


@lru_cache(maxsize=64)
def _read_lately(*written: tuple[str, object]) -> _Read:
    """A spec that has been checked is soon rated again as it is mounted."""
    return _read(dict(written))


def analyze(spec: Mapping[str, object]) -> Analysis:
    """Rates a drive from its written spec. Raises `SpecError`, naming the fields, if it is impossible."""
    found = _read(spec).analysis
    return dataclasses.replace(
        found, givens=tuple(found.givens), steps=tuple(found.steps), details=tuple(found.details)
    )


def in_service(spec: Mapping[str, object], setting: Setting | None = None) -> Service:
    """The in-service model of a drive, from its written spec and how it is mounted."""
    is_text = all(isinstance(value, str) for value in spec.values())
    kind, parsed, derived, at_nameplate, analysis = _read_lately(*spec.items()) if is_text else _read(spec)
    service = kind.service(parsed, at_nameplate, setting or Setting(kind.tensioning))
    service.analysis = analysis
    if derived and kind.sizes and isinstance(parsed, LoopSpec):
        service.capacity_doubt = capacity_doubt(kind.analyze, parsed, derived, kind.sizes(parsed))
    return service


def missing_fields(spec: Mapping[str, object]) -> list[str]:
    """What a partial spec must still be given, beside what follows from the rest. Wrong values are not looked for.

    >>> missing_fields({"part": "B112", "power": "10 hp", "driver_diameter": "7.4 in", "driven_speed": "1180 rpm"})
    ['speed']
    """
    try:
        kind = _kind_of(spec)
    except SpecError:
        return ["kind"]
    if kind.sizes:
        return Inference(kind.spec, kind.sizes, spec).missing()
    with suppress(SpecError):
        spec = spelled_out(kind.spec, spec)
    return [field.name for field in kind.fields if field.required and is_blank(spec.get(field.name))]


def settled(spec: Mapping[str, object]) -> dict[str, object]:
    """With a derived wheel and a data sheet's rating written in, so that neither moves when the duty is changed."""
    read, written = _read(spec), {name: value for name, value in spec.items() if name not in SHEET_FIELDS}
    if read.derived:
        written[read.derived.field] = read.derived.written
    if is_blank(spec.get("rated_power")) and (rated := getattr(read.spec, "rated_power", None)):
        written["rated_power"] = as_input(rated, "power")
    return written
