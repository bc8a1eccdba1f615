"""Bringing a drive's stored flags into line with its verdict."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime

from django.db.models import QuerySet

from drives import judgment
from inventory.common import bulk, compiled
from inventory.condition.models import Flag
from inventory.condition.signals import flags_changed
from inventory.condition.verdict import Verdict
from inventory.plant.models import Drive


def sync_flags(verdicts: Mapping[Drive, Verdict], now: datetime) -> None:
    """Call with the drives' conditions locked."""
    open_flags = defaultdict(list)
    for row in _lock_open([drive.pk for drive in verdicts]):
        open_flags[row.drive_id].append(row)
    opened = []
    for drive, verdict in verdicts.items():
        standing = _close_the_rest(drive, open_flags[drive.pk], verdict, now)
        for flag in verdict.flags:
            if flag in standing:
                _update(standing[flag], flag, verdict.fitted_id, now)
            else:
                opened.append(_new(drive, flag, verdict.fitted_id, now))
    if opened:
        Flag.add_in_bulk(opened)
        flags_changed.send(Flag, flags=opened, change="opened")


@compiled.instances
def _lock_open(drive_ids: Collection[int]) -> QuerySet[Flag]:
    return Flag.objects.open().filter(drive__in=drive_ids).select_for_update()


def _close_the_rest(
    drive: Drive, open_flags: list[Flag], verdict: Verdict, now: datetime
) -> dict[judgment.Flag, Flag]:
    """Returns the row of each of the verdict's flags that has one."""
    wanted = {(flag.action, flag.cause): flag for flag in verdict.flags}
    standing = {}
    for row in open_flags:
        row.drive, flag = drive, wanted.get((row.action, row.cause))  # type: ignore[arg-type]
        if flag and row.is_about(flag, verdict.fitted_id):
            standing[flag] = row
        else:
            row.closed_at = now
            row.save(update_fields=["closed_at"])
            flags_changed.send(Flag, flags=[row], change="closed")
    return standing


def _new(drive: Drive, flag: judgment.Flag, fitted_id: int | None, now: datetime) -> Flag:
    row = Flag(drive=drive, action=flag.action, cause=flag.cause, opened_at=now)
    _take_over(row, flag, fitted_id, now)
    return row


def _update(row: Flag, flag: judgment.Flag, fitted_id: int | None, now: datetime) -> None:
    if change := "raised" if _is_worse(flag, row) else "lowered" if flag.level != row.level else "":
        _take_over(row, flag, fitted_id, now)
        row.save()
        flags_changed.send(Flag, flags=[row], change=change)
        return
    quiet = _quiet_values(flag, fitted_id)
    if any(getattr(row, name) != value for name, value in quiet.items()):
        names = ["id", *quiet]
        bulk.update(Flag, names, bulk.ready(Flag, names, [(row.pk, *quiet.values())]))


def _take_over(row: Flag, flag: judgment.Flag, fitted_id: int | None, now: datetime) -> None:
    if _is_worse(flag, row):  # whoever acknowledged or snoozed it did so when it was less pressing
        row.raised_at, row.snooze_reason = now, ""
        row.acknowledged_at = row.acknowledged_by = row.snoozed_until = None
    vars(row).update(_quiet_values(flag, fitted_id), level=flag.level, discard=flag.discard)


def _is_worse(flag: judgment.Flag, row: Flag) -> bool:
    return (flag.level == "now" and row.level != "now") or (flag.discard and not row.discard)


def _quiet_values(flag: judgment.Flag, fitted_id: int | None) -> dict[str, object]:
    """Those whose change nobody is told of."""
    return {"reason": flag.reason, "due": flag.due, "side": flag.side, "fitted_id": fitted_id}
