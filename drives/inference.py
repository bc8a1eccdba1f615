"""A wheel that is left blank follows from the driven speed, or from the length and the center distance."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import msgspec

from drives.analysis import Analysis, Assumption
from drives.errors import InputError, SpecError
from drives.figures import as_input, figure
from drives.loop_spec import LoopSpec
from drives.names.wheels import WHEELS, Sheave, wheel_in
from drives.route import sizes_that_fit
from drives.sizes import Sizes
from drives.spec import Field, fields_by_name, is_blank, read_inputs, spelled_out
from drives.two_speed import check_nameplate
from drives.wheel_formula import with_ratio_formula

_SPEED_DOUBT = 0.03  # slip, and a speed read off a plate
_LENGTH_DOUBT = 0.01  # a belt's tolerance and stretch, and a tape measure
_PAST_RANGE = 0.05  # how far a variable sheave may seem to be set beyond its range
Written = Mapping[str, object]
Looped = TypeVar("Looped", bound=LoopSpec)


class Derived(NamedTuple):
    field: str
    size: float  # as the field holds it
    doubt: float  # how far out it may be
    source: str
    speed_ratio: float | None = None  # driven over driver, if it follows from that

    @property
    def written(self) -> str:
        return str(round(self.size)) if self.field.endswith("teeth") else as_input(self.size, "length")


class Inference(Generic[Looped]):
    """For one written spec. `measure` gives the pitch sizes of a whole spec of its kind."""

    def __init__(self, inputs: type[Looped], measure: Callable[[Looped], Sizes], written: Written) -> None:
        self.inputs, self.measure, self.written = inputs, measure, written
        self.fields = fields_by_name(inputs)
        wheels = [name for name in WHEELS if name in self.fields]
        self.blank = [name for name in wheels if not self.has(name)]
        self.variable = [name for name in wheels if is_variable(name, written.get(name))]

    def has(self, name: str) -> bool:
        return not (is_blank(self.written.get(name)) and is_blank(self._spelled_out.get(name)))

    @cached_property
    def _spelled_out(self) -> Written:
        with suppress(SpecError):  # reported when it is read
            return spelled_out(self.inputs, self.written)
        return self.written

    def missing(self) -> list[str]:
        """The fields that must still be given."""
        lacking = {name for name, field in self.fields.items() if field.required and not self.has(name)}
        has_length = any(map(self.has, ("length", "pitches")))
        with suppress(InputError):  # reported when it is read
            has_length = has_length or self.measure(self._stand_in()).length is not None
        lacking |= set(self._also_required())
        if not (has_length or self.has("center_distance")):
            lacking.add("center_distance")
        if self.variable and not self.has("driven_speed"):
            lacking.add("driven_speed")
        if self.has("driven_speed") and not self.variable:
            lacking -= set(self.blank[-1:])
        elif len(self.blank) == 1 and not self.variable and has_length and self.has("center_distance"):
            lacking -= set(self.blank)
        return [name for name in self.fields if name in lacking]

    def _also_required(self) -> list[str]:
        """A width, unless the part's name gives it."""
        try:
            getattr(self._stand_in(), "belt_width", None)
        except SpecError as error:
            return [name for name, fault in error.problems.items() if fault == "is required"]
        return []

    def _stand_in(self) -> Looped:
        """Good only for reading the part: all else that it needs is made up."""
        names = ("part", "basis", "method", "width", "thickness", "length", "pitches")
        given = {
            name: self.written[name]
            for name in names
            if name in self.fields and not is_blank(self.written.get(name))
        }
        named = {name for name in self._spelled_out if is_blank(self.written.get(name)) and self.has(name)}
        made_up = {
            name: _any_value(field)
            for name, field in self.fields.items()
            if field.required and name not in named
        }
        return read_inputs(self.inputs, made_up | given)

    def read(self, ignore: Iterable[str]) -> tuple[Looped, Derived | None]:
        spec, derived = self._read(ignore)
        check_nameplate(spec.power, spec.speed, self.written)
        return spec, derived

    def _read(self, ignore: Iterable[str]) -> tuple[Looped, Derived | None]:
        unknown = self.blank + self.variable
        if len(unknown) != 1 or (self.variable and not self.has("driven_speed")):
            return read_inputs(self.inputs, self.written, ignore), None  # which asks for what it lacks
        field = self.fields[unknown[0]]
        problem = "is required, unless driven_speed is given, or both the length and center_distance"
        lacking = {field.name: problem} if field.name in self.missing() else {}
        try:
            spec = read_inputs(self.inputs, {**self.written, field.name: _any_value(field)}, ignore)
        except SpecError as error:
            raise SpecError(error.problems | lacking) from None
        if lacking:
            self.measure(spec)  # which names a part that is not known
            raise SpecError(lacking)
        derived = self._from_speed(spec, field) if spec.driven_speed else self._from_length(spec, field)
        spec = with_wheel(spec, field.name, derived.size)
        return spec, self._within_range(spec, derived) if self.variable else derived

    def _from_speed(self, spec: Looped, field: Field) -> Derived:
        own, speed = _place_of(field.name), spec.driven_speed or 0
        ratio, size = spec.speed / speed if own else speed / spec.speed, float(getattr(spec, field.name))
        # A diameter is written a little off the pitch line, by a step that may depend on which wheel is the larger.
        for _ in range(3):
            wheels = self.measure(with_wheel(spec, field.name, size)).wheels
            this, other = (wheels[place].teeth or wheels[place].diameter for place in (own, 1 - own))
            size = _as_held(field, size + other * ratio - this)
            if not (field.minimum or 0) <= size <= field.maximum:
                wheel = figure(size, field.dimension or "number")
                problem = (
                    f"would make the {field.label.lower()} {wheel}; check both speeds and the other wheel"
                )
                raise SpecError({"driven_speed": problem})
        source = f"the driven speed of {figure(speed, 'rotation')}"
        return Derived(field.name, size, _SPEED_DOUBT * size, source, speed / spec.speed)

    def _from_length(self, spec: Looped, field: Field) -> Derived:
        center, length = getattr(spec, "center_distance", 0), self.measure(spec).length or 0

        def excess(size: float) -> float | None:
            with suppress(SpecError):  # too small for a groove
                around = self.measure(with_wheel(spec, field.name, size, exact=True)).length_at(center)
                return None if around is None else around - length
            return None

        found = sizes_that_fit(excess, field.minimum or 0, field.maximum)
        source = f"a length of {figure(length, 'length', 4)} on centers of {figure(center, 'length', 4)}"
        if len(found) != 1:
            problem = (
                f"{'more than one' if found else 'no'} wheel fits {source}; correct them, or give its size"
            )
            raise SpecError({field.name if found else "center_distance": problem})
        size = _as_held(field, found[0])
        wheel = self.measure(with_wheel(spec, field.name, size)).wheels[_place_of(field.name)]
        doubt = 2 * _LENGTH_DOUBT * length / math.pi
        return Derived(field.name, size, doubt * (size / wheel.diameter if wheel.teeth else 1), source)

    def _within_range(self, spec: Looped, derived: Derived) -> Derived:
        from drives.vbelt.seating import pitch_range  # only V-belts run in sheaves
        from drives.vbelt.spec import VBeltSpec

        sheave = wheel_in(derived.field, self.written[derived.field])
        if not (isinstance(spec, VBeltSpec) and isinstance(sheave, Sheave)):
            raise SpecError({derived.field: "is a V-belt sheave; give the diameter that this belt runs on"})
        least, most = pitch_range(spec, sheave, derived.field)
        pitch = self.measure(spec).wheels[_place_of(derived.field)].diameter
        span = f"{sheave.number} can be set from about {figure(least, 'length')} to {figure(most, 'length')}"
        if not (1 - _PAST_RANGE) * least <= pitch <= (1 + _PAST_RANGE) * most:
            problem = (
                f"{span}, but the driven speed needs a pitch diameter of {figure(pitch, 'length')}; "
                "check both speeds and the other sheave, or give the diameter that it is set to"
            )
            raise SpecError({derived.field: problem})
        return derived._replace(source=f"{derived.source} ({span}, by unconfirmed catalog figures)")


