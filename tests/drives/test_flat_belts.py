"""Flat, round and metal belts, beyond the published examples."""

import math

import pytest

from drives import analyze
from drives.units import HP, INCH, LBF
from tests.drives.belts import ROUND, assumed, details_of, example, refusal, step_value, verdicts, warnings_of


def test_capacity_is_the_real_one_and_not_the_design_factor():
    # Problem 17-3: (F1)a 600 lbf, Fc 77.4 lbf, exp(f θ) 12.345, 4775 ft/min
    capacity = (600 - 77.4) * (1 - 1 / 12.345) * 4775 / 33_000
    results = analyze(example("flat-17-3")).results
    assert results["capacity_W"] / HP == pytest.approx(capacity, rel=0.001)
    assert results["safety_factor"] == pytest.approx(capacity / 66, rel=0.001)


def test_efficiency_raises_the_design_power():
    assert analyze(example("flat-17-1", efficiency=0.9)).results["torque_Nm"] / LBF / INCH == pytest.approx(
        100, rel=0.001
    )


def test_a_crossed_belt_wraps_both_pulleys_alike():
    analysis = analyze(example("flat-17-5", layout="crossed"))
    wrap = math.pi + 2 * math.asin(24 / 192)
    assert analysis.results["wrap_small_rad"] == analysis.results["wrap_large_rad"] == pytest.approx(wrap)
    assert analysis.results["length_m"] / INCH == pytest.approx(math.sqrt(192**2 - 24**2) + 12 * wrap)
    assert analysis.outline.crossed


@pytest.mark.parametrize(
    ("diameter", "factor"),
    [("8.5 in", 0.70), ("220 mm", 0.70), ("227 mm", 0.87), ("355 mm", 0.94), ("31.5 in", 0.96), ("32 in", 1)],
)
def test_between_bands_the_lower_pulley_factor_serves(diameter, factor):
    assert step_value(analyze(example("flat-17-3", driver_diameter=diameter)), "C_p") == factor


def test_a_pulley_that_the_table_forbids_fails():
    analysis = analyze(example("flat-17-5", driver_diameter="4.35 in"))
    assert verdicts(analysis)["Small pulley"] == "fail"
    assert "start at 113 mm" in warnings_of(analysis)


def test_leather_takes_its_speed_factor_and_its_upper_weight():
    rpm = 4000 * 12 / (math.pi * 10)
    spec = example("flat-17-5", part="Leather 1-ply 13/64", driver_diameter="10 in", speed=f"{rpm} rpm")
    results = analyze(spec).results
    assert results["tight_N"] / LBF == pytest.approx(6 * 33 * 0.7 * 0.896)
    assert results["centrifugal_N"] / LBF == pytest.approx(
        12 * 0.045 * 6 * 13 / 64 / 32.174 * (4000 / 60) ** 2, rel=1e-4
    )
    assert "end at 30.5 m/s" in warnings_of(analyze(spec | {"speed": f"{1.6 * rpm} rpm"}))


def test_urethane_is_rated_by_the_whole_belt_and_says_that_is_unconfirmed():
    analysis = analyze(ROUND | {"kind": "flat", "part": "urethane 0.75 x 0.078"})
    assert analysis.results["tight_N"] / LBF == pytest.approx(9.8)
    assert "allowable tension" in assumed(analysis, "unconfirmed")


@pytest.mark.parametrize(
    ("written", "part"),
    [
        ({"part": "a3"}, "A-3"),
        ({"part": "Polyamide A 3"}, "A-3"),
        ({"part": "2 ply 20/64"}, "leather 2 ply 20/64"),
        ({"part": "leather 11/64"}, "leather 1 ply 11/64"),
        ({"part": "leather 2 ply", "thickness": "9 mm"}, "leather 2 ply 23/64"),
        ({"part": "urethane", "width": "1/2 in"}, "urethane 0.50x0.062"),
        ({"part": "urethane flat 0.09"}, "urethane 1.25x0.090"),
    ],
)
def test_flat_belt_names_are_read_forgivingly(written, part):
    assert analyze(example("flat-17-5", **written)).results["part"] == part


def test_overrides_are_used_and_shown():
    analysis = analyze(example("flat-si-example-1", friction=0.3, mass_per_length="1 kg/m"))
    assert analysis.results["centrifugal_N"] == pytest.approx(13.744**2, rel=1e-4)
    assert verdicts(analysis)["Friction used"] == "fail"
    assert "18.0 N/mm was entered in place of 17.5 N/mm" in assumed(analysis, "overridden")


