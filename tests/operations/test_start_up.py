"""What the program loads, and how it ends."""

import sys

import pytest
from django.db import connection

from tests.factories import days_ago, make_drive
from tests.operations.installation import ROOT

_PROGRAM = f"""
import atexit, sys
sys.path.insert(0, {str(ROOT)!r})
from inventory.operations import cli
cli._WORTH_A_HEAD_START = 0
cli.run()
atexit.register(print, "At exit:", *sys.modules)
"""
_HEAVY = {
    "allauth", "celery", "config.urls", "django.contrib.admin", "kombu", "matplotlib", "ninja", "pandas", "pint",
    "pyarrow.compute", "pydantic", "scipy", "weasyprint",
}  # fmt: skip


def test_a_log_is_imported_without_the_heavy_libraries(db, install):
    if connection.vendor != "sqlite":
        pytest.skip("The process is given a copy of the database.")
    make_drive(tag="F-1", installed=days_ago(30))
    plant = install(program=[sys.executable, "-c", _PROGRAM], PYTHONUNBUFFERED="")
    plant.data.mkdir()
    (plant.data / "lineshaft.sqlite3").write_bytes(connection.connection.serialize())
    rows = [f"{days_ago(5):%Y-%m-%d} {hour:02}:00,{1740 + hour},{5 + hour / 10}\n" for hour in range(24)]
    (plant.folder / "log.csv").write_text("time,speed (rpm),power (kW)\n" + "".join(rows))

    said, loaded = plant.run("import_log", "log.csv", "--drive", "F-1").split("At exit:")

    assert "F-1: 48 samples" in said and "It ran 23.0 h" in said
    assert not _HEAVY.intersection(loaded.split())
    assert "F-2" in plant.refusal("import_log", "log.csv", "--drive", "F-2")
