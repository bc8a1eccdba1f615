"""What the pages of areas and of line shafts share."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import IntegrityError, models, transaction
from django.db.models import ProtectedError, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from inventory.accounts.access import UserRequest
from inventory.plant.models import Area, Change, LineShaft, Shutdown
from inventory.ui.confirming import confirm_page
from inventory.ui.paging import page_of
from inventory.web.search.matching import in_text
from inventory.web.search.words import Words, printable

PLACES_A_PAGE = 20  # each stands for many drives, which are read or counted


def listing(request: UserRequest, places: QuerySet[Any], *names: str) -> dict[str, Any]:
    """A `page` of those that have each word of the search in one of these fields."""
    sought = printable(request.GET.get("q", ""))
    found = places.filter(*(in_text(word, *names) for word in Words(sought).words))
    return {"page": page_of(request, found, size=PLACES_A_PAGE), "sought": sought}


def saves(form: forms.ModelForm[Any]) -> bool:
    if not form.is_valid():
        return False
    try:
        with transaction.atomic():
            form.save()
    except IntegrityError:  # two people at once
        form.add_error("name", "That name has just been taken.")
        return False
    return True


def delete_if_empty(request: UserRequest, place: Area | LineShaft, list_name: str) -> HttpResponse:
    if request.method == "POST":
        try:
            place.delete()
        except ProtectedError as error:
            messages.error(request, _why_kept(place, {type(row) for row in error.protected_objects}))
        else:
            messages.success(request, f"{place} is deleted.")
        return redirect(list_name)
    return confirm_page(
        request,
        title=f"Delete {place}",
        lead=f"Only an empty {place._meta.verbose_name} can be deleted.",
        submit="Delete",
        back=reverse(list_name),
    )


def _why_kept(place: Area | LineShaft, kinds: set[type[models.Model]]) -> str:
    if kept := sorted(str(one._meta.verbose_name_plural) for one in kinds - {Change, Shutdown}):
        return f"{place} still has {' and '.join(kept)}, in service or retired. Move them first."
    if Change in kinds:
        return f"{place} must be kept: the life of drives that were once on it is worked out from it."
    return f"{place} still has shutdowns. Remove them first, unless a drive that has left sat through one."
