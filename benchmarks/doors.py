"""Points a second through each door, against a bare loop that parses and inserts the same points.

All in processor time, on SQLite, up to the acknowledgment. A point is one value at one time. It needs Mosquitto.
"""

import http.client
import json
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from benchmarks.harness import start_installation

_DRIVES, _ROUNDS = 1000, 5
_TAGS = [f"D-{n:05}" for n in range(_DRIVES)]
_seconds = count(int(time.time()) - 86_400)

Parse = Callable[[bytes], Iterable[tuple[Any, int, float]]]


class Bare:
    """The same table, index and commits as the buffer's."""

    def __init__(self, folder: Path) -> None:
        self._ids: dict[Any, int] = {}
        self._database = sqlite3.connect(folder / "bare.sqlite3")
        self._database.executescript(
            """PRAGMA journal_mode=WAL;
            CREATE TABLE buffer (id INTEGER PRIMARY KEY AUTOINCREMENT, point INTEGER, time INTEGER, value REAL);
            CREATE INDEX by_point ON buffer (point);"""
        )

    def insert(self, points: Iterable[tuple[Any, int, float]]) -> None:
        rows = [(self._ids.setdefault(name, len(self._ids)), at, value) for name, at, value in points]
        with self._database:
            self._database.executemany("INSERT INTO buffer (point, time, value) VALUES (?, ?, ?)", rows)


def lines(repeats: int, tags: list[str] = _TAGS) -> bytes:
    times = [next(_seconds) for _ in range(repeats)]
    return "\n".join(
        f"motor,drive={tag},host=gateway speed_rpm=1700.5,power_kW=6.1 {at}" for at in times for tag in tags
    ).encode()


def _parse_lines(body: bytes) -> Iterator[tuple[Any, int, float]]:
    from line_protocol_parser import parse_line

    for line in map(parse_line, body.split(b"\n")):
        for field, value in line["fields"].items():
            yield (line["tags"]["drive"], field), line["time"], value


def _records(tags: list[str]) -> bytes:
    at = next(_seconds)
    return json.dumps(
        [{"drive": tag, "time": at, "speed_rpm": 1700.5, "power_kW": 6.1} for tag in tags]
    ).encode()


def _parse_records(body: bytes) -> Iterator[tuple[Any, int, float]]:
    for record in json.loads(body):
        tag, at = record.pop("drive"), record.pop("time")
        for field, value in record.items():
            yield (tag, field), at, value


def post(web: http.client.HTTPConnection, token: str, path: str, body: bytes) -> None:
    web.request("POST", path, body, {"Authorization": f"Token {token}"})
    with web.getresponse() as answer:
        assert answer.status == 204, answer.read()


def serve_here() -> int:
    """Starts the web server in threads of this process, and returns its port."""
    import waitress
    from django.core.wsgi import get_wsgi_application

    server = waitress.create_server(get_wsgi_application(), host="127.0.0.1", port=0, threads=8)
    threading.Thread(target=server.run, daemon=True).start()
    return int(server.effective_port)


def _report(title: str, rounds: list[tuple[int, float, float]]) -> None:
    """Each round gives its points, our time and the bare loop's. The first makes the sources and points."""
    rate = median(points / ours for points, ours, _ in rounds[1:])
    ratio = median(ours / bare for _, ours, bare in rounds[1:])
    print(
        f"  {title}: {rate:,.0f} points a second, {ratio:.1f} times the bare loop (aim: at most 3)",
        flush=True,
    )


def _over_http(port: int, token: str, bare: Bare) -> None:
    web, write = http.client.HTTPConnection("127.0.0.1", port), "/influx/api/v2/write?precision=s"
    cases: list[tuple[str, str, Callable[[], bytes], Parse, int]] = [
        ("line protocol, 5,000 lines a request", write, lambda: lines(5), _parse_lines, 2),
        ("line protocol, 1,000 lines a request", write, lambda: lines(1), _parse_lines, 10),
        ("line protocol, one line a request", write, lambda: lines(1, _TAGS[:1]), _parse_lines, 100),
        ("webhook, 1,000 records a request", "/feeds/scada", lambda: _records(_TAGS), _parse_records, 10),
    ]
    for title, path, make, parse, requests in cases:
        rounds = []
        for _ in range(_ROUNDS + 1):
            bodies = [make() for _ in range(requests)]
            start = time.process_time() - time.thread_time()  # that of the server's threads
            for body in bodies:
                post(web, token, path, body)
            ours, start = time.process_time() - time.thread_time() - start, time.thread_time()
            for body in bodies:
                bare.insert(parse(body))
            rounds.append((requests * len(list(parse(bodies[0]))), ours, time.thread_time() - start))
        _report(title, rounds)


