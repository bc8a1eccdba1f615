"""Small pieces that the lists and the drive page share."""

import math
from datetime import date, datetime
from typing import Any

from django import template
from django.utils import dateformat, timezone
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.safestring import SafeString

from drives.figures import UNKNOWN
from drives.kinds import KIND_KEYS, all_fields, kind_named
from drives.readings import READINGS
from drives.spec import Field
from inventory.condition.models import Condition, Event
from inventory.plant.models import Drive, Installation

register = template.Library()

_BADGES = {Condition.Status.NOW: "now", Condition.Status.SOON: "soon", Condition.Status.OK: "ok"}
_NEARLY_SPENT = 0.8
_DAY_SHOWN_DAYS, _MONTH_SHOWN_DAYS = 90, 3 * 365


@register.filter
def status_badge(drive: Drive) -> SafeString:
    condition = getattr(drive, "condition", None)
    status = Condition.Status(condition.status) if condition else Condition.Status.FAILED
    status = Condition.Status.RETIRED if drive.retired_at else status
    look = "warn" if status == Condition.Status.FAILED else _BADGES.get(status, "")
    return format_html('<span class="badge {}">{}</span>', look, status.label)


@register.filter
def simulated(row: Any) -> str:
    """The mark of a demo drive, shaft or area, unless its name says so already."""
    is_marked = row.is_demo and not str(row).endswith("(simulated)")
    return SafeString('<span class="badge simulated">Simulated</span>') if is_marked else ""


@register.filter
def life_bar(condition: Condition) -> SafeString:
    used = condition.life_used or 0.0
    look = "now" if used >= 1 else "soon" if used >= _NEARLY_SPENT else ""
    if look == "now" and condition.figures.get("life_is_lower_bound"):
        look = "soon"
    return format_html(
        '<progress class="{}" max="1" value="{}" aria-label="Life used"></progress>', look, f"{used:.3f}"
    )


@register.filter
def life_percent(condition: Condition) -> str:
    """Never rounded up to a life that is all used. Of a life that is a lower bound, at most so much is used."""
    used = condition.life_used or 0.0
    if used >= 10 or 0 < used < 0.01:
        return "> 999%" if used > 1 else "< 1%"
    if used and condition.figures.get("life_is_lower_bound"):
        return f"≤ {math.ceil(100 * used)}%"
    return f"{min(round(100 * used), 99) if used < 1 else round(100 * used)}%"


@register.filter
def day(value: str | date | None) -> str:
    """A date or time, or its ISO form, as the plant's day."""
    if not value:
        return UNKNOWN
    return _unbroken(_plant_day(value), "j M Y")


@register.filter
def moment(value: str) -> str:
    """A plant time in ISO form, as other pages write times."""
    return date_format(datetime.fromisoformat(value), "DATETIME_FORMAT")


@register.filter
def rough_day(value: str | date | None) -> str:
    """An estimated date. Far off, its day means nothing, and then its month."""
    if not value:
        return UNKNOWN
    when = _plant_day(value)
    ahead = (when - timezone.localdate()).days
    return _unbroken(
        when, "Y" if ahead > _MONTH_SHOWN_DAYS else "M Y" if ahead > _DAY_SHOWN_DAYS else "j M Y"
    )


@register.filter
def is_past(value: str | date | None) -> bool:
    return bool(value and _plant_day(value) < timezone.localdate())


def _plant_day(value: str | date) -> date:
    when = datetime.fromisoformat(value) if isinstance(value, str) else value
    if isinstance(when, datetime):
        return timezone.localdate(when) if when.tzinfo else when.date()
    return when


def _unbroken(when: date, form: str) -> str:
    return dateformat.format(when, form).replace(" ", "\N{NO-BREAK SPACE}")


@register.filter
def kind_label(fitted: Installation) -> str:
    key = fitted.spec.get("kind")
    return kind_named(key).label if key in KIND_KEYS else "Unknown kind"


@register.filter
def part_name(fitted: Installation) -> str:
    count = str(fitted.spec.get("count", 1))
    return fitted.part if count == "1" else f"{count} × {fitted.part}"


@register.filter
def spec_rows(fitted: Installation) -> list[tuple[str, str]]:
    """Each label, with its value as it was written."""
    key = fitted.spec.get("kind")
    declared = kind_named(key).fields if key in KIND_KEYS else all_fields().values()
    return [(field.label, fitted.spec[field.name]) for field in declared if field.name in fitted.spec]


@register.filter
def detail_label(event: Event) -> str:
    return (
        Event.Cause(event.detail).label if event.detail in Event.Cause.values else event.detail.capitalize()
    )


@register.filter
def reading(name: str) -> Field:
    return READINGS[name]


@register.filter
def digits(event: Event) -> int:
    """An hour meter is shown whole, and a rope finely enough to see it wear."""
    if event.kind == "hour_meter":
        return max(3, len(f"{event.value or 0:.0f}"))
    return 4 if event.kind == "rope_diameter" else 3
