"""Belts in service: tension by mounting, readings, flags, life and the card."""

import math

import numpy as np
import pytest

from drives import InputError, analyze
from drives.figures import localize, significant
from drives.kinds import in_service
from drives.service import Duty, Setting
from drives.units import DEGREE, HP, INCH, LBF
from tests.drives.belts import DRIVES, example

each_drive = pytest.mark.parametrize("spec", DRIVES.values(), ids=DRIVES)
each_mounting = pytest.mark.parametrize("tensioning", ["fixed", "catenary", "automatic"])


def actions(service, load=1.0, **readings):
    peak = Duty(service.nameplate.speed, load * service.nameplate.load)
    return [(finding.action, finding.cause) for finding in service.judge(readings, peak)]


@pytest.mark.parametrize(("tensioning", "added"), [("catenary", 0), ("automatic", 0), ("fixed", 77.4)])
def test_a_flat_belts_band_is_that_of_problem_17_3_plus_fc_on_fixed_centers(tensioning, added):
    service = in_service(example("flat-17-3"), Setting(tensioning))
    band = service.bands(service.nameplate)["tension"]
    assert (band.low / LBF, band.high / LBF) == pytest.approx((268.3 + added, 294.6 + added), rel=0.001)
    assert service.reading_at("dip", band.low) / INCH == pytest.approx(
        0.562 * 268.3 / (268.3 + added), rel=0.002
    )


def test_a_light_load_lowers_the_need_but_not_the_upper_limit():
    service = in_service(example("flat-17-3"))
    band = service.bands(Duty(service.nameplate.speed, 30 * HP))["tension"]
    assert (band.low / LBF, band.high / LBF) == pytest.approx((268.3 / 2, 294.6), rel=0.001)


def test_no_tension_is_recommended_for_an_overloaded_flat_belt():
    service = in_service(example("flat-17-3", power="90 hp"))
    band = service.bands(service.nameplate)["tension"]
    assert (band.low / LBF, band.target, band.high) == (pytest.approx(1.5 * 268.3, rel=0.001), None, None)
    for tension in (100, 1500, 5000):
        (finding,) = service.judge({"tension": tension}, service.nameplate)
        assert "allows only" in finding.reason
    assert not service.card().rows
    assert service.overload(service.nameplate)
    assert actions(service, load=0.4, tension=1000) == []


@pytest.mark.parametrize(("tensioning", "target"), [("fixed", 20.0 + 24.4), ("automatic", 20.0)])
def test_a_v_belts_band_is_that_of_problem_17_17(tensioning, target):
    service = in_service(example("v-17-17"), Setting(tensioning))
    band = service.bands(service.nameplate)["tension"]
    assert np.array([band.low, band.target, band.high]) / LBF == pytest.approx(
        [target, target, 1.5 * target], rel=0.005
    )
    light = service.bands(Duty(service.nameplate.speed, 1.5 * HP))["tension"]
    assert (light.low / LBF, light.high) == (pytest.approx(target - 10, rel=0.005), band.high)


@each_drive
@each_mounting
def test_a_belt_set_by_its_card_raises_no_flag(spec, tensioning):
    service = in_service(spec, Setting(tensioning))
    rows = [row for row in service.card().rows if row.reading]
    assert {row.state for row in rows} == {"new", "used"}
    for row in rows:
        assert row.reading in service.readings
        assert row.low <= row.target <= row.high
        as_printed = float(significant(row.target).replace(",", ""))
        assert actions(service, tension=service.tension_from(row.reading, as_printed)) == []
        for outside in (0.9 * row.low, 1.1 * row.high) if row.state == "used" else ():
            assert actions(service, tension=service.tension_from(row.reading, outside)) == [
                ("retension", "tension")
            ]


def test_the_reason_gives_both_figures():
    service = in_service(example("v-gb-lathe"))
    (finding,) = service.judge({"tension": 96}, service.nameplate)
    assert localize(finding.reason) == "Span tension: 96.0 N measured, 143 N needed"


def test_the_deflection_test_counts_the_belts_stiffness():
    several, single = in_service(example("v-17-19")), in_service(example("v-17-17"))
    assert several.tension_from("deflection_force", 12 * LBF) / LBF == pytest.approx(16 * 12 - 27)
    span = math.sqrt(31.47**2 - 2.9**2)
    assert single.reading_at("deflection_force", 50 * LBF) / LBF == pytest.approx(
        (50 + 8 * span / 91.8) / 16, rel=1e-4
    )
    assert several.tension_from("deflection_force", 1 * LBF) == 0


@pytest.mark.parametrize(
    ("part", "diameter", "rpm", "listed"),
    [("A60", 4.5, 1750, 4.5), ("BX75", 5.4, 1750, 7.1), ("B75", 7.0, 1750, 6.3), ("C120", 12, 1160, 14.1)],
)
def test_fully_loaded_belts_deflect_near_contitechs_table(part, diameter, rpm, listed):
    sizes = {"driver_diameter": f"{diameter} in", "driven_diameter": f"{diameter} in"}
    spec = {"kind": "v", "part": part, "method": "rma", "count": 2, "speed": f"{rpm} rpm", **sizes}
    capacity = analyze(spec | {"power": "1 hp"}).results["capacity_W"]
    force = analyze(spec | {"power": f"{capacity} W"}).results["deflection_force_N"]
    # Only a plausibility check: the table is for that maker's own, higher, ratings.
    assert force / LBF == pytest.approx(listed, rel=0.35)


