"""Urgent flags. Each leaves a notice for each person; a person's notices become one message when the run ends."""

import uuid
from collections.abc import Collection, Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from inventory.accounts.models import User
from inventory.alerts import audience, outbox, urgency
from inventory.alerts.models import Message, Notice, Schedule
from inventory.alerts.models.mail import NoticeQuerySet
from inventory.common import compiled
from inventory.common.addresses import address
from inventory.common.wording import counted
from inventory.condition.models import AssessmentRun, Condition, Flag
from inventory.condition.models.flag import FlagQuerySet
from inventory.plant.models import seeing

RUN_LIMIT = timedelta(minutes=10)  # the longest that an alarm waits for the rest of its run
_SETTLING = timedelta(minutes=1)


def on_flags_changed(flags: Sequence[Flag], change: str, **_: object) -> None:
    if change in ("opened", "raised"):
        _leave_notices([flag for flag in flags if flag.level == "now"])


def _leave_notices(urgent: Collection[Flag]) -> None:
    """For whoever has none yet. Who may see a flag is decided again when the message is composed."""
    readers = {area_id: _readers(area_id) for area_id in {flag.drive.area_id for flag in urgent}}
    Notice.objects.bulk_create(
        [
            Notice(user_id=pk, flag=flag, raised_at=flag.raised_at or flag.opened_at)
            for flag in urgent
            for (pk,) in readers[flag.drive.area_id]
        ],
        ignore_conflicts=True,
    )


@compiled.rows
def _readers(area_id: int) -> compiled.Rows:
    return audience.subscribers("alarms").filter(seeing(area_id)).values_list("pk")


def on_run_finished(drive_ids: Collection[int] | None = None, **_: object) -> None:
    """A reading or a merge looks only at its own drives' flags. The hourly run asks after everyone for the rest."""
    if drive_ids is None:
        compose_run()
    else:
        urgent = Flag.objects.awake().filter(level="now", acknowledged_at=None, drive__in=drive_ids)
        _leave_notices(urgent.select_related("drive"))
        _compose(Notice.Kind.ALARM)
    if _is_any_unsent():
        outbox.send_soon()


@compiled.exists
def _is_any_unsent() -> QuerySet[Message]:
    return Message.objects.unsent()


def compose_run() -> None:
    for user in audience.subscribers("alarms"):  # some may have joined, or gained an area, since
        _add_missing_notices(user, audience.followed_by(user), Notice.Kind.ALARM)
    _compose(Notice.Kind.ALARM)


def compose_abandoned() -> None:
    """Finishes for a run whose worker was killed, or whose queue was lost."""
    now = timezone.now()
    oldest = Notice.objects.filter(composed=False, kind=Notice.Kind.ALARM).order_by("created_at").first()
    if oldest is None:
        return
    in_progress = (
        AssessmentRun.objects.filter(finished_at=None, started_at__gt=now - RUN_LIMIT).exists()
        or Condition.objects.filter(assessed_at__gt=now - _SETTLING).exists()  # a command's run has no row
    )
    if not in_progress or oldest.created_at < now - RUN_LIMIT:
        compose_run()


def escalate() -> None:
    kind = Notice.Kind.ESCALATION
    for user in audience.subscribers("escalations").filter(audience.SUPERVISORS):
        # It is slow to tell whether a flag is overdue, so a backlog that has been escalated is left out first.
        if untold := list(_untold(user, audience.seen_by(user), kind).values_list("pk", flat=True)):
            _add_missing_notices(user, urgency.to_tell(user, kind).filter(pk__in=untold), kind)
    _compose(kind)


def bring_up_to_date(message: Message, kind: str) -> str:
    """Rewrites a waiting alarm or escalation with the flags that still stand, or says why it should not go."""
    notices = Notice.objects.filter(message=message)
    were = list(notices.values_list("flag", flat=True))
    if content := _content(message.user, kind, notices):
        outbox.rewrite(message, **content)
        return ""
    return urgency.why_not(message.user, kind, Flag.objects.filter(pk__in=were))


def _untold(user: User, flags: FlagQuerySet, kind: str) -> FlagQuerySet:
    told = Notice.objects.filter(user=user, kind=kind, flag=OuterRef("pk"), raised_at=OuterRef("since"))
    urgent = flags.filter(level="now", acknowledged_at=None)
    return urgent.annotate(since=urgency.RAISED).filter(~Exists(told))


def _add_missing_notices(user: User, flags: FlagQuerySet, kind: str) -> None:
    untold: QuerySet[Any] = _untold(user, flags, kind)
    Notice.objects.bulk_create(
        [
            Notice(user=user, kind=kind, flag_id=pk, raised_at=since)
            for pk, since in untold.values_list("pk", "since")
        ],
        ignore_conflicts=True,
    )


def _waiting(kind: str) -> QuerySet[Notice]:
    return Notice.objects.filter(composed=False, kind=kind)


@compiled.instances
def _waited_for(kind: str) -> QuerySet[User]:
    return User.objects.filter(pk__in=_waiting(kind).values("user"))


def _compose(kind: str) -> None:
    for user in _waited_for(str(kind)):
        with transaction.atomic():
            # A second composer waits here, and then finds nothing left.
            locked = _waiting(kind).filter(user=user).select_for_update().order_by("pk")
            notices = Notice.objects.filter(pk__in=list(locked.values_list("pk", flat=True)))
            if content := _content(user, kind, notices):
                key = f"{kind}:{uuid.uuid4()}"  # the notices are what prevents a repeat
                message = outbox.store(user, key, kind=Message.Kind.ALERT, **content)
                notices.update(composed=True, message=message)


def _content(user: User, kind: str, notices: NoticeQuerySet) -> dict[str, Any] | None:
    """The message for those of these notices that still stand.

    The rest are forgotten rather than marked, so that a flag is told after all if it comes back into view.
    """
    standing = notices.of_latest_raising().filter(flag__in=urgency.to_tell(user, kind))
    notices.exclude(pk__in=list(standing.values_list("pk", flat=True))).delete()
    flags = Flag.objects.filter(pk__in=notices.values("flag"))
    if not (listed := audience.worst(flags)):
        return None
    total = flags.count()
    what = audience.and_more(audience.title(listed[0]), total)
    if kind == Notice.Kind.ALARM:
        subject = f"Act now: {what}"
        line = f"{counted(total, 'flag')} {'needs' if total == 1 else 'need'} attention now."
    else:
        subject = f"Not acknowledged: {what}"
        line = f"No one has acknowledged {counted(total, 'flag')} within {Schedule.get().escalation_hours} h."
    link = listed[0].drive.get_absolute_url() if total == 1 else address("today")
    return {"subject": subject, "lines": [line], "link": link, **audience.listing(listed, total, user)}
