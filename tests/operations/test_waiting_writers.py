"""Both web servers, around the real application, while something else holds the lock that posts need."""

import socket
import sqlite3
import ssl
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPSConnection

import pytest
from django.core.wsgi import get_wsgi_application
from django.db import connection, connections, transaction

from inventory.accounts.models import Token
from inventory.common import write_lock
from inventory.feeds.models import Buffered
from inventory.operations.https import authority
from inventory.operations.serving import admission, plain_server, tls_server
from inventory.plant.models import Area
from tests.factories import make_drive
from tests.feeds.sending import Sender, seconds
from tests.operations.installation import wait_for

pytestmark = pytest.mark.django_db(transaction=True)
on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite has one writer at a time")

POSTS = 36


@contextmanager
def another_writer():
    other = connections.create_connection("default")
    with closing(other), other.cursor() as cursor:
        cursor.execute("BEGIN IMMEDIATE" if other.vendor == "sqlite" else "BEGIN")
        cursor.execute("UPDATE feeds_source SET problem = ''")
        yield


@contextmanager
def waitress(application, listener):
    server = plain_server.create(application, listener, 10**6)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield HTTPConnection
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: server.asyncore.close_all(server._map))
        thread.join(20)


@contextmanager
def cheroot(application, listener):
    authority.make(["127.0.0.1"])
    context = ssl.create_default_context(cafile=authority.path())
    server = tls_server.Server(application, listener, 10**6)
    server.expiration_interval = 0.02
    with server._run_in_thread():
        yield lambda *address, **options: HTTPSConnection(*address, context=context, **options)


@pytest.fixture(params=[waitress, cheroot])
def ask(request, settings, tmp_path, monkeypatch):
    settings.DATA_DIR = tmp_path
    monkeypatch.setattr(admission, "MOST_POSTS", POSTS + 1)
    monkeypatch.setitem(connection.settings_dict, "CONN_MAX_AGE", 0)  # so that none outlives the test
    listener = socket.create_server(("127.0.0.1", 0))
    address = listener.getsockname()

    def ask(method, path, body=None, **headers):
        with closing(connect(*address, timeout=20)) as client:
            client.request(method, path, body, headers)
            answer = client.getresponse()
            answer.read()
            return answer.status, answer.getheader("Retry-After")

    with request.param(get_wsgi_application(), listener) as connect:
        yield ask


def test_reads_are_answered_while_posts_wait_and_then_the_posts_are_stored(ask, client, login, monkeypatch):
    make_drive()
    sender, reader = Sender(), Token.objects.issue(login(), "never used")
    sender.send((0, "speed_rpm=1750"))
    arrived, admit = [], admission._Places.taken
    monkeypatch.setattr(admission._Places, "taken", lambda *given: arrived.append(1) or admit(*given))

    def post(minute):
        line = f"motor,drive=P-1 speed_rpm=1750 {seconds(minute)}"
        path = "/influx/api/v2/write?bucket=plant&precision=s"
        return ask("POST", path, line, Authorization=f"Token {sender.token}")

    with ThreadPoolExecutor(POSTS + 1) as pool, another_writer():
        posts = [pool.submit(post, 1 + minute) for minute in range(POSTS)]
        wait_for("the posts", lambda: len(arrived) == POSTS, 20)
        cookie = f"sessionid={client.cookies['sessionid'].value}"
        assert [ask("GET", path, Cookie=cookie)[0] for path in ("/drives/", "/imports/")] == [200, 200]
        assert ask("GET", "/api/v1/drives", Authorization=f"Bearer {reader}")[0] == 200
        assert ask("GET", "/health/")[1] is None
        if connection.vendor == "sqlite":  # even a post, if it stores nothing
            assert ask("POST", "/influx/api/v2/write", "")[0] == 401
        before = len(arrived)
        posts.append(pool.submit(post, 1 + POSTS))
        wait_for("the last post that there is room for", lambda: len(arrived) > before, 20)
        assert post(99) == (503, "30")
        assert not any(one.done() for one in posts)
    assert {one.result() for one in posts} == {(204, None)}
    assert Buffered.objects.count() == 1 + len(posts)


@on_sqlite
def test_a_writer_in_a_loop_lets_a_waiting_one_in(monkeypatch):
    is_in_line, waiting_at_most = threading.Event(), write_lock._waiting_at_most

    def write():
        with closing(connection):
            Area.objects.create(name="Waited")

    with ThreadPoolExecutor() as pool:
        with transaction.atomic():
            monkeypatch.setattr(
                write_lock, "_waiting_at_most", lambda *given: is_in_line.set() or waiting_at_most(*given)
            )
            waiter = pool.submit(write)
            assert is_in_line.wait(20)
            time.sleep(0.1)  # by now SQLite has it sleep between tries
        Area.objects.create(name="Came back")
        waiter.result()
    assert list(Area.objects.order_by("pk").values_list("name", flat=True)) == ["Waited", "Came back"]


@on_sqlite
def test_a_post_that_has_waited_its_longest_is_told_to_come_back(client, login, monkeypatch):
    token = Token.objects.issue(login("administrator"), "script")
    client.raise_request_exception = False
    make_drive()
    monkeypatch.setattr(write_lock, "LONGEST_WAIT", 0.01)
    event = {"tag": "P-1", "time": "2024-05-01T00:00:00Z", "event": "retensioned"}
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as other:
        other.execute("BEGIN IMMEDIATE")
        page = client.post("/areas/add/", {"name": "Yard"})
        call = client.post(
            "/api/v1/events",
            event,
            "application/json",
            headers={"Authorization": f"Bearer {token}"},
        )
    assert [(one.status_code, one["Retry-After"]) for one in (page, call)] == [(503, "30")] * 2
    assert "Lineshaft is busy" in page.text
