"""Rounds, and walking them."""

from collections.abc import Sequence

from django.db import transaction

from inventory.inspections.models import Round, Stop
from inventory.plant.models import Drive


@transaction.atomic
def set_stops(round_: Round, drives: Sequence[Drive]) -> None:
    """Makes these the round's drives, in this order."""
    Round.objects.select_for_update().get(pk=round_.pk)
    drives = list(dict.fromkeys(drives))
    before, after = list(round_.stops.values_list("drive__tag", flat=True)), [drive.tag for drive in drives]
    if before != after:
        round_.stops.all().delete()
        Stop.objects.bulk_create(Stop(round=round_, drive=d, position=i) for i, d in enumerate(drives))
        round_.audit({"stops": [", ".join(before), ", ".join(after)]})
