"""Acting on many drives from the drive list. The query string says which drives, all the way through."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import NamedTuple

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from drives.errors import InputError
from inventory.accounts.access import UserRequest, require, requires
from inventory.accounts.models import User
from inventory.accounts.models.user import Right
from inventory.common.wording import counted, listed
from inventory.condition.models import PrintedCard
from inventory.condition.templatetags.cards import tension_card
from inventory.inspections.views.labels import sheet_of
from inventory.plant.models import Drive
from inventory.ui.form_fields import add_error
from inventory.ui.paging import page_of
from inventory.web.bulk.forms import AddToRoundForm, FieldForm
from inventory.web.bulk.selection import Selection

_CARDS_PER_PAGE = 50


class Action(NamedTuple):
    label: str
    right: Right


ACTIONS = {
    "labels": Action("Print labels", "view"),
    "cards": Action("Print tension cards", "view"),
    "round": Action("Add to a round", "record"),
    "area": Action("Move to an area", "design"),
    "weekly_hours": Action("Set the hours a week", "design"),
    "inspection_days": Action("Set the days between inspections", "design"),
}


def actions_for(user: User) -> list[tuple[str, str]]:
    return [(key, action.label) for key, action in ACTIONS.items() if action.right in user.rights]


def _on_selection(
    view: Callable[[UserRequest, Selection], HttpResponse],
) -> Callable[[UserRequest], HttpResponse]:
    @wraps(view)
    def selected(request: UserRequest) -> HttpResponse:
        selection = Selection(request.GET, request.user)
        try:
            return view(request, selection)
        except InputError as error:
            messages.warning(request, str(error))
            return redirect(selection.list_url)

    return selected


@requires("view")
@_on_selection
def act(request: UserRequest, selection: Selection) -> HttpResponse:
    key = request.GET.get("action", "")
    if key not in ACTIONS:
        raise InputError("Choose what to do with the drives.")
    require(request.user, ACTIONS[key].right)
    if key in ("labels", "cards"):
        return redirect(reverse(f"web:drive_{key}", query=request.GET))
    drives, data = selection.drives, request.POST if request.method == "POST" else None
    form = AddToRoundForm(data, request.user) if key == "round" else FieldForm(key, data, request.user)
    if form.is_valid():
        try:
            if request.POST.get("shown") != selection.digest:
                raise InputError("Nothing was changed, because the filters now find other drives. Check them")
            messages.success(request, form.store(drives))
            return redirect(selection.list_url)
        except InputError as error:
            add_error(form, error, request.user.system)
    context = {
        "title": ACTIONS[key].label,
        "tags": listed((drive.tag for drive in drives), most=50),
        "count": counted(len(drives), "drive"),
        "shown": selection.digest,
        "form": form,
        "submit": f"{'Add' if key == 'round' else 'Change'} {counted(len(drives), 'drive')}",
        "back": selection.list_url,
    }
    return render(request, "bulk/change.html", context)


@requires("view")
@_on_selection
def labels(request: UserRequest, selection: Selection) -> HttpResponse:
    return sheet_of(request, [drive.pk for drive in selection.drives])


@requires("view")
@_on_selection
def cards(request: UserRequest, selection: Selection) -> HttpResponse:
    page = page_of(request, selection.drives, size=_CARDS_PER_PAGE)
    whole = Drive.objects.select_related("area", "current", "condition").in_bulk([one.pk for one in page])
    ready, lacking = list[Drive](), list[Drive]()
    for drive in (whole[one.pk] for one in page):
        (ready if _has_card(drive) else lacking).append(drive)
    context = {
        "page": page,
        "drives": ready,
        "lacking": lacking,
        "printed_url": reverse("web:drive_cards_printed", query={"drive": [drive.pk for drive in ready]}),
        "back": selection.list_url,
    }
    return render(request, "bulk/cards.html", context)


def _has_card(drive: Drive) -> bool:
    with suppress(InputError):
        return bool(tension_card(drive).rows)
    return False


@require_POST
@requires("view")
@_on_selection
def cards_printed(request: UserRequest, selection: Selection) -> HttpResponse:
    """The page of cards reports here as it is printed."""
    cards = [(drive.installation, tension_card(drive)) for drive in selection.drives if _has_card(drive)]
    with transaction.atomic():
        for fitted, card in cards:
            PrintedCard.record(fitted, card)
    return HttpResponse(status=204)
