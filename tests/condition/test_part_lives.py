import numpy as np
import pytest
from pytest import approx
from scipy import stats

from drives.reliability import fit_weibull
from inventory.condition import part_lives, refresh
from inventory.condition.models import Flag
from inventory.plant import editing
from inventory.plant.models import Area, Drive
from tests.factories import add_event, days_ago, make_drive, make_user


def test_the_fit_agrees_with_scipys_censored_fit():
    lives = 8000 * np.random.default_rng(3).weibull(2.5, 60)
    failures, survivors = lives[lives < 7000], np.full((lives >= 7000).sum(), 7000.0)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failures, right=survivors), floc=0)
    fit = fit_weibull(failures, survivors)
    assert (fit.shape, fit.scale) == approx((shape, scale), rel=1e-4)
    assert fit.b10 == approx(stats.weibull_min.ppf(0.1, shape, scale=scale), rel=1e-4)


@pytest.mark.parametrize("failures", [[100, 200], [100, 100, 100], [0, 100, 200]])
def test_too_little_to_fit(failures):
    assert fit_weibull(failures, [50]) is None


@pytest.fixture
def plant(db):
    """Half of every day is run, so a day is 12 hours."""
    histories = {
        "A": [(300, "failed"), (100, "preventive")],
        "B": [(200, "")],
        "EATER": [(560, "failed"), (500, "worn"), (450, "failed"), (10, "redesign")],
    }
    for tag, replacements in histories.items():
        drive = make_drive(tag, installed=days_ago(600), weekly_hours=84)
        for days, cause in replacements:
            add_event(drive, "replaced", days_ago(days), detail=cause)
    add_event(make_drive("UNKNOWN", installed=days_ago(600)), "replaced", days_ago(5), detail="failed")
    refresh.refresh(refresh.full_run_ids())
    part_lives.work_out_lives(part_lives.outdated_lives())


def test_survivors_and_preventive_changes_are_censored(plant):
    [family] = part_lives.families(make_user())
    assert sorted(family.failures) == approx([12 * days for days in (40, 50, 60, 300, 400)], abs=0.01)
    assert sorted(family.censored) == approx([12 * days for days in (10, 100, 200, 200, 440)], abs=0.01)
    assert family.left_out == 2
    assert [
        (bad_actor.drive_id, bad_actor.hours_per_failure, bad_actor.usual_hours)
        for bad_actor in family.bad_actors
    ] == [(Drive.objects.tagged("EATER").pk, approx(12 * 600 / 3), approx(12 * 1200 / 2))]


def test_retired_simulated_and_unseen_drives_are_counted_where_they_belong(plant):
    for tag, life in (("Y-1", "1000 h"), ("Y-2", "4000 h"), ("OLD", "9000 h"), ("SIM", "9000 h")):
        make_drive(tag, installed=days_ago(100), weekly_hours=84, area="Yard", service_life=life)
    add_event(Drive.objects.tagged("OLD"), "replaced", days_ago(70), detail="worn")
    editing.change_service(Drive.objects.tagged("OLD"), retired=days_ago(50))
    Drive.objects.filter(tag="SIM").update(is_demo=True)
    refresh.refresh(refresh.full_run_ids())
    part_lives.work_out_lives(part_lives.outdated_lives())
    user = make_user(areas=[Area.objects.get(name="Yard")])
    real, simulated = part_lives.families(user)
    assert sorted(real.failures) == approx([12 * 30], abs=0.01)
    assert sorted(real.censored) == approx([12 * 20, 12 * 100, 12 * 100], abs=0.01)
    assert (real.drive_count, real.with_service_life, real.service_life, real.left_out) == (2, 2, 2500, 0)
    assert real.design_hours == Drive.objects.tagged("Y-1").condition.verdict.design_hours
    assert [drive.tag for drive in real.drives_seen_by(user)] == ["Y-1", "Y-2"]
    assert (simulated.is_simulated, simulated.service_life, len(simulated.censored)) == (True, 9000, 1)


def test_a_late_fact_outdates_only_its_drives_lives(plant):
    assert not part_lives.outdated_lives().exists()
    make_drive("B", installed=None, weekly_hours=42)
    assert [fitted.drive.tag for fitted in part_lives.outdated_lives()] == ["B"]


def test_an_engineer_adopts_the_fit_and_the_flags_follow(plant, client, login, commit):
    [family] = part_lives.families(login("engineer"))
    assert "Drives that eat belts" in client.get("/lives/").text
    chosen = Drive.objects.filter(tag__in=["A", "B"]).values_list("pk", flat=True)
    with commit():
        client.post(
            "/lives/adopt/", {"hours": "2000", "drives": list(chosen)}, query_params={"family": family.name}
        )
    assert dict(Drive.objects.exclude(service_life=None).values_list("tag", "service_life")) == {
        "A": 2000,
        "B": 2000,
    }
    assert [flag.drive.tag for flag in Flag.objects.open().filter(action="replace")] == ["B"]
