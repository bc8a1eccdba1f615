"""The HTTP doors. Telegraf drops a batch on any 4xx but 401, 403, 413 and 429, so those are for what may pass."""

import base64
import gzip
import io
import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from zoneinfo import ZoneInfo

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from drives.errors import InputError
from inventory.accounts.access import require
from inventory.accounts.models import Token, User
from inventory.accounts.site import is_time_zone
from inventory.api import rates
from inventory.api.errors import Refusal
from inventory.common.wording import listed, quoted
from inventory.common.write_lock import RETRY_LATER
from inventory.feeds import group_commit, intake, limits
from inventory.feeds.doors import json_paths, line_protocol
from inventory.feeds.doors.json_paths import PRESETS, Reader
from inventory.feeds.messages import Message, is_name
from inventory.feeds.models import Format
from inventory.logs.series import micros

logger = logging.getLogger(__name__)

_CODES = {
    400: "invalid",
    401: "unauthorized",
    403: "forbidden",
    413: "request too large",
    429: "too many requests",
}
_PROBLEMS_TOLD = 10


def _door(largest: int) -> Callable[[Callable[..., Message]], Callable[..., HttpResponse]]:
    """Makes a view of a function that reads a body: the token first, and the answer after the commit."""

    def decorate(read: Callable[..., Message]) -> Callable[..., HttpResponse]:
        @login_not_required
        @csrf_exempt
        @require_POST
        @wraps(read)
        def view(request: HttpRequest, **arguments: str) -> HttpResponse:
            try:
                user = _user_of(request)
                message = read(request, _body(request, largest), micros(timezone.now()), **arguments)
                return _stored(message, user)
            except Refusal as refusal:
                return _error(refusal.status, str(refusal), refusal.headers)
            except PermissionDenied as error:
                return _error(403, str(error))
            except InputError as error:
                return _error(400, str(error))
            except intake.BufferFull as error:
                return _error(429, str(error), RETRY_LATER)
            except DatabaseError:
                logger.exception("Points could not be stored")
                return _error(503, "The database is not available. Send the points again later.", RETRY_LATER)

        return view

    return decorate


@_door(limits.REQUEST_BYTES)
def write(request: HttpRequest, body: bytes, arrived: int) -> Message:
    source = request.GET.get("bucket") or request.GET.get("db") or "default"
    return line_protocol.read(body, source, request.GET.get("precision", ""), arrived)


@_door(limits.MESSAGE_BYTES)
def webhook(request: HttpRequest, body: bytes, arrived: int, name: str) -> Message:
    sender, zone = request.GET.get("format", Format.JSON), request.GET.get("zone", "")
    if sender not in PRESETS:
        raise InputError(f"The format {quoted(sender)} is not one of {listed(PRESETS)}.")
    if zone and not is_time_zone(zone):
        raise InputError(f"{quoted(zone)} is no time zone. Use a name such as America/Chicago.")
    clock = ZoneInfo(zone) if zone else timezone.get_default_timezone()
    reader = Reader(sender, clock, request.GET.get("time", ""), PRESETS[sender].on_change)
    document = json_paths.parse(body)
    message = reader.start("/".join(filter(None, [name, reader.device_in(document)])), arrived)
    reader.read(document, message)
    return message


@login_not_required
@require_safe
def ping(request: HttpRequest) -> HttpResponse:
    """InfluxDB's clients test their address with this."""
    return HttpResponse(status=204)


def _stored(message: Message, user: User) -> HttpResponse:
    if not is_name(message.source):
        raise InputError(f"The source's name must be at most {limits.NAME} printable characters.")
    if refused := group_commit.store(message, user):
        return _error(429, refused[0], RETRY_LATER)
    if problems := message.problems:
        told = " ".join(problems[:_PROBLEMS_TOLD])
        return _error(400, f"partial write: {len(problems):,} left out, and the rest stored. {told}")
    return HttpResponse(status=204)


def _error(status: int, message: str, headers: dict[str, str] | None = None) -> HttpResponse:
    """InfluxDB's clients read `error` in version 1, and `message` since."""
    body = {"code": _CODES.get(status, "unavailable"), "message": message, "error": message}
    return JsonResponse(body, status=status, headers=headers)


def _user_of(request: HttpRequest) -> User:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            secret = base64.b64decode(secret).decode()
    secret = secret.strip().rpartition(":")[2] or request.GET.get("p", "")  # version 1 sends it as a password
    if not secret:
        raise Refusal(401, "Send the header “Authorization: Token TOKEN”, with an API token.")
    if (token := Token.objects.in_force(secret)) is None:
        rates.count_bad_token(request.META.get("REMOTE_ADDR", ""))
        raise Refusal(401, "The token is unknown or revoked, or its user is deactivated.")
    rates.count("feeds", token.pk, limits.REQUESTS_A_MINUTE, "requests a minute with one token")
    token.note_use()
    require(token.user, "record")
    return token.user


def _body(request: HttpRequest, largest: int) -> bytes:
    body, encoding = request.read(largest + 1), request.headers.get("Content-Encoding", "identity").lower()
    if encoding not in ("gzip", "identity", ""):
        raise InputError(f"The encoding {quoted(encoding)} is not known. Send it plain, or in gzip.")
    if len(body) <= largest and body.startswith(b"\x1f\x8b"):
        try:
            body = gzip.GzipFile(fileobj=io.BytesIO(body)).read(largest + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"The gzip is damaged: {error}.") from None
    if len(body) > largest:
        raise Refusal(
            413, f"The request is over the limit of {largest:,} bytes, unpacked. Send smaller batches."
        )
    return body
