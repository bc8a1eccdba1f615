"""A plant's own part: its name, and a rating that its data sheet gives for one wheel and speed."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from drives.analysis import Analysis, Assumption, Detail
from drives.deferred import Deferred
from drives.errors import SpecError
from drives.figures import figure
from drives.loop_spec import LoopSpec
from drives.outline import Loop
from drives.spec import Spec, entry, fields_of, read_inputs

_SAME_WHEEL, _SAME_SPEED = (
    0.98,
    1.05,
)  # with no catalog to go by, how far from its wheel and speed a rating holds
AnySpec = TypeVar("AnySpec", bound=Spec)


@dataclass(frozen=True, kw_only=True)
class DataSheet:
    """These keys stand beside those of a spec, whose `part` is then the catalog part that it is like."""

    own_part: str = entry("Own part", default="")
    data_sheet: str = entry("Data sheet", default="")
    sheet_power: float | None = entry(
        "Rated power", "power", default=None, maximum=1e8,
        help="For one belt or strand, on two equal wheels. Give the speed and the wheel that it is for",
    )  # fmt: skip
    sheet_speed: float | None = entry("Rated at speed", "rotation", default=None, maximum=2e4)
    sheet_diameter: float | None = entry(
        "Rated on pitch diameter", "length", default=None, minimum=0.001, maximum=20
    )
    sheet_teeth: int | None = entry("Rated on teeth", "count", default=None, minimum=6, maximum=500)

    @property
    def point(self) -> str:
        wheel = (
            f"{self.sheet_teeth} teeth" if self.sheet_teeth else figure(self.sheet_diameter or 0, "length")
        )
        return f"{figure(self.sheet_power or 0, 'power')} on {wheel} at {figure(self.sheet_speed or 0, 'rotation')}"


SHEET_FIELDS = {field.name: field for field in fields_of(DataSheet)}
_NO_SHEET = DataSheet()


def read_sheet(written: Mapping[str, object]) -> DataSheet:
    given = {name: written[name] for name in SHEET_FIELDS if name in written}
    sheet = read_inputs(DataSheet, given) if given else _NO_SHEET
    if sheet.sheet_power and not (sheet.sheet_speed and (sheet.sheet_diameter or sheet.sheet_teeth)):
        raise SpecError({"sheet_power": "holds for one speed and one wheel; give both"})
    return sheet


def with_sheet_rating(
    spec: AnySpec, sheet: DataSheet, analyze: Callable[[AnySpec], Analysis]
) -> tuple[AnySpec, Assumption | None]:
    """The spec with the `rated_power` that the sheet gives on this drive, unless the drive has its own."""
    if not (sheet.sheet_power and isinstance(spec, LoopSpec) and getattr(spec, "rated_power", 0) is None):
        return spec, None
    plain = _changed(spec, life_goal=None)
    here, there = analyze(plain), None
    with suppress(SpecError):  # it is too short for two such wheels
        there = analyze(_on_rated_wheels(plain, sheet, here)).number("rated_W")
    said = f"The data sheet rates {sheet.own_part} at {sheet.point}"
    if there and (catalog := here.number("rated_W")):
        gain = sheet.sheet_power - there
        rated = catalog + gain * (min(1, catalog / there) if gain > 0 else catalog / there)
        text = (
            f"{said}, where the catalog gives {figure(there, 'power')}. It was carried to this drive along the "
            "catalog's ratings, and its lead over them was not let grow (ours)"
        )
    elif share := _share_without_catalog(spec, sheet, here):
        rated, text = (
            sheet.sheet_power * share,
            f"{said}; it was reduced in step with any lesser speed or wrap (ours)",
        )
    else:
        text = (
            f"{said}, which was not used: this drive has a smaller wheel, a higher speed or idlers. "
            "Enter the maker's rated_power for this drive"
        )
        return spec, Assumption("unconfirmed", text, weakens_life=True)
    return _changed(spec, rated_power=rated), Assumption("estimated", text)


def _changed(spec: AnySpec, **values: Any) -> AnySpec:
    """Leaves out what its kind does not have."""
    return replace(spec, **{name: value for name, value in values.items() if hasattr(spec, name)})


def _on_rated_wheels(spec: AnySpec, sheet: DataSheet, here: Analysis) -> AnySpec:
    teeth, diameter, pitches = sheet.sheet_teeth, sheet.sheet_diameter, here.results.get("pitches")
    if (teeth if hasattr(spec, "driver_teeth") else diameter) is None:
        raise SpecError({"sheet_power": "is for a wheel of another kind"})
    return _changed(
        spec, speed=sheet.sheet_speed, driven_speed=None, idlers=(), wheels={}, center_distance=None,
        driver_teeth=teeth, driven_teeth=teeth, driver_diameter=diameter, driven_diameter=diameter,
        diameter_basis="pitch", layout="open", length=here.number("length_m"), pitches=pitches,
    )  # fmt: skip


def _share_without_catalog(spec: LoopSpec, sheet: DataSheet, here: Analysis) -> float:
    loop = here.outline
    if not isinstance(loop, Loop) or loop.route:
        return 0
    size = min(loop.driver_teeth or loop.driver_diameter, loop.driven_teeth or loop.driven_diameter)
    size /= (sheet.sheet_teeth if loop.driver_teeth else sheet.sheet_diameter) or float("inf")
    speed = spec.speed * max(1, loop.speed_ratio) / (sheet.sheet_speed or 1)
    if size < _SAME_WHEEL or speed * size > _SAME_SPEED:
        return 0
    return min(1, speed * size) * min(1, (here.number("wrap_small_rad") or 0) / math.pi)


def with_own_name(analysis: Analysis, sheet: DataSheet, like: str, rating: Assumption | None) -> Analysis:
    source = f"its data sheet, “{sheet.data_sheet}”"
    text = (
        f"{sheet.own_part} is the plant's own part. It is worked as {like}, but for the figures from {source}"
    )
    return replace(
        analysis,
        title=f"{sheet.own_part}, as {analysis.title}",
        results=analysis.results | {"own_part": sheet.own_part, "data_sheet": sheet.data_sheet},
        assumptions=(Assumption("overridden", text), *filter(None, [rating]), *analysis.assumptions),
        details=Deferred(lambda: (Detail("Part", "Data sheet", sheet.data_sheet), *analysis.details)),
    )
