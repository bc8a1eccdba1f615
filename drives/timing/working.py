"""The working of a timing belt drive."""

from drives.analysis import Analysis, Detail
from drives.belt.friction import note_no_life, note_no_mass
from drives.belt.layout import (
    Layout,
    belt_sizes,
    lay_out,
    record_centrifugal,
    record_frequency,
    record_shaft_load,
    start_sheet,
)
from drives.figures import figure
from drives.names.wheels import check_fit
from drives.outline import Loop
from drives.overrides import catalog_step
from drives.sizes import Sizes
from drives.timing import profiles
from drives.timing.profiles import OPTIBELT
from drives.timing.rating import rate
from drives.timing.spec import TimingSpec
from drives.worksheet import Worksheet


def analyze(spec: TimingSpec) -> Analysis:
    profile = spec.profile
    sheet = start_sheet(spec, profile.name)
    width = sheet.given("Width", "b", spec.belt_width, "length")
    layout = _lay_out(sheet, spec)
    rate(sheet, spec, layout, width)
    _work_tensions(sheet, spec, layout, width)
    note_no_life(sheet, "timing belts")
    return sheet.finish("timing", f"{profile.name} timing belt", layout.outline)


def pitch_sizes(spec: TimingSpec) -> Sizes:
    teeth = spec.driver_teeth, spec.driven_teeth
    driver, driven = (float(profiles.pitch_diameter(spec.profile, count)) for count in teeth)
    return belt_sizes(spec, Loop(driver, driven, 0, False, *teeth), spec.belt_length)


def stock_item(spec: TimingSpec) -> tuple[str, int]:
    return spec.stock_name(_lay_out(Worksheet(), spec).length), spec.count


def _lay_out(sheet: Worksheet, spec: TimingSpec) -> Layout:
    profile, diameters = spec.profile, []
    check_fit(spec.wheels, (profile.name, profile.name.removesuffix("GT"), f"{profile.name}GT"), profile.name)
    sheet.given("Pitch", "p", profile.pitch, "length")
    for number, name, teeth in ((1, "Driver", spec.driver_teeth), (2, "Driven", spec.driven_teeth)):
        sheet.given(f"{name} teeth", f"N_{number}", teeth, "count")
        diameter, key = profiles.pitch_diameter(profile, teeth), f"{name.lower()}_diameter_m"
        formula = f"{{N_{number}}} × {{p}} / π"
        diameters.append(
            sheet.step(f"{name} pitch diameter", f"d_{number}", formula, diameter, "length", key=key)
        )
    if (length := spec.belt_length) is not None:
        sheet.given("Belt length", "L", length, "length", key="length_m")
    wheels = Loop(diameters[0], diameters[1], 0, False, spec.driver_teeth, spec.driven_teeth)
    layout = lay_out(sheet, spec, wheels, length, "part" if spec.belt.length else "length")

    pitches, name = layout.length / profile.pitch, spec.stock_name(layout.length)
    sheet.results.update(pitches=round(pitches), stock_name=name)
    sheet.details.append(Detail("Fitting", "Belt", f"{name}, with {round(pitches)} teeth"))
    if abs(pitches - round(pitches)) > 0.15:  # an inch belt's name rounds its length to 0.1 in
        sheet.warnings.append(
            f"A length of {figure(layout.length, 'length')} is {pitches:.1f} teeth; the nearest belt "
            f"made has {round(pitches)} and is {figure(round(pitches) * profile.pitch, 'length')} long"
        )
    return layout


def _work_tensions(sheet: Worksheet, spec: TimingSpec, layout: Layout, width: float) -> None:
    sheet.section = "Tensions"
    per_belt, share = spec.power / spec.count, profiles.tension_per_pull(spec.on_makers_basis)
    static = sheet.step(
        "Static tension", "T_s", f"{share} × {{H_nom}} / ({{z}} × {{V}})",
        profiles.static_tension(per_belt, layout.belt_speed, share), "force",
        "Ours: 1.2 times the tension that the load needs" if spec.on_makers_basis else OPTIBELT, key="static_tension_N",
    )  # fmt: skip
    sheet.results["new_tension_N"] = static
    deflection = layout.span * profiles.DEFLECTION_PER_SPAN
    sheet.step("Deflection", "q", "{s} / 50", deflection, "length", OPTIBELT, key="deflection_m")
    sheet.step(
        "Deflection force", "P", "{T_s} / 11" if spec.on_makers_basis else "{H_nom} / (20 × {z} × {V})",
        static * profiles.FORCE_PER_PULL / profiles.TENSION_PER_PULL, "force", OPTIBELT, key="deflection_force_N",
    )  # fmt: skip

    mass, centrifugal, least = spec.mass_per_length or spec.profile.mass_per_area * width, 0.0, "{ΔF}"
    if not mass:
        note_no_mass(sheet)
    else:
        if spec.profile.mass_per_area:
            catalog = spec.profile.mass_per_area * width
            catalog_step(
                sheet, "Belt mass", "m", catalog, spec.mass_per_length, "mass_per_length", spec.profile.source,
                formula=f"({spec.profile.mass_per_area / 1000:.7g} × {{b:mm}}) kg/m",
            )  # fmt: skip
        else:
            sheet.given("Belt mass", "m", mass, "mass_per_length")
        sheet.results["mass_kg_m"] = mass
        record_frequency(sheet, layout, static, mass)
        centrifugal, least = record_centrifugal(sheet, layout, mass), "{F_c} + {ΔF}"
    tight = sheet.step(
        "Tight side", "F_1", f"max({{T_s}} + {{ΔF}} / 2, {least})",
        profiles.tight_tension(static, layout.pull, centrifugal), "force", key="tight_N",
    )  # fmt: skip
    slack = sheet.step("Slack side", "F_2", "{F_1} − {ΔF}", tight - layout.pull, "force", key="slack_N")
    record_shaft_load(sheet, layout, tight, slack)
