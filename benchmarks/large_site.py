"""A site of 100,000 drives on PostgreSQL and Redis with two workers: its import, its scheduled work and its lists.

Times are by the clock, so run it on an idle machine.
"""

import argparse
import os
from typing import Any
from unittest import mock

from benchmarks.site.installation import Site, add_options, installation, peaks, stop

_FEW = 1000
_USERS = {"user-1": "all areas", "user-6": "one area"}


def small_plant(site: Site, logged: int) -> Any:
    """In a database of its own, and assessed in this process. Gives the connection to it."""
    from django.core.management import call_command
    from django.db import connection

    from benchmarks.site import lists, plant
    from inventory.condition import refresh

    small, url = connection.copy(), site.database("_small")
    small.settings_dict["NAME"] += "_small"
    with lists.using(small), mock.patch.dict(os.environ, DATABASE_URL=url):
        call_command("migrate", verbosity=0)
        if not plant.is_built():
            print(f"A plant of {_FEW:,} drives, to compare with")
            plant.enter(site, _FEW, logged)
            refresh.refresh(refresh.full_run_ids())
            plant.finish()
    site.redis.flushdb()
    return small


def compare_lists(small: Any, drives: int) -> None:
    from django.db import connections

    from benchmarks.site import lists

    for username, sees in _USERS.items():
        print(
            f"Lists, for someone who sees {sees}: {drives:,} drives against {_FEW:,} (aim: at most 2 times)"
        )
        visitors = (lists.Visitor(one, username) for one in (small, connections["default"]))
        ratios = []
        for name, few, many in lists.compare(*visitors):
            ratios.append(many / few)
            mark = " *" * (ratios[-1] > 2)
            print(
                f"  {name:40} {many:6.0f} ms against {few:4.0f} ms: {ratios[-1]:5.2f} times{mark}", flush=True
            )
        print(f"  {sum(ratio <= 2 for ratio in ratios)} of {len(ratios)} meet the aim")


def print_sizes(site: Site, memory: dict[str, float]) -> None:
    from django.db import connection, connections

    from benchmarks.site import lists

    web = site.start_web()
    lists.Visitor(connections["default"], "user-1").visit_each_at(site.port)
    memory["the web server, after each list once"] = max(peaks(web).values(), default=0)
    memory["Redis"] = site.redis.info()["used_memory_peak"] / 2**20
    print("Peak memory: " + "; ".join(f"{name} {megabytes:,.0f} MB" for name, megabytes in memory.items()))
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT relname, pg_total_relation_size(relid) / 1e6 FROM pg_stat_user_tables ORDER BY 2 DESC"
        )
        tables = cursor.fetchall()
    largest = ", ".join(f"{name} {megabytes:,.0f}" for name, megabytes in tables[:8])
    print(
        f"Database: {sum(megabytes for _, megabytes in tables):,.0f} MB with its indexes, of which {largest}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=100_000)
    parser.add_argument("--logged", type=int, help="how many have a month of log; else one in a hundred")
    add_options(parser)
    options = parser.parse_args()
    logged = options.drives // 100 if options.logged is None else options.logged
    with installation(options) as site:
        from benchmarks.site import plant, schedule
        from inventory.plant.models import Drive

        small = small_plant(site, logged * _FEW // options.drives)
        if plant.is_built():
            print("The site that was kept")
            workers = site.start_workers()
            schedule.time_full_run(site)
        else:
            print(f"A site of {options.drives:,} drives, {logged:,} of them logged")
            workers = plant.build(site, options.drives, logged)
        schedule.time_hourly_run()
        sizes = [peaks(one).values() for one in workers]
        memory = {
            "a worker's largest process": max(max(one, default=0) for one in sizes),
            "all of a worker's processes": max(map(sum, sizes)),
        }
        for worker in workers:
            stop(worker)
        schedule.time_mail()
        schedule.time_other_tasks()
        site.redis.flushdb()
        plant.analyze()
        compare_lists(small, Drive.objects.count())
        print_sizes(site, memory)
        if faults := site.faults():
            raise SystemExit("\n".join(["The servers logged errors:", *faults[:20]]))


if __name__ == "__main__":
    main()
