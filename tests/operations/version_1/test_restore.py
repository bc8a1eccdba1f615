"""Every release must restore this backup from version 1, and assess it to the same figures."""

import json
import math

import pytest
from pytest import approx

from tests.condition.working import HP, LBF, passes_per_hour, v_life_hours
from tests.operations.version_1.make import HERE

FLAT_BELT_INCHES = math.sqrt(4 * 96**2 - 12**2) + 12 * math.pi + 12 * math.asin(12 / (2 * 96))  # Eq. 17-2


@pytest.mark.parametrize("database", ["sqlite", pytest.param("postgres", marks=pytest.mark.processes)])
def test_version_1_restores_assesses_and_verifies(install, database):
    plant = install(database)
    plant.run("restore", HERE / "backup.zip")
    assert "Verified" in plant.run("verify_report", HERE / "report.pdf")
    assert "Drives assessed: 3" in plant.run("assess", "--full")

    after_100_hours = json.loads(
        plant.run("status", "P-1", "F-1", "C-1", "--json", "--as-of", "2024-01-05T04:00")
    )
    pump, fan, conveyor = after_100_hours
    used = 10 / v_life_hours(25) + 89.5 / v_life_hours(8) + 0.5 / v_life_hours(8, tension_lbf=70)
    assert pump["life_used"] == approx(used, rel=2e-3)
    assert (pump["running_hours"], pump["logged_share"]) == approx((100, 1))
    assert pump["passes"] == approx(100 * passes_per_hour())
    assert pump["tension_N"] == approx(70 * LBF)
    assert pump["peak_power_W"] == approx(25 * HP, rel=0.01)
    assert fan["running_hours"] == approx(24_000 + 100 * 84 / 168)
    assert fan["life_used"] == approx(24_050 / 24_000)
    assert fan["passes"] == approx(24_050 * 60 * 1750 * math.pi * 6 / FLAT_BELT_INCHES, rel=1e-4)
    assert [{(flag["action"], flag["level"]) for flag in one["flags"]} for one in (fan, conveyor)] == [
        {("replace", "now")},
        {("replace", "now")},  # 2.5% against a limit of 200/84
    ]
