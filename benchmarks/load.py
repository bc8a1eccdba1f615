"""People and loggers at once, on PostgreSQL and Redis with two workers, all on this machine.

python -m benchmarks.load --postgres URL [--keep NAME] [--drives 100000] [--logged 1000] [--users 50] [--minutes 10]

Each person opens a page or saves a reading, and then thinks for 10 s on average. Each logged drive posts a speed and
a power every minute, in a request of its own. The scheduler starts with them, so every hourly job runs meanwhile.
"""

import argparse
import random
import re
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.site.installation import Site, add_options, installation, processor_seconds

if TYPE_CHECKING:
    from benchmarks.traffic import Tally
    from inventory.accounts.models import User

_THINKING = 10  # seconds, on average
_SAVE, _DRIVE, _CHARTS = "saving a reading", "a drive", "drawing its charts"
# Of every hundred clicks, and where each goes.
_MIX = {
    "Today": (22, "/"),
    "the drive list": (16, "/drives/"),
    "search": (10, "/search/?q={tag}"),
    _DRIVE: (20, "/drives/{drive}/"),
    "its log": (4, "/drives/{drive}/log/"),
    "the inspection form": (6, "/drives/{drive}/inspect/"),
    "work orders": (8, "/work/"),
    "the plan": (3, "/plan/"),
    "spares": (2, "/spares/"),
    "figures": (1, "/figures/"),
    _SAVE: (8, "/drives/{drive}/record/"),
}
_IDLE_TURNS = 9
_LAST_MERGE = 600  # seconds to wait for it


class Visitor:
    """Their drives are V-belts in their areas, and half of those that they open are logged."""

    def __init__(self, user: "User", logged: list[str]) -> None:
        from benchmarks.traffic import Person
        from inventory.plant.models import Drive

        belts = Drive.objects.visible_to(user).filter(current__spec__kind="v").values_list("pk", "tag")
        self._kinds = [list(some) for some in (belts[:500], belts.filter(tag__in=logged)) if some]
        self._person, self._random, self._name, self.saved = (
            Person(user),
            random.Random(user.pk),
            user.username,
            0,
        )

    def click(self, tally: "Tally", name: str, mark: str = "") -> None:
        drive, tag = self._random.choice(self._random.choice(self._kinds))
        path = _MIX[name][1].format(drive=drive, tag=tag)
        if name == _SAVE:
            reading = {"event": "misalignment", "value": f"{self._random.uniform(0.05, 0.2):.2f} deg"}
            self.saved += self._person.save(tally, name, path, note=f"{mark} {time.time_ns()}", **reading)
            name, path = _DRIVE, f"/drives/{drive}/"
        self._person.read(tally, name, path)
        if name == _DRIVE:  # as a browser goes on by itself
            self._person.read(tally, _CHARTS, f"{path}charts/")

    def run(self, tally: "Tally", stop: threading.Event, mark: str) -> None:
        self.saved = 0
        while not stop.wait(self._random.expovariate(1 / _THINKING)):
            self.click(tally, *self._random.choices(list(_MIX), [share for share, _ in _MIX.values()]), mark)


