"""Alarms to chat and SMS. A run's alarms become one short message for each address, written as it goes."""

import logging
from collections.abc import Sequence

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from drives.figures import localize
from inventory.alerts import audience, chat_services, urgency
from inventory.alerts.models import Chat, ChatMessage, ChatNotice
from inventory.alerts.outbox import site_link
from inventory.common import compiled
from inventory.common.addresses import address
from inventory.common.jobs import enqueue
from inventory.condition.models import Flag
from inventory.condition.models.flag import FlagQuerySet

logger = logging.getLogger(__name__)

_MOST_LISTED = 3  # it may be an SMS


def on_run_finished(**_: object) -> None:
    if compose():
        enqueue("inventory.alerts.tasks.send_chat")


def compose() -> bool:
    """Says whether there is anything new to send."""
    return sum(_compose(chat) for chat in _active() if _untold(chat).exists()) > 0


@compiled.instances
def _active() -> QuerySet[Chat]:
    return Chat.objects.filter(active=True)


def _untold(chat: Chat) -> FlagQuerySet:
    told = chat.notices.filter(flag=OuterRef("pk"), raised_at=OuterRef("since"))
    flags = chat.urgent_flags().annotate(since=urgency.RAISED)
    return flags.filter(~Exists(told), since__gte=chat.since)


@transaction.atomic
def _compose(chat: Chat) -> bool:
    is_there = Chat.objects.select_for_update().filter(pk=chat.pk).first()  # a second composer waits here
    if not (is_there and (listed := audience.worst(flags := _untold(chat)))):
        return False
    raised = list(flags.values_list("pk", "since"))
    message = chat.messages.create(summary=_title(listed, len(raised)))
    ChatNotice.objects.bulk_create(
        ChatNotice(chat=chat, flag_id=pk, raised_at=since, message=message) for pk, since in raised
    )
    return True


def send_due(*, early: bool = False) -> int:
    """Tries each address once, and returns how many accepted. `early` skips the wait after a failure."""
    waiting = Chat.objects.filter(active=True, pk__in=ChatMessage.objects.unsent().values("chat"))
    return sum(_send_next(chat, early) for chat in waiting)


def _send_next(chat: Chat, early: bool) -> bool:
    message = chat.waiting()
    if message is None or not (early or message.next_try_at <= timezone.now()) or not message.claim():
        return False
    flags = _gather(message)
    if not (listed := audience.worst(flags)[:_MOST_LISTED]):
        ChatMessage.objects.filter(pk=message.pk).drop(
            "None of its flags is still urgent, and in these areas."
        )
        return False
    total = flags.count()
    title = _title(listed, total)
    lines = [_line(flag, chat) for flag in listed]
    link = listed[0].drive.get_absolute_url() if total == 1 else address("today")
    if error := chat_services.notify(chat.url, title, "\n".join([*lines, site_link(link)]), is_alarm=True):
        logger.warning("An alarm did not reach %s. %s", chat, error)
        message.mark_failed(error)
    else:
        message.mark_sent(summary=title)
    return not error


@transaction.atomic
def _gather(message: ChatMessage) -> FlagQuerySet:
    """Takes in the messages behind it, so that an outage ends with one. Flags that no longer stand are forgotten."""
    later = list(message.chat.messages.unsent().exclude(pk=message.pk).values_list("pk", flat=True))
    ChatNotice.objects.filter(message__in=later).update(message=message)
    ChatMessage.objects.filter(pk__in=later).delete()
    message.notices.exclude(flag__in=message.chat.urgent_flags()).delete()
    return Flag.objects.filter(pk__in=message.notices.values("flag"))


def _title(listed: Sequence[Flag], total: int) -> str:
    return f"Act now: {audience.and_more(audience.title(listed[0]), total)}"


def _line(flag: Flag, chat: Chat) -> str:
    return f"{audience.title(flag)} ({audience.place(flag.drive)}): {localize(flag.reason, chat.system)}"
