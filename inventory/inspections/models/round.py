from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from inventory.accounts.models import Audited, User
from inventory.plant.models import Drive, OfDriveQuerySet


class RoundQuerySet(models.QuerySet["Round"]):
    def visible_to(self, user: User) -> Self:
        """Those with a stop that the user may see. The other stops stay hidden."""
        if user.sees_every_area:
            return self.all()
        return self.filter(pk__in=Stop.objects.visible_to(user).values("round"))


class Round(Audited):
    """Drives in the order in which they are walked. Set them with `rounds.set_stops`."""

    name = models.CharField(max_length=100)
    is_demo = models.BooleanField(default=False, editable=False)

    objects = RoundQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("inspections:round", args=[self.pk])


class Stop(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="stops")
    drive = models.ForeignKey(Drive, models.CASCADE, related_name="stops")
    position = models.PositiveIntegerField()

    objects = OfDriveQuerySet.as_manager()

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["round", "drive"], name="one_stop_per_drive")]


class Walk(Audited):
    """One time around. Its progress is derived from the inspections made meanwhile, by whoever made them."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="walks")
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["started_at", "id"]
        constraints = [
            models.UniqueConstraint(fields=["round"], condition=Q(ended_at=None), name="one_open_walk")
        ]

    def __str__(self) -> str:
        return f"Walk of {self.round}"


class Skip(Audited):
    """A drive passed over on a walk. It is no inspection, so the drive's interval runs on."""

    walk = models.ForeignKey(Walk, models.CASCADE, related_name="skips")
    drive = models.ForeignKey(Drive, models.CASCADE, related_name="+")
    reason = models.CharField(max_length=200, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["walk", "drive"], name="one_skip_per_drive")]

    def __str__(self) -> str:
        return f"{self.drive} skipped on {self.walk.round}"
