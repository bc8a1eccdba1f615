"""Data of an earlier release reaches a later one, by `restore` and by `serve`."""

import importlib
import zipfile

import pytest

pytestmark = pytest.mark.processes

LATER = {"DJANGO_SETTINGS_MODULE": "tests.operations.later_release.settings"}
ROW = importlib.import_module("tests.operations.later_release.migrations.0001_initial").ROW


def gauges(installation, migration):
    return installation.evaluate(
        f"[{{name: repr(value) for name, value in row.items()}} for row in Loader(None)"
        f".project_state(('later_release', '{migration}')).apps.get_model('later_release.Gauge').objects.values()]",
        "from django.db.migrations.loader import MigrationLoader as Loader",
    )


@pytest.fixture
def earlier(install):
    installation = install(**LATER)
    installation.run("migrate", "accounts")
    installation.run("migrate", "later_release", "0001")
    return installation


def test_an_old_backup_is_migrated_forward_and_every_kind_of_field_crosses_databases(
    earlier, install, tmp_path
):
    (before,) = gauges(earlier, "0001_initial")
    assert before.items() >= {name: repr(value) for name, value in ROW.items()}.items()
    del before["inches"]
    source = earlier
    for database in ("postgres", "sqlite"):
        source.run("backup", tmp_path / "backup.zip")
        source = install(database, **LATER)
        source.run("restore", tmp_path / "backup.zip")
        assert gauges(source, "0002_millimeters") == [before | {"millimeters": repr(ROW["inches"] * 25.4)}]
    assert "newer Lineshaft" in install().refusal("restore", tmp_path / "backup.zip")


def test_serve_backs_up_sqlite_before_it_migrates_and_only_then(earlier):
    for _ in range(2):
        earlier.serve("--only", "web")
        earlier.stop()
    (backup,) = (earlier.data / "backups").iterdir()
    assert b'"inches"' in zipfile.ZipFile(backup).read("manifest.json")
    assert len(gauges(earlier, "0002_millimeters")) == 1
    refusal = earlier.refusal("serve", "--port", 0, DJANGO_SETTINGS_MODULE="config.settings")
    assert "belongs to a newer Lineshaft" in refusal
