"""The hourly run over a simulated day in which no fact changes, against a full run. In processor time."""

import argparse
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from random import Random
from statistics import fmean, median
from unittest import mock

from benchmarks.harness import start_installation

_START = datetime(2025, 6, 2, 8, 17, tzinfo=UTC)
_ZONE = "Europe/Berlin"
_LOGGED_DAYS = 365


def _ago(days: float) -> datetime:
    return (_START - timedelta(days)).replace(microsecond=0)


def build(count: int, *, logged: bool, behind: bool) -> None:
    """V-belts up to three years old. One in four has its tension read at each visit, and has lost some.

    A plant that keeps up inspects a drive in the 14 days that it is flagged as soon, and checks new belts within four
    days. One that is behind waits for the 90th day, is up to a month late for one drive in ten, and leaves one run-in
    check in five until the next visit.
    """
    from benchmarks import plants
    from inventory.condition.models import Event
    from inventory.logs.models import Arrival
    from inventory.plant.models import Drive, Installation

    random, events = Random(1), []
    for drive in plants.add_drives(range(count), _ago(1100)):
        age = random.uniform(_LOGGED_DAYS if logged else 0, 1095)
        late = (random.random() < 0.1) * random.uniform(0, 30) if behind else -random.uniform(0, 14)
        unseen = random.uniform(0, 90 + late)
        is_new = age < (unseen if behind and random.random() < 0.2 else random.uniform(0, 4))
        Installation.objects.filter(drive=drive).update(started_at=_ago(age), by_replacement=is_new)
        hours = random.choice([40, 80, 120, 168])
        Drive.objects.filter(pk=drive.pk).update(weekly_hours=hours, added_at=None, first_inspection=None)
        service, is_read, loss = drive.installation.service(), random.random() < 0.25, random.uniform(0, 0.08)
        tension = service.bands(service.nameplate)["tension"].high or 0
        for visit, days in enumerate(one for one in (unseen + 180, unseen + 90, unseen) if one < age):
            kind, value = ("tension", tension * (0.95 - visit * loss)) if is_read else ("inspected", None)
            events.append(Event(drive=drive, time=_ago(days), kind=kind, value=value))
        if logged:
            end = _ago(random.uniform(0, 1))
            plants.add_minutes(drive, end - timedelta(_LOGGED_DAYS), _LOGGED_DAYS)
            Arrival.objects.create(drive=drive, time=end, last_sample=end)
    Event.objects.bulk_create(events)


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(count: int, days: int, *, logged: bool, behind: bool) -> None:
    from django.utils import timezone

    from inventory.condition import refresh, tasks
    from inventory.condition.models import Condition, Flag
    from inventory.plant.models import Drive

    now = _START
    with mock.patch.object(timezone, "now", lambda: now):
        build(count, logged=logged, behind=behind)
        ids = refresh.full_run_ids()
        refresh.refresh(ids)
        full = processor_seconds(lambda: refresh.refresh(ids, reuse=False))
        every = processor_seconds(lambda: refresh.refresh(ids)) if logged else full
        flagged = Flag.objects.open().values("drive").distinct().count()
        hourly, counts, daily, midnights = [], [], 0.0, []
        for _ in range(24 * days):
            now += timedelta(hours=1)
            hourly.append(processor_seconds(tasks.assess_plant))
            counts.append(Condition.objects.filter(assessed_at=now).count())
            daily += processor_seconds(tasks.renew_figures)
            midnights += hourly[-1:] * (timezone.localtime(now).hour == 0)
        idle = processor_seconds(tasks.assess_plant)
        if Condition.objects.filter(assessed_at__lte=now - timedelta(days=1)).exists():
            raise SystemExit("The daily pass left some figures a day old.")
        Drive.objects.all().delete()

    mean, daily = fmean(hourly), daily / len(hourly)
    what = "a year of one-minute samples each" if logged else "no log"
    state = "is behind with its work" if behind else "keeps up"
    print(
        f"A plant that {state}: {len(ids):,} drives with {what}, {flagged:,} flagged, over {len(hourly)} hours"
    )
    print(f"  a full run takes {full:.2f} s" + f", or {every:.2f} s with the months kept" * logged)
    print(f"  the hourly run, on average: {mean:.3f} s, {mean / full:.2%} of a full run (aim: under 1%)")
    print(f"    it assesses {fmean(counts):.1f} drives, {fmean(counts) / len(ids):.2%} of them")
    print(f"    with none to assess it takes {idle:.3f} s")
    shares = {"median": median(hourly), "after midnight": fmean(midnights), "longest": max(hourly)}
    print("    " + ", ".join(f"{name} {one / full:.2%}" for name, one in shares.items()))
    print(f"  the daily pass, for each hour: {daily / full:.2%}; both together {(mean + daily) / full:.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=1500, help="in each plant with no log")
    parser.add_argument("--logged", type=int, default=120, help="in the plant that is logged")
    parser.add_argument("--days", type=int, default=1)
    options = parser.parse_args()
    start_installation()
    from django.conf import settings

    from config.celery import app
    from inventory.accounts.models import Site, User
    from inventory.accounts.site import refresh

    app.conf.task_always_eager = settings.CELERY_TASK_ALWAYS_EAGER = True
    Site.note(time_zone=_ZONE)
    refresh()
    User.objects.create_user("engineer", "engineer@example.com", role="engineer")
    for count, logged, behind in (
        (options.drives, False, False),
        (options.drives, False, True),
        (options.logged, True, False),
    ):
        if count:
            measure(count, options.days, logged=logged, behind=behind)


if __name__ == "__main__":
    main()
