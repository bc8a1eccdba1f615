"""Starts the processes, starts again any that dies, and stops them all."""

import logging
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.db import connection

from inventory.operations import queues

logger = logging.getLogger(__name__)

_TIME_TO_FINISH = 5  # seconds. Work cut short is found again by its sweep.
_LONGEST_PAUSE = 30
_MOST_WEB_PROCESSES = 3  # each has up to 16 connections, and PostgreSQL allows 100 unless told otherwise
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# Waits for its pipe from us to close, which the system does even if we are killed, then kills its process group.
# It is apart from the child, which cannot watch for that while it starts or is busy in C code.
_GUARD = ["/bin/sh", "-c", "trap '' HUP INT TERM; read -r _; kill -s KILL 0"]


class Child:
    """Runs in the process group of its guard, as does whatever it starts."""

    def __init__(self, name: str, *arguments: str, descriptors: Sequence[int] = ()) -> None:
        self.name, self._arguments, self._descriptors = name, arguments, descriptors
        self.process: subprocess.Popen[bytes] | None = None
        self._guard: subprocess.Popen[bytes] | None = None
        self._start_at = self._pause = 0.0

    def tend(self) -> None:
        now = time.monotonic()
        if self.process is None and now >= self._start_at:
            self._start()
        elif self.process and self.process.poll() is not None:
            logger.warning("The %s ended (status %s). Starting it again.", self.name, self.process.returncode)
            self.kill()  # what it left running
            # One that keeps failing is tried less and less often.
            ran_well = now - self._start_at > _LONGEST_PAUSE
            self._pause = 0.5 if ran_well else min(_LONGEST_PAUSE, max(0.5, 2 * self._pause))
            self.process, self._start_at = None, now + self._pause

    def kill(self) -> None:
        if self._guard:
            self._guard.communicate()
            self._guard = None
        if self.process:
            self.process.kill()  # even if its guard was killed first
            self.process.wait()

    def _start(self) -> None:
        # In a group of its own, so Ctrl-C reaches only the parent, which stops the children in good order.
        self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)
        # -P and the path: import our own packages, and not a `config` or `reports` in the working folder.
        paths = [str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "inventory.operations.serving.child", *self._arguments],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            stdin=subprocess.DEVNULL,
            pass_fds=self._descriptors,
            process_group=self._guard.pid,
        )


def web(listener: socket.socket) -> list[Child]:
    """A process can use only one core. On SQLite there is one, so that writers take their turns in one line."""
    count = 1 if connection.vendor == "sqlite" else min(os.cpu_count() or 1, _MOST_WEB_PROCESSES)
    shared = listener.fileno()
    return [Child("web server", "web", str(shared), descriptors=[shared]) for _ in range(count)]


def workers() -> list[Child]:
    """Each works in its own process (`solo`): forking is unsafe on macOS, and leaves orphans when killed."""
    options = ["--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    options.append(f"--loglevel={settings.LOG_LEVEL}")
    named = {lane: (f"--queues={lane}", f"--hostname={lane}-{os.getpid()}@%h") for lane in queues.LANES}
    return [Child(f"{lane} worker", "celery", "worker", *own, *options) for lane, own in named.items()]


def scheduler() -> list[Child]:
    return [Child("scheduler", "celery", "beat", f"--loglevel={settings.LOG_LEVEL}")]


def subscriber() -> list[Child]:
    return [Child("MQTT subscriber", "subscriber")] if settings.MQTT else []


@contextmanager
def until_stopped() -> Iterator[None]:
    """Any signal to stop ends the block quietly."""
    for number in _STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # under nohup
            signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        yield


def supervise(children: list[Child]) -> None:
    try:
        while True:
            for child in children:
                child.tend()
            time.sleep(0.25)
    finally:
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        _stop(children)


def _stop(children: list[Child]) -> None:
    processes = [child.process for child in children if child.process]
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + _TIME_TO_FINISH
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0, deadline - time.monotonic()))
    for child in children:
        child.kill()
