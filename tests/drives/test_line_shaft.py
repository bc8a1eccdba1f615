import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drives import InputError, analyze
from drives.line_shaft import Station, analyze_shaft
from drives.units import RPM
from tests.drives.formulas import assert_formulas_hold
from tests.drives.test_chain import chain
from tests.drives.test_rope import rope


def station(tag, teeth, rpm, kilowatts, position, degrees, role="takeoff", efficiency=1.0):
    """A No. 80 chain, whose pull is its power over its speed."""
    analysis = analyze(chain("80", teeth, f"{rpm} rpm", f"{kilowatts} kW"))
    return Station(
        tag=tag,
        role=role,
        analysis=analysis,
        speed=rpm * RPM,
        power=kilowatts * 1000,
        efficiency=efficiency,
        position=position,
        angle=math.radians(degrees),
    )


# The shaft turns at 300 rpm. The saw overhangs the bearings, which are at 0 and 2 m.
LATHE = station("LATHE", (20, 40), 300, 5.08, 0.5, 0, efficiency=0.8)  # 2.54 m/s, so 2,000 N
MOTOR = station("MOTOR", (20, 60), 900, 15.24, 1.0, 270, role="input")  # 7.62 m/s, so 2,000 N
SAW = station("SAW", (40, 20), 300, 5.08, 2.5, 90)  # 5.08 m/s, so 1,000 N
STATIONS, BEARINGS = [MOTOR, SAW, LATHE], [2.0, 0.0]


def test_speeds_power_and_torque():
    shaft, speed = analyze_shaft(STATIONS, BEARINGS), 10 * math.pi
    assert shaft.results["speed_rad_s"] == pytest.approx(speed)
    assert [pulley.station.tag for pulley in shaft.pulleys] == ["LATHE", "MOTOR", "SAW"]
    assert [pulley.far_speed / RPM for pulley in shaft.pulleys] == pytest.approx([150, 900, 600])
    assert [pulley.power for pulley in shaft.pulleys] == pytest.approx([6350, 11430, 5080])
    assert np.array(shaft.torques) == pytest.approx(
        np.array([(0.5, 1, 6350 / speed), (1, 2.5, 5080 / speed)])
    )
    assert (shaft.verdict, shaft.warnings) == ("pass", ())
    assert_formulas_hold(shaft)


def test_reactions_and_moments_against_statics():
    shaft = analyze_shaft(STATIONS, BEARINGS)
    # Level: 2,000 N at 0.5 m. Upright: 2 B − 2000 × 1 + 1000 × 2.5 = 0, so B = −250 and A = 1,250.
    assert [bearing.force for bearing in shaft.reactions] == pytest.approx([-1500 + 1250j, -500 - 250j])
    assert shaft.results["reaction_a_N"] == pytest.approx(math.hypot(1500, 1250))
    moments = {0: 0, 0.5: math.hypot(750, 625), 1: math.hypot(500, 1250), 2: 500, 2.5: 0}
    assert {position: shaft.moment_at(position) for position in moments} == pytest.approx(moments, abs=1e-6)
    assert (shaft.results["max_moment_Nm"], shaft.results["max_moment_at_m"]) == pytest.approx(
        (moments[1], 1)
    )


@given(st.lists(st.tuples(st.integers(-10, 30), st.integers(-360, 360)), min_size=3, max_size=3))
def test_any_layout_is_in_equilibrium(places):
    stations = [
        dataclasses.replace(one, position=tenths / 10, angle=math.radians(degrees))
        for one, (tenths, degrees) in zip(STATIONS, places, strict=True)
    ]
    shaft = analyze_shaft(stations, BEARINGS)
    at = np.array([one.position for one in stations])
    pulls = np.array([2000, 1000, 2000]) * np.exp(1j * np.array([one.angle for one in stations]))
    expected = np.linalg.solve([[1, 1], [0, 2]], [-pulls.sum(), -pulls @ at])
    assert [bearing.force for bearing in shaft.reactions] == pytest.approx(expected, abs=1e-6)
    forces, at = np.append(pulls, expected), np.append(at, [0, 2])
    from_the_right = [abs(forces @ np.maximum(at - x, 0)) for x in np.linspace(-1, 3, 81)]
    assert shaft.results["max_moment_Nm"] == pytest.approx(max(from_the_right), abs=1e-6)
    assert_formulas_hold(shaft)


@pytest.mark.parametrize(
    ("stations", "bearings", "warning", "has_torque"),
    [
        ([MOTOR, dataclasses.replace(SAW, position=None)], BEARINGS, "No position is given for SAW", False),
        ([MOTOR, dataclasses.replace(SAW, angle=None)], BEARINGS, "No angle is given for SAW", True),
        (STATIONS, [0], "two bearings", True),
        (STATIONS, [0, 1.5, 3], "On 3 bearings", True),
        ([LATHE, SAW], BEARINGS, "no input drive", False),
        ([], [], "no input drive", False),
    ],
)
def test_what_is_missing_gives_a_warning_and_no_figure(stations, bearings, warning, has_torque):
    shaft = analyze_shaft(stations, bearings)
    assert warning in shaft.warnings[0]
    assert shaft.results["max_moment_Nm"] is shaft.results["reaction_a_N"] is shaft.moment_at(1) is None
    assert bool(shaft.torques) == has_torque


def test_a_take_off_rated_at_another_speed_is_reported():
    shaft = analyze_shaft([MOTOR, dataclasses.replace(SAW, speed=400 * RPM)], BEARINGS)
    assert "SAW is rated at" in shaft.warnings[0]


@pytest.mark.parametrize(("watts", "verdict"), [(15e3, "pass"), (20e3, "warn"), (40e3, "fail")])
def test_the_input_must_carry_the_take_offs(watts, verdict):
    # The motor is 15.2 kW, and its chain is rated 34.6 kW.
    assert analyze_shaft([MOTOR, dataclasses.replace(SAW, power=watts)]).verdict == verdict


@pytest.mark.parametrize(
    ("extra", "bearings", "message"),
    [
        ({"role": "input"}, BEARINGS, "one input, but MOTOR and SAW"),
        ({"analysis": analyze(rope())}, BEARINGS, "SAW is not a belt or chain"),
        ({"efficiency": 0}, BEARINGS, "SAW: needs"),
        ({"position": math.nan}, BEARINGS, "SAW: the position"),
        ({}, [1, 1], "same position"),
    ],
)
def test_an_impossible_shaft_is_refused(extra, bearings, message):
    with pytest.raises(InputError, match=message):
        analyze_shaft([MOTOR, dataclasses.replace(SAW, **extra)], bearings)
