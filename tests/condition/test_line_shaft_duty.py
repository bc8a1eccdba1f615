"""A line shaft with only one of its drives logged."""

import math

import pytest
from pytest import approx

from inventory.plant import editing
from tests.condition.working import HP, RPM, after
from tests.factories import FLAT_BELT, add_event, add_samples, make_drive

TAKEOFF = FLAT_BELT | {"speed": "", "driver_diameter": "12 in", "driven_diameter": "12 in", "role": "takeoff"}
PASSES_PER_TURN = math.pi * 12 / (2 * 96 + math.pi * 12)


@pytest.fixture
def shaft(db):
    """A 1,750 rpm motor turns the shaft at a third of its speed."""
    motor = make_drive("M", FLAT_BELT, line_shaft="Main", role="input")
    small = make_drive("A", TAKEOFF, line_shaft="Main", power="3 hp", efficiency=0.75)
    large = make_drive("B", TAKEOFF, line_shaft="Main", power="8 hp")
    return motor, small, large


def test_take_offs_follow_the_motor_and_share_its_load(shaft, status):
    motor, small, large = shaft
    add_samples(motor, range(11), speed=1500 * RPM, power=6 * HP)
    condition = status(small, 10)
    assert condition["running_hours"] == approx(10)
    assert condition["passes"] == approx(500 * 600 * PASSES_PER_TURN, rel=1e-6)
    assert condition["peak_power_W"] == approx(6 * HP * 3 / (3 / 0.75 + 8))
    assert (condition["log_source"], condition["peak_basis"]) == ("M", "estimated")
    assert status(large, 10)["peak_power_W"] == approx(4 * HP)


def test_a_second_shaft_follows_through_the_take_off_that_feeds_it(shaft, status):
    motor, _, _ = shaft
    make_drive("B", TAKEOFF, line_shaft="Main", power="8 hp", feeds="Counter", driven_diameter="24 in")
    far = make_drive("C", TAKEOFF, line_shaft="Counter", power="2 hp")
    add_samples(motor, range(11), speed=1500 * RPM, power=6 * HP)
    condition = status(far, 10)
    assert condition["passes"] == approx(250 * 600 * PASSES_PER_TURN, rel=1e-6)
    assert condition["peak_power_W"] == approx(4 * HP)


def test_a_new_motor_pulley_changes_the_shaft_speed_only_from_then_on(shaft, status):
    motor, small, _ = shaft
    add_samples(motor, range(11), speed=1500 * RPM)
    add_event(motor, "replaced", after(4), spec=FLAT_BELT | {"driver_diameter": "9 in"})
    assert status(small, 10)["passes"] == approx((500 * 4 + 750 * 6) * 60 * PASSES_PER_TURN, rel=1e-6)


def test_a_retired_take_off_leaves_its_share_to_the_rest(shaft, status):
    motor, small, large = shaft
    editing.set_retired(small, after(0))
    add_samples(motor, range(11), power=6 * HP)
    assert status(large, 10)["peak_power_W"] == approx(6 * HP)


def test_a_drives_own_log_comes_first(shaft, status):
    motor, small, _ = shaft
    add_samples(motor, range(11), running=1)
    add_samples(small, [0, 2, 10], running=[1, 0, 0])
    assert status(small, 10)["running_hours"] == approx(2)


def test_a_take_offs_speed_tells_the_whole_shaft(shaft, status):
    motor, small, large = shaft
    add_samples(small, range(11), speed=1750 / 6 * RPM)
    assert status(large, 10)["peak_power_W"] == approx(4 * HP)
    assert status(motor, 10)["peak_speed_rad_s"] == approx(875 * RPM)


def test_take_offs_go_by_the_motors_meter_and_schedule(shaft, status):
    motor = make_drive("M", FLAT_BELT, weekly_hours=84)
    add_event(motor, "hour_meter", after(0), "10 h")
    add_event(motor, "hour_meter", after(100), "30 h")
    assert status(shaft[1], 110)["running_hours"] == approx(25)
