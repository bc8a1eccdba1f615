"""Stored conditions and flags."""

import io
import json

import numpy as np
import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, transaction
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from drives.errors import SpecError
from inventory.common.batches import BATCH_SIZE
from inventory.condition import recording, refresh, tasks
from inventory.condition.models import AssessmentRun, Condition, Flag, MonthUsage
from inventory.plant import editing
from inventory.plant.models import Installation
from tests.condition.working import HP, RPM, after
from tests.factories import ROPE, add_event, add_samples, days_ago, make_drive

pytestmark = pytest.mark.django_db


@pytest.fixture
def slack(commit):
    with commit():
        drive = make_drive(installed=days_ago(10))
        reading = add_event(drive, "tension", days_ago(2), "96 N")
    return drive, reading


def test_a_reading_opens_one_flag_at_once_and_the_cure_closes_it(slack, commit):
    drive, _ = slack
    refresh.refresh([drive.pk])
    assert [(flag.action, flag.level) for flag in Flag.objects.open()] == [("retension", "now")]
    assert Condition.objects.get().status == Condition.Status.NOW
    with commit():
        add_event(drive, "retensioned", days_ago(1))
    assert Flag.objects.get().closed_at is not None
    assert Condition.objects.get().status == Condition.Status.OK


def test_the_database_refuses_a_second_open_flag(slack):
    twin = Flag.objects.get()
    twin.pk = None
    with pytest.raises(IntegrityError), transaction.atomic():
        twin.save()


def test_voiding_a_typo_closes_its_flag(slack, commit):
    with commit():
        recording.void(slack[1], "typo")
    assert not Flag.objects.open().exists()


def test_retiring_closes_flags(slack, commit):
    with commit():
        editing.set_retired(slack[0], days_ago(1))
    assert not Flag.objects.open().exists()
    assert refresh.full_run_ids() == []


def test_a_flag_that_becomes_pressing_wakes_from_its_snooze(commit):
    with commit():
        drive = make_drive(installed=days_ago(80))
    Flag.objects.update(snoozed_until=days_ago(-30).date(), acknowledged_at=timezone.now())
    with commit():
        make_drive(installed=None, inspection_days=60)
    flag = Flag.objects.awake().get(drive=drive)
    assert (flag.level, flag.acknowledged_at) == ("now", None)


def test_one_drive_that_cannot_be_assessed_stops_no_other_and_keeps_its_flags(slack):
    other = make_drive("P-2", installed=days_ago(200))
    Installation.objects.filter(drive=slack[0]).update(spec={"kind": "gear"})
    with pytest.raises(CommandError, match="P-1 could not be assessed"):
        call_command("assess", stdout=io.StringIO())
    assert Condition.objects.get(drive=slack[0]).status == Condition.Status.FAILED
    assert {flag.drive for flag in Flag.objects.open()} == {slack[0], other}


def test_an_assessment_overtaken_by_new_facts_is_not_stored(slack, monkeypatch):
    work_out = refresh.judge_all

    def interrupted(facts, drive_ids):
        add_event(slack[0], "retensioned", days_ago(1))
        return work_out(facts, drive_ids)

    monkeypatch.setattr(refresh, "judge_all", interrupted)
    refresh.refresh([slack[0].pk])
    assert refresh.stale_drive_ids() == [slack[0].pk]


def test_the_scheduled_run_covers_every_drive(commit):
    for number in range(BATCH_SIZE + 2):
        make_drive(f"P-{number}")
    with commit():
        tasks.assess_plant()
    assert Flag.objects.open().count() == BATCH_SIZE + 2
    assert AssessmentRun.objects.get().finished_at is not None


def test_a_new_day_recomputes_only_its_month():
    drive = make_drive()
    add_samples(drive, range(24 * 100), speed=1750 * RPM)
    refresh.refresh([drive.pk])
    before = dict(MonthUsage.objects.values_list("month", "key"))
    add_samples(drive, range(24 * 100, 24 * 101), speed=1750 * RPM)
    refresh.refresh([drive.pk])
    assert [row.month.month for row in MonthUsage.objects.all() if row.key != before[row.month]] == [4]


@settings(max_examples=8)
@given(st.integers(0, 2**32))
def test_assessing_piece_by_piece_gives_the_figures_of_a_full_run(seed):
    random = np.random.default_rng(seed)
    hours = np.sort(random.choice(24 * 120, 1500, replace=False))
    speed, power = random.choice([0, 900, 1750], 1500) * RPM, random.uniform(0, 30, 1500) * HP
    with transaction.atomic():
        drive = make_drive()
        for piece in random.permutation(np.array_split(np.arange(1500), 5)):
            add_samples(drive, hours[piece], speed=speed[piece], power=power[piece])
            kind, value = [("tension", "700 N"), ("retensioned", None), ("replaced", None)][
                random.integers(3)
            ]
            add_event(drive, kind, after(random.uniform(1, 24 * 120)), value)
            refresh.refresh([drive.pk])
        piecemeal = Condition.objects.get().stored_verdict
        refresh.refresh([drive.pk], reuse=False)
        full = Condition.objects.get().stored_verdict
        transaction.set_rollback(True)
    for figures in (piecemeal, full):
        del (
            figures["unaccounted_hours"],
            figures["unaccounted_share"],
            figures["notes"],
            figures["forecasts"],
        )  # these follow the clock
    assert piecemeal == full
    assert full["running_hours"] is not None


def test_status_as_of_stores_nothing():
    make_drive(weekly_hours=84)
    out = io.StringIO()
    call_command("status", "p-1", "--json", "--as-of", "2024-07-01T00:00Z", stdout=out)
    [condition] = json.loads(out.getvalue())
    assert (condition["tag"], condition["running_hours"]) == ("P-1", 182 * 12)
    assert not Flag.objects.exists()


@pytest.mark.parametrize(
    ("arguments", "cause"), [(["X-9"], "No drive has the tag"), (["--as-of", "soon"], "not a time")]
)
def test_status_names_what_is_wrong(arguments, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("status", *arguments)


@pytest.mark.parametrize(
    ("kind", "time", "value", "cause"),
    [
        ("elongation", after(1), "1 %", "not measured"),
        ("rope_diameter", after(1), "1.23 in", "check the unit"),
        ("retensioned", after(-1), None, "before P-1 was installed"),
        ("inspected", days_ago(-2), None, "in the future"),
        ("greased", after(1), None, "not known"),
    ],
)
def test_an_impossible_event_is_refused(kind, time, value, cause):
    with pytest.raises(SpecError, match=cause):
        add_event(make_drive(spec=ROPE), kind, time, value)


def test_an_hour_meter_that_falls_or_outruns_the_clock_is_queried():
    drive = make_drive()
    add_event(drive, "hour_meter", after(0), "500 h")
    with pytest.raises(recording.MeterDropped, match="rollover, a new meter or a typo"):
        add_event(drive, "hour_meter", after(100), "400 h")
    with pytest.raises(SpecError, match="more than the clock allows"):
        add_event(drive, "hour_meter", after(100), "5500 h")


def test_the_same_event_again_changes_nothing_and_a_voided_replacement_is_taken_back():
    drive = make_drive()
    first = add_event(drive, "replaced", after(50))
    assert add_event(drive, "replaced", after(50)) == first
    add_event(drive, "replaced", after(20))
    recording.void(first, "wrong drive")
    drive.refresh_from_db()
    assert [(one.started_at, one.ended_at) for one in drive.installations.all()] == [
        (after(0), after(20)),
        (after(20), None),
    ]
    assert drive.installation.started_at == after(20)