def test_crowns():
    details = details_of(analyze(example("flat-si-example-2")))
    assert (details["Driver crown"], details["Driven crown"]) == ("1.00 mm", "1.20 mm")
    assert details_of(analyze(example("flat-si-example-2", width="300 mm")))["Driven crown"] == "1.50 mm"


def test_a_round_belt_by_hand():
    speed, wrap = math.pi * 4 * 1000 / 12, math.pi - 2 * math.asin(4 / 48)
    centrifugal = 12 * 0.045 * math.pi / 16 / 32.174 * (speed / 60) ** 2
    analysis = analyze(ROUND)
    capacity = (33 - centrifugal) * (1 - math.exp(-0.7 * wrap)) * speed / 33_000
    assert analysis.results["capacity_W"] / HP == pytest.approx(capacity, rel=1e-4)
    assert analysis.verdict == "pass"


@pytest.mark.parametrize(("rpm", "smallest"), [(1000, 3.0), (2000, 3.5), (4000, 4.0)])
def test_a_round_belts_smallest_pulley_grows_with_how_often_it_flexes(rpm, smallest):
    check = next(
        check for check in analyze(ROUND | {"speed": f"{rpm} rpm"}).checks if check.name == "Small pulley"
    )
    assert check.limit / INCH == pytest.approx(smallest)


def test_round_belt_sizes():
    for written in ({"part": "1/2"}, {"part": 'Round 0.5"'}, {"part": "urethane", "thickness": "12.7 mm"}):
        assert analyze(ROUND | written).results["part"] == "urethane 1/2 in"
    ten = analyze(ROUND | {"part": "10mm"}).results["tight_N"] / LBF
    assert ten == pytest.approx(18.6 * (10 / 9.525) ** 2, rel=0.002)
    assert "6.00 mm to 20.0 mm" in refusal(ROUND | {"part": "3 mm"})["part"]
    assert "diameter" in refusal(ROUND | {"part": "urethane"})["part"]
    assert "not a round belt" in refusal(ROUND | {"part": "rope"})["part"]
    assert "disagrees" in refusal(ROUND | {"thickness": "10 mm"})["thickness"]


def test_a_metal_belts_life_inverts_its_strength():
    # Problem 17-14 at its least tension: ΔF 45.38 lbf, exp(f θ) 2.868, and 0.335 lbf centrifugal
    stress = (0.335 + 45.38 * 2.868 / 1.868) / (4.5 * 0.003) + 28e6 * 0.003 / (1 - 0.285**2) / 2
    analysis = analyze(example("metal-17-14"))
    assert step_value(analysis, "N_max") == pytest.approx((14.17e6 / stress) ** (1 / 0.407), rel=0.001)
    assert analysis.results["life_passes"] == pytest.approx(1e6)
    assert analyze(example("metal-17-14", life_goal="50 h")).results["life_hours"] == pytest.approx(50)


def test_a_metal_belt_that_bending_uses_up_fails():
    analysis = analyze(example("metal-17-14", life_goal=1e7))
    assert analysis.results["capacity_W"] == 0
    assert verdicts(analysis)["Bending stress"] == verdicts(analysis)["Life"] == "fail"


@pytest.mark.parametrize(
    ("written", "alloy"),
    [
        ("301/302 Stainless Steel", "301 stainless"),
        ("beryllium copper", "BeCu"),
        ("1095", "1095 carbon steel"),
    ],
)
def test_alloy_names(written, alloy):
    analysis = analyze(example("metal-17-15", part=written))
    assert analysis.results["part"] == alloy
    assert (alloy in assumed(analysis, "unconfirmed")) == ("carbon" in alloy)


@pytest.mark.parametrize(("rpm", "verdict"), [(1000, "pass"), (1100, "warn")])
def test_a_rim_faster_than_cast_iron_allows_is_warned_of(rpm, verdict):
    # A 24 in pulley reaches 6,500 ft/min at 1,035 rpm.
    pulleys = {"driver_diameter": "24 in", "driven_diameter": "24 in", "center_distance": "10 ft"}
    spec = {
        "kind": "flat",
        "part": "A-3",
        "width": "6 in",
        "power": "10 hp",
        "speed": f"{rpm} rpm",
        **pulleys,
    }
    assert analyze(spec).verdict == verdict