def _over_mqtt(folder: Path, bare: Bare) -> None:
    from django.conf import settings
    from paho.mqtt import client as mqtt

    from inventory.feeds import subscriber
    from inventory.feeds.doors.sparkplug_payload import Payload
    from inventory.feeds.models import Buffered
    from inventory.operations.environment import MqttBroker
    from tests.feeds.mosquitto import PASSWORD, USER, Mosquitto

    def as_json(tag: str, _: bool) -> tuple[str, bytes]:
        return f"lineshaft/{tag}", _records([tag])

    def as_sparkplug(tag: str, is_birth: bool) -> tuple[str, bytes]:
        payload = Payload(timestamp=1000 * next(_seconds))
        for alias, (name, value) in enumerate([("speed_rpm", 1700.5), ("power_kW", 6.1)]):
            payload.metrics.add(name=name if is_birth else None, alias=alias, datatype=9, float_value=value)
        return f"spBv1.0/mill/{'DBIRTH' if is_birth else 'DDATA'}/edge/{tag}", payload.SerializeToString()

    def parse(one: Any) -> Iterable[tuple[Any, int, float]]:
        if one.topic.startswith("lineshaft"):
            return _parse_records(one.payload)
        payload = Payload.FromString(one.payload)
        return [
            ((one.topic, metric.alias), payload.timestamp, metric.float_value) for metric in payload.metrics
        ]

    def bare_step() -> int:
        client.loop(0.5)
        while (before := len(received)) and not client.loop_read() and len(received) > before:
            pass
        bare.insert(point for one in received for point in parse(one))
        return sum(
            not client.ack(one.mid, one.qos) for one in [received.pop(0) for _ in range(len(received))]
        )

    with Mosquitto(folder) as broker:
        settings.MQTT = MqttBroker("127.0.0.1", broker.port, False, USER, PASSWORD)
        link, received = subscriber.Connection(subscriber.prepared()), list[Any]()
        link.open()
        client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, manual_ack=True)
        client.username_pw_set(USER, PASSWORD)
        client.on_message = lambda _, __, one: received.append(one)
        client.connect("127.0.0.1", broker.port, 600)
        client.subscribe([("lineshaft/#", 1), ("spBv1.0/+/DBIRTH/#", 1), ("spBv1.0/+/DDATA/#", 1)])
        for _ in range(3):
            link.step()
            client.loop(0.1)
        for title, make in (("MQTT, JSON", as_json), ("MQTT, Sparkplug B", as_sparkplug)):
            rounds = []
            for number in range(_ROUNDS + 1):
                broker.publish(make(tag, number == 0) for tag in _TAGS)
                stored, start, left = Buffered.objects.count(), time.thread_time(), _DRIVES
                while left:
                    left -= link.step()
                ours, start, left = time.thread_time() - start, time.thread_time(), _DRIVES
                while left:
                    left -= bare_step()
                rounds.append((2 * _DRIVES, ours, time.thread_time() - start))
                assert Buffered.objects.count() == stored + 2 * _DRIVES
            _report(f"{title}, a message from each of 1,000 devices", rounds)


def _pages(port: int, token: str, cookie: str) -> None:
    """By the clock, in turns, with a sender that never pauses."""
    web, sending, times = http.client.HTTPConnection("127.0.0.1", port), threading.Event(), ([], [])

    def flood(body: bytes) -> None:
        own = http.client.HTTPConnection("127.0.0.1", port)
        while sending.is_set():
            post(own, token, "/influx/api/v2/write?precision=s", body)

    for turn in range(6):
        sending.set() if turn % 2 else sending.clear()
        (sender := threading.Thread(target=flood, args=[lines(1)])).start()
        for path in ["/", "/drives/", "/drives/1/"] * 5:
            start = time.perf_counter()
            web.request("GET", path, headers={"Cookie": cookie})
            with web.getresponse() as answer:
                assert answer.status == 200 and answer.read()
            times[turn % 2].append(time.perf_counter() - start)
        sending.clear()
        sender.join()
    idle, busy = map(median, times)
    slowest = quantiles(times[1], n=20)[-1]
    print(
        f"  pages during a flood: {busy:.2f} s, {busy / idle:.1f} times as long as without; 95% in {slowest:.2f} s"
    )


def main() -> None:
    start_installation()
    from django.test import Client

    from benchmarks import plants
    from inventory.accounts.models import Token, User
    from inventory.condition import refresh

    plants.add_drives(range(_DRIVES), datetime(2025, 1, 1, tzinfo=UTC))
    refresh.refresh(refresh.full_run_ids())
    user, browser = User.objects.create_user("feed", role="technician"), Client()
    browser.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    token, folder = Token.objects.issue(user, "feed"), Path(os.environ["LINESHAFT_DATA"])
    port, bare = serve_here(), Bare(folder)
    print(f"Doors: {_DRIVES:,} drives, each with a speed and a power")
    _over_http(port, token, bare)
    _over_mqtt(folder, bare)
    _pages(port, token, f"sessionid={browser.cookies['sessionid'].value}")


if __name__ == "__main__":
    main()
