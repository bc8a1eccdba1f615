"""Builds the large simulated site, a step at a time. Import this inside `installation`."""

import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from benchmarks import plants
from benchmarks.site import history, register
from benchmarks.site.installation import Site, stop, wait_for
from inventory.accounts.models import User
from inventory.alerts.models import Notice
from inventory.condition.models import AssessmentRun, Condition
from inventory.inspections.models import Round
from inventory.logs.models import SampleBlock
from inventory.plant.models import Area, Drive, Plant
from inventory.work.kept import upkeep

USERS, OF_ALL_AREAS = 50, 5
_LOGGED_DAYS = 30
_IMPORT = """
from django.core.management import call_command
from inventory.imports import commands
assert commands.finish_stale
commands.finish_stale = lambda team: None
call_command("import_register", {path!r})
"""


@contextmanager
def step(what: str) -> Iterator[list[str]]:
    """Prints how long it took by the clock, with whatever is put in the list."""
    remarks: list[str] = []
    start = time.perf_counter()
    yield remarks
    print(f"  {what}: {'; '.join([f'{time.perf_counter() - start:,.2f} s', *remarks])}", flush=True)


def is_built() -> bool:
    """As a kept one is. The rounds are added last."""
    if Drive.objects.exists() and not Round.objects.exists():
        raise SystemExit("The kept plant was left half built. Drop its database, or use another name.")
    return Drive.objects.exists()


def build(site: Site, drives: int, logged: int) -> list[subprocess.Popen[bytes]]:
    """Gives its two workers, which are left running."""
    enter(site, drives, logged)
    workers = site.start_workers()
    time_assessment(site)
    with step("the first alarms"):
        wait_for("the alarms", lambda: not Notice.objects.filter(composed=False).exists(), 900)
    finish()
    return workers


def time_assessment(site: Site) -> None:
    ended = AssessmentRun.objects.filter(started_at__gt=timezone.now()).exclude(finished_at=None)
    with step("a full assessment by two workers, from starting the scheduler") as remarks:
        scheduler = site.start_scheduler()
        wait_for("the assessment", ended.exists, 3600)
        remarks.append(f"{Condition.objects.filter(status=Condition.Status.FAILED).count()} not assessed")
    stop(scheduler)


def enter(site: Site, drives: int, logged: int) -> None:
    """Everything up to the first assessment. No worker may be running."""
    path = site.folder / "register.csv"
    register.write(path, drives)
    with step(f"import_register, {drives:,} rows, {path.stat().st_size / 1e6:.1f} MB") as remarks:
        peak = site.run("shell", "--no-imports", "-c", _IMPORT.format(path=str(path)))
        remarks.append(f"peak {peak:,.0f} MB; without the assessment that the command ends with")
    site.redis.flushdb()  # their assessment is asked for, and timed, once the logs are there
    analyze()
    with step(f"making up users, events and {logged:,} logs of {_LOGGED_DAYS} days"):
        Plant.objects.update_or_create(pk=1, defaults={"welcomed": True, "energy_price": 0.12})
        _add_users()
        history.add_events()
        history.add_replacements()
        _add_logs(logged)
        analyze()


def finish() -> None:
    with step("making up past lives, work orders and rounds"):
        history.add_past_lives()
        history.add_orders()
        history.add_rounds()
        analyze()
    with step("bringing the plan and the figures up to date with them"):
        upkeep.catch_up()
        analyze()


def analyze() -> None:
    """As PostgreSQL does by itself, within a minute or so of a large change."""
    connection.cursor().execute("VACUUM ANALYZE")


def logged_tags() -> list[str]:
    """V-belt drives, each with a speed and a power for every minute up to when it was built."""
    return list(
        Drive.objects.filter(pk__in=SampleBlock.objects.values("drive")).values_list("tag", flat=True)
    )


def _add_users() -> None:
    """user-1 administers and is an engineer. They have no passwords, and all take every mail."""
    areas = list(Area.objects.all())
    for number in range(1, USERS + 1):
        is_limited = number > OF_ALL_AREAS
        role = "admin_engineer" if number == 1 else "technician" if is_limited and number % 3 else "engineer"
        name = f"user-{number}"
        user = User.objects.create_user(name, f"{name}@example.com", role=role, limited_to_areas=is_limited)
        if is_limited:
            user.areas.add(areas[(number - OF_ALL_AREAS - 1) % len(areas)])


def _add_logs(count: int) -> None:
    start = timezone.now().replace(second=0, microsecond=0) - timedelta(days=_LOGGED_DAYS)
    rated = Drive.objects.filter(current__spec__kind="v", current__spec__has_key="power").order_by("pk")
    ids = list(rated.values_list("pk", flat=True))
    for drive in rated.filter(pk__in=ids[:: max(1, len(ids) // max(1, count))][:count]):
        spec = drive.installation.spec
        rpm, kilowatts = (float(spec[name].split()[0]) for name in ("speed", "power"))
        plants.add_minutes(drive, start, _LOGGED_DAYS, rpm=rpm, watts=800 * kilowatts)
