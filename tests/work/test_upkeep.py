"""Storing what is kept: from nothing, in bulk, and by several at once."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from itertools import count, product

import pytest
from celery import Celery
from django.apps import apps
from django.db import connection

from inventory.condition import refresh
from inventory.imports.batches import import_file
from inventory.imports.plan import Plan
from inventory.imports.undo import undo
from inventory.plant.models import Drive
from inventory.work import feed, orders, tasks
from inventory.work.kept import following, reading, upkeep
from inventory.work.kept.marks import mark
from inventory.work.kept.share import rank
from inventory.work.models import kept
from tests.factories import V_BELT, make_drive, make_user
from tests.work.helpers import in_days, parts_for, planned_jobs, slack_drive


def test_ranks_sort_as_their_terms_do():
    numbers = (-(10**25), -65_536, -257, -256, -255, -1, 0, 1, 255, 256, 10**25)
    rows = list(product(numbers, ("a", "", "B", "a 1", "É", "😀"), numbers))
    assert sorted(rows, key=lambda row: rank(*row)) == sorted(rows)


def retensioned():
    return [job.place.tag for job in planned_jobs() if job.task == "retension"]


@pytest.fixture
def nothing_kept(commit):
    """As after an upgrade, or restoring an older backup."""
    slack_drive(commit, "A")
    slack_drive(commit, "B")
    for model in apps.get_models():
        if model.__module__ == kept.__name__:
            model.objects.all().delete()


def test_a_plant_with_nothing_kept_comes_right_by_itself(nothing_kept):
    assert (retensioned(), kept.JobLine.objects.exists()) == (["A", "B"], False)
    tasks.keep_up()
    assert (retensioned(), kept.JobLine.objects.filter(task="retension").count()) == (["A", "B"], 2)


def test_a_page_that_is_far_behind_says_so_and_neither_waits_nor_writes(
    nothing_kept, client, login, monkeypatch
):
    monkeypatch.setattr(reading, "MOST_BEHIND", 2)
    feed.renew(user := login())
    urls = ("/plan/", "/spares/", "/spares/reorder.csv", "/figures/", feed.address(user))
    for response in map(client.get, urls):
        assert (response.status_code, response["Retry-After"]) == (503, "30")
        assert "being brought up to date" in response.text
    assert not kept.Upkeep.objects.exists()
    tasks.keep_up()
    assert {client.get(url).status_code for url in urls} == {200}


def test_a_sweep_gives_its_worker_back_when_the_next_is_due(nothing_kept, monkeypatch):
    monkeypatch.setattr(upkeep, "_AT_ONCE", 1)
    monkeypatch.setattr(upkeep, "monotonic", count(step=10).__next__)
    tasks.keep_up()  # it marks both drives, and stores one
    assert kept.Mark.objects.count() == 1


@pytest.mark.skipif(connection.vendor != "sqlite", reason="The limit is SQLite's")
def test_more_marks_than_a_statement_can_name_are_cleared(commit):
    """As live samples leave while the worker is down."""
    mark([slack_drive(commit)[0].pk] * 1000)
    usual = connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
    try:
        upkeep.catch_up()
    finally:
        connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, usual)
    assert not kept.Mark.objects.exists()


def test_an_import_and_its_undoing_show_at_once(commit, tmp_path):
    slack_drive(commit)
    upkeep.catch_up()
    (path := tmp_path / "register.csv").write_text(
        f"tag,{','.join(V_BELT)}\nN-1,{','.join(map(str, V_BELT.values()))}\n"
    )
    user = make_user()
    with commit():
        batch = import_file("register", path, Plan()).batch
    assert [part.visible_uses for part in parts_for(user)] == [2]
    upkeep.catch_up()
    undo(batch)
    assert [part.visible_uses for part in parts_for(user)] == [1]


@pytest.mark.parametrize(("is_in_task", "left"), [(True, (1, 2, 0, 1)), (False, (1, 2, 3, 0))])
def test_a_long_run_of_assessments_keeps_up_in_a_worker_and_near_enough_in_a_command(
    commit, monkeypatch, is_in_task, left
):
    slack_drive(commit)
    upkeep.catch_up()
    monkeypatch.setattr(upkeep, "_AT_ONCE", 2)
    monkeypatch.setattr(upkeep, "_MOST_LEFT", 3)
    monkeypatch.setattr(following, "BATCH_SIZE", 1)

    @Celery(set_as_current=False, fixups=[]).task(shared=False)
    def run():
        with commit():
            refresh.refresh(refresh.full_run_ids())

    for waiting in left:
        run.apply(throw=True) if is_in_task else run.run()
        assert kept.Mark.objects.count() == waiting


def test_work_that_was_overtaken_is_not_stored(commit, monkeypatch):
    drive, _ = slack_drive(commit)
    upkeep.catch_up()
    order, _ = orders.open_order(drive, task="replace", due=in_days(1))
    take_turn = upkeep._take_turn

    def overtaken(basis):
        monkeypatch.setattr(upkeep, "_take_turn", take_turn)
        orders.cancel(order, "No need")
        upkeep.catch_up()
        return take_turn(basis)

    monkeypatch.setattr(upkeep, "_one_thread", nullcontext())
    monkeypatch.setattr(upkeep, "_take_turn", overtaken)
    upkeep.catch_up()
    assert [part.need for part in parts_for(make_user())] == [0]


@pytest.mark.django_db(transaction=True)
def test_workers_and_writers_at_once_lose_nothing(monkeypatch):
    monkeypatch.setattr(upkeep, "_one_thread", nullcontext())  # as if each were a process
    user = make_user()
    for number in range(4):
        make_drive(f"P-{number}")

    def work(drive):
        try:
            for day in range(5):
                orders.open_order(drive, task="replace", due=in_days(day))
                upkeep.catch_up()
                assert sum(job.place.pk == drive.pk for job in planned_jobs() if job.order) == day + 1
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, Drive.objects.all()))
    upkeep.catch_up()
    assert sum(bool(job.order) for job in planned_jobs()) == 20
    assert [(part.visible_uses, part.need) for part in parts_for(user)] == [(4, 12)]
