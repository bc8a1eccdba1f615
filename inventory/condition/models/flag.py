from typing import Self

from django.db import models
from django.db.models import Case, Q, When
from django.utils import timezone

from inventory.accounts.models import Audited, User
from inventory.plant.models import Drive, OfDriveQuerySet


class Action(models.TextChoices):
    """Most serious first."""

    REPLACE = "replace", "Replace"
    OVERLOAD = "overload", "Overload"
    RETENSION = "retension", "Retension"
    INSPECT = "inspect", "Inspect"
    NO_DATA = "no_data", "No data"


class FlagQuerySet(OfDriveQuerySet):
    def open(self) -> Self:
        return self.filter(closed_at=None)

    def awake(self) -> Self:
        """Open and not snoozed."""
        return self.open().exclude(snoozed_until__gt=timezone.localdate())

    def worst_first(self) -> Self:
        seriousness = Case(*(When(action=action, then=rank) for rank, action in enumerate(Action.values)))
        return self.order_by("level", "-discard", seriousness, "due", "id")  # "now" sorts before "soon"


class Flag(Audited):
    """Something that a drive needs. Only an assessment opens or closes one."""

    drive = models.ForeignKey(Drive, models.CASCADE, related_name="flags")
    action = models.CharField(max_length=10, choices=Action)
    cause = models.CharField(max_length=60)
    level = models.CharField(max_length=4, choices=[("now", "Now"), ("soon", "Soon")])
    reason = models.TextField()  # holds figure marks: show it with `localize` or `{% say %}`
    discard = models.BooleanField(default=False)
    due = models.DateField(null=True)
    opened_at = models.DateTimeField()
    raised_at = models.DateTimeField(null=True)  # when it last became `now`
    closed_at = models.DateTimeField(null=True)

    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    snoozed_until = models.DateField(null=True)
    snooze_reason = models.TextField(blank=True)

    objects = FlagQuerySet.as_manager()
    unaudited = ("reason", "due", "raised_at")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["drive", "action", "cause"],
                condition=Q(closed_at=None),
                name="one_open_flag_per_cause",
            )
        ]
        indexes = [models.Index(fields=["closed_at", "level"])]

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.drive}"
