"""Which requests are at work in the application. Either web server gives each a thread, which costs little.

Reads and posts have places of their own, so no number of posts keeps a page waiting. A request that is in line for
SQLite's write lock gives its place to another.
"""

import json
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.http import FileResponse, StreamingHttpResponse

from inventory.common import write_lock
from inventory.common.waiting import way_to_step_aside

PLACES = 8  # for reads, and as many for posts
MOST_POSTS = 400  # at work or waiting. docs/deploying.md states it.
THREADS = MOST_POSTS + 100
_MOST_READS_ASIDE = 40  # each keeps its connection, and PostgreSQL allows 100 unless told otherwise
# A thread that wants the interpreter back after a query waits this long for each request at work. So a page gets past
# an import quickly, and many pages do not spend their time on interrupting each other.
_TURN = 0.001
_READS = ("GET", "HEAD", "OPTIONS")
_TOO_MANY = "Too many changes are waiting to be stored, and this one was not. Send it again in a minute."


class _Places:
    """Given in the order that they were asked for, but to people before machines."""

    def __init__(self, most_aside: int) -> None:
        self.in_use, self._guard = 0, threading.Lock()
        self._people, self._machines = deque[threading.Event](), deque[threading.Event]()
        self._room_aside = threading.Semaphore(most_aside)

    @contextmanager
    def taken(self, is_person: bool) -> Iterator[None]:
        mine = threading.Event()
        with self._guard:
            (self._people if is_person else self._machines).append(mine)
            self._let_in()
        mine.wait()
        token = way_to_step_aside.set(self._lent)
        try:
            yield
        finally:
            way_to_step_aside.reset(token)
            self._leave()

    @contextmanager
    def _lent(self) -> Iterator[None]:
        if not self._room_aside.acquire(blocking=False):
            yield
            return
        self._leave()
        try:
            yield
        finally:
            self._room_aside.release()
            with self._guard:
                self.in_use += 1  # even if none is free: it has the lock now, and others wait for that

    def _leave(self) -> None:
        with self._guard:
            self.in_use -= 1
            self._let_in()

    def _let_in(self) -> None:
        if (line := self._people or self._machines) and self.in_use < PLACES:
            self.in_use += 1
            line.popleft().set()


class Admission:
    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self._reads, self._posts = _Places(_MOST_READS_ASIDE), _Places(MOST_POSTS)
        self._room_for_posts = threading.Semaphore(MOST_POSTS)
        self._idle: list[BaseDatabaseWrapper] = []

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_person = "HTTP_COOKIE" in environ
        if environ["REQUEST_METHOD"] in _READS:
            with self._reads.taken(is_person):
                return self._answer(environ, start_response)
        if not self._room_for_posts.acquire(blocking=False):
            return _refuse(environ, start_response)
        try:
            with self._posts.taken(is_person):
                return self._answer(environ, start_response)
        finally:
            self._room_for_posts.release()

    def _answer(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Passes database connections on, since one for each thread would be more than PostgreSQL allows."""
        sys.setswitchinterval(_TURN * (self._reads.in_use + self._posts.in_use))
        try:
            database = self._idle.pop()
        except IndexError:
            database = connections.create_connection(DEFAULT_DB_ALIAS)
            database.inc_thread_sharing()
        connections[DEFAULT_DB_ALIAS] = database
        response = self._application(environ, start_response)
        if isinstance(response, StreamingHttpResponse) and not isinstance(response, FileResponse):
            database.close_at = 0  # it reads as it is sent, and Django closes the connection after that
        else:
            del connections[DEFAULT_DB_ALIAS]
            database.close_if_unusable_or_obsolete()
            if len(self._idle) < 2 * PLACES:
                self._idle.append(database)
            else:
                database.close()
        return response


def _refuse(environ: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
    kind, body = "text/plain", _TOO_MANY
    if "text/html" not in environ.get("HTTP_ACCEPT", ""):
        kind, body = "application/json", json.dumps({"message": _TOO_MANY, "errors": []})
    headers = {"Content-Type": kind, "Content-Length": str(len(body)), **write_lock.RETRY_LATER}
    start_response("503 Service Unavailable", list(headers.items()))
    return [body.encode()]
