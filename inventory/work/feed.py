"""The plan as a calendar, at an address that only its owner knows."""

import re
import secrets
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from drives.figures import localize
from inventory.accounts.models import User
from inventory.plant.models import Area, Plant
from inventory.work import plan
from inventory.work.kept import ahead
from inventory.work.kept.reading import Kept, reading
from inventory.work.models import CalendarKey
from inventory.work.models.kept import JobLine
from inventory.work.models.order import number_of

_MOST_LISTED = 40
# RFC 5545, 3.1: at most 75 bytes with the space, and whole characters. Some programs also need an escape whole.
_FOLD = re.compile(rb".{1,74}\Z|.{1,74}(?<![\\^])(?![\x80-\xbf])|.{1,74}(?![\x80-\xbf])", re.DOTALL)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def renew(user: User) -> None:
    """Makes an address, and ends the one before it."""
    issued = {"secret": secrets.token_urlsafe(32), "issued_at": timezone.now()}
    CalendarKey.objects.update_or_create(user=user, defaults=issued)


def address(user: User) -> str | None:
    key = CalendarKey.objects.filter(user=user).first()
    return settings.SITE_URL + reverse("work:feed", args=[key.secret]) if key else None


def calendar(user: User) -> bytes:
    """All-day entries. The user's own orders have one each; the rest share one for each day and task.

    What is overdue stands on today, where it will be seen.
    """
    from icalendar import Calendar

    with reading() as kept:
        today, together = kept.grounds.today, _entries(kept, user)
    feed = Calendar()
    feed.add("prodid", "-//Lineshaft//Plan//EN")
    feed.add("version", "2.0")
    feed.add("x-wr-calname", _plain(f"{Plant.get().name}: drives"))
    owner = salted_hmac("calendar", str(user.pk)).hexdigest()[:16]  # tells two plants' entries apart
    for first, lines, count in together:
        day = max(first.due.day, today)
        if first.order and first.order.assignee_id == user.pk:
            key = first.order.number
        else:
            key = f"{day}-{first.task}{'-overdue' * (first.week == plan.OVERDUE)}{'-simulated' * first.place.is_demo}"
        feed.add_component(_entry(f"{key}-{owner}@lineshaft", day, first, lines, count))
    if not together:
        feed.add_component(_placeholder())
    return b"".join(_folded(line.encode()) for line in feed.content_lines() if line)


def _folded(line: bytes) -> bytes:
    """The library folds a letter at a time, which took most of a large plant's time."""
    return b"\r\n ".join(_FOLD.findall(line)) + b"\r\n"


def _entries(kept: Kept, user: User) -> list[tuple[plan.Job, list[str], int]]:
    """For each: its first job, a line for each that it lists, and how many it stands for."""
    areas = dict(Area.objects.visible_to(user).values_list("pk", "name"))
    own = kept.lines(JobLine, assignee_id=[user.pk], area_id=areas)
    own_in = Counter(line["entry"] for line in own)
    totals: Counter[str] = Counter()
    whole, in_part = set[str](), dict[str, int]()
    by_area = kept.counts_by_area(ahead.ENTRIES, areas)
    for area in sorted(by_area, key=areas.__getitem__):
        for entry, count in by_area[area].items():
            group = ahead.in_area(entry, area)
            if (room := _MOST_LISTED - totals[entry]) >= count:
                whole.add(group)
            elif room > 0:
                in_part[group] = room + own_in[group]
            totals[entry] += count - own_in[group]
    listed = [*kept.lines(JobLine, entry=whole), *kept.firsts(JobLine, "entry", in_part)]
    lines = {line["rank"]: line for line in (*own, *listed)}
    horizon, own_ranks = plan.Horizon(kept.grounds.today), {line["rank"] for line in own}
    together: dict[str, list[ahead.StoredJob]] = defaultdict(list)
    for job, line in ahead.stored_jobs(lines.values(), horizon, areas):
        is_own = line["rank"] in own_ranks
        together[f"order {job.order_id}" if is_own else ahead.without_area(line["entry"])].append(job)
    firsts = ahead.jobs_from([jobs[0] for jobs in together.values()], horizon, areas)
    worded = cache(partial(localize, system=user.system))  # most have one of a few reasons
    return [
        (first, [_line(job, areas, worded) for job in jobs[:_MOST_LISTED]], totals.get(key, 1))
        for first, (key, jobs) in zip(firsts, together.items(), strict=True)
    ]


def _placeholder() -> Any:
    """RFC 5545 asks for at least one component, and a time zone is one that shows nothing."""
    from icalendar import Timezone, TimezoneStandard

    zone, rule = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    rule.add("dtstart", datetime.combine(date(1970, 1, 1), time()))
    rule.add("tzoffsetfrom", timedelta(0))
    rule.add("tzoffsetto", timedelta(0))
    zone.add_component(rule)
    return zone


def _entry(uid: str, day: date, first: plan.Job, lines: list[str], count: int) -> Any:
    from icalendar import Event

    summary = f"{first.label}: {first.place.tag if count == 1 else f'{count:,} drives'}"
    if first.week == plan.OVERDUE:
        summary = f"Due now. {summary}"
    more = [f"And {count - len(lines):,} more."] if count > len(lines) else []
    link = settings.SITE_URL + (first.url if count == 1 else reverse("work:plan"))
    entry = Event()
    entry.add("uid", uid)
    entry.add("dtstamp", timezone.now())
    entry.add("dtstart", day)
    entry.add("dtend", day + timedelta(days=1))
    entry.add("summary", _plain(summary + " (simulated)" * first.place.is_demo))
    entry.add("description", "\n".join([*map(_plain, lines), *more, link]))
    entry.add("url", link)
    entry.add("transp", "TRANSPARENT")
    return entry


def _line(job: ahead.StoredJob, areas: Mapping[int, str], worded: Callable[[str], str]) -> str:
    told = [number_of(job.order_id) if job.order_id else "", worded(job.due.why), f"due {job.due.day}"]
    return f"{job.place.tag}, {areas[job.place.area_id]}: {'; '.join(filter(None, told))}"


def _plain(text: str) -> str:
    """One line, since a calendar allows no control characters."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)
