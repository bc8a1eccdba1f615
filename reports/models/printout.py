from datetime import timedelta

from django.db import models
from django.utils import timezone

from inventory.accounts.models import User
from inventory.plant.models import Area
from reports.models.report import Revision

_PATIENCE = timedelta(minutes=1)


class Printout(models.Model):
    """A PDF for the worker to make: a revision's frozen draft, its signed copy, or a reader's own summary."""

    class Stage(models.IntegerChoices):
        WAITING = 5, "Waiting for the worker"
        LAYING_OUT = 25, "Laying out the pages"
        WRITING = 65, "Writing the PDF"
        SEALING = 85, "Sealing the PDF"
        DONE = 100, "Done"

    revision = models.ForeignKey(Revision, models.CASCADE, null=True, related_name="printouts")
    to_sign = models.BooleanField(default=False)
    reader = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    areas = models.ManyToManyField(Area, related_name="+")  # that the reader's summary tells of
    frozen = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    stage = models.PositiveSmallIntegerField(choices=Stage, default=Stage.WAITING)
    claimed_at = models.DateTimeField(null=True)
    tries = models.PositiveSmallIntegerField(default=0)
    pdf = models.BinaryField(null=True)  # None when done means that it failed
    problem = models.TextField(blank=True)

    @property
    def is_done(self) -> bool:
        return self.stage == self.Stage.DONE

    @property
    def is_overdue(self) -> bool:
        return self.stage == self.Stage.WAITING and timezone.now() - self.created_at > _PATIENCE
