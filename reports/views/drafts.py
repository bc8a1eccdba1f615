"""Unnumbered drafts, for anyone who may see the subject."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from drives.errors import InputError
from inventory.accounts.access import UserRequest, requires
from inventory.plant.models import Drive
from reports.content.freezing import DOCUMENTS, as_text, freeze
from reports.rendering import render


def pdf_response(pdf: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{slugify(name, allow_unicode=True)}.pdf") or ""
    return HttpResponse(
        pdf,
        "application/pdf",
        headers={"Content-Disposition": disposition, "Cache-Control": "private, no-store"},
    )


@requires("view")
@require_safe
def draft(request: UserRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in DOCUMENTS:
        raise Http404
    subject = get_object_or_404(Drive.objects.visible_to(request.user), pk=pk)
    try:
        rendered = render(as_text(freeze(kind, subject, request.user.system)))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(subject)
    return pdf_response(rendered.pdf, f"{subject} {kind} draft")
