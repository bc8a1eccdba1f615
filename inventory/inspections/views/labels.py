"""QR labels, and where a scan leads."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from inventory.accounts.access import UserRequest, requires
from inventory.common.site_url import is_bare_name, is_loopback
from inventory.condition.models import Condition
from inventory.inspections.round_forms import LabelsForm
from inventory.plant.models import Drive
from inventory.ui.paging import page_of

_LABELS_PER_PAGE = 180  # ten printed sheets


@requires("view")
def scan(request: UserRequest, pk: int) -> HttpResponse:
    drive = get_object_or_404(Drive.objects.visible_to(request.user), pk=pk)
    if "record" in request.user.rights and not drive.retired_at:
        wants_survey = Condition.verdict_on(drive).rated is False and not drive.surveys.waiting().exists()
        return redirect("inspections:survey_drive" if wants_survey else "inspections:inspect", pk)
    return redirect(drive)


@requires("view")
def labels(request: UserRequest) -> HttpResponse:
    form = LabelsForm(request.GET or None, request.user)
    return sheet_of(request, form.drive_ids(), form)


def sheet_of(request: UserRequest, drive_ids: list[int], form: LabelsForm | None = None) -> HttpResponse:
    import segno

    page = page_of(request, drive_ids, size=_LABELS_PER_PAGE)
    drives = Drive.objects.select_related("area").in_bulk(page.object_list)
    sheet = []
    for drive in filter(None, map(drives.get, page)):
        address = settings.SITE_URL + reverse("inspections:scan", args=[drive.pk])
        # Level Q still reads with a quarter of the code under grease.
        code = segno.make_qr(address, error="q").svg_data_uri(omitsize=True, light="#fff")
        sheet.append({"drive": drive, "address": address, "code": code})
    context = {"form": form, "page": page, "labels": sheet, "site": settings.SITE_URL}
    doubts = {"is_loopback": is_loopback(settings.SITE_URL), "is_bare_name": is_bare_name(settings.SITE_URL)}
    return render(request, "inspections/labels.html", context | doubts)
