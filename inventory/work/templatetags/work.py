from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from drives.figures import UNKNOWN, significant
from inventory.accounts.models import User
from inventory.common import compiled
from inventory.plant.models import Drive
from inventory.work.models import Order, State

register = template.Library()


@register.filter
def order_badge(order: Order) -> SafeString:
    if order.is_overdue:
        look, word = "now", "Overdue"
    elif order.is_needed:
        look, word = "info", "Open"
    elif order.is_open:
        look, word = "", "No longer needed"
    else:
        look, word = "ok" if order.state == State.CLOSED else "", order.get_state_display()
    return format_html('<span class="badge {}">{}</span>', look, word)


@register.filter
def span(days: float | None) -> str:
    """A length of time, in the unit that suits it."""
    if days is None:
        return UNKNOWN
    for unit, size, least in (("years", 365.25, 730), ("days", 1, 2), ("h", 1 / 24, 1 / 24)):
        if days >= least:
            return f"{significant(days / size)}\N{NO-BREAK SPACE}{unit}"
    return "under 1\N{NO-BREAK SPACE}h"


@compiled.exists
def _has_orders(drive_id: int) -> compiled.Rows:
    return Order.objects.filter(drive=drive_id)


@register.simple_tag
def orders_of(drive: Drive) -> list[Order]:
    """The open ones, and the last few that ended."""
    if not _has_orders(drive.pk):
        return []
    orders = drive.orders.select_related("flag", "assignee")
    return [
        *orders.filter(state=State.OPEN)[:20],
        *orders.exclude(state=State.OPEN).order_by("-ended_at")[:3],
    ]


@register.simple_tag
def my_orders(user: User) -> list[Order]:
    """The soonest due first; one more than is shown, to tell that there are more."""
    mine = Order.objects.visible_to(user).needed().filter(assignee=user)
    return list(mine.select_related("drive__area", "flag")[:11]) if "record" in user.rights else []


@register.simple_tag
def orders_here(drive: Drive, user: User) -> list[Order]:
    """Still to do on a drive, this person's first."""
    orders = Order.objects.needed().filter(drive=drive).select_related("drive", "flag", "assignee")
    return sorted(orders, key=lambda order: order.assignee_id != user.pk)
