"""What is derived from the facts. All of it can be thrown away and rebuilt."""

from django.db import models
from django.utils import timezone

from inventory.plant.models import Drive, Installation, OfDriveQuerySet


class Condition(models.Model):
    """The last assessment, for lists to read."""

    class Status(models.IntegerChoices):
        FAILED = 0, "Not assessed"
        NOW = 1, "Act now"
        SOON = 2, "Due soon"
        OK = 3, "No flags"
        RETIRED = 4, "Retired"

    drive = models.OneToOneField(Drive, models.CASCADE, primary_key=True, related_name="condition")
    assessed_at = models.DateTimeField(null=True)
    stale = models.BooleanField(default=True, db_index=True)
    facts_version = models.BigIntegerField(
        default=0
    )  # so that a slow assessment never overwrites a newer one
    error = models.TextField(blank=True)
    status = models.PositiveSmallIntegerField(choices=Status, default=Status.FAILED, db_index=True)
    # Copies from `figures`, to sort and filter by.
    life_used = models.FloatField(null=True)
    replace_by = models.DateField(null=True)
    next_inspection = models.DateField(null=True)
    figures = models.JSONField(default=dict)  # `Assessment.figures`

    objects = OfDriveQuerySet.as_manager()


class MonthUsage(models.Model):
    """A month of log, reduced to sums. It is recomputed only when `key`, a digest of all it rests on, changes."""

    drive = models.ForeignKey(Drive, models.CASCADE, related_name="+")
    month = models.DateField()
    key = models.CharField(max_length=32)
    slices = models.BinaryField()
    peaks = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["drive", "month"], name="one_usage_per_month")]


class AssessmentRun(models.Model):
    """A pass over the whole plant, shared out among the workers."""

    started_at = models.DateTimeField(default=timezone.now)
    batches_left = models.IntegerField()
    finished_at = models.DateTimeField(null=True)


class PastLife(models.Model):
    """How long a part that has been replaced had run. `facts_version` is its drive's when this was worked out."""

    installation = models.OneToOneField(
        Installation, models.CASCADE, primary_key=True, related_name="past_life"
    )
    facts_version = models.BigIntegerField()
    family = models.CharField(max_length=100)
    hours = models.FloatField(null=True)
