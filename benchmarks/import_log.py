"""Importing a log of time, speed and power: the whole process, against one that only reads the file.

python -m benchmarks.import_log [--rows 2000000] [--memory-rows 20000000] [--repeats 5]
"""

import argparse
import os
import subprocess
import sys
import time
from datetime import UTC, datetime
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.harness import start_installation
from inventory.common.wording import counted

START = datetime(2021, 1, 1, tzinfo=UTC)
_ROWS_AT_ONCE = 200_000
SPEC = {
    "area": "Bench", "kind": "v", "part": "B112", "count": 3, "power": "10 hp", "speed": "1750 rpm",
    "driver_diameter": "7.4 in", "driven_diameter": "11 in",
}  # fmt: skip
_READ = "import sys, pandas; pandas.read_csv(sys.argv[1], parse_dates=['time'])"
_PEAK = "from benchmarks.harness import peak_megabytes; print(peak_megabytes())"
COMMAND = "from inventory.operations.cli import run; run()"  # as manage.py does


class Case(NamedTuple):
    tag: str
    step_seconds: int
    noisy: bool
    aim: float


_CASES = (Case("A", 10, noisy=False, aim=1.5), Case("B", 60, noisy=True, aim=1.8))


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    output: str


def write_log(path: Path, rows: int, step_seconds: int, *, noisy: bool = False) -> None:
    """Two shifts a day, with speed to 0.1 rpm and power to 0.01 kW. A noisy log compresses badly: the drive
    never stops, and each value has two more digits, which are all noise.
    """
    import numpy as np
    import pyarrow as pa
    from pyarrow import csv

    random, more_digits = np.random.default_rng(1), 2 * noisy
    with path.open("wb") as file:
        file.write(b"time,speed (rpm),power (kW)\n")
        for first in range(0, rows, _ROWS_AT_ONCE):
            times = int(START.timestamp()) + step_seconds * np.arange(first, min(first + _ROWS_AT_ONCE, rows))
            running = noisy | ((times // 3600 - 6) % 24 < 16)
            speed = (running * random.normal(1750, 8, len(times))).round(1 + more_digits)
            power = (running * random.normal(5 + np.sin(times / 5000), 0.4)).round(2 + more_digits)
            table = pa.table({"time": times.astype("datetime64[s]"), "speed": speed, "power": power})
            csv.write_csv(table, file, csv.WriteOptions(include_header=False))


def run(code: str, *args: object) -> Run:
    start, before = time.perf_counter(), os.times()
    done = subprocess.run([sys.executable, "-c", code, *map(str, args)], capture_output=True, text=True)
    seconds, after = time.perf_counter() - start, os.times()
    if done.returncode:
        raise SystemExit(done.stderr)
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Run(seconds, cpu, done.stdout)


def import_into_new_drive(path: Path, tag: str, code: str = COMMAND) -> Run:
    from inventory.condition.models import Condition
    from inventory.plant.editing import save_drive
    from inventory.plant.saving import Entry

    drive = save_drive(Entry({"tag": tag, **SPEC}, START)).drive
    done = run(code, "import_log", path, "--drive", tag)
    if not Condition.objects.get(drive=drive, stale=False).verdict.logged_hours:
        raise SystemExit(f"{tag} was not assessed.")
    return done


def compare_speed(path: Path, case: Case, rows: int, repeats: int) -> None:
    from inventory.imports import files
    from inventory.imports.models import Batch
    from inventory.logs.models import SampleBlock

    write_log(path, rows, case.step_seconds, noisy=case.noisy)
    pairs = [(run(_READ, path), import_into_new_drive(path, f"{case.tag}-{n}")) for n in range(repeats)]
    blocks = SampleBlock.objects.filter(drive__tag=f"{case.tag}-0")
    print(
        f"{rows:,} {'noisy rows' if case.noisy else 'rows'} at {case.step_seconds} s, "
        f"over {counted(len(blocks), 'month')}, {path.stat().st_size / 1e6:.0f} MB; medians of {repeats}"
    )
    for label, measure in (("clock", "seconds"), ("processor", "cpu_seconds")):
        bare, whole = (median(getattr(one, measure) for one in runs) for runs in zip(*pairs, strict=True))
        print(
            f"  {label}: import {whole:.2f} s, pandas.read_csv {bare:.2f} s, ratio {whole / bare:.2f} (aim {case.aim})"
        )
    stored = sum(len(block.data) + len(block.overwritten) + len(str(block.rollup)) for block in blocks)
    original = files.original(Batch.objects.get(drives__tag=f"{case.tag}-0").file_key).stat().st_size
    print(f"  bytes a row: {stored / rows:.2f} (limit 6), beside {original / rows:.2f} for the original")


def measure_memory(path: Path, rows: int) -> None:
    write_log(path, rows, step_seconds=1)
    done = import_into_new_drive(path, "M-1", f"{COMMAND}; {_PEAK}")
    print(f"{rows:,} rows at 1 s, {path.stat().st_size / 1e6:.0f} MB")
    print(f"  peak memory {float(done.output.split()[-1]):.0f} MB (limit 1,000), in {done.seconds:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000, help="for the ratios; 0 skips it")
    parser.add_argument("--memory-rows", type=int, default=20_000_000, help="for the memory; 0 skips it")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    start_installation()
    path = Path(os.environ["LINESHAFT_DATA"], "log.csv")
    for case in _CASES if options.rows else ():
        compare_speed(path, case, options.rows, options.repeats)
    if options.memory_rows:
        measure_memory(path, options.memory_rows)


if __name__ == "__main__":
    main()
