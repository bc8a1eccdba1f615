"""Who is acting, and by what means. The audit trail reads this whenever a row changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple

from django.http import HttpRequest, HttpResponse

Via = Literal["page", "import", "api", "job", "command"]


class Actor(NamedTuple):
    user: Any  # a User, or None for the system
    via: Via


_actor: ContextVar[Actor | None] = ContextVar("actor", default=None)


def current_actor() -> Actor:
    actor = _actor.get() or Actor(None, "command")
    return actor if actor.user and actor.user.is_authenticated else Actor(None, actor.via)


@contextmanager
def acting(user: Any, via: Via) -> Iterator[None]:
    token = _actor.set(Actor(user, via))
    try:
        yield
    finally:
        _actor.reset(token)


def attribute_request(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        with acting(request.user, "page"):
            return get_response(request)

    return middleware
