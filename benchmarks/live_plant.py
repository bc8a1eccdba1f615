"""The processor time that 1,000 drives take when each reports every minute, and how soon a thrown belt is mailed.

The clock is simulated, and moves as the scheduler's tasks fall due; the work is all real. Each drive's month is 27
days full, and it has the month before.
"""

import argparse
import http.client
import time
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from unittest import mock

from benchmarks.doors import post, serve_here
from benchmarks.harness import start_installation

# Ahead of the real clock, by which a mail is stamped as due.
_START = datetime(datetime.now(UTC).year + 1, 7, 28, 8, tzinfo=UTC)
_SETTLING, _MEASURED = 2, 3  # minutes. In the three, each drive is merged once.
_FAULT = 2 * 60 + 1  # the second at which a belt comes off: just after its drive has reported


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drives", type=int, default=1000)
    count = parser.parse_args().drives
    start_installation()
    from django.conf import settings

    from benchmarks import plants
    from inventory.accounts.models import Token, User
    from inventory.alerts.models import Message
    from inventory.condition import refresh
    from inventory.feeds import tasks
    from inventory.feeds.models import Point
    from inventory.logs.series import micros

    settings.CELERY_TASK_ALWAYS_EAGER = True
    mock.patch("inventory.feeds.merging.time", monotonic=time.process_time).start()  # as on an idle machine
    now = _START
    mock.patch("django.utils.timezone.now", lambda: now).start()
    drives = plants.add_drives(range(count), _START - timedelta(days=57))
    for drive in drives:
        plants.add_minutes(drive, _START - timedelta(days=57), 57)
    refresh.refresh(refresh.full_run_ids())
    user = User.objects.create_user("feed", "feed@example.com", role="engineer")
    token, web = Token.objects.issue(user, "feed"), http.client.HTTPConnection("127.0.0.1", serve_here())
    spent, mailed, waited = Counter[str](), 0.0, 0

    def timed(name: str, work: Callable[[], object]) -> float:
        start = time.process_time()
        work()
        taken = time.process_time() - start
        spent[name] += taken * (second >= 60 * _SETTLING)
        return taken

    def report() -> None:
        """A sixtieth of the drives, each in a request of its own, which is the dearest way."""
        for number in range(second % 60, count, 60):
            power = 0.2 if number == 0 and second >= _FAULT else 5.5 + (number + second) % 7 / 7
            line = f"motor,drive={drives[number].tag} speed_rpm={1690 + second % 23},power_kW={power}"
            post(web, token, "/influx/api/v2/write", line.encode())

    for second in range(60 * (_SETTLING + _MEASURED)):
        now = _START + timedelta(seconds=second)
        timed("requests", report)
        if second % tasks.merge_due.run_every == 7:
            merged = Point.objects.exclude(merged=0).values_list("merged", flat=True)
            waited = max(waited, micros(now) - min(merged, default=micros(now)))
            timed("merging and assessing", tasks.merge_due)
        if second % tasks.watch.run_every == 9:  # the longest after a report
            taken = timed("watching", tasks.watch)
            if not mailed and Message.objects.exclude(sent_at=None).filter(subject__contains=drives[0].tag):
                mailed = second + taken - _FAULT
    spent["the hourly assessment"] = (
        timed("", lambda: refresh.refresh(refresh.full_run_ids())) * _MEASURED / 60
    )
    shares = {name: taken / (60 * _MEASURED) for name, taken in spent.items() if name}
    print(f"Live plant: {count:,} drives, each sending a speed and a power every minute")
    print(f"  {sum(shares.values()):.0%} of one core (aim: under 50%)")
    print("  " + ", ".join(f"{name} {share:.1%}" for name, share in shares.items()))
    print(f"  the longest between a drive's merges: {waited / 1e6:.0f} s")
    assert mailed, "The thrown belt was never mailed"
    print(f"  from the belt coming off to its mail: {mailed:.0f} s, of which 60 s is the fault lasting")


if __name__ == "__main__":
    main()
