"""The data folder and the database share a small disk of their own, which fills up and is then cleared."""

import errno
import os
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.operations.installation import free_port
from tests.operations.services import Redis, lacking
from tests.operations.trials.plant import NEARLY_WORN, WORN, running_plant

pytestmark = pytest.mark.processes


@pytest.fixture
def disk():
    with tempfile.TemporaryDirectory() as outer:
        Path(outer).chmod(0o755)  # for PostgreSQL's user
        folder = Path(outer, "disk")
        folder.mkdir()
        mount = ["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", folder]
        if subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("Only root on Linux can mount a small disk")
        try:
            yield folder
        finally:
            subprocess.run(["umount", folder], check=True)


@contextmanager
def postgres_on(disk):
    """Its write-ahead log is kept off the disk, or the server itself would stop."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"), default=None) or lacking("PostgreSQL")
    cluster, journal, port = disk / "cluster", disk.parent / "journal", free_port()
    for folder in (cluster, journal):
        folder.mkdir()
        shutil.chown(folder, "postgres")

    def run(program, *arguments):
        command = [programs / program, "--pgdata", cluster, *arguments]
        subprocess.run(command, user="postgres", cwd=disk, check=True, stdout=subprocess.DEVNULL)

    run("initdb", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C", "--waldir", journal)
    run("pg_ctl", "start", "--log", journal / "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
    try:
        yield f"postgres://postgres@127.0.0.1:{port}/postgres"
    finally:
        run("pg_ctl", "stop", "--mode=immediate")


def fill(file):
    with file.open("ab", buffering=0) as ballast, pytest.raises(OSError, match=os.strerror(errno.ENOSPC)):
        for _ in range(100):
            ballast.write(bytes(1 << 20))


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
def test_a_full_disk(disk, tmp_path, database):
    with ExitStack() as stack:
        variables = {"LINESHAFT_DATA": str(disk / "data")}
        if database == "postgres":
            variables["DATABASE_URL"] = stack.enter_context(postgres_on(disk))
            variables["REDIS_URL"] = stack.enter_context(Redis(tmp_path)).url
        plant = stack.enter_context(running_plant(tmp_path, **variables))
        command, log = plant.installation, plant.log_file("log")
        plant.mail.stop()  # so that an alarm is still waiting when the disk fills
        drive, _ = plant.ask("add_drives", {"BEFORE": WORN, "DURING": NEARLY_WORN})
        assert plant.record_retensioning(plant.admin, drive, 1)

        fill(disk / "ballast")
        recorded = 1
        while plant.record_retensioning(plant.admin, drive, recorded + 1):  # into room that it already had
            fill(disk / "ballast")
            recorded += 1
            assert recorded < 200
        for arguments in (["import_log", log, "--drive", "DURING"], ["backup", disk / "backup.zip"]):
            refusal = command.refusal(*arguments)
            assert any(words in refusal for words in ("No space", "disk is full", "disk I/O")), refusal
        assert list(disk.glob("backup*")) == []

        (disk / "ballast").unlink()
        plant.mail.start()
        # The last was stored or it was not, but it was never said to be; sent again, it is there once.
        plant.record_retensioning(plant.admin, drive, recorded + 1)
        command.run("import_log", log, "--drive", "DURING")
        plant.ends_well("BEFORE", events=recorded + 1)
        plant.ends_with_the_log_imported("DURING")
        assert plant.server.health()[0] == 200
