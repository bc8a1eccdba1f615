from django.db import models
from django.utils import timezone

from drives.readings import METER_READINGS, READINGS
from drives.units import Dimension
from inventory.accounts.models import Audited, User
from inventory.plant.models import Drive, Installation, OfDriveQuerySet

WORK = {
    "retensioned": "Retensioned",
    "replaced": "Replaced",
    "sheaves_replaced": "New sheaves or sprockets",
    "inspected": "Inspected",
    "defect": "Defect",
    "defect_cleared": "Defect put right",
    "condemned": "Condemned",
}


class Event(Audited):
    """A reading or a piece of work, kept by the time it happened. Of two at one time, the first stored came first.

    Store one through `inventory.condition.recording`.
    """

    class Phase(models.TextChoices):
        FOUND = "found", "As found"
        LEFT = "left", "As left"

    class Cause(models.TextChoices):
        """Of a replacement, kept in `detail`."""

        FAILED = "failed", "It broke"
        WORN = "worn", "It was worn out"
        PREVENTIVE = "preventive", "Preventive change"
        REDESIGN = "redesign", "Changed to another design"

    drive = models.ForeignKey(Drive, models.CASCADE, related_name="events")
    time = models.DateTimeField()
    kind = models.CharField(max_length=30)  # a key of READINGS or WORK
    value = models.FloatField(null=True)
    detail = models.CharField(max_length=100, blank=True)  # which defect, or why it was replaced
    phase = models.CharField(max_length=5, choices=Phase, blank=True)
    note = models.TextField(blank=True)
    fitted = models.OneToOneField(Installation, models.SET_NULL, null=True, related_name="replacement")
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)
    voided_at = models.DateTimeField(null=True)
    void_reason = models.TextField(blank=True)

    objects = OfDriveQuerySet.as_manager()
    unaudited = ("recorded_at", "recorded_by")

    class Meta:
        ordering = ["time", "id"]
        indexes = [
            models.Index(fields=["drive", "time"]),
            models.Index(
                fields=["drive", "time", "detail"],
                condition=models.Q(kind="replaced", voided_at=None),
                name="replacements",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.label} on {self.drive}"

    @property
    def label(self) -> str:
        return READINGS[self.kind].label if self.kind in READINGS else WORK[self.kind]

    @property
    def changed_the_design(self) -> bool:
        """Whether it fitted a different part, so that only an engineer may take it back."""
        if not (self.fitted and self.fitted.by_replacement):
            return False
        earlier = [one for one in self.drive.installations.all() if one.started_at < self.fitted.started_at]
        return bool(earlier) and earlier[-1].spec != self.fitted.spec

    @property
    def dimension(self) -> Dimension | None:
        return READINGS[self.kind].dimension if self.kind in READINGS else None

    @property
    def digits(self) -> int:
        """A meter is shown whole."""
        return (
            max(3, len(f"{self.value or 0:.0f}"))
            if self.kind in METER_READINGS
            else READINGS[self.kind].digits
        )
