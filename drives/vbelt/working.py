"""The working of a V-belt drive: geometry, rating and checks."""

import math
from functools import partial

from drives.analysis import Analysis, Assumption, Detail, Limit
from drives.belt.friction import note_no_life
from drives.belt.idlers import idler_factor, record_idler_factor
from drives.belt.layout import Layout, belt_sizes, check_capacity, lay_out, start_sheet
from drives.belt.rating import at_speed_formula, record_rated_point, rim_speed_limit
from drives.errors import SpecError
from drives.figures import figure
from drives.geometry import Numbers
from drives.outline import Loop
from drives.overrides import catalog_step, makers_rating
from drives.sizes import Sizes
from drives.units import DEGREE
from drives.vbelt import sheaves
from drives.vbelt.comparison import compare_methods
from drives.vbelt.life import work_life, work_makers_life
from drives.vbelt.seating import record_sheave, sheave_at
from drives.vbelt.sections import Section
from drives.vbelt.spec import METHODS, VBeltSpec, stock
from drives.vbelt.tensions import work_tensions
from drives.worksheet import Worksheet

CLASSICAL_SPEEDS = (5.0, 25.0)
LEAST_WRAP = 120 * DEGREE
MOST_BELTS = 10


def analyze(spec: VBeltSpec) -> Analysis:
    section, method = spec.section, spec.rated_by
    groove = sheaves.groove_for(section, method.groove_standard)
    sheet = start_sheet(spec, spec.belt.name)
    sheet.results["method"] = method.key if section.methods else None
    flat_wheel = _flat_wheel(spec)
    driver = _pitch_diameter(sheet, spec, groove, "Driver", flat_wheel)
    driven = _pitch_diameter(sheet, spec, groove, "Driven", flat_wheel)
    length = _pitch_length(sheet, spec)
    if spec.to_pitch_line:
        source = "π × (pitch − datum diameter) of the grooves"
        sheet.step("Datum line to pitch line, in length", "L_δ", "", spec.to_pitch_line, "length", source)
    layout = lay_out(
        sheet, spec, Loop(driver, driven, 0), length, "part" if spec.belt.named_length else "length"
    )

    sheet.section = "Rating"
    wrap_factor, rated = (_rate if section.methods else _rate_as_entered)(sheet, spec, layout)
    if rated is not None:
        check_capacity(sheet, spec, rated, "Add a belt, or fit larger sheaves or a stronger section")
    tensions = work_tensions(sheet, spec, layout, wrap_factor, rated)
    if rated is None or not spec.has_life_model:
        note_no_life(sheet, f"{section.name} belts")
    elif spec.on_makers_basis:
        work_makers_life(sheet, spec, layout, rated)
    else:
        work_life(sheet, spec, layout, *tensions)
    _check_practice(sheet, spec, layout)

    sheet.section = "Fitting"
    if section.methods:
        sheet.details.append(partial(compare_methods, spec, layout))
    sheaves.describe_sheaves(sheet, groove, layout, flat_wheel)
    sheaves.record_allowances(sheet, section, layout, by_length=method.key == "gb")
    sheet.details.append(partial(sheaves.describe_matching, section, layout.length))
    parts, noun = spec.count // spec.belt.ribs, "banded V-belt" if spec.belt.ribs > 1 else "V-belt"
    title = f"{parts} × {spec.belt.name} {noun}s" if parts > 1 else f"{spec.belt.name} {noun}"
    title += ", V-flat" * spec.v_flat + f", by the {method.label} method" * bool(section.methods)
    return sheet.finish("v", title, layout.outline)


def pitch_sizes(spec: VBeltSpec) -> Sizes:
    scrap, groove = Worksheet(), sheaves.groove_for(spec.section, spec.rated_by.groove_standard)
    driver, driven = (
        _pitch_diameter(scrap, spec, groove, one, _flat_wheel(spec)) for one in ("Driver", "Driven")
    )
    return belt_sizes(spec, Loop(driver, driven, 0), _pitch_length(scrap, spec))


def _flat_wheel(spec: VBeltSpec) -> str:
    if not spec.v_flat:
        return ""
    if spec.section.family != "classical" or not spec.rated_by.rates_v_flat:
        raise SpecError({"layout": "v-flat is rated only for classical belts, by the shigley or rma method"})
    return "Driver" if spec.driver_diameter > spec.driven_diameter else "Driven"


