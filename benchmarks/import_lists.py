"""Importing readings and registers: the whole process, assessment included, against a log of as many rows.

python -m benchmarks.import_lists [--readings 10000] [--drives 5000] [--repeats 1] [--largest 0]

`--largest 100000` also imports and undoes lists of that size, unassessed, which takes some minutes more.
"""

import argparse
import csv
import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.harness import start_installation
from benchmarks.import_log import COMMAND, SPEC, START, Run, run, write_log
from benchmarks.site import register

_READINGS_A_DRIVE = 20
_BELT = {"tension": (300, 600, "N"), "misalignment": (0.05, 0.4, "deg")}
_TAKEN = {"v": _BELT, "timing": _BELT, "flat": _BELT, "chain": {"elongation": (0.1, 1, "%")}}
# The command, which also says how much processor time it had used when it began to assess many drives.
_TIMED = f"""
import time
from inventory.common import jobs
def enqueue(*args, _own=jobs.enqueue):
    print("stored", time.process_time())
    _own(*args)
jobs.enqueue = enqueue
{COMMAND}
"""
_UNASSESSED = """
import sys, django, pathlib
django.setup()
from benchmarks.harness import peak_megabytes
from inventory.imports import batches, models, plan, undo
if sys.argv[1] == "undo":
    undo.undo(models.Batch.objects.filter(state="done")[0])
else:
    batches.import_file(sys.argv[1], pathlib.Path(sys.argv[2]), plan.Plan())
print(peak_megabytes())
"""


def write_readings(path: Path, drives: list[dict[str, str]], count: int) -> None:
    """Rounds over the last 40 days, in the order of time. One row in four is the hour meter."""
    random, start, rows = Random(count), datetime.now(UTC) - timedelta(days=41), []
    for number in range(count):
        visit, drive = number // len(drives), drives[number % len(drives)]
        since = timedelta(days=40) * number / count
        event, (low, high, unit) = random.choice(list(_TAKEN[drive["kind"]].items()))
        value = f"{random.uniform(low, high):.3g} {unit}"
        if visit % 4 == 3:
            event, value = "hour_meter", f"{5000 + since / timedelta(hours=2):.2f} h"
        rows.append([drive["tag"], f"{start + since:%Y-%m-%dT%H:%M:%SZ}", event, value])
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([["tag", "time", "event", "value"], *rows])


def _rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _measurable(path: Path) -> list[dict[str, str]]:
    return [row for row in _rows_of(path) if row["kind"] in _TAKEN and row["power"]]


def _change_some(path: Path, target: Path) -> None:
    rows = _rows_of(path)
    for row in rows[::100]:
        row["weekly_hours"] = "60"
    with target.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


@contextmanager
def _copy_of_the_plant() -> Iterator[None]:
    """Commands in the block work on a copy, which is thrown away."""
    own = Path(os.environ["LINESHAFT_DATA"])
    (copy := own / "copy").mkdir()
    with closing(_database()) as source, closing(sqlite3.connect(copy / "lineshaft.sqlite3")) as target:
        source.backup(target)
    os.environ["LINESHAFT_DATA"] = str(copy)
    try:
        yield
    finally:
        os.environ["LINESHAFT_DATA"] = str(own)
        shutil.rmtree(copy)


def _database() -> sqlite3.Connection:
    return sqlite3.connect(Path(os.environ["LINESHAFT_DATA"], "lineshaft.sqlite3"), timeout=0)


def _watched(code: str, *args: object) -> tuple[Run, float]:
    """With the longest time for which another writer, which tries every 10 ms, could not have the lock."""
    with ThreadPoolExecutor(1) as pool, closing(_database()) as database:
        work, longest, last = pool.submit(run, code, *args), 0.0, time.perf_counter()
        while not work.done():
            time.sleep(0.01)
            try:
                database.executescript("BEGIN IMMEDIATE; ROLLBACK")
                last = time.perf_counter()
            except sqlite3.OperationalError:
                longest = max(longest, time.perf_counter() - last)
        return work.result(), longest


def compare(label: str, command: str, path: Path, aim: int, repeats: int) -> None:
    rows, log = len(_rows_of(path)), path.with_name("log.csv")
    write_log(log, rows, step_seconds=60)
    logs, lists = [], []
    for _ in range(repeats):
        with _copy_of_the_plant():
            logs.append(run(COMMAND, "import_log", log, "--drive", "LOG"))
        with _copy_of_the_plant():
            lists.append(_watched(_TIMED, command, path))
    whole, bare = median(done.cpu_seconds for done, _ in lists), median(done.cpu_seconds for done in logs)
    waited, bare_wait = median(done.seconds for done, _ in lists), median(done.seconds for done in logs)
    lines = lists[0][0].output.splitlines()
    stored = (f", stored after {float(line.split()[1]):.1f} s" for line in lines if line.startswith("stored"))
    print(
        f"{rows:,} {label}: {whole:.1f} s{next(stored, '')}; a log {bare:.2f} s; ratio {whole / bare:.1f}\n"
        f"  by the clock {waited:.1f} s; a log {bare_wait:.2f} s; ratio {waited / bare_wait:.1f} (aim {aim})\n"
        f"  lock held {max(wait for _, wait in lists):.2f} s at most. {lines[-2]}",
        flush=True,
    )


def measure_largest(folder: Path, rows: int) -> None:
    drives, readings = folder / "largest.csv", folder / "readings.csv"
    register.write(drives, rows)
    write_readings(readings, _measurable(drives)[: rows // _READINGS_A_DRIVE], rows)
    with _copy_of_the_plant():
        for label, *args in (
            ("register", "register", drives),
            ("readings", "events", readings),
            ("undoing the readings", "undo"),
            ("undoing the register", "undo"),
        ):
            done, wait = _watched(_UNASSESSED, *args)
            print(
                f"{rows:,} rows, {label}: {done.cpu_seconds:.0f} s, {float(done.output):.0f} MB, "
                f"lock held {wait:.1f} s",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=10_000, help="0 skips them")
    parser.add_argument("--drives", type=int, default=5000, help="rows of the register; 0 skips it")
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--largest", type=int, default=0, metavar="ROWS")
    options = parser.parse_args()
    start_installation()
    from inventory.plant.editing import save_drive
    from inventory.plant.saving import Entry

    save_drive(Entry({"tag": "LOG", **SPEC}, START))
    folder = Path(os.environ["LINESHAFT_DATA"])
    drives, other = folder / "register.csv", folder / "other.csv"
    print("Processor time of the whole process with its helpers, and the lock by the clock")
    if options.largest:
        measure_largest(folder, options.largest)
    if options.drives:
        register.write(drives, options.drives)
        compare("new drives", "import_register", drives, 10, options.repeats)
    if options.drives or options.readings:
        register.write(drives, max(options.drives, 100, options.readings // 10))
        run(COMMAND, "import_register", drives)
    if options.drives:
        compare("unchanged drives", "import_register", drives, 10, options.repeats)
        _change_some(drives, other)
        compare("drives, 1% changed", "import_register", other, 10, options.repeats)
    for count in (max(1, options.readings // _READINGS_A_DRIVE), 1) if options.readings else ():
        write_readings(other, _measurable(drives)[4 : 4 + count], options.readings)
        compare(f"readings, on {count} of the drives", "import_events", other, 6, options.repeats)


if __name__ == "__main__":
    main()
