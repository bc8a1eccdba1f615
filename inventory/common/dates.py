"""Days and times as the plant writes them, in its own time zone."""

from datetime import UTC, date, datetime, timedelta

from django.utils import timezone

from drives.figures import UNKNOWN

_DAY_SHOWN_DAYS, _MONTH_SHOWN_DAYS = 90, 3 * 365
_FURTHEST_DAYS = 5 * 365 + 1
FAR_OFF = "over 5 years"


def day_of(when: date) -> date:
    if isinstance(when, datetime):
        return (when.astimezone(timezone.get_default_timezone()) if when.tzinfo else when).date()
    return when


def start_of(day: date) -> datetime:
    """In UTC, so that sums with it hold across a change of the clocks."""
    return datetime(day.year, day.month, day.day, tzinfo=timezone.get_default_timezone()).astimezone(UTC)


def day(when: date | None) -> str:
    return f"{day_of(when).day} {day_of(when):%b %Y}" if when else UNKNOWN


def day_and_time(time: datetime) -> str:
    return f"{day(time)}, {timezone.localtime(time, timezone.get_default_timezone()):%H:%M}"


def rough_day(when: date | None) -> str:
    """An estimated date. Far off, its day means nothing, and then its month, and then its year."""
    ahead = (day_of(when) - timezone.localdate()).days if when else 0
    if ahead > _FURTHEST_DAYS:
        return FAR_OFF
    if when and ahead > _DAY_SHOWN_DAYS:
        return f"{day_of(when):%Y}" if ahead > _MONTH_SHOWN_DAYS else f"{day_of(when):%b %Y}"
    return day(when)


def rough_day_ends(when: date, today: date) -> date | None:
    """The next day on which `rough_day` writes it differently."""
    days = (day_of(when) - timedelta(one) for one in (_FURTHEST_DAYS, _MONTH_SHOWN_DAYS, _DAY_SHOWN_DAYS))
    return next((one for one in days if one > today), None)


def about(when: date) -> str:
    """An estimated date, to follow a verb."""
    return f"in {FAR_OFF}" if rough_day(when) == FAR_OFF else f"about {rough_day(when)}"


def local(time: datetime) -> str:
    """As it would be typed."""
    return f"{timezone.localtime(time):%Y-%m-%d %H:%M}"
