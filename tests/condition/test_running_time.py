"""How samples become running hours."""

import numpy as np
import pytest
from pytest import approx

from inventory.logs.models import LogSettings
from tests.condition.working import HP, RPM, after, passes_per_hour
from tests.factories import add_event, add_samples, make_drive

FULL = 1750 * RPM


@pytest.fixture
def drive(db):
    return make_drive()


def test_a_value_holds_until_the_next_and_the_last_adds_nothing(drive, status):
    add_samples(drive, [0, 1, 2, 3, 4], speed=[FULL, FULL / 2, 0, FULL, FULL])
    condition = status(drive, 10)
    assert condition["running_hours"] == approx(3)
    assert condition["passes"] == approx(2.5 * passes_per_hour())
    assert condition["logged_share"] == 1


def test_of_equal_times_the_last_wins(drive, status):
    add_samples(drive, [0, 1, 1, 2], speed=[FULL, FULL, 0, 0])
    assert status(drive, 10)["running_hours"] == approx(1)


def test_a_step_over_three_median_steps_is_unknown_unless_the_limit_is_set(drive, status):
    add_samples(drive, [0, 1, 2, 5, 6, 7, 17, 18], speed=FULL)
    assert status(drive, 18)["running_hours"] == approx(8)
    assert status(drive, 18)["unaccounted_hours"] == approx(10)
    LogSettings.objects.create(drive=drive, max_gap=12)
    assert status(drive, 18)["running_hours"] == approx(18)


def test_a_logger_may_change_its_interval_between_months(drive, status):
    january, february = np.arange(0, 744, 1 / 6), np.arange(744, 844)
    add_samples(drive, np.concatenate([january, february]), speed=FULL)
    assert status(drive, 900)["running_hours"] == approx(843)


def test_a_state_has_no_gap_limit_even_across_empty_months(drive, status):
    add_samples(drive, [0, 1, 2, 3000, 3001], running=[1, 0, 1, 0, 1])
    assert status(drive, 4000)["running_hours"] == approx(2999)


def test_bad_quality_makes_the_time_after_it_unknown(drive, status):
    add_samples(drive, [0, 1, 2, 3], speed=[FULL, np.nan, FULL, FULL])
    assert status(drive, 3)["running_hours"] == approx(2)
    assert status(drive, 3)["unaccounted_hours"] == approx(1)


def test_running_is_above_five_percent_of_speed(drive, status):
    add_samples(drive, [0, 1, 2, 3], speed=[0.05, 0.051, -0.5, 0], relative=["speed"])
    assert status(drive, 3)["running_hours"] == approx(2)


def test_without_speed_running_is_above_a_tenth_of_power_or_the_threshold(drive, status):
    add_samples(drive, [0, 1, 2, 3], power=[0.9 * HP, 1.1 * HP, 5 * HP, 0])
    assert status(drive, 3)["running_hours"] == approx(2)
    LogSettings.objects.create(drive=drive, running_above=2 * HP, running_above_dimension="power")
    assert status(drive, 3)["running_hours"] == approx(1)


def test_speed_outranks_the_state_wherever_it_is_known(drive, status):
    add_samples(drive, [0, 10], running=[1, 0])
    add_samples(drive, [2, 3, 4, 5], speed=0)
    assert status(drive, 10)["running_hours"] == approx(7)


@pytest.mark.parametrize(
    ("channels", "hp"),
    [
        ({"torque": 5 * HP / FULL}, 5),
        ({"torque": 5 * HP / FULL, "speed": FULL / 2}, 2.5),
        ({"energy": 6 * HP * 3600}, 6),
        ({"energy_meter": 1e9 + 6 * HP * 3600 * np.arange(5)}, 6),
        ({"current": 10}, 10 * ((10**2 - 4.9**2) / (14**2 - 4.9**2)) ** 0.5),
    ],
)
def test_every_load_channel_gives_a_power(db, status, channels, hp):
    drive = make_drive(rated_current="14 A")
    add_samples(drive, range(5), **channels)
    condition = status(drive, 5)
    assert condition["running_hours"] == approx(4)
    assert condition["peak_power_W"] == approx(hp * HP, rel=1e-5)
    assert condition["peak_basis"] == ("estimated" if "current" in channels else "logged")