def trial(site: Site, parts: dict[str, list[subprocess.Popen[bytes]]], users: int, minutes: float) -> bool:
    from benchmarks.site import plant
    from benchmarks.traffic import POST, Loggers, Tally
    from inventory.accounts.models import User
    from inventory.condition.models import Event
    from inventory.feeds.models import Buffered
    from inventory.plant.models import Drive
    from inventory.work.kept import upkeep

    tags, people = (
        plant.logged_tags(),
        list(User.objects.filter(username__startswith="user-").order_by("pk")[:users]),
    )
    visitors = [Visitor(user, tags) for user in people]
    print(
        f"{Drive.objects.count():,} drives; {len(people)} people and {len(tags):,} loggers for {minutes:g} min"
    )
    upkeep.catch_up()  # the scheduler has not run since the plant was built
    cold, idle, busy = (Tally(site.port) for _ in range(3))
    for tally, turns in ((cold, 1), (idle, _IDLE_TURNS)):
        for turn in range(turns):
            for name in _MIX:
                visitors[turn * len(visitors) // turns].click(tally, name)

    loggers = Loggers(Drive.objects.filter(tag__in=tags).select_related("current"), people[0], every=60)
    stop, mark = threading.Event(), f"trial {time.time_ns()}"
    site.start_scheduler()
    before = processor_seconds(parts)
    with ThreadPoolExecutor(len(visitors) + 1) as pool:
        running = [
            pool.submit(loggers.run, busy, stop),
            *(pool.submit(one.run, busy, stop, mark) for one in visitors),
        ]
        try:
            unmerged = _highest(loggers.longest_unmerged, 60 * minutes, lambda: False)
            used = {
                name: (now - before[name]) / 60 / minutes for name, now in processor_seconds(parts).items()
            }
        finally:
            stop.set()
    for one in running:
        one.result()
    ended = time.monotonic()
    _highest(lambda: 0, _LAST_MERGE, lambda: not Buffered.objects.exists())

    busy.print_failures()
    complaints = re.findall(
        r"^[-\d]+ [:,\d]+ (?:WARNING|ERROR|CRITICAL) .*", site.log.read_text(), re.MULTILINE
    )
    print(
        f"  errors and warnings in the servers' log: {len(complaints)} (aim: 0)",
        *complaints[:10],
        sep="\n    ",
    )
    is_whole = loggers.are_all_stored()
    print(
        f"  longest between a drive's merges: {unmerged:.0f} s; the last came {time.monotonic() - ended:.0f} s after"
    )
    saved, stored = sum(one.saved for one in visitors), Event.objects.filter(note__startswith=mark).count()
    print(f"  readings: {saved:,} saved, {stored:,} stored")
    print("  cores in use: " + "; ".join(f"{name} {cores:.2f}" for name, cores in used.items()))
    _print_times(idle, busy, POST)
    if failed := cold.failures + idle.failures:
        print(f"  {len(failed)} failed while it was idle, as did {failed[0][1]}")
    return is_whole and saved == stored and not (failed or busy.failures)


def _highest(measure: Callable[[], float], seconds: float, is_over: Callable[[], bool]) -> float:
    deadline, highest = time.monotonic() + seconds, 0.0
    while (left := deadline - time.monotonic()) > 0 and not is_over():
        time.sleep(min(left, 5))
        highest = max(highest, measure())
    return highest


def _print_times(idle: "Tally", busy: "Tally", post: str) -> None:
    print(
        f"  {'ms':22}{'requests':>9}{'idle median':>13}{'median':>8}{'95th':>8}{'worst':>8}{'95th ÷ idle':>13}"
    )
    pages = [name for name in _MIX if name != _SAVE]
    for label, names in {
        **{name: [name] for name in (*_MIX, _CHARTS, post)},
        "all pages together": pages,
    }.items():
        if not (times := [1000 * wait for name in names for _, wait in busy.waits[name]]):
            continue
        # Each request stands beside its own page's idle time, so that the two have the same mix.
        alone = [
            1000 * np.median([wait for _, wait in idle.waits[name]])
            for name in names
            for _ in busy.waits[name]
            if idle.waits[name]
        ]
        median, high, worst = np.percentile(times, [50, 95, 100])
        before = f"{np.median(alone):,.0f}" if alone else ""
        ratio = f"{np.percentile(np.divide(times, alone), 95):.1f}" if alone else ""
        print(f"  {label:22}{len(times):9,}{before:>13}{median:8,.0f}{high:8,.0f}{worst:8,.0f}{ratio:>13}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    parser.add_argument("--drives", type=int, default=100_000, help="unless a kept plant is used")
    parser.add_argument("--logged", type=int, default=1000, help="likewise")
    parser.add_argument("--users", type=int, default=50, help="at most 50")
    parser.add_argument("--minutes", type=float, default=10)
    options = parser.parse_args()
    with installation(options) as site:
        from benchmarks.site import plant

        workers = (
            site.start_workers() if plant.is_built() else plant.build(site, options.drives, options.logged)
        )
        parts = {"the web server": [site.start_web()], "the workers": workers}
        if not trial(site, parts, options.users, options.minutes):
            raise SystemExit("Something failed or was lost.")


if __name__ == "__main__":
    main()