def _pitch_diameter(
    sheet: Worksheet, spec: VBeltSpec, groove: sheaves.Groove, wheel: str, flat_wheel: str
) -> float:
    written, number = (spec.driver_diameter, 1) if wheel == "Driver" else (spec.driven_diameter, 2)
    name, symbol, field = f"{wheel} pitch diameter", f"d_{number}", f"{wheel.lower()}_diameter"
    if sheave := sheave_at(spec, field):
        if wheel == flat_wheel:
            raise SpecError(
                {field: f"{sheave.number} has grooves, but the large pulley of a V-flat drive has none"}
            )
        basis, written, added = record_sheave(sheet, spec, sheave, field)
        source = f"{sheave.standard} groove"
    elif wheel == flat_wheel:
        basis, added, source = "face", spec.section.inside_to_pitch / math.pi, "Shigley problem 17-21"
    elif spec.diameter_basis == "pitch":
        return sheet.given(name, symbol, written, "length", key=f"{field}_m")
    else:
        basis, source = spec.diameter_basis, f"{groove.standard} groove"
        added = groove.to_pitch(basis)
    if written + added < 0.001:
        raise SpecError({field: f"is too small to hold a groove {figure(groove.depth, 'length')} deep"})
    sheet.given(f"{wheel} {basis} diameter", f"D_{number}", written, "length")
    sheet.step(f"{wheel}, {basis} to pitch", f"δ_{number}", "", added, "length", source)
    return sheet.step(
        name, symbol, f"{{D_{number}}} + {{δ_{number}}}", written + added, "length", key=f"{field}_m"
    )


def _pitch_length(sheet: Worksheet, spec: VBeltSpec) -> float | None:
    belt, line = spec.belt, "Datum" if spec.to_pitch_line else "Pitch"
    if belt.named_length is None:
        if spec.length is None:
            return None
        return sheet.given(f"{line} length", "L", spec.length, "length", key="length_m")
    length = spec.rated_by.pitch_length(belt.section, belt.named_length, belt.metric)
    if spec.length is not None and all(
        abs(spec.length / its - 1) > 0.002 for its in (length, belt.named_length)
    ):
        problem = (
            f"{figure(spec.length, 'length')} disagrees with {belt.name}, whose pitch length is "
            f"{figure(length, 'length')}; correct one, or leave this blank"
        )
        raise SpecError({"length": problem})
    if length == belt.named_length:
        return sheet.given(f"Length of {belt.name}", "L", length, "length", key="length_m")
    named = "Outside" if belt.section.family == "light" else "Inside"
    sheet.given(f"{named} length of {belt.name}", "L_i", belt.named_length, "length")
    source = "RMA datum lengths" if spec.rated_by is METHODS["rma"] else "Shigley Table 17-11"
    if belt.section.plain == "Z" or not belt.section.methods:
        source = "A usual catalog figure"
        sheet.assumptions.append(
            Assumption(
                "unconfirmed",
                f"The step from {named.lower()} to datum length for section {belt.section.name}",
            )
        )
    sheet.step(f"{named} to {line.lower()} length", "L_c", "", length - belt.named_length, "length", source)
    return sheet.step(f"{line} length", "L", "{L_i} + {L_c}", length, "length", key="length_m")


def _record_wrap_factor(sheet: Worksheet, spec: VBeltSpec, layout: Layout) -> float:
    method = spec.rated_by
    return sheet.step(
        "Wrap factor", "K_θ", method.wrap_formula(layout.wrap, spec.v_flat),
        method.wrap_factor(layout.wrap, spec.v_flat), "number", method.wrap_source,
    )  # fmt: skip


def _rate_as_entered(sheet: Worksheet, spec: VBeltSpec, layout: Layout) -> tuple[float, float | None]:
    return _record_wrap_factor(sheet, spec, layout), makers_rating(sheet, spec.belt.name, spec.rated_power)


