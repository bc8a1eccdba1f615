"""Bringing a drive's stored flags into line with what it needs."""

from datetime import datetime

from inventory.condition.models import Flag
from inventory.condition.needs import Need
from inventory.condition.signals import flag_changed
from inventory.plant.models import Drive


def sync_flags(drive: Drive, open_flags: list[Flag], needs: list[Need], now: datetime) -> None:
    """Call with the drive's condition locked."""
    standing = {(flag.action, flag.cause): flag for flag in open_flags}
    for found, due in needs:
        flag = standing.pop((found.action, found.cause), None)
        flag = flag or Flag(drive=drive, action=found.action, cause=found.cause, opened_at=now)
        worse = (found.level == "now" and flag.level != "now") or (found.discard and not flag.discard)
        change = (
            "opened"
            if flag.pk is None
            else "raised"
            if worse
            else "lowered"
            if found.level != flag.level
            else ""
        )
        if change:
            flag.drive, flag.level, flag.reason, flag.due, flag.discard = (
                drive,
                found.level,
                found.reason,
                due,
                found.discard,
            )
            if worse:  # whoever acknowledged or snoozed it did so when it was less pressing
                flag.raised_at = now
                flag.acknowledged_at = flag.acknowledged_by = flag.snoozed_until = None
                flag.snooze_reason = ""
            flag.save()
            flag_changed.send(Flag, flag=flag, change=change)
        elif (flag.reason, flag.due) != (found.reason, due):
            Flag.objects.filter(pk=flag.pk).update(reason=found.reason, due=due)
    for flag in standing.values():
        flag.drive, flag.closed_at = drive, now
        flag.save(update_fields=["closed_at"])
        flag_changed.send(Flag, flag=flag, change="closed")
