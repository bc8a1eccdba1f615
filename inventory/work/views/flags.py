"""One flag, and the answers to it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from drives.errors import InputError
from inventory.accounts.access import UserRequest, requires
from inventory.condition.models import Flag
from inventory.work import flags, orders
from inventory.work.forms import OpenForm, SnoozeForm
from inventory.work.views.shared import attempt, job_sheet


def _visible(request: UserRequest, pk: int) -> Flag:
    related = ("drive__area", "drive__current", "drive__condition", "acknowledged_by")
    flag: Flag = get_object_or_404(Flag.objects.visible_to(request.user).select_related(*related), pk=pk)
    return flag


def _page(request: UserRequest, flag: Flag, **refused: Any) -> HttpResponse:
    usual = {"task": orders.usual_task(flag), "due": orders.usual_due(flag)}
    own = list(flag.orders.select_related("assignee", "drive", "flag").order_by("-pk"))
    context = {
        "flag": flag,
        "orders": own,
        "has_order": any(order.is_open for order in own),
        "is_snoozed": not flag.closed_at and not Flag.objects.awake().filter(pk=flag.pk).exists(),
        "open_form": OpenForm(None, flag.drive, initial=usual),
        "snooze_form": SnoozeForm(),
    }
    return render(request, "work/flag.html", job_sheet(flag.drive) | context | refused)


@requires("view")
def detail(request: UserRequest, pk: int) -> HttpResponse:
    return _page(request, _visible(request, pk))


def _answer(request: UserRequest, pk: int, act: Callable[[Flag], Flag], done: str) -> HttpResponse:
    try:
        act(_visible(request, pk))
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, done)
    return redirect("work:flag", pk)


@requires("record")
@require_POST
def acknowledge(request: UserRequest, pk: int) -> HttpResponse:
    return _answer(request, pk, flags.acknowledge, "Acknowledged. It stays open until its cause is gone.")


@requires("record")
@require_POST
def wake(request: UserRequest, pk: int) -> HttpResponse:
    return _answer(request, pk, flags.wake, "It is back on the list.")


@requires("record")
@require_POST
def snooze(request: UserRequest, pk: int) -> HttpResponse:
    flag, form = _visible(request, pk), SnoozeForm(request.POST)
    if attempt(request, form, partial(flags.snooze, flag)):
        messages.success(request, "Snoozed. It wakes sooner if it gets worse.")
        return redirect("work:flag", pk)
    return _page(request, flag, snooze_form=form, refusals=form.non_field_errors())


@requires("record")
@require_POST
def open_order(request: UserRequest, pk: int) -> HttpResponse:
    flag = _visible(request, pk)
    form = OpenForm(request.POST, flag.drive)
    if opened := attempt(request, form, partial(orders.open_order, flag.drive, flag=flag)):
        order, is_new = opened
        if is_new:
            messages.success(request, f"{order.number} is open.")
        else:
            messages.warning(request, f"This flag already had {order.number}, so no other was opened.")
        return redirect(order)
    return _page(request, flag, open_form=form, refusals=form.non_field_errors())
