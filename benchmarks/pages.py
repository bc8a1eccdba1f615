"""The lists at 100 and at 10,000 drives, and a drive's page with a month and with ten years of log."""

import argparse
import time
from datetime import UTC, datetime, timedelta
from statistics import median
from typing import Any

from benchmarks.harness import start_installation

_LISTS = ("/", "/drives/", "/drives/?sort=life", "/drives/?status=now&page=999", "/drives/?q=drive")
_FEW, _REPEATS = 100, 41


def milliseconds(client: Any, url: str) -> float:
    """The median processor time, which includes SQLite's and is not upset by other work on the machine."""
    times = []
    for _ in range(_REPEATS):
        start = time.process_time()
        assert client.get(url).status_code == 200
        times.append(time.process_time() - start)
    return 1000 * median(times)


def grow(numbers: range) -> None:
    """Half are overdue for inspection, so that even the small plant fills a page with flags."""
    from benchmarks import plants
    from inventory.condition import refresh

    for half, days in ((numbers[::2], 10), (numbers[1::2], 200)):
        drives = plants.add_drives(half, datetime.now(UTC) - timedelta(days=days), weekly_hours="80")
        refresh.refresh([drive.pk for drive in drives])


def logged_drive(number: int, days: int) -> str:
    from benchmarks import plants
    from inventory.condition import refresh

    start = datetime.now(UTC) - timedelta(days=days)
    (drive,) = plants.add_drives(range(number, number + 1), start)
    plants.add_minutes(drive, start, days)
    refresh.refresh([drive.pk])
    return drive.get_absolute_url()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=10_000)
    count = parser.parse_args().drives
    start_installation()
    from django.test import Client

    from inventory.accounts.models import User

    client = Client(SERVER_NAME="localhost")
    user = User.objects.create_user("engineer", role="engineer")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    grow(range(_FEW))
    few = {url: milliseconds(client, url) for url in _LISTS}
    grow(range(_FEW, count))
    print(f"Pages: {count:,} drives against {_FEW}, half of them flagged (aim: at most 2 times)")
    for url in _LISTS:
        many = milliseconds(client, url)
        print(f"  {url:30} {many:.1f} ms against {few[url]:.1f} ms: {many / few[url]:.2f} times")
    month, decade = (milliseconds(client, logged_drive(count + days, days)) for days in (30, 3652))
    print(f"  a drive with ten years of log {decade:.1f} ms, with a month {month:.1f} ms:", end=" ")
    print(f"{decade / month:.2f} times (aim: at most 1.5)")


if __name__ == "__main__":
    main()
