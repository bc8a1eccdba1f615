"""A drive's share in the plan, the calendar, the spares and the counts of how drives stand."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import msgspec

from inventory.common.dates import start_of
from inventory.logs.series import micros
from inventory.work import plan
from inventory.work.kept.grounds import Grounds
from inventory.work.kept.share import Columns, Share, of_kind, rank
from inventory.work.models import Order, Task
from inventory.work.models.kept import JobLine, UseLine
from inventory.work.outlook import Due, Outlook, Place, outlooks
from inventory.work.uses import Use, uses_of

# The topics that it is counted under.
WEEKS, ENTRIES, STANDING = "weeks", "entries", "standing"
USES, SETS, NEED = "uses", "sets", "need"
USUAL_NEED = "usual need"  # within the plant's lead time, for someone who may not see the part's stock
_DAY = timedelta(days=1)


class StoredJob(NamedTuple):
    place: Place
    task: str
    due: Due
    order_id: int | None


_read_job, _read_use = msgspec.json.Decoder(StoredJob).decode, msgspec.json.Decoder(Use).decode


def shares(drive_ids: Collection[int], grounds: Grounds) -> list[Share]:
    horizon = plan.Horizon(grounds.today)
    return [_share_of(outlook, horizon, grounds) for outlook in outlooks(drive_ids, grounds.today)]


def _share_of(outlook: Outlook, horizon: plan.Horizon, grounds: Grounds) -> Share:
    place = outlook.place
    share = Share(place.pk, place.area_id, outlook.verdict.inspection_days)
    if not place.is_planned:
        _add_standing(share, outlook, grounds.today)
    days = []
    if not outlook.is_retired:
        days = [*_add_jobs(share, outlook, horizon), *_add_uses(share, outlook, grounds)]
        days += map(horizon.first_shows, outlook.days())
    elif outlook.verdict.next_inspection:
        days = [outlook.verdict.next_inspection]
    # Until the first of those days comes, one day is like the next.
    until = max(min([*days, grounds.today + 365 * _DAY]), grounds.today + _DAY)
    share.until = micros(start_of(until))
    return share


def _add_standing(share: Share, outlook: Outlook, today: date) -> None:
    counts = {
        "drives": 1,
        "unassessed": not (outlook.is_assessed or outlook.is_retired),
        "overdue": (outlook.verdict.next_inspection or today) < today,
        "open flags": outlook.open_flags,
    }
    for name, count in counts.items():
        share.sums.count(STANDING, of_kind(name, outlook.place.is_demo), int(count))


def _add_jobs(share: Share, outlook: Outlook, horizon: plan.Horizon) -> list[date]:
    """Returns the days on which they may change."""
    place, days = outlook.place, []
    for number, job in enumerate(plan.jobs_of(outlook, horizon)):
        week, entry = week_key(job.week, horizon), entry_key(job)
        share.sums.count(WEEKS, f"{week} {job.task}")
        share.sums.count(ENTRIES, entry)
        share.add_line(
            JobLine,
            week=in_area(week, place.area_id),
            entry=in_area(entry, place.area_id),
            task=job.task,
            assignee_id=job.order and job.order.assignee_id,
            rank=rank(*job.priority, not place.is_planned, place.pk, number),
            content=_text(StoredJob(place, job.task, job.due, job.order.pk if job.order else None)),
        )
        days.append(job.due.day)
        if job.task == Task.INSPECT and share.inspection_days:
            days.append(horizon.first_shows(job.due.day + share.inspection_days * _DAY))
    return days


def _add_uses(share: Share, outlook: Outlook, grounds: Grounds) -> list[date]:
    """Returns the days from which they may be needed."""
    place, days = outlook.place, []
    for number, use in enumerate(uses_of(outlook)):
        part = of_kind(use.item, place.is_demo)
        lead_days = grounds.lead_days.get(part, grounds.usual_lead)
        share.sums.count(USES, part)
        share.sums.count(SETS, f"{use.per_set} {part}")
        share.sums.count(NEED, part, use.within(lead_days, grounds.today).need)
        share.sums.count(USUAL_NEED, part, use.within(grounds.usual_lead, grounds.today).need)
        day = use.due.day if use.due else date.max
        order = rank(day.toordinal(), place.tag, use.order_id is not None, place.pk, number)
        longest = max(lead_days, grounds.usual_lead)
        if (use.life_days or 0) >= longest:  # it tells nothing, and would change with each assessment
            use = use._replace(life_days=None)
        share.add_line(UseLine, part=part, rank=order, content=_text(use))
        days.append(date.fromordinal(max(day.toordinal() - longest, 1)))
    return days


def week_key(week: int, horizon: plan.Horizon) -> str:
    """By its date, which stays as the weeks move up."""
    return "overdue" if week == plan.OVERDUE else str(horizon.monday(week))


def entry_key(job: plan.Job) -> str:
    """Jobs share an entry in the calendar by their day and task."""
    return of_kind(f"{'overdue' if job.week == plan.OVERDUE else job.due.day} {job.task}", job.place.is_demo)


def in_area(key: str, area_id: int) -> str:
    return f"{key} {area_id}"


def without_area(key: str) -> str:
    return key.rpartition(" ")[0]


def stored_jobs(
    lines: Iterable[Columns], horizon: plan.Horizon, areas: Mapping[int, str]
) -> list[tuple[StoredJob, Columns]]:
    """With their lines, in the plan's order: overdue first; within a week by area, then the most serious first."""
    pairs = [(_read_job(line["content"]), line) for line in lines]
    return sorted(
        pairs, key=lambda pair: (horizon.week_of(pair[0].due), areas[pair[1]["area_id"]], pair[1]["rank"])
    )


def jobs_from(stored: Sequence[StoredJob], horizon: plan.Horizon, areas: Mapping[int, str]) -> list[plan.Job]:
    orders = Order.objects.select_related("assignee").in_bulk({job.order_id for job in stored} - {None})
    return [
        plan.Job(horizon.week_of(due), place, task, due, orders.get(order), areas[place.area_id])
        for place, task, due, order in stored
    ]


def use_from(line: Columns) -> Use:
    return _read_use(line["content"])


def _text(row: tuple[object, ...]) -> str:
    return msgspec.json.encode(row).decode()
