from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from drives.errors import InputError
from inventory.accounts.access import UserRequest, requires
from inventory.plant.models import Area, Drive, LineShaft
from inventory.plant.shaft_loads import NotRated, analyze_line_shaft
from inventory.web.forms.places import ShaftForm
from inventory.web.views.places import delete_if_empty, listing, saves
from reports import changes


def _visible_shaft(request: UserRequest, pk: int) -> LineShaft:
    shaft: LineShaft = get_object_or_404(LineShaft.objects.visible_to(request.user), pk=pk)
    return shaft


def _mounted(request: UserRequest, shafts: list[LineShaft]) -> dict[int, list[Drive]]:
    """The drives in service that the user may see on each shaft: its input, then its take-offs in order."""
    drives = Drive.objects.visible_to(request.user).active()
    found: dict[int, list[Drive]] = {shaft.pk: [] for shaft in shafts}
    on_them = drives.filter(line_shaft__in=found) | drives.filter(feeds__in=found)
    for drive in on_them.select_related("current", "condition").order_by("position", "tag_key"):
        if drive.feeds_id in found:
            found[drive.feeds_id].insert(0, drive)
        if drive.role == "takeoff" and drive.line_shaft_id in found:
            found[drive.line_shaft_id].append(drive)
    return found


@requires("view")
def shaft_list(request: UserRequest) -> HttpResponse:
    shafts = LineShaft.objects.visible_to(request.user).select_related("area")
    context = listing(request, shafts, "name", "area__name")
    mounted = _mounted(request, list(context["page"]))
    rows = [(shaft, mounted[shaft.pk]) for shaft in context["page"]]
    return render(request, "web/shaft_list.html", context | {"rows": rows})


@requires("view")
def detail(request: UserRequest, pk: int) -> HttpResponse:
    shaft = _visible_shaft(request, pk)
    context: dict[str, Any] = {
        "shaft": shaft,
        "is_empty": not (shaft.drives.exists() or shaft.inputs.exists()),
        "has_input": shaft.inputs.active().exists(),
    }
    pulleys = {}
    try:
        analysis = context["analysis"] = analyze_line_shaft(shaft, request.user)
        pulleys = {pulley.station.tag: pulley for pulley in analysis.pulleys}
    except NotRated as error:
        context["unrated"] = str(error)
    except InputError as error:
        context["fault"] = str(error)
    context["rows"] = [(drive, pulleys.get(drive.tag)) for drive in _mounted(request, [shaft])[shaft.pk]]
    return render(request, "web/shaft.html", context)


@requires("design")
def edit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    shaft = None if pk is None else _visible_shaft(request, pk)
    lead = "With two bearings given, their loads and the bending moment are worked out."
    if not Area.objects.visible_to(request.user).exists():
        lead = "A line shaft belongs to an area, and there is none yet. Add a drive first, and name its area."
    context = {
        "title": f"Edit {shaft}" if shaft else "Add a line shaft",
        "lead": lead,
        "back": shaft.get_absolute_url() if shaft else reverse("web:shafts"),
    }
    form = ShaftForm(request.user, request.POST if request.method == "POST" else None, instance=shaft)
    if saves(form):
        changes.check_shaft(form.instance)
        messages.success(request, f"{form.instance} is saved.")
        return redirect(form.instance)
    return render(request, "ui/form_page.html", context | {"form": form})


@requires("design")
def delete(request: UserRequest, pk: int) -> HttpResponse:
    return delete_if_empty(request, _visible_shaft(request, pk), "web:shafts")
