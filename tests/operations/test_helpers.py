"""A command's helper processes, for real."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from django.db import transaction

from inventory.condition import helpers
from tests.operations.installation import ROOT, Installation, is_running, wait_for

_PLANT = """
import django
django.setup()
from django.core import management
management.call_command("migrate", verbosity=0)
from inventory.accounts.models import User
from inventory.condition import refresh
from inventory.plant import editing, saving
User.objects.create(username="ann", email="ann@example.com")
refresh.enqueue = lambda task: None
overloaded = {
    "area": "Mill", "part": "B112", "count": 1, "power": "40 hp", "speed": "1750 rpm",
    "driver_diameter": "7.4 in", "driven_diameter": "11 in",
}
editing.save_drives([saving.Entry({"tag": f"D-{number}", **overloaded}) for number in range(120)])
"""
# The command takes no batch itself, so whatever is not left over for it was a helper's work.
_ALL_BY_HELPERS = """
from inventory.alerts import outbox
from inventory.condition import helpers, turns
outbox.send_soon = refresh.refresh = lambda *_: None
helpers.wanted_for, turns.share_stale = lambda drives: 2, lambda: False
turns.finish_stale()
"""
# The test holds the write lock, so that this helper cannot end by finishing.
_STUCK = """
import time
from inventory.condition import helpers
from inventory.condition.models import Condition
Condition.objects.update(stale=True, due_at="2020-01-01T00:00Z")
helpers.wanted_for = lambda drives: 1
with helpers.Team() as team:
    team.start_for(120)
    team.assess()
    print(team.helpers[0].process.pid, flush=True)
    time.sleep(60)
"""
# The command waits for each answer, so that the helper rates all that it can however busy the machine is.
_IMPORT = """
import django, os, pathlib
django.setup()
from django.core import management
from benchmarks.site import register
from inventory.condition import helpers, refresh
from inventory.imports import rating_ahead
from inventory.plant import ratings
refresh.enqueue = lambda task: None
helpers.wanted_for, rating_ahead._AT_ONCE = lambda drives: int(os.environ["HELPERS"]), 10
answer, rate, rated_here = helpers.Helper.answer, ratings._rate, []
def waited_for(helper):
    helper.line.poll(60 * helper._owes_an_answer)
    if os.environ.get("KILL") and len(rated_here) > 2:
        helper.process.kill()
    return answer(helper)
helpers.Helper.answer = waited_for
ratings._rate = lambda *args: rated_here.append(1) or rate(*args)
register.write(path := pathlib.Path("register.csv"), 110)
path.write_text(path.read_text().replace(" rpm", " kg", 108).replace(" kg", " rpm", 70))
management.call_command("import_register", path, "--skip-bad-rows")
print(len(rated_here))
"""
_IMPORTED = """
SELECT tag, spec, date(first_inspection), status, stale, stock_item, date(next_inspection)
FROM plant_drive JOIN plant_installation ON plant_installation.id = current_id
JOIN condition_condition ON condition_condition.drive_id = plant_drive.id ORDER BY plant_drive.id
"""


@pytest.fixture(scope="module")
def helped(tmp_path_factory):
    plant = Installation(
        tmp_path_factory.mktemp("helped"),
        program=[sys.executable, "-c"],
        PYTHONPATH=str(ROOT),
        DJANGO_SETTINGS_MODULE="config.settings",
    )
    plant.run(_PLANT + _ALL_BY_HELPERS)
    return plant


def _database(plant):
    return closing(sqlite3.connect(plant.data / "lineshaft.sqlite3", isolation_level=None))


@pytest.mark.processes
@pytest.mark.xdist_group("helpers")
def test_helpers_assess_every_drive_and_the_run_makes_one_message(helped):
    with _database(helped) as database:
        counts = [
            database.execute(f"SELECT COUNT(*) FROM {rows}").fetchone()[0]
            for rows in ("condition_condition WHERE stale", "condition_flag WHERE action = 'overload'")
        ]
        subjects = database.execute("SELECT subject FROM alerts_message").fetchall()
    assert counts == [0, 120]
    assert len(subjects) == 1
    assert "119 more" in subjects[0][0]


@pytest.mark.processes
@pytest.mark.xdist_group("helpers")
def test_a_helper_ends_when_its_command_is_killed(helped):
    program = [*helped.program, f"import django; django.setup(){_STUCK}"]
    with (
        _database(helped) as database,
        subprocess.Popen(program, env=helped.environment, stdout=subprocess.PIPE) as command,
    ):
        try:
            helper = int(command.stdout.readline())
            database.execute("BEGIN IMMEDIATE")
            assert is_running(helper)
        finally:
            command.kill()
        wait_for("the helper to end", lambda: not is_running(helper), seconds=30)


@pytest.mark.processes
@pytest.mark.xdist_group("helpers")
def test_a_helper_leaves_another_database_alone(helped):
    refusal = helped.refusal(
        "import os; from inventory.condition import helpers;"
        "os.dup2(os.pipe()[0], 0); helpers._help(':/elsewhere', 0)"
    )
    assert "another database" in refusal


@pytest.mark.processes
@pytest.mark.xdist_group("helpers")
def test_a_register_comes_out_the_same_with_a_helper_without_one_or_if_it_dies(helped, tmp_path):
    def imported(name, **variables):
        shutil.copytree(helped.data, data := tmp_path / name)
        with closing(sqlite3.connect(data / "lineshaft.sqlite3", isolation_level=None)) as database:
            database.execute("UPDATE condition_condition SET stale = 0")
            done = helped.attempt(_IMPORT, LINESHAFT_DATA=str(data), **variables)
            assert done.returncode == 0, done.stderr
            *said, rated_here = done.stdout.splitlines()
            return int(rated_here), (said, done.stderr, database.execute(_IMPORTED).fetchall())

    (every, alone), (fewer, with_help) = imported("alone", HELPERS="0"), imported("helped", HELPERS="1")
    assert with_help == alone == imported("killed", HELPERS="1", KILL="1")[1]
    assert "Skipped row" in alone[1]
    assert len(alone[2]) > 180
    assert fewer < every / 2


def test_none_is_started_on_the_tests_database():
    assert helpers.wanted_for(100_000) == 0


@pytest.mark.parametrize(
    ("cores", "drives", "wanted"), [(1, 5000, 0), (2, 299, 0), (2, 5000, 1), (8, 600, 2), (64, 100_000, 3)]
)
def test_there_is_one_for_each_other_core_up_to_a_limit(settings, monkeypatch, cores, drives, wanted):
    settings.SETTINGS_MODULE = "config.settings"
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr("os.cpu_count", lambda: cores)
    assert helpers.wanted_for(drives) == wanted


def test_none_is_started_within_a_transaction(db, settings):
    settings.SETTINGS_MODULE = "config.settings"
    with transaction.atomic():
        assert helpers.wanted_for(100_000) == 0
