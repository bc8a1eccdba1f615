"""What every share rests on, beside its own drive's facts."""

from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from drives.version import VERSION
from inventory.plant.models import Drive, Plant
from inventory.work.kept.share import of_kind
from inventory.work.models import Spare
from inventory.work.models.kept import Upkeep, UseLine


class Grounds:
    """As it stands now."""

    def __init__(self) -> None:
        self.stored = Upkeep.objects.filter(pk=1).first() or Upkeep(pk=1)
        self.now: datetime = timezone.now()
        self.today = timezone.localdate(self.now)
        self.offset = timezone.localtime(self.now).utcoffset() or timedelta()
        self.usual_lead = Plant.get().lead_days

    @cached_property
    def lead_days(self) -> dict[str, int]:
        unusual = Spare.objects.exclude(lead_days=self.usual_lead).values_list("item", "is_demo", "lead_days")
        return {of_kind(item, is_demo): days for item, is_demo, days in unusual.order_by()}

    def __str__(self) -> str:
        return f"{VERSION}, {timezone.get_current_timezone_name()}, {self.offset}, {self.usual_lead}"

    @property
    def is_new(self) -> bool:
        """As in a plant that was just set up or upgraded, or whose clocks have changed."""
        return self.stored.basis != str(self)

    @property
    def has_changed(self) -> bool:
        return self.is_new or self.stored.lead_days != self.lead_days

    def bears_on(self) -> QuerySet[Any, int]:
        """The drives whose shares its change has outdated."""
        if self.is_new:
            return Drive.with_planned.order_by().values_list("pk", flat=True)
        parts = {part for part, _ in self.stored.lead_days.items() ^ self.lead_days.items()}
        return UseLine.objects.filter(part__in=parts).values_list("drive_id", flat=True).distinct()
