from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from drives.errors import InputError
from drives.figures import System, as_input, figure
from drives.reliability import FEWEST_FAILURES
from inventory.accounts.access import UserRequest, requires
from inventory.condition import part_lives
from inventory.plant import editing
from inventory.plant.inputs import DRIVE_FIELDS
from inventory.plant.models import Drive
from inventory.plant.saving import Entry
from inventory.ui.form_fields import QuantityField, add_error
from inventory.ui.paging import page_of

_MOST_IN_A_REQUEST = 40  # the daily job does the rest
_EATERS = 20  # on a page, above the families


class AdoptForm(forms.Form):
    def __init__(self, *args: Any, drives: Any, system: System, **options: Any) -> None:
        super().__init__(*args, **options)
        life = replace(
            DRIVE_FIELDS["service_life"],
            help="The hours by which one in ten has failed, unless you change it",
        )
        self.fields["hours"] = QuantityField(life, system, required=True)
        self.fields["drives"] = forms.ModelMultipleChoiceField(
            drives, initial=drives, widget=forms.CheckboxSelectMultiple, label="For these drives"
        )


@requires("view")
def family_list(request: UserRequest) -> HttpResponse:
    outdated = part_lives.outdated_lives()
    first = list(outdated.values_list("pk", flat=True)[:_MOST_IN_A_REQUEST])
    part_lives.work_out_lives(outdated.filter(pk__in=first))
    waiting = outdated.filter(past_life=None).visible_to(request.user) if first else outdated.none()  # type: ignore[attr-defined]
    families = part_lives.families(request.user)
    page = page_of(request, [(family, one) for family in families for one in family.bad_actors], size=_EATERS)
    tags = dict(Drive.objects.filter(pk__in=[one.drive_id for _, one in page]).values_list("pk", "tag"))
    context = {
        "fitted": [family for family in families if family.fit],
        "others": [family for family in families if not family.fit],
        "page": page,
        "bad_actors": [(family, one, tags[one.drive_id]) for family, one in page if one.drive_id in tags],
        "waiting": waiting.count(),
        "fewest": FEWEST_FAILURES,
    }
    return render(request, "lives/families.html", context)


@requires("design")
def adopt(request: UserRequest) -> HttpResponse:
    wanted = (request.GET.get("family"), "simulated" in request.GET)
    family = next(
        (one for one in part_lives.families(request.user) if (one.name, one.is_simulated) == wanted), None
    )
    if family is None or family.fit is None:
        raise Http404
    form = AdoptForm(
        request.POST or None,
        drives=family.drives_seen_by(request.user),
        system=request.user.system,
        initial={"hours": float(f"{family.fit.b10:.3g}")},
    )
    if form.is_valid():
        hours, drives = form.cleaned_data["hours"], form.cleaned_data["drives"]
        try:
            written = {"service_life": as_input(hours, "hours")}
            editing.save_drives([Entry(written, drive=drive) for drive in drives], request.user)
        except InputError as error:
            add_error(form, error, request.user.system)
        else:
            messages.success(
                request, f"Service life set to {figure(hours, 'hours')}. Drives changed: {len(drives)}."
            )
            return redirect("lives:families")
    lead = (
        f"Going by {len(family.failures)} failures, one in ten has failed at {figure(family.fit.b10, 'hours')} "
        f"and half at {figure(family.fit.median, 'hours')}. A drive is flagged for replacement at its service life."
    )
    context = {"title": f"Set a service life for {family.name}", "lead": lead, "form": form}
    return render(
        request,
        "ui/form_page.html",
        context | {"submit": "Set the service life", "back": reverse("lives:families")},
    )
