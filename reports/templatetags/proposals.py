from typing import Any

from django import template
from django.db.models import Q

from inventory.accounts.models import User
from inventory.common import compiled
from inventory.plant.models import Drive
from inventory.work import design_parts
from inventory.work.models import Proposal, State
from reports import rights
from reports.content import comparison
from reports.models import Revision
from reports.models.report import OPEN, Kind

register = template.Library()


@register.inclusion_tag("reports/proposal.html")
def proposal_cards(proposal: Proposal, user: User) -> dict[str, Any]:
    duty = proposal.sized_for
    return {
        "units": user.units,
        "proposal": proposal,
        "duty": proposal.redesign.service.describe(duty),
        "duty_name": comparison.duty_name(proposal, duty),
        "facts": comparison.side_by_side(proposal, user.system),
        "method_note": comparison.method_note(proposal),
        "parts": design_parts.parts(proposal),
    }


@compiled.exists
def _has_proposals(drive_id: int) -> compiled.Rows:
    return Revision.objects.filter(report__kind=Kind.PROPOSAL, report__drive=drive_id)


@register.inclusion_tag("reports/proposals_under_way.html")
def proposals_under_way(drive: Drive) -> dict[str, Any]:
    """Those that can still be approved, or await fitting. Whoever sees the drive sees them."""
    if not _has_proposals(drive.pk):
        return {"revisions": []}
    to_fit = Q(state="approved", report__proposal__orders__state=State.OPEN)
    revisions = Revision.objects.filter(
        Q(state__in=OPEN) | to_fit, report__kind=Kind.PROPOSAL, report__drive=drive
    )
    found = revisions.for_lists().select_related("report__proposal").distinct()
    return {"revisions": [one for one in found if one.is_signed or not rights.why_too_late(one.report)]}