@pytest.mark.parametrize(("law", "hp"), [("fan", 1.25), ("constant-torque", 5), ("constant-power", 10)])
def test_without_load_the_load_law_gives_it(db, status, law, hp):
    drive = make_drive(load_law=law)
    add_samples(drive, range(5), speed=FULL / 2)
    assert status(drive, 5)["peak_power_W"] == approx(hp * HP, rel=1e-5)


def test_as_of_uses_only_the_facts_up_to_it(drive, status):
    add_samples(drive, range(100), speed=FULL)
    add_event(drive, "tension", after(60), "10 N")
    condition = status(drive, 50.5)
    assert condition["running_hours"] == approx(50)
    assert condition["tension_N"] is None


def test_life_belongs_to_the_installation(db, status):
    drive = make_drive(installed=after(10.5), prior_hours="100")
    add_samples(drive, range(101), speed=FULL)
    add_event(drive, "replaced", after(70.25))
    assert status(drive, 70)["running_hours"] == approx(159.5)
    assert status(drive, 100)["running_hours"] == approx(29.75)


def test_a_drive_with_nothing_to_go_by_has_an_unknown_life(drive, status):
    condition = status(drive, 1000)
    assert [condition[key] for key in ("life_used", "remaining_hours", "replace_by", "logged_share")] == [
        None
    ] * 4
    assert "Nothing tells how long it has run" in condition["notes"][0]


def test_weekly_hours_fill_what_no_log_covers(db, status):
    drive = make_drive(weekly_hours="84", prior_hours="50 h")
    add_samples(drive, np.arange(168, 337), speed=FULL)
    condition = status(drive, 3 * 168)
    assert condition["running_hours"] == approx(50 + 84 + 168 + 84)
    assert condition["logged_share"] == approx(168 / 386)
    assert condition["passes"] == approx(386 * passes_per_hour())


def test_the_hour_meter_outranks_weekly_hours_and_adds_only_what_the_log_missed(db, status):
    drive = make_drive(weekly_hours="42")
    add_event(drive, "hour_meter", after(100), "5000 h")
    add_event(drive, "hour_meter", after(410.5), "5200 h")
    add_samples(drive, np.arange(400, 421), speed=FULL)
    condition = status(drive, 500)
    assert condition["metered_hours"] == approx(200 - 10.5)
    assert condition["scheduled_hours"] == approx((100 + 80) / 4)
    assert condition["logged_hours"] == approx(20)


def test_meter_hours_are_shared_across_a_replacement_by_time(drive, status):
    add_event(drive, "hour_meter", after(0), "0 h")
    add_event(drive, "replaced", after(300))
    add_event(drive, "hour_meter", after(400), "200 h")
    assert status(drive, 400)["running_hours"] == approx(50)


@pytest.mark.parametrize(("reason", "hours"), [("rollover", 130), ("new-meter", 30)])
def test_a_meter_that_drops(drive, status, reason, hours):
    add_event(drive, "hour_meter", after(0), "9900 h")
    add_event(drive, "hour_meter", after(200), "30 h", meter_drop=reason)
    assert status(drive, 200)["running_hours"] == approx(hours)


def test_a_logged_hour_meter_counts_at_nameplate_duty(drive, status):
    add_samples(drive, range(1000), hour_meter=700 + np.arange(1000) // 4)
    condition = status(drive, 1000)
    assert condition["running_hours"] == approx(249)
    assert condition["logged_share"] == 0
    assert condition["hours_per_day"] == approx(6, rel=0.01)
