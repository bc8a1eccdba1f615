"""Processes that help a command to rate and assess many drives, on the machine's other cores.

A helper answers each request for ratings, and turns to assessing when the command closes their line. It ends when
the command's pipe to it closes, which the system does even if the command is killed.
"""

import gc
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

import django
from django.conf import settings
from django.db import DatabaseError, connection

from inventory.common import database_trouble
from inventory.common.garbage import keep_what_is_loaded
from inventory.common.signals import work_starting

if TYPE_CHECKING:  # a helper loads this before Django is set up
    from multiprocessing.connection import Connection

    from inventory.plant.ratings import Rating

logger = logging.getLogger(__name__)

_DRIVES_EACH = 300  # fewer are assessed in about the time that a helper takes to start
_MOST = 3  # more would mostly wait for SQLite's one lock
_SETTINGS = "config.settings"


def wanted_for(drives: int) -> int:
    """None under other settings, as in tests, or in a transaction: a new process would not see the same plant."""
    if settings.SETTINGS_MODULE != _SETTINGS or connection.in_atomic_block:
        return 0
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(drives // _DRIVES_EACH, cores - 1, _MOST)


class Helper:
    def __init__(self) -> None:
        from multiprocessing.connection import Pipe  # which a small import does without

        self.line, far_end = Pipe()
        self._owes_an_answer = True
        with far_end:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, _database(), str(far_end.fileno())],
                env=os.environ
                | {"DJANGO_SETTINGS_MODULE": _SETTINGS, "PYTHONPATH": os.pathsep.join(sys.path)},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[far_end.fileno()],
                process_group=0,  # Ctrl-C is for the command alone
            )

    def rate(self, entries: Sequence[Mapping[str, Any]]) -> None:
        """Ask only in reply to its answer. Each end then writes only while the other reads, and neither can hang."""
        with suppress(OSError):
            self.line.send(entries)
            self._owes_an_answer = True

    def answer(self) -> "dict[str, Rating] | None":
        """None until it is ready. The first is empty, and says that the helper has loaded."""
        with suppress(EOFError, OSError):  # it has gone, and the command does its work
            if self._owes_an_answer and self.line.poll():
                self._owes_an_answer = False
                ratings: dict[str, Rating] = self.line.recv()
                return ratings
        return None

    def end(self) -> None:
        with self.line, self.process:
            self.process.kill()


class Team(ExitStack):
    """A command's helpers, which end with its block. A batch that one had not stored by then stays stale."""

    def __init__(self) -> None:
        super().__init__()
        self.helpers: list[Helper] = []

    def start_for(self, drives: int) -> None:
        """Call it as soon as the number is known, so that they load while the command works."""
        try:
            for _ in range(wanted_for(drives) - len(self.helpers)):
                self.helpers.append(helper := Helper())
                self.callback(helper.end)
        except OSError as error:
            logger.warning("Could not start a helper, so assessing takes longer: %s", error)

    def assess(self) -> None:
        for helper in self.helpers:
            helper.line.close()

    @property
    def is_at_work(self) -> bool:
        return any(helper.process.poll() is None for helper in self.helpers)


def _database() -> str:
    return "{HOST}:{PORT}/{NAME}".format_map(connection.settings_dict)


def _end_with_the_command() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _rate_until_closed(line: "Connection") -> None:
    from inventory.plant.models import Plant
    from inventory.plant.ratings import rate_ahead

    plant = Plant.get()
    with suppress(EOFError, OSError):
        line.send({})
        while True:
            line.send(rate_ahead(plant, line.recv()))


def _help(database: str, line: int) -> None:
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    gc.disable()
    django.setup()
    from multiprocessing.connection import Connection

    from inventory.condition.turns import share_stale
    from inventory.plant.models.services import remember_many

    keep_what_is_loaded()
    remember_many()
    if database != _database():
        sys.exit(f"A helper found another database than {database}, and left the work to the command.")
    try:
        work_starting.send(None)
        _rate_until_closed(Connection(line))
        share_stale(last_first=True)  # those that it has rated
    except DatabaseError as error:
        sys.exit(f"A helper left its work to the command. {database_trouble.explain(error)}")


if __name__ == "__main__":
    _help(sys.argv[1], int(sys.argv[2]))