def is_variable(name: str, value: object) -> bool:
    with suppress(InputError):  # reported when it is read
        return isinstance(wheel := wheel_in(name, value), Sheave) and wheel.is_variable
    return False


def _place_of(name: str) -> int:
    return int(name.startswith("driven"))


def _any_value(field: Field) -> str:
    if field.dimension is None:
        return "unknown"
    return "20" if field.dimension == "count" else as_input(min(field.maximum, 1.0) / 2, field.dimension)


def _as_held(field: Field, size: float) -> float:
    return round(size) if field.dimension == "count" else size


def with_wheel(spec: Looped, name: str, size: float, exact: bool = False) -> Looped:
    """Unless `exact`, teeth are whole."""
    change: dict[str, Any] = {name: round(size) if name.endswith("teeth") and not exact else size}
    return replace(spec, **change)


def with_derivation(analysis: Analysis, derived: Derived) -> Analysis:
    """Moves the wheel from what was given to the working, and marks it as an estimate."""
    wheel, _, measure = derived.field.capitalize().partition("_")
    given = next(one for one in analysis.givens if one.name.startswith(wheel) and one.name.endswith(measure))
    step = msgspec.structs.replace(
        given, name=f"{given.name}, derived", source=f"From {derived.source}", section="Geometry"
    )
    if derived.speed_ratio:
        step = with_ratio_formula(step, analysis, derived.speed_ratio)
    size = figure(given.value, given.dimension)
    doubt = figure(max(derived.doubt, 1) if measure == "teeth" else derived.doubt, given.dimension, 2)
    text = (
        f"{given.name}: {size}, give or take {doubt}, follows from {derived.source}; "
        f"{'count them' if measure == 'teeth' else 'measure it'} to be sure"
    )
    return replace(
        analysis,
        givens=tuple(one for one in analysis.givens if one is not given),
        steps=(step, *analysis.steps),
        results=analysis.results | {"derived": derived.field},
        assumptions=(Assumption("estimated", text, weakens_life=True), *analysis.assumptions),
    )


def capacity_doubt(
    analyze: Callable[[Looped], Analysis], spec: Looped, derived: Derived, sizes: Sizes
) -> float:
    """How many times more it could carry, were the wheel as large as the estimate allows."""
    freed: dict[str, Any] = {"center_distance": None} if sizes.length else {}
    larger = replace(with_wheel(spec, derived.field, derived.size + derived.doubt), **freed)
    with suppress(SpecError):
        at_most, estimated = (analyze(one).number("capacity_W") for one in (larger, spec))
        if at_most and estimated:
            return max(1.0, at_most / estimated)
    return 1.0
