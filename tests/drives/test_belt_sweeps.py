"""Every belt, over and far beyond its range: a sound answer or a refusal, and never a silent guess."""

import itertools
import json
import math

import numpy as np
import pytest

from drives import SpecError
from drives.kinds import kind_named
from drives.service import Duty, Setting
from drives.spec import read_inputs
from drives.timing import profiles
from drives.units import INCH, RPM
from drives.vbelt.sections import sections
from drives.vbelt.spec import METHODS, stock
from tests.drives.belts import DRIVES, example, warnings_of
from tests.drives.formulas import assert_formulas_hold

pytestmark = pytest.mark.filterwarnings("error")
RATED = [(method, name) for name, section in sections().items() for method in section.methods]
SPEEDS = (5, 1450, 30_000)


def assert_sound(spec):
    kind = kind_named(spec["kind"])
    parsed = read_inputs(kind.spec, spec, ignore=["kind"])
    analysis = kind.analyze(parsed)
    json.dumps(analysis.as_json(), allow_nan=False)
    assert all(math.isfinite(step.value) for step in analysis.steps), spec
    assert all(value >= 0 for key, value in analysis.results.items() if key[-2:] in ("_W", "_N") and value)
    assert_formulas_hold(analysis)
    if analysis.results["rated_W"] == 0:
        assert analysis.verdict == "fail"

    service = kind.service(parsed, analysis, Setting(kind.tensioning))
    speed, load = service.nameplate
    assert service.capacity(speed) == pytest.approx(analysis.results["capacity_W"])
    assert service.capacity(0) == 0
    assert 0 <= service.capacity(3 * speed) < math.inf
    for peak in (Duty(speed, load), Duty(speed / 3, 5 * load), Duty(0, 0)):
        band = service.bands(peak)["tension"]
        limits = [limit for limit in (band.low, band.target, band.high) if limit is not None]
        assert limits == sorted(limits)
    assert all(math.isfinite(row.target) for row in service.card().rows)
    assert kind.family(parsed)
    assert kind.stock_item(parsed)[1] == parsed.count
    return analysis


def pulleys(small, ratio, apart=1.5):
    sizes = {"driver_diameter": small, "driven_diameter": small * ratio}
    sizes["center_distance"] = apart * small * (1 + ratio) / 2
    return {name: f"{size} m" for name, size in sizes.items()}


@pytest.mark.parametrize(("method", "section"), RATED)
def test_v_belts(method, section):
    smallest = METHODS[method].smallest_sheave(sections()[section])
    for size, (ratio, apart), rpm in itertools.product((0.3, 1.2, 6), ((1, 4), (6, 1.01)), SPEEDS):
        drive = {"kind": "v", "part": section, "method": method, "power": "5 kW", "speed": f"{rpm} rpm"}
        analysis = assert_sound(drive | pulleys(size * smallest, ratio, apart))
        if size < 1 or rpm != 1450:
            assert "The published ratings" in warnings_of(analysis)


@pytest.mark.parametrize(("method", "section"), RATED)
def test_v_belt_ratings_are_continued_on_the_safe_side(method, section):
    method, section = METHODS[method], sections()[section]
    diameters = method.smallest_sheave(section) * np.geomspace(0.2, 8, 60)[:, None]
    speeds = np.geomspace(0.01, 200, 200)
    ratings = method.basic_rating(section, diameters, speeds, 2.0)
    edge = method.nearest_rated(section, diameters, speeds)
    at_edge = method.published_rating(section, edge, 2.0)
    assert ratings.shape == (60, 200)
    assert (ratings >= 0).all()
    assert (ratings <= at_edge * np.minimum(speeds / edge.belt_speed, 1) * (1 + 1e-9)).all()
    assert not ratings[:, -1].any()


@pytest.mark.parametrize("kind", ["flat", "round", "metal"])
def test_flat_round_and_metal_belts(kind):
    sized = {"flat": {"width": "100 mm"}, "round": {}, "metal": {"width": "50 mm", "thickness": "0.1 mm"}}[
        kind
    ]
    layouts = itertools.cycle(("open",) if kind == "metal" else ("open", "crossed"))
    for part, small, rpm in itertools.product(kind_named(kind).parts(), (0.005, 0.1, 1.5), SPEEDS):
        drive = {"kind": kind, "part": part, "power": "1 kW", "speed": f"{rpm} rpm", "layout": next(layouts)}
        analysis = assert_sound(drive | sized | pulleys(small, 3))
        assert small > 0.005 or analysis.verdict == "fail"


@pytest.mark.parametrize("profile", profiles.profiles().values(), ids=profiles.profiles())
def test_timing_belts(profile):
    for teeth, ratio, rpm in itertools.product((6, 32, 150), (1, 6), SPEEDS):
        drive = {"kind": "timing", "part": profile.name, "power": "1 kW", "speed": f"{rpm} rpm"}
        drive |= {"driver_teeth": teeth, "driven_teeth": teeth * ratio, "width": f"{profile.widths[1]} m"}
        analysis = assert_sound(drive | {"center_distance": f"{teeth * (1 + ratio) * profile.pitch / 6} m"})
        if profile.grid and (teeth != 32 or rpm != 1450):
            assert "The published ratings" in warnings_of(analysis)


@pytest.mark.parametrize("spec", DRIVES.values(), ids=DRIVES)
def test_every_field_at_its_extremes(spec):
    units = {
        "length": "m",
        "power": "W",
        "rotation": "rad/s",
        "mass_per_length": "kg/m",
        "force_per_width": "N/m",
    }
    answered = 0
    for field in kind_named(spec["kind"]).fields:
        for value in (field.minimum or 1e-7, field.maximum) if field.dimension else ():
            try:
                assert_sound(spec | {field.name: f"{value} {units.get(field.dimension, '')}"})
                answered += 1
            except SpecError:
                continue
    assert answered > 10


def test_every_stock_v_belt_is_read_back_at_its_length():
    for method, section in RATED:
        for part, length in stock(method, section).items():
            spec = read_inputs(
                kind_named("v").spec, example("v-si-example", part=part, method=method), ["kind"]
            )
            read = spec.rated_by.pitch_length(spec.section, spec.belt.named_length, spec.belt.metric)
            assert read == pytest.approx(length), part


def test_past_its_table_a_rating_is_below_what_the_trend_would_give():
    # Shigley's B belt on 7 in: 4.49, 5.01 and 4.90 hp at 3000, 4000 and 5000 ft/min.
    # The parabola through them gives 4.16 hp at 6000.
    rating = METHODS["shigley"].basic_rating(sections()["B"], 7 * INCH, 6000 * 12 * INCH / 60, 1)
    assert 3 < rating / 745.7 < 4.16


def test_a_slow_belt_keeps_the_pull_of_the_slowest_rating():
    # 2.01 hp at 1000 ft/min, so a tenth of it at 100 ft/min
    speed = 100 * 12 / (math.pi * 7) * RPM
    assert METHODS["shigley"].basic_rating(sections()["B"], 7 * INCH, speed * 3.5 * INCH, 1) == pytest.approx(
        0.201 * 745.7, rel=1e-4
    )