def test_a_timing_belt_is_tested_at_a_fiftieth_of_its_span():
    rows = in_service(example("timing-8m-tension")).card().rows
    targets = {row.label: row.target for row in rows}
    assert targets["Deflection"] == pytest.approx(0.41444 / 50, rel=1e-3)
    assert targets["Deflection force"] == pytest.approx(18_500 / (20 * 13.68), rel=1e-3)


def test_readings_that_cannot_show_the_tension_are_refused():
    upright = in_service(DRIVES["flat"], Setting("fixed", angle=70 * DEGREE))
    assert "dip" not in upright.readings
    assert upright.reading_at("dip", 500) is None
    assert upright.card().sketch == "deflection"
    assert in_service(DRIVES["flat"], Setting("catenary", angle=math.pi)).card().sketch == "dip"
    for service, reading, says in (
        (upright, "dip", "level"),
        (in_service(DRIVES["shigley"]), "dip", "not measured"),
        (in_service(DRIVES["metal"]), "deflection_force", "not measured"),
        (in_service(DRIVES["timing"]), "frequency", "mass_per_length"),
    ):
        with pytest.raises(InputError, match=says):
            service.tension_from(reading, 10)
    assert "frequency" in in_service(DRIVES["timing"] | {"mass_per_length": "0.16 kg/m"}).readings


def test_wear_and_alignment_limits():
    v_belt, timing = in_service(DRIVES["shigley"]), in_service(DRIVES["htd"])
    assert actions(v_belt, groove_wear=0.0007, misalignment=0.4 * DEGREE, take_up_left=0.002) == []
    assert actions(v_belt, groove_wear=0.0009) == [("inspect", "groove_wear")]
    assert actions(v_belt, misalignment=0.6 * DEGREE) == [("inspect", "misalignment")]
    assert actions(timing, misalignment=0.4 * DEGREE) == [("inspect", "misalignment")]
    assert actions(v_belt, take_up_left=0) == [("replace", "take_up_left")]


@pytest.mark.parametrize(
    ("tensioning", "measured", "load"),
    [("fixed", 250, 1.0), ("fixed", 20, 1.6), ("automatic", 250, 1.0), ("fixed", 100, 0.3)],
)
def test_v_belt_life_follows_the_measured_tension(tensioning, measured, load):
    # Problem 17-20 in lbf and inches: nine C belts, 2520 ft/min, Fc 10.9, exp(f θ) 3.5846
    service = in_service(
        example("v-17-20-at-capacity", power="50 hp", service_factor=1.2), Setting(tensioning)
    )
    pull = load * 50 * 1.2 * 33_000 / 2520 / 9
    mean = measured + (10.9 if tensioning == "automatic" else 0)
    tight = max(mean + pull / 2, 10.9 + pull * 3.5846 / 2.5846)
    passes = 1 / sum(((tight + 1600 / diameter) / 2038) ** 11.173 for diameter in (11, 60))
    life = service.life(np.array([service.nameplate.speed]), np.array([load * 50 * HP]), measured * LBF)
    assert life.passes == pytest.approx([min(passes, 1e9)], rel=0.005)
    assert life.is_lower_bound.tolist() == [passes > 1e9]


@pytest.mark.parametrize("name", ["shigley", "narrow", "gb", "wedge"])
@each_mounting
def test_at_nameplate_and_on_target_the_life_is_the_designs(name, tensioning):
    service = in_service(DRIVES[name], Setting(tensioning))
    speed, load = (np.full(2, value) for value in service.nameplate)
    for tension in (None, np.array([np.nan, service.bands(service.nameplate)["tension"].target])):
        assert service.life(speed, load, tension).passes == pytest.approx(
            service.analysis.results["life_passes"]
        )


def test_a_stainless_belt_at_its_most_tension_lasts_its_goal():
    service = in_service(example("metal-17-14", design_factor=1))
    speed, load = (np.array([value]) for value in service.nameplate)
    most = service.bands(service.nameplate)["tension"].high
    assert service.life(speed, load, most).passes == pytest.approx([1e6])
    assert in_service(example("metal-17-15")).life(speed, load, None) is None


def test_policies_by_kind():
    services = {name: in_service(DRIVES[name]) for name in ("flat", "round", "metal", "shigley", "timing")}
    assert {name for name in services if services[name].default_service_life == 24_000} == {
        "flat",
        "round",
        "timing",
    }
    assert {name for name in services if services[name].ages_with_heat} == {"shigley", "timing"}
    assert {name for name in services if services[name].run_in_hours == 24} == {"shigley"}


def test_a_data_sheets_rating_is_carried_to_other_speeds_on_the_safe_side():
    service = in_service(example("v-si-example", rated_power="6 kW"))
    speed = service.nameplate.speed
    assert [service.capacity(share * speed) for share in (0.5, 1)] == pytest.approx([9000, 18_000])
    assert 0 < service.capacity(1.5 * speed) < 18_000
