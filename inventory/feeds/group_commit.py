"""Requests that wait for one source are stored together.

A source's row is locked until its commit, and on a busy server a thousand loggers would outrun its turns.
"""

import threading
from concurrent.futures import Future
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from django.db import connection

from inventory.accounts.models import User
from inventory.common.waiting import stepping_aside
from inventory.feeds import intake
from inventory.feeds.messages import Message

_Source = tuple[int, str, str]


@dataclass
class _Group:
    messages: list[Message] = field(default_factory=list)
    outcome: Future[list[str]] = field(default_factory=Future)


_guard = threading.Lock()
_gathering: dict[_Source, _Group] = {}
_turns: "WeakValueDictionary[_Source, threading.Lock]" = WeakValueDictionary()


def store(message: Message, user: User) -> list[str]:
    """As `intake.store`. The first of a group stores it, and each returns or raises only once that is over."""
    source = user.pk, message.format, message.source
    with _guard:
        group, turn = _gathering.setdefault(source, _Group()), _turns.setdefault(source, threading.Lock())
        is_first = not group.messages
        group.messages.append(message)
    if not is_first:
        with _waiting():
            return group.outcome.result()
    with ExitStack() as stack:
        with _waiting():
            stack.enter_context(turn)
        with _guard:
            del _gathering[source]
        try:
            group.outcome.set_result(intake.store(group.messages, user))
        except BaseException as error:
            group.outcome.set_exception(error)
    return group.outcome.result()


def _waiting() -> AbstractContextManager[None]:
    """On SQLite the wait may be for an import. On PostgreSQL it is short, and each waiter keeps a connection."""
    return stepping_aside() if connection.vendor == "sqlite" else nullcontext()
