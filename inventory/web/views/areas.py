from collections import defaultdict

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from inventory.accounts.access import UserRequest, requires
from inventory.condition.models import Condition
from inventory.plant import planned
from inventory.plant.models import Area, Drive, LineShaft
from inventory.ui.confirming import confirm_page
from inventory.web.forms.places import AreaForm, MovePlannedForm
from inventory.web.views.places import delete_if_empty, listing, saves


@requires("view")
def area_list(request: UserRequest) -> HttpResponse:
    areas = Area.objects.visible_to(request.user).annotate(
        has_drives=Exists(Drive.objects.filter(area=OuterRef("pk"))),
        has_shafts=Exists(LineShaft.objects.filter(area=OuterRef("pk"))),
    )
    context = listing(request, areas, "name")
    drives = Drive.objects.active().filter(area__in=list(context["page"])).order_by()
    in_service = dict(drives.values_list("area").annotate(count=Count("*")))
    levels = {Condition.Status.NOW: "now", Condition.Status.SOON: "soon"}
    flagged = drives.filter(condition__status__in=levels).values_list("area", "condition__status")
    counts = defaultdict[int, dict[str, int]](dict)
    for pk, status, count in flagged.annotate(count=Count("*")):
        counts[pk][levels[status]] = count
    rows = [(one, in_service.get(one.pk, 0), counts[one.pk]) for one in context["page"]]
    return render(request, "web/areas.html", context | {"rows": rows})


@requires("administer")
def edit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    area = None if pk is None else get_object_or_404(Area.objects.visible_to(request.user), pk=pk)
    title = f"Rename {area}" if area else "Add an area"
    form = AreaForm(request.POST if request.method == "POST" else None, instance=area)
    if saves(form):
        messages.success(request, f"{form.instance} is saved.")
        return redirect("web:areas")
    return render(request, "ui/form_page.html", {"title": title, "form": form, "back": reverse("web:areas")})


@requires("administer")
def delete(request: UserRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(Area.objects.visible_to(request.user), pk=pk)
    unbuilt = list(Drive.with_planned.filter(area=area, is_planned=True))
    if not unbuilt:
        return delete_if_empty(request, area, "web:areas")
    form = MovePlannedForm(request.user, area, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with transaction.atomic():
            planned.move(unbuilt, form.cleaned_data["area"])
            response = delete_if_empty(request, area, "web:areas")
            transaction.set_rollback(Area.objects.filter(pk=pk).exists())  # something else holds it
        return response
    return confirm_page(
        request,
        title=f"Delete {area}",
        lead=f"It holds drives that were proposed but not built: {', '.join(map(str, unbuilt))}.",
        form=form,
        submit="Move them and delete the area",
        back=reverse("web:areas"),
    )
