"""Assessing a plant with a year of one-minute samples on every drive."""

import argparse
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from statistics import median

from benchmarks.harness import seconds, start_installation

_MEMORY = """
import sys, django
django.setup()
from benchmarks.harness import peak_megabytes
from inventory.condition import refresh
refresh.refresh(refresh.full_run_ids()[: int(sys.argv[1])], reuse=False)
print(peak_megabytes())
"""
# The time that a new day takes depends on how full its month is, so the day is a fixed one in mid-month.
_NEW_DAY = datetime(2025, 7, 16, tzinfo=UTC)


def bare_loop() -> float:
    """Decodes every block and applies Shigley's Eqs. 17-22 to 17-27 to it: the least that an assessment must do."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.parquet as pq

    from inventory.logs.models import SampleBlock

    used = 0.0
    for data in SampleBlock.objects.values_list("data", flat=True).iterator(chunk_size=12):
        table = pq.ParquetFile(pa.BufferReader(data)).read(["time", "speed", "power"], use_threads=False)
        times, speed, power = (column.to_numpy() for column in table.columns)
        running = np.flatnonzero(speed[:-1])
        belt_speed = speed[running].astype(float) * 0.094
        pull = power[running] * (1.3 / 3) / belt_speed
        tight = np.maximum(192 + pull / 2, 0.166 * belt_speed**2 + pull * 1.264)
        damage = np.maximum(((tight + 346) / 5307) ** 10.926 + ((tight + 232) / 5307) ** 10.926, 1e-9)
        used += float((belt_speed * np.diff(times)[running] * damage).sum()) / 2.89e6
    return used


def _megabytes(drives: int) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _MEMORY, str(drives)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=200)
    count = parser.parse_args().drives
    start_installation()
    from benchmarks import plants
    from inventory.condition import refresh

    start = _NEW_DAY - timedelta(days=367)
    drives = plants.add_drives(range(count), start)
    for drive in drives:
        plants.add_minutes(drive, start, 365)
    ids = refresh.full_run_ids()
    refresh.refresh(ids[:2])
    print(f"Assessment: {count} drives, {count * 365 * 1440:,} samples of speed and power")

    def each(taken: float, among: int = count) -> str:
        return f"{1000 * taken / among:.1f} ms a drive"

    rounds = []
    for day in range(-2, 3):  # each round times all four together, since a shared machine's speed drifts
        bare, full = seconds(bare_loop), seconds(lambda: refresh.refresh(ids, reuse=False))
        for drive in drives:
            plants.add_minutes(drive, _NEW_DAY + timedelta(days=day), 1)
        new_day, idle = (seconds(lambda: refresh.refresh(ids)) for _ in range(2))
        rounds.append((full, new_day, idle, full / bare, new_day / bare, new_day / full, idle / full))
    full, new_day, idle, full_to_bare, day_to_bare, day_to_full, idle_to_full = map(
        median, zip(*rounds, strict=True)
    )
    shares = [one[1] / one[0] for one in rounds]
    print(f"  full run {full:.1f} s, {each(full)}: {full_to_bare:.2f} times the bare loop (aim: at most 2)")
    print(
        f"  after one new day, {each(new_day)}: {day_to_full:.1%} of a full run, from {min(shares):.1%} to "
        f"{max(shares):.1%} (aim: 5%), and {day_to_bare:.2f} times the bare loop"
    )
    print(f"  again with nothing new to read, {each(idle)}: {idle_to_full:.1%} of a full run")
    few, every = _megabytes(count // 4), _megabytes(count)
    print(
        f"  peak memory {every:.0f} MB, and {few:.0f} MB for a quarter of the drives: {every / few:.2f} times"
    )
    unlogged = [one.pk for one in plants.add_drives(range(count, 6 * count), start, weekly_hours="80")]
    first = seconds(lambda: refresh.refresh(unlogged))
    again = seconds(lambda: refresh.refresh(unlogged), repeats=3)
    print(
        f"  with no log: {each(again, len(unlogged))}, and {each(first, len(unlogged))} when flags are first raised"
    )


if __name__ == "__main__":
    main()
