"""Answering a flag. Each acts for whoever is acting, returns the flag as stored, and is safe to repeat."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from drives.errors import InputError, SpecError
from inventory.accounts.audit import current_actor
from inventory.condition.models import Flag
from inventory.work.checks import checked_text

_LONGEST_SNOOZE = timedelta(days=366)


@transaction.atomic
def acknowledge(flag: Flag) -> Flag:
    """The first to acknowledge it stays on record."""
    flag = lock_open(flag)
    if flag.acknowledged_at is None:
        flag.acknowledged_at, flag.acknowledged_by = timezone.now(), current_actor().user
        flag.save(update_fields=["acknowledged_at", "acknowledged_by"])
    return flag


@transaction.atomic
def snooze(flag: Flag, until: date, reason: str) -> Flag:
    """It wakes on that day, or sooner if it gets worse. Raises `SpecError` on `until` or `reason`."""
    flag = lock_open(flag)
    if flag.discard:
        raise InputError("A discard cannot be snoozed. Take the part out of service and replace it.")
    today = timezone.localdate()
    if not today < until <= today + _LONGEST_SNOOZE:
        raise SpecError({"until": "must be after today, and within a year"})
    flag.snoozed_until, flag.snooze_reason = until, checked_text("reason", reason, required=True)
    flag.save(update_fields=["snoozed_until", "snooze_reason"])
    return flag


@transaction.atomic
def wake(flag: Flag) -> Flag:
    flag = lock_open(flag)
    flag.snoozed_until, flag.snooze_reason = None, ""
    flag.save(update_fields=["snoozed_until", "snooze_reason"])
    return flag


def lock_open(flag: Flag) -> Flag:
    """A fresh copy, since assessments write the same row."""
    locked: Flag = Flag.objects.select_for_update().get(pk=flag.pk)
    if locked.closed_at:
        raise InputError("This flag has closed, because its cause is gone.")
    return locked
