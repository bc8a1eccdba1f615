"""A drive's description: frozen, validated, in SI.

Each kind declares its own dataclass with `entry`. Forms, register columns and the API are built from
those declarations.
"""

import dataclasses
import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple, TypeVar

from drives.errors import InputError, SpecError
from drives.figures import figure
from drives.names import read_name
from drives.names.filling import filled_in
from drives.names.wheels import WHEELS, Sheave, Sprocket, wheel_in
from drives.schedule import weekly_hours
from drives.two_speed import read_one_or_two
from drives.units import Dimension, parse_quantity, split_quantity

# Far beyond any real drive, and near enough to 1 that no formula overflows.
_SMALLEST, _LARGEST = 1e-7, 1e12
_REQUIRED = object()
_BLANK = re.compile(r"#?n[/.]?a\.?|[-‐‑–—−]*|\?+|tb[cd]|not applicable", re.IGNORECASE)
BASIS_NAMES = {"textbook": "the textbook basis", "makers": "the makers' basis"}
BASES = tuple(BASIS_NAMES)


class LifeGoal(NamedTuple):
    """Passes or bends, or else hours."""

    passes: float | None = None
    hours: float | None = None


@dataclass(frozen=True)
class Field:
    """How one input is read and offered. Without a dimension it is text."""

    name: str
    label: str
    dimension: Dimension | None = None
    default: Any = _REQUIRED
    choices: tuple[str, ...] = ()
    help: str = ""
    minimum: float | None = None  # unless set, anything above zero
    maximum: float = _LARGEST
    advanced: bool = False  # overrides and rare inputs, which a form folds away
    implied_unit: str = ""  # of a bare number, where the name or the label already gives it
    is_life_goal: bool = False  # read as a `LifeGoal`
    makers_only: bool = False  # the textbook basis has no use for it
    two_speeds: bool = False  # it may hold both figures of a two-speed motor
    reader: Callable[[object], object] | None = None  # for what is neither text nor a quantity

    def __hash__(self) -> int:
        return hash(self.name)  # far quicker than all its fields, for `_remembered`

    @property
    def required(self) -> bool:
        return self.default is _REQUIRED

    def read(self, value: object) -> Any:
        if self.reader:
            return self.reader(value)
        return _remembered(self, value) if isinstance(value, str) else self._read(value)

    def _read(self, value: object) -> Any:
        if self.is_life_goal:
            return self._read_life_goal(value)
        if self.dimension is None:
            return self._read_text(value)
        if self.two_speeds:
            return read_one_or_two(value, dataclasses.replace(self, two_speeds=False).read)
        number = self._bounded(self._read_quantity(value, self.dimension), self.dimension, value)
        return round(number) if self.dimension == "count" else number

    def _read_quantity(self, value: object, dimension: Dimension) -> float:
        if wheel := wheel_in(self.name, value):
            return wheel.diameter if isinstance(wheel, Sheave) else wheel.teeth
        if str(value).strip() in ("0", "0.0"):
            return 0.0  # in any unit
        if self.name == "efficiency" and str(value).rstrip().endswith("%"):
            return parse_quantity(value, "percent")
        if self.name == "weekly_hours":
            if isinstance(value, str) and (hours := weekly_hours(value)) is not None:
                return hours
            value = re.sub(r"(?i) ?(/|per ) ?(week|wk)$", "", str(value).strip())
        if self.implied_unit and not split_quantity(str(value))[1]:
            value = f"{value} {self.implied_unit}"
        return parse_quantity(value, dimension)

    def _read_life_goal(self, value: object) -> LifeGoal:
        if isinstance(value, str) and split_quantity(value)[1]:
            return LifeGoal(hours=self._bounded(parse_quantity(value, "hours"), "hours", value))
        return LifeGoal(passes=self._bounded(parse_quantity(value, "number"), "number", value))

    def _read_text(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise InputError("must be text")
        text = " ".join(str(value).split())
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
            raise InputError("holds a control character")
        if not self.choices:
            return text
        wanted = _loose(text).removesuffix("steel") if self.name == "material" else _loose(text)
        for choice in self.choices:
            if _loose(choice) == wanted:
                return choice
        raise InputError(f"“{text}” is not one of {', '.join(self.choices)}")

    def _bounded(self, number: float, dimension: Dimension, written: object) -> float:
        if self.minimum is None and number < _SMALLEST:
            raise InputError(f"must be greater than zero, not {written}")
        if self.minimum is not None and number < self.minimum:
            raise InputError(f"must be at least {figure(self.minimum, dimension)}, not {written}")
        if number > self.maximum:
            raise InputError(f"must be at most {figure(self.maximum, dimension)}, not {written}")
        return number


@lru_cache(maxsize=4096)
def _remembered(field: Field, text: str) -> Any:
    """A register repeats its values, and each is read several times on its way to being rated."""
    return field._read(text)


def _loose(text: str) -> str:
    return "".join(letter for letter in text.casefold() if letter not in " -_")


def entry(label: str, dimension: Dimension | None = None, *, default: Any = MISSING, **options: Any) -> Any:
    """Declares a dataclass field as an input. `options` are those of `Field`."""
    return dataclasses.field(default=default, metadata={"label": label, "dimension": dimension, **options})


def life_goal_entry(help: str, advanced: bool = False) -> Any:
    return entry("Life goal", default=None, help=help, advanced=advanced, is_life_goal=True)


def _declared(inputs: type) -> tuple[Field, ...]:
    return tuple(
        Field(
            name=field.name,
            default=_REQUIRED if field.default is MISSING else field.default,
            **field.metadata,
        )
        for field in dataclasses.fields(inputs)
        if field.metadata
    )


fields_of: Callable[[type], tuple[Field, ...]] = cache(_declared)
fields_by_name: Callable[[type], dict[str, Field]] = cache(lambda of: {f.name: f for f in fields_of(of)})


def is_blank(value: object) -> bool:
    """Empty, or a mark such as N/A or a dash."""
    if isinstance(value, str):
        return not value or (not value[0].isdigit() and bool(_BLANK.fullmatch(value.strip())))
    return value is None or value == []


def spelled_out(inputs: "type[Spec]", written: Mapping[str, object]) -> dict[str, object]:
    """With the part in its one spelling, and the count and whatever else its name gives in their own fields."""
    part = written.get("part")
    if is_blank(part) or not isinstance(part, str) or not (name := read_name(part, inputs.kind_key)).kind:
        return dict(written)
    given = {field: value for field, value in written.items() if not is_blank(value)}
    return {**written, **filled_in(given, name, fields_by_name(inputs))}


Inputs = TypeVar("Inputs")


def read_inputs(inputs: type[Inputs], written: Mapping[str, object], ignore: Iterable[str] = ()) -> Inputs:
    """Builds a dataclass declared with `entry` from written values, reporting every fault at once."""
    fields, values, problems = fields_by_name(inputs), {}, {}
    if issubclass(inputs, Spec) and inputs.kind_key:
        try:
            written = spelled_out(inputs, written)
        except SpecError as error:
            problems = error.problems
    for name in sorted(written.keys() - fields.keys() - set(ignore)):
        near = difflib.get_close_matches(name, fields, n=1)
        problems[name] = "is not a known field" + (f"; did you mean {near[0]}?" if near else "")
    for name, field in fields.items():
        if name in written and not is_blank(written[name]):
            try:
                values[name] = field.read(written[name])
            except InputError as error:
                problems[name] = str(error)
        elif field.required:
            problems[name] = "is required"
    if problems:
        raise SpecError(problems)
    if issubclass(inputs, Spec):
        values["wheels"] = {
            name: one for name in values if name in WHEELS and (one := wheel_in(name, written[name]))
        }
    return inputs(**values)


@dataclass(frozen=True, kw_only=True)
class Spec:
    """What every kind has."""

    kind_key: ClassVar[str] = ""  # whose names its part is read as
    # The sheaves and sprockets that were given by number, by the field that held each.
    wheels: Mapping[str, Sheave | Sprocket] = dataclasses.field(default_factory=dict, compare=False)

    part: str = entry("Part")
    power: float | None = entry("Power", "power", default=None, help="Nameplate, at the driver")
    speed: float | None = entry("Speed", "rotation", default=None, help="Nameplate, at the driver")
    service_factor: float = entry("Service factor", "number", default=1.0, minimum=0.5, maximum=10)
    design_factor: float = entry("Design factor", "number", default=1.0, minimum=0.5, maximum=20)
    efficiency: float = entry("Efficiency", "number", default=1.0, minimum=0.1, maximum=1, advanced=True)
    # Blank, not "textbook", so that a form never pins a drive to a basis that nobody chose.
    basis: str = entry(
        "Basis",
        default="",
        choices=BASES,
        advanced=True,
        help="Unless chosen, the plant's, or else the textbook's",
    )

    @property
    def on_makers_basis(self) -> bool:
        return self.basis == "makers"

    @property
    def load_factor(self) -> float:
        """What multiplies a load before it is held against the capacity."""
        return self.service_factor


@dataclass(frozen=True, kw_only=True)
class PowerSpec(Spec):
    """A belt or chain, which carries power from one shaft to another."""

    power: float = entry("Power", "power", help="Nameplate, at the driver", maximum=1e8)
    speed: float = entry("Speed", "rotation", help="Nameplate, at the driver", maximum=2e4)

    @property
    def design_power(self) -> float:
        return self.power * self.service_factor * self.design_factor / self.efficiency
