"""Telling other systems of flag changes, signed in the Standard Webhooks format."""

import base64
import hmac
import json
import logging
import time
from collections.abc import Mapping, Sequence
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import SplitResult, urlsplit

from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone

from drives.figures import localize
from drives.version import VERSION
from inventory.alerts import audience
from inventory.alerts.models import Delivery, Webhook
from inventory.alerts.models.webhook import SECRET_PREFIX
from inventory.alerts.outbox import site_link
from inventory.common import compiled, tls
from inventory.common.jobs import enqueue
from inventory.condition.models import Flag

logger = logging.getLogger(__name__)

TIMEOUT = 5.0  # seconds
_TURN = 30  # seconds that a worker gives one receiver, so that a slow one never holds up the mail
_FLAG_FIELDS = ("id", "action", "cause", "level", "discard", "due", "opened_at", "closed_at")


def on_flags_changed(flags: Sequence[Flag], change: str, **_: object) -> None:
    if webhooks := list(Webhook.objects.filter(active=True)):
        for flag in flags:
            _queue_change(webhooks, flag, change)


def _queue_change(webhooks: list[Webhook], flag: Flag, change: str) -> None:
    drive = flag.drive
    data = {
        "flag": {name: getattr(flag, name) for name in _FLAG_FIELDS} | {"reason": localize(flag.reason)},
        "drive": {
            "id": drive.pk,
            "tag": drive.tag,
            "name": drive.name,
            "area": drive.area.name,
            "simulated": drive.is_demo,
            "url": site_link(drive.get_absolute_url()),
        },
    }
    for webhook in webhooks:
        queue(webhook, f"flag.{change}", f"{audience.title(flag)}: {change}", data)


@compiled.exists
def _is_any_unsent() -> compiled.Rows:
    return Delivery.objects.unsent()


def on_run_finished(**_: object) -> None:
    if _is_any_unsent():
        enqueue("inventory.alerts.tasks.deliver_webhooks")


def queue(webhook: Webhook, event: str, summary: str, data: Mapping[str, object]) -> Delivery:
    body = json.dumps({"type": event, "timestamp": timezone.now(), "data": data}, cls=DjangoJSONEncoder)
    return Delivery.objects.create(webhook=webhook, summary=summary, body=body)


def deliver_due() -> None:
    for webhook in Webhook.objects.filter(active=True):
        stop = time.monotonic() + _TURN
        while deliver_next(webhook):
            if time.monotonic() > stop:
                enqueue("inventory.alerts.tasks.deliver_webhooks")
                break


def deliver_next(webhook: Webhook, *, early: bool = False) -> bool:
    """Tries the oldest unsent delivery and no other, which keeps them in order. `early` skips its wait."""
    delivery = webhook.next_delivery()
    if delivery is None or not (early or delivery.next_try_at <= timezone.now()) or not delivery.claim():
        return False
    if error := _post(webhook, delivery):
        logger.warning("A webhook was not delivered. %s", error)
        delivery.mark_failed(error)
    else:
        delivery.mark_sent()
    return not error


def _post(webhook: Webhook, delivery: Delivery) -> str:
    """Posts it, and returns what went wrong, if anything. Of the answer, only its status code is ever kept."""
    address = urlsplit(webhook.url)
    path = (address.path or "/") + (f"?{address.query}" if address.query else "")
    body = delivery.body.encode()
    try:
        with closing(_connect(address)) as connection:
            connection.request("POST", path, body, _headers(webhook, delivery, body))
            status = connection.getresponse().status
    except OSError as error:
        return f"Could not reach {webhook}: {tls.cause_of(error)}"
    except (HTTPException, ValueError):
        return f"{webhook} gave no valid HTTP answer."
    if 200 <= status < 300:
        return ""
    return f"{webhook} answered {status}." + (" Redirects are not followed." if 300 <= status < 400 else "")


def _connect(address: SplitResult) -> HTTPConnection:
    if address.scheme == "https":
        return HTTPSConnection(address.netloc, timeout=TIMEOUT, context=tls.client_context())
    return HTTPConnection(address.netloc, timeout=TIMEOUT)


def _headers(webhook: Webhook, delivery: Delivery, body: bytes) -> dict[str, str]:
    identity, sent = delivery.uuid.hex, str(int(time.time()))
    key = base64.b64decode(webhook.secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{identity}.{sent}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": f"Lineshaft/{VERSION}",
        "webhook-id": identity,
        "webhook-timestamp": sent,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
