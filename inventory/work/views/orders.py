"""Work orders."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from inventory.accounts.access import UserRequest, requires
from inventory.accounts.models import User
from inventory.plant.models import Drive
from inventory.ui.paging import long_page_of
from inventory.work import completing, orders
from inventory.work.forms import AssignForm, CancelForm, CloseForm, OpenForm
from inventory.work.models import Order, State, Task
from inventory.work.models.order import OrderQuerySet
from inventory.work.views.shared import area_filter, attempt, chosen, job_sheet, posted


@requires("view")
def order_list(request: UserRequest) -> HttpResponse:
    context = area_filter(request)
    seen = Order.objects.visible_to(request.user).filter(
        Q(drive__area=context["area"]) if context["area"] else Q()
    )
    lists = {
        "mine": ("My work", seen.open().filter(assignee=request.user)),
        "open": ("All open", seen.open()),
        "unassigned": ("Unassigned", seen.needed().filter(assignee=None)),
        "unneeded": ("No longer needed", seen.unneeded()),
        "ended": ("Ended", seen.exclude(state=State.OPEN).order_by("-ended_at", "-pk")),
    }
    if "record" not in request.user.rights:
        del lists["mine"]
    show = chosen(request, "show", lists) or next(iter(lists))
    counts = _counts(seen, request.user)
    context |= {
        "show": show,
        "tabs": [(key, label, counts[key]) for key, (label, _) in lists.items()],
        "page": long_page_of(request, lists[show][1], "drive__area", "flag", "assignee", count=counts[show]),
    }
    return render(request, "work/orders.html", context)


def _counts(seen: OrderQuerySet, user: User) -> dict[str, int]:
    """Of each list. Only the open orders' flags are read, and only once."""
    is_open, nobodys = Q(state=State.OPEN), Q(assignee=None)
    tests = {
        "mine": is_open & Q(assignee=user),
        "open": is_open,
        "unassigned": is_open & nobodys,
        "ended": ~is_open,
    }
    counts = seen.aggregate(**{key: Count("pk", filter=test) for key, test in tests.items()})
    unneeded = seen.unneeded().aggregate(all=Count("pk"), unassigned=Count("pk", filter=nobodys))
    return counts | {"unneeded": unneeded["all"], "unassigned": counts["unassigned"] - unneeded["unassigned"]}


@requires("record")
def add(request: UserRequest, pk: int) -> HttpResponse:
    drive = get_object_or_404(Drive.objects.visible_to(request.user), pk=pk)
    form = OpenForm(posted(request), drive, initial={"task": Task.INSPECT, "due": orders.usual_due(None)})
    if opened := attempt(request, form, partial(orders.open_order, drive)):
        messages.success(request, f"{opened[0].number} is open.")
        return redirect(opened[0])
    context = {
        "title": f"Work order for {drive}",
        "submit": "Open the order",
        "back": drive.get_absolute_url(),
    }
    return render(request, "ui/form_page.html", context | {"form": form})


def _visible(request: UserRequest, pk: int) -> Order:
    related = ("drive__area", "drive__current", "drive__condition", "flag", "assignee", "event", "as_left")
    order: Order = get_object_or_404(Order.objects.visible_to(request.user).select_related(*related), pk=pk)
    return order


def _assign_form(data: Any, order: Order) -> AssignForm:
    form = AssignForm(data, order.drive, initial={"assignee": order.assignee, "due": order.due})
    if order.task == Task.RUN_IN:
        del form.fields["due"]
    return form


def _page(request: UserRequest, order: Order, **refused: Any) -> HttpResponse:
    context: dict[str, Any] = job_sheet(order.drive, order) | {"order": order, "flag": order.flag}
    context["close_form"] = CloseForm(None, order, context["service"], request.user.system)
    if order.is_open:
        context |= {"assign_form": _assign_form(None, order), "cancel_form": CancelForm()}
    else:
        context["other_flags"] = order.drive.flags.open().exclude(pk=order.flag_id or 0).worst_first()
        context["work"] = work = completing.work_of(order)
        context["run_in"] = work and Order.objects.open().filter(replacement_id=work.pk).first()
    return render(request, "work/order.html", context | refused)


@requires("view")
def detail(request: UserRequest, pk: int) -> HttpResponse:
    return _page(request, _visible(request, pk))


@requires("record")
@require_POST
def close(request: UserRequest, pk: int) -> HttpResponse:
    order = _visible(request, pk)
    form = CloseForm(request.POST, order, job_sheet(order.drive, order)["service"], request.user.system)
    if closed := attempt(request, form, partial(orders.close, order)):
        if closed[1]:
            messages.success(request, f"{order.number} is closed.")
        else:
            messages.warning(request, f"{order.number} was already closed, so nothing more was recorded.")
        return redirect(order)
    return _page(request, order, close_form=form, refusals=form.non_field_errors())


@requires("record")
@require_POST
def assign(request: UserRequest, pk: int) -> HttpResponse:
    order = _visible(request, pk)
    form = _assign_form(request.POST, order)
    if attempt(request, form, partial(orders.assign, order)):
        messages.success(request, "Saved.")
        return redirect(order)
    return _page(request, order, assign_form=form, refusals=form.non_field_errors())


@requires("record")
@require_POST
def cancel(request: UserRequest, pk: int) -> HttpResponse:
    order, form = _visible(request, pk), CancelForm(request.POST)
    if attempt(request, form, partial(orders.cancel, order)):
        messages.success(request, f"{order.number} is canceled.")
        return redirect(order)
    return _page(request, order, cancel_form=form, refusals=form.non_field_errors())
