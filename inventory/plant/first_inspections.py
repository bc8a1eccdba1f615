"""First inspection dates for drives that were running long before they were entered.

They would all be overdue at once, so they are spread over one interval, the worst first. The rule is ours.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from inventory.plant.draft import Draft
from inventory.plant.models import Drive
from inventory.plant.ratings import Rating

_SOONEST = timedelta(days=7)
_GOLDEN = 0.618034  # its multiples fall evenly between 0 and 1, which spreads drives that come one at a time


class Overdue(NamedTuple):
    drive_id: int
    concern: tuple[float, timedelta]
    interval: timedelta


def overdue(draft: Draft, added: Drive, now: datetime) -> Overdue | None:
    """None for a drive whose first inspection can follow from its date of fitting."""
    fitted = added.installation
    rating = draft.ratings.of(fitted.full_spec, fitted.setting)
    interval = timedelta(days=added.inspection_days or rating.inspection_days)
    # One that can meet a discard limit, as a rope can, may not wait.
    if fitted.started_at + interval >= now + _SOONEST or rating.can_be_discarded:
        return None
    return Overdue(added.pk, _concern(added, rating, now), interval)


def schedule(draft: Draft, old: Sequence[Overdue]) -> None:
    """Call it once the draft's rows are numbered."""
    now = timezone.now()
    for rank, (pk, concern, interval) in enumerate(sorted(old, key=lambda one: one.concern, reverse=True)):
        drive, soonest = draft.rows[Drive].get(pk), min(_SOONEST, interval)
        jitter = 0 if concern[0] >= 1 else draft.rows.real_id(pk) * _GOLDEN % 1
        drive.added_at = drive.added_at or now
        drive.first_inspection = now + soonest + (interval - soonest) * (rank + jitter) / len(old)
        draft.save(drive, is_audited=False)


def _concern(drive: Drive, rating: Rating, now: datetime) -> tuple[float, timedelta]:
    """The larger of its load over its capacity and its hours over its life, at nameplate; then its age."""
    fitted = drive.installation
    age = now - fitted.started_at
    hours = (fitted.prior_hours or 0) + age / timedelta(weeks=1) * (drive.weekly_hours or 0)
    life = drive.service_life or rating.life_hours
    return max(rating.load_share, hours / life if life else 0), age
