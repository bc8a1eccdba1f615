"""Which drives the scheduled tasks assess, in what order, and when their alerts go."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from unittest import mock

import pytest
from django.db import connection, transaction
from django.utils import timezone

from inventory.condition import grounds, refresh, tasks, turns
from inventory.condition.models import AssessmentRun, Condition, Flag
from inventory.condition.signals import run_finished
from inventory.plant import editing
from inventory.plant.models import Drive, Installation, Plant
from tests.factories import START, add_event, make_drive


class Watched:
    """Five new drives that run by a schedule, taken two at a time. `seen` lists each batch and each end of a run."""

    def __init__(self, commit):
        self.now, self.seen, self._commit = START + timedelta(days=1), [], commit

    def run(self, task, **wait):
        self.now, self.seen = self.now + timedelta(**wait), []
        with self._commit():
            task()
        return self.seen

    def finished(self, **_):
        self.seen.append("alerts")


@pytest.fixture
def plant(commit, monkeypatch):
    plant, assess = Watched(commit), refresh.refresh_batch
    monkeypatch.setattr(timezone, "now", lambda: plant.now)
    monkeypatch.setattr(turns, "BATCH_SIZE", 2)
    plant.ids = {tag: make_drive(tag, weekly_hours=84).pk for tag in "ABCDE"}
    tags = {pk: tag for tag, pk in plant.ids.items()}
    assess(list(tags))

    def noted(ids, **options):
        plant.seen.append("".join(sorted(map(tags.get, ids))))
        assess(ids, **options)

    monkeypatch.setattr(refresh, "refresh_batch", noted)
    run_finished.connect(plant.finished)
    yield plant
    run_finished.disconnect(plant.finished)


def test_a_run_with_nothing_due_still_finishes_and_lets_the_alerts_go(plant):
    assert plant.run(tasks.assess_plant, days=74) == ["alerts"]  # 15 days before the inspections
    assert AssessmentRun.objects.get().finished_at == plant.now
    assert plant.run(tasks.assess_stale, days=1) == []
    assert plant.run(tasks.assess_plant) == ["AB", "CD", "E", "alerts"]
    assert Flag.objects.open().count() == 5


@pytest.mark.parametrize("change", ["code", "zone", "settings"])
def test_other_code_or_settings_have_every_drive_assessed_once(plant, change, monkeypatch, settings):
    if change == "code":
        monkeypatch.setattr(grounds, "CODE_DIGEST", "another")
    elif change == "zone":
        settings.TIME_ZONE = "Asia/Kolkata"
    else:
        Plant.note(lead_days=15)
    assert plant.run(tasks.assess_plant, hours=1) == ["AB", "CD", "E", "alerts"]
    assert plant.run(tasks.assess_plant, hours=1) == ["alerts"]


def test_what_is_fresh_or_due_goes_first_and_its_alerts_do_not_wait_for_an_upgrade(plant):
    Condition.objects.update(rests_on="")
    Condition.objects.filter(pk=plant.ids["D"]).update(due_at=plant.now)
    turns.start_run()
    editing.announce([plant.ids["E"]])
    assert plant.run(tasks.assess_stale) == ["E", "alerts", "AD", "alerts", "BC", "alerts"]


def test_a_discard_is_to_be_replaced_today_and_never_yesterday(plant):
    add_event(Drive.objects.tagged("A"), "condemned", plant.now - timedelta(hours=1))
    plant.run(tasks.assess_stale)
    for _ in range(2):
        assert plant.run(tasks.assess_plant, days=1) == ["A", "alerts"]
        stored = Condition.objects.get(pk=plant.ids["A"])
        assert stored.replace_by == stored.verdict.replace_by == timezone.localdate(plant.now)


def test_a_later_change_overtakes_a_large_one(plant):
    editing.announce(plant.ids[tag] for tag in "ABC")
    plant.now += timedelta(minutes=2)
    editing.announce(plant.ids[tag] for tag in "DE")
    assert plant.run(tasks.assess_stale) == ["DE", "alerts", "AB", "C", "alerts"]


def test_a_batch_is_left_to_its_worker_until_that_must_have_died(plant):
    editing.announce(plant.ids.values())
    with mock.patch.object(refresh, "refresh_batch", side_effect=SystemExit), pytest.raises(SystemExit):
        turns.take_turn()
    assert plant.run(tasks.assess_stale, minutes=1) == ["CD", "E"]
    assert plant.run(tasks.assess_stale, minutes=2) == ["AB", "alerts"]


def test_a_task_left_from_an_earlier_sweep_or_release_does_nothing(plant):
    editing.announce(plant.ids.values())
    assert plant.run(lambda: tasks.assess_batch(17, [plant.ids["A"]])) == []


def test_a_drive_that_fails_is_tried_once_in_each_run(plant):
    Installation.objects.filter(drive=plant.ids["B"]).update(spec={"kind": "gear"})
    refresh.refresh([plant.ids["B"]])
    assert [plant.run(tasks.assess_plant, hours=1) for _ in range(2)] == [["B", "alerts"]] * 2


def test_the_daily_pass_renews_the_figures_of_drives_in_service_after_all_else(plant):
    editing.set_retired(Drive.objects.tagged("A"), plant.now - timedelta(hours=1))
    plant.run(tasks.assess_stale)
    assert plant.run(tasks.renew_figures, hours=22) == []
    editing.announce([plant.ids["E"]])
    assert plant.run(tasks.renew_figures, hours=1) == ["E", "alerts", "BC", "D", "alerts"]
    assert Condition.objects.get(pk=plant.ids["D"]).verdict.running_hours == pytest.approx((24 + 23) / 2)


def test_a_batch_that_keeps_failing_does_not_stop_the_daily_pass(plant, monkeypatch):
    assess = refresh.refresh_batch

    def fails_on_the_first(ids):
        if plant.ids["A"] in ids:
            raise MemoryError
        assess(ids)

    monkeypatch.setattr(refresh, "refresh_batch", fails_on_the_first)
    for hours in (23, 1):
        with pytest.raises(MemoryError):
            plant.run(tasks.renew_figures, hours=hours)
    assert plant.seen == ["CD", "E"]


def test_a_run_that_started_before_the_clock_was_set_back_does_not_go_round_forever(plant):
    Installation.objects.filter(drive=plant.ids["B"]).update(spec={"kind": "gear"})
    refresh.refresh([plant.ids["B"]])
    AssessmentRun.objects.create(started_at=plant.now + timedelta(days=1))
    plant.now += timedelta(hours=1)
    turns.start_run()
    assert not turns.take_turn()
    assert AssessmentRun.objects.filter(finished_at=plant.now).exists()


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer")
@pytest.mark.django_db(transaction=True)
def test_a_change_to_many_drives_does_not_deadlock_with_an_assessment():
    first, second = (make_drive(tag).pk for tag in "AB")
    refresh.refresh([first])  # its row now lies after the other

    def change():
        with closing(connection), transaction.atomic():
            connection.cursor().execute("SET LOCAL enable_indexscan = off")  # as for hundreds of drives
            editing.announce([first, second])

    def is_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            return cursor.fetchone()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        Condition.objects.select_for_update().get(pk=first)
        changing = pool.submit(change)
        assert any(is_waiting() or time.sleep(0.02) for _ in range(500))
        Condition.objects.select_for_update(nowait=True).get(pk=second)
    changing.result()
