"""What a stored verdict rests on besides its own drive's facts, and finding those whose grounds have changed."""

import hashlib
from datetime import datetime

from django.conf import settings

from inventory.common import compiled
from inventory.condition.like_drives import standing_marks
from inventory.condition.models import Condition
from inventory.condition.usage.code_digest import CODE_DIGEST
from inventory.plant.models import Plant

_NO_BEARING = ("id", "name", "welcomed", "basis_is_settled")


def grounds_of(plant: Plant) -> str:
    """A digest of the code, the catalog, the time zone and the settings. The mark of any like drives follows it."""
    values = [getattr(plant, one.name) for one in Plant._meta.fields if one.name not in _NO_BEARING]
    return hashlib.blake2b(
        repr((CODE_DIGEST, settings.TIME_ZONE, values)).encode(), digest_size=8
    ).hexdigest()


def outdated_grounds(now: datetime) -> list[str]:
    """The values of `Condition.rests_on` that no longer hold."""
    plant, stored = Plant.get(), {one for (one,) in _stored_grounds()}
    grounds = grounds_of(plant)
    marks = [one.removeprefix(grounds) for one in stored if one.startswith(grounds) and one != grounds]
    return list(stored - {grounds + mark for mark in ("", *standing_marks(marks, now, plant))})


@compiled.rows
def _stored_grounds() -> compiled.Rows:
    return Condition.objects.values_list("rests_on").distinct()
