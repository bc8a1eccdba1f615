"""Times every list, on two plants in turns. Import this inside `installation`."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from statistics import median
from typing import Any
from urllib.parse import quote, urlsplit

from django.db import connections
from django.test import Client
from django.urls import reverse

from benchmarks.site import history
from inventory.accounts import audit_index
from inventory.accounts.models import Token, User
from inventory.plant.models import Area, Drive, LineShaft
from inventory.ui.paging import PAGE_SIZE
from inventory.work import feed
from inventory.work.kept import upkeep

# Each URL name, with its queries. What is in braces is filled in from the plant.
_PAGES = {
    "web:today": "show=now show=soon show=snoozed area={area} page=999999",
    "web:drives": """page={middle} page=999999 area={area} shaft={shaft} kind=v kind=rope
        status=now status=ok status=failed status=retired status=all
        sort=status sort=life sort=replace sort=inspect sort=area q=pump q={tag}""",
    "web:search": "q=pump q={tag} q=cooling+water+fan q=B75 q=spb+3150 q=WO-12 q=nowhere q=pump&only=drives",
    "web:coverage": "area={area} lacks=power",
    "web:savings": "area={area}",
    "work:orders": "show=open show=unassigned show=unneeded show=ended",
    "inspections:labels": "area={area}",
    "audit:list": "tag={tag} person=user-2 q=inspected q=nowhere q={tag}",
    "api:list_drives": "after={late} area={area_name}",
    "api:list_events": "event=tension",
    "api:list_flags": "open=true&level=now",
    "api:list_work_orders": "state=open",
} | dict.fromkeys(
    """web:shafts web:areas web:own_parts web:drive_add web:shaft_add web:basis history:shutdowns history:add_shutdown
    lives:families inspections:rounds inspections:round_add inspections:surveys work:plan work:calendar work:spares
    work:figures reports:list reports:prepare_summary imports:list imports:upload imports:export feeds:sources
    alerts:preferences alerts:outbox users:list api:list_conditions api:list_changes
    api:list_shutdowns api:list_imports api:list_reports api:list_proposals api:list_rulings""".split(),  # noqa: SIM905
    "",
)
_MOST_TURNS, _FEWEST_TURNS, _ENOUGH = 5, 3, 1.5  # after so many seconds, the fewest will do


@contextmanager
def using(connection: Any) -> Iterator[None]:
    """Each plant keeps its connection, as a server's thread does."""
    before, connections["default"] = connections["default"], connection
    try:
        yield
    finally:
        connections["default"] = before


class Visitor:
    """One user of one plant."""

    def __init__(self, connection: Any, username: str) -> None:
        self._connection = connection
        with using(connection):
            upkeep.catch_up()  # as the scheduler would have, in a plant that was kept
            audit_index.catch_up()
            history.add_past_lives()  # which any change of the code outdates
            user = User.objects.get(username=username)
            token = Token.objects.issue(user, f"benchmark {time.time()}")
            self._client = Client(SERVER_NAME="localhost", raise_request_exception=False)
            self._client.force_login(user, "django.contrib.auth.backends.ModelBackend")
            self._bearer = {"Authorization": f"Bearer {token}"}
            self.addresses = dict(_addresses(user))

    def visit(self, name: str) -> tuple[float, int]:
        """Milliseconds by the clock, since the database works in another process; and the status."""
        with using(self._connection):
            start = time.perf_counter()
            response = self._client.get(self.addresses[name], headers=self._bearer)
            response.getvalue()
            return 1000 * (time.perf_counter() - start), response.status_code

    def visit_each_at(self, port: int) -> None:
        """Through the real web server."""
        cookies = "; ".join(f"{name}={one.value}" for name, one in self._client.cookies.items())
        with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as web:
            for name, address in self.addresses.items():
                web.request("GET", address, headers={"Cookie": cookies, **self._bearer})
                answer = web.getresponse()
                answer.read()
                _check(name, answer.status)


def compare(small: Visitor, large: Visitor) -> Iterator[tuple[str, float, float]]:
    """Each list that the user may see, with the two median times. The first visit, which loads code, is not counted."""
    for name in large.addresses:
        statuses = {one.visit(name)[1] for one in (small, large)}
        if statuses == {403}:
            continue
        for status in statuses:
            _check(name, status)
        turns: list[tuple[float, float]] = []
        start = time.monotonic()
        while len(turns) < (_MOST_TURNS if time.monotonic() - start < _ENOUGH else _FEWEST_TURNS):
            turns.append((small.visit(name)[0], large.visit(name)[0]))
        few, many = map(median, zip(*turns, strict=True))
        yield name, few, many


def _check(name: str, status: int) -> None:
    if status != 200:
        raise SystemExit(f"{name} answered {status}.")


def _addresses(user: User) -> Iterator[tuple[str, str]]:
    area = Area.objects.visible_to(user)[0]
    last = Drive.objects.visible_to(user).order_by("-pk")
    known = {
        "area": area.pk,
        "area_name": quote(area.name),
        "middle": last.count() // PAGE_SIZE // 2,
        "shaft": LineShaft.objects.visible_to(user)[0].pk,
        "tag": last[0].tag,
        "late": min(last.values_list("pk", flat=True)[:100]) - 1,
    }
    for name, queries in _PAGES.items():
        for query in ("", *queries.split()):
            address = f"{reverse(name)}?{query}".rstrip("?")
            yield address, address.format(**known)
    feed.renew(user)
    yield "the calendar feed", urlsplit(feed.address(user) or "").path
