"""The plan, spares, figures and feed of a large plant against one of 1,000 drives, and the cost of their upkeep."""

import argparse
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import timedelta
from statistics import median
from typing import Any
from unittest import mock

from django.db import connection
from django.utils import timezone

from benchmarks.harness import start_installation
from benchmarks.site.installation import Site, add_options, installation

_ROUNDS, _REPEATS, _BEHIND = 3, 3, 100


def milliseconds(work: Callable[[], object]) -> float:
    """Processor time, which includes SQLite's. PostgreSQL's is in another process, so there it is the clock's."""
    clock = time.process_time if connection.vendor == "sqlite" else time.perf_counter
    start = clock()
    work()
    return 1000 * (clock() - start)


def set_aside(site: Site | None) -> str:
    """Copies the database, and gives the copy's name."""
    name = str(connection.settings_dict["NAME"])
    with connection.cursor() as cursor:
        if site:
            site.database("_small")  # so that it is dropped at the end
            cursor.execute(f"DROP DATABASE {name}_small")
            cursor.execute(f"CREATE DATABASE {name}_small TEMPLATE {name}")
        else:
            cursor.execute("VACUUM INTO %s", [f"{name}_small"])
    return f"{name}_small"


def analyze() -> None:
    """As PostgreSQL does by itself."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")


def visits() -> dict[str, tuple[Any, str]]:
    """By name, a client and an address."""
    from django.test import Client

    from inventory.accounts.models import User
    from inventory.plant.models import Area
    from inventory.work import feed
    from inventory.work.models import Spare

    engineer, technician = (Client(SERVER_NAME="localhost") for _ in range(2))
    whole, limited = User.objects.get(username="technician-0"), User.objects.get(username="technician-1")
    limited.limited_to_areas = True
    limited.save()
    limited.areas.set(Area.objects.all()[:2])
    for client, user in ((engineer, whole), (technician, limited)):
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        feed.renew(user)
    pages = ["/plan/", "/spares/", "/figures/"]
    more = ["/plan/?page=9", "/plan/?task=replace", "/spares/reorder.csv", "/figures/?days=1096&by=cost"]
    return {
        **{url: (engineer, url) for url in (*pages, *more)},
        "a part's page": (engineer, Spare.objects.all()[0].get_absolute_url()),
        "the feed": (engineer, str(feed.address(whole))),
        **{f"{url} of two areas": (technician, url) for url in pages},
        "the feed of two areas": (technician, str(feed.address(limited))),
    }


def compare(client: Any, url: str, databases: tuple[str, str]) -> str:
    """In turns, so that noise falls on both alike. The last is left in use."""

    from inventory.work.kept import upkeep

    def fetch() -> None:
        assert client.get(url).status_code == 200

    times: dict[str, list[float]] = {name: [] for name in databases}
    for _ in range(_ROUNDS):
        for name in databases:
            connection.close()
            connection.settings_dict["NAME"] = name
            upkeep.catch_up()  # as the sweep does, since records leave a period with time alone
            times[name] += [milliseconds(fetch) for _ in range(_REPEATS)]
    few, many = map(median, times.values())
    return f"{many:5.0f} ms against {few:3.0f} ms: {many / few:.2f} times"


def measure_upkeep(count: int, pages: dict[str, tuple[Any, str]]) -> None:
    from inventory.common.batches import batches
    from inventory.condition import refresh
    from inventory.work.kept import upkeep
    from inventory.work.kept.marks import mark

    ids = refresh.full_run_ids()[:500]
    print("Upkeep, for each drive")
    with mock.patch.object(upkeep, "store_in_passing", lambda: None):  # so that the two are timed apart
        assessing = milliseconds(lambda: list(map(refresh.refresh_batch, batches(ids)))) / len(ids)
    cost = milliseconds(upkeep.catch_up) / len(ids)
    print(
        f"  after its assessment {cost:.2f} ms: {cost / assessing:.0%} of the assessment's {assessing:.2f} ms"
    )
    mark(ids[:_BEHIND])
    for url in ("/plan/", "/figures/"):
        taken = median(milliseconds(lambda: pages[url][0].get(url)) for _ in range(_REPEATS))  # noqa: B023
        print(f"  ({url} takes {taken:.0f} ms while {_BEHIND} changed drives wait for it)")
    mark(ids)
    print(f"  with its history worked out again {milliseconds(upkeep.catch_up) / len(ids):.2f} ms")
    tomorrow = timezone.now() + timedelta(days=1)
    with mock.patch.object(timezone, "now", lambda: tomorrow):
        cost = milliseconds(upkeep.catch_up)
    print(f"  when a day has passed {cost / count:.2f} ms, {cost / 1000:.1f} s for the plant")


def measure(count: int, few: int, site: Site | None) -> None:
    from benchmarks import work_plant
    from inventory.work.kept import upkeep

    work_plant.build(few)
    pages, large = visits(), str(connection.settings_dict["NAME"])
    upkeep.catch_up()
    analyze()
    small = set_aside(site)
    work_plant.multiply(count // few)
    analyze()
    cost = milliseconds(upkeep.catch_up)
    analyze()
    print(f"Work pages on {connection.display_name}: {count:,} drives against {few:,} (aim: at most 2 times)")
    print(f"  (their sums were built from nothing at {cost / (count - few):.2f} ms a drive)")
    for name, (client, url) in pages.items():
        print(f"  {name:30} {compare(client, url, (small, large))}", flush=True)
    measure_upkeep(count, pages)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=10_000)
    parser.add_argument("--against", type=int, default=1000)
    add_options(parser)
    options = parser.parse_args()
    with ExitStack() as stack:
        site = stack.enter_context(installation(options)) if options.postgres else None
        if site is None:
            start_installation()
        stack.callback(connection.close)
        measure(options.drives, options.against, site)


if __name__ == "__main__":
    main()
