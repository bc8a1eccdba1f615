"""The run-in check of new belts, which opens, moves and ends by itself."""

from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from drives.readings import TENSION_READINGS
from inventory.accounts.audit import current_actor
from inventory.common import compiled
from inventory.common.dates import day_of
from inventory.condition.assessment import FITTING_TIME
from inventory.condition.models import Condition, Event, Flag
from inventory.condition.retensioning import ONE_VISIT, stored_with_retensionings
from inventory.plant import editing
from inventory.plant.models import Drive
from inventory.work.kept.marks import mark
from inventory.work.models import Order, Outcome, State, Task

CHECKS = ("retensioned", *TENSION_READINGS)
_FLAG_CAUSE = "run-in"
_RECENT = timedelta(days=14)  # an older replacement is history; if it went unchecked, its flag says so
_LONGEST_WAIT_DAYS = 90.0  # for a drive that hardly runs


def settle(drive_id: int, last_event: int | None = None) -> None:
    """Brings a drive's run-in orders into line with its events, or those up to an id. Call it with the drive locked."""
    drive = Drive.objects.select_related("current").get(pk=drive_id)
    standing = drive.events.filter(voided_at=None)
    if last_event:
        standing = standing.filter(pk__lte=last_event)
    replacement = standing.filter(kind="replaced", fitted=drive.current).first()
    orders = list(drive.orders.filter(task=Task.RUN_IN))
    runs_in = replacement and orders and drive.installation.service().run_in_hours
    for order in (order for order in orders if order.is_open):
        if order.replacement_id != (replacement and replacement.pk):
            stands = standing.filter(pk=order.replacement_id or 0).exists()
            why = "The belts were replaced again." if stands else "The replacement was voided."
            _end(order, State.CANCELED, timezone.now(), why)
        elif not runs_in:  # a back-dated redesign, or a correction, has made it another kind
            _end(order, State.CANCELED, timezone.now(), "What is fitted needs no run-in check.")
    if replacement is None or (orders and not runs_in):
        return
    check = standing.filter(kind__in=CHECKS, time__gt=replacement.time + FITTING_TIME).first()
    own = next((order for order in orders if order.replacement_id == replacement.pk), None)
    if own is None:
        if check is None:
            _open(drive, replacement)
    elif check and (own.is_open or (own.ended_by_itself and own.state == State.CANCELED)):
        own.outcome = _outcome_of(drive, check)
        _end(own, State.CLOSED, check.time, "The check was recorded on the drive.")
    elif check and own.ended_by_itself and own.outcome != (outcome := _outcome_of(drive, check)):
        own.outcome = outcome  # as found is stored first, and the work after it
        own.save()
    elif check is None and own.ended_by_itself:  # what ended it has been taken back
        own.mark_open()
        own.flag = None
        own.save()


def lately_replaced(drive_ids: Collection[int]) -> set[int]:
    """Of drives that have no check yet, only these can be given one."""
    recent = Event.objects.filter(drive__in=drive_ids, kind="replaced", time__gte=timezone.now() - _RECENT)
    return set(recent.values_list("drive", flat=True))


def _outcome_of(drive: Drive, check: Event) -> str:
    visit = drive.events.filter(voided_at=None, time__range=(check.time, check.time + ONE_VISIT))
    kinds = {row.kind for row in stored_with_retensionings(drive, visit)}
    return Outcome.RETENSIONED if "retensioned" in kinds else Outcome.INSPECTED


def _open(drive: Drive, replacement: Event) -> None:
    if replacement.time < timezone.now() - _RECENT or drive.retired_at:
        return
    if hours := drive.installation.service().run_in_hours:
        Order.objects.create(
            drive=drive,
            task=Task.RUN_IN,
            due=day_of(replacement.time + timedelta(hours=hours)),  # the earliest; assessments then move it
            replacement_id=replacement.pk,
            instructions=f"New belts stretch. Check their tension once they have run {hours:g} hours.",
        )


def _end(order: Order, state: str, time: datetime, why: str) -> None:
    order.state, order.ended_at, order.note = state, time, why
    order.ended_by, order.ended_by_itself = current_actor().user, True
    order.save()


def _checks() -> QuerySet[Order]:
    return Order.objects.open().filter(task=Task.RUN_IN, drive__condition__stale=False)


_any_check = compiled.exists(_checks)


@compiled.exists
def _any_check_on(drive_ids: Collection[int]) -> QuerySet[Order]:
    return _checks().filter(drive__in=drive_ids)


def follow_hours(drive_ids: Collection[int] | None = None, **_: Any) -> None:
    """After assessments: dates each open check by the hours run and the recent pace."""
    if not (_any_check() if drive_ids is None else _any_check_on(drive_ids)):
        return
    orders = _checks()
    if drive_ids is not None:
        orders = orders.filter(drive__in=drive_ids)
    for order in orders.select_related("drive__condition", "drive__current"):
        condition, fitted = order.drive.condition, order.drive.installation
        if not condition.verdict.installed:
            continue
        if not (limit := fitted.service().run_in_hours):
            with transaction.atomic():
                settle(editing.lock(order.drive).pk)
        else:
            due = day_of(_when_run(limit, fitted.started_at, condition))
            if due != order.due:
                with transaction.atomic():
                    Order.objects.open().filter(pk=order.pk).update(due=due)
                    mark([order.drive_id], is_history=False)


def _when_run(limit: float, fitted_at: datetime, condition: Condition) -> datetime:
    """Time that no log or meter covers yet counts at the recent pace, or the check would never come due.

    Where the pace is unknown, the drive is taken to run round the clock.
    """
    verdict, now = condition.verdict, condition.assessed_at or fitted_at
    pace = 24.0 if verdict.hours_per_day is None else verdict.hours_per_day
    hours = (verdict.running_hours or 0) + (verdict.unaccounted_hours or 0) * pace / 24
    if hours >= limit:
        return fitted_at + (now - fitted_at) * (limit / hours)
    return now + timedelta(
        days=min((limit - hours) / pace, _LONGEST_WAIT_DAYS) if pace else _LONGEST_WAIT_DAYS
    )


def on_flags_changed(flags: Iterable[Flag], change: str, **_: Any) -> None:
    """The flag of an overdue check gets the order that is there already. It stays unacknowledged."""
    for flag in (one for one in flags if one.cause == _FLAG_CAUSE):
        checks = Order.objects.open().filter(drive=flag.drive_id, task=Task.RUN_IN)
        if change == "opened":
            checks.update(flag=flag)
        elif change == "closed":  # still open, so the hours were put right and the check is yet to come
            checks.update(flag=None)