def _rate(sheet: Worksheet, spec: VBeltSpec, layout: Layout) -> tuple[float, float]:
    """The wrap factor and the rated power per belt."""
    section, method = spec.section, spec.rated_by
    ratio = sheet.step("Speed ratio", "i", "{D} / {d}", layout.large / layout.small, "number")
    sheet.step("Bending constant", "K_b", "", section.durability.bending, "torque", "Shigley Table 17-16")
    at = method.nearest_rated(section, layout.small, layout.belt_speed)
    inside = record_rated_point(sheet, layout, at, method.source, method.largest_serves_larger)
    method.explain_rating(sheet, section, at, ratio)
    basic, symbol = method.basic_rating(section, layout.small, layout.belt_speed, ratio), "H_tab"
    if not inside:
        sheet.step("Catalog mass", "m_0", "", method.mass(section), "mass_per_length", method.mass_source)
        bending = "{V} × {K_b} × max(0, 1 / {d} − 1 / {d_r})"
        formula, symbol = f"max(0, {at_speed_formula('H_tab', 'm_0')} − {bending})", "H_b"
        sheet.step("Rating at this size and speed", symbol, formula, basic, "power")
    wrap_factor = _record_wrap_factor(sheet, spec, layout)
    length_factor = method.length_factor(section, layout.length)
    sheet.step("Length factor", "K_L", "", length_factor, "number", method.length_source)
    idlers, basic = record_idler_factor(sheet, len(spec.idlers)), basic * idler_factor(len(spec.idlers))
    rated = catalog_step(
        sheet, "Rated power per belt", "H_a", wrap_factor * length_factor * basic, spec.rated_power, "power",
        f"{method.label} method", formula=f"{idlers}{{K_θ}} × {{K_L}} × {{{symbol}}}", key="rated_W",
    )  # fmt: skip
    smallest = method.smallest_sheave(section)
    sheet.check(
        "Small sheave", layout.small, "≥", smallest, "length",
        otherwise="fail" if layout.small < at.diameter * (1 - 1e-9) else "warn",
        note="A smaller sheave than this shortens the belt's life sharply",
    )  # fmt: skip
    _warn_of_factors(sheet, spec, layout)
    return wrap_factor, rated


def _warn_of_factors(sheet: Worksheet, spec: VBeltSpec, layout: Layout) -> None:
    method = spec.rated_by
    if layout.wrap < method.least_wrap:
        sheet.warnings.append(
            f"The wrap factors end at {figure(method.least_wrap, 'angle')}; "
            "below that, the factor was taken to fall to zero with the wrap"
        )
        sheet.assumptions.append(Assumption("estimated", "The wrap factor, below its table"))
    belts = stock(method.key, spec.section.name)
    names = list(belts)
    # Metric sizes count 25 mm to the inch.
    if not 0.98 * belts[names[0]] <= layout.length <= 1.001 * belts[names[-1]]:
        sheet.warnings.append(
            f"The length factors cover {names[0]} to {names[-1]}, and a belt of "
            f"{figure(layout.length, 'length')} is outside them; check the belt's size"
        )
        sheet.assumptions.append(Assumption("estimated", "The length factor, outside its table"))
    if spec.belt.named_length is None:
        nearest = min(names, key=lambda name: abs(belts[name] - layout.length))
        text = f"{nearest}, with a pitch length of {figure(belts[nearest], 'length')}"
        sheet.details.append(Detail("Fitting", "Nearest stock belt", text))


def practice_limits(
    section: Section, small: Numbers, large: Numbers, center: Numbers, wrap: Numbers, speed: Numbers
) -> list[Limit]:
    speeds, (slowest, fastest) = [rim_speed_limit(speed)], CLASSICAL_SPEEDS
    if section.family == "classical":
        speeds = [
            Limit("Minimum belt speed", speed, "≥", slowest, "velocity", "warn",
                  "Slow belts need high tension; larger sheaves or a chain suit better"),
            Limit("Maximum belt speed", speed, "≤", fastest, "velocity", "warn",
                  "Centrifugal tension takes much of the belt's strength"),
        ]  # fmt: skip
    return [
        *speeds,
        Limit("Minimum center distance", center, "≥", large, "length", "warn",
              "Short centers cost wrap and flex the belt more often"),
        Limit("Maximum center distance", center, "≤", 3 * (large + small), "length", "warn",
              "The slack side of a long drive whips"),
        Limit("Wrap", wrap, "≥", LEAST_WRAP, "angle", "warn", "Lengthen the centers or lower the ratio"),
    ]  # fmt: skip


def _check_practice(sheet: Worksheet, spec: VBeltSpec, layout: Layout) -> None:
    sizes = layout.small, layout.large, layout.center
    sheet.hold(*practice_limits(spec.section, *sizes, layout.wrap, layout.belt_speed))
    note = "So many belts do not share the load evenly; use a larger section"
    sheet.check("Belts", spec.count, "≤", MOST_BELTS, "count", otherwise="warn", note=note)
