from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from inventory.accounts.models import Audited, User
from inventory.condition.models import Event, Flag
from inventory.plant.models import Drive, Installation, OfDriveQuerySet
from inventory.work.models.proposal import Proposal


class Task(models.TextChoices):
    FIT = "fit", "Fit the new design"
    REPLACE = "replace", "Replace"
    RETENSION = "retension", "Retension"
    INSPECT = "inspect", "Inspect"
    RUN_IN = "run_in", "Run-in check"
    OTHER = "other", "Other work"


class State(models.TextChoices):
    OPEN = "open", "Open"
    CLOSED = "closed", "Closed"
    CANCELED = "canceled", "Canceled"


class Outcome(models.TextChoices):
    """All but the last are kinds of event."""

    RETENSIONED = "retensioned", "Retensioned"
    REPLACED = "replaced", "Replaced with the same part"
    INSPECTED = "inspected", "Inspected only"
    OTHER = "other", "Other work, or already recorded"


def number_of(order_id: int) -> str:
    return f"WO-{order_id}"


class OrderQuerySet(OfDriveQuerySet):
    def open(self) -> Self:
        return self.filter(state=State.OPEN)

    def needed(self) -> Self:
        """Open, and neither has its flag closed nor its drive been retired."""
        return self.open().filter(flag__closed_at=None, drive__retired_at=None)

    def fitted(self) -> Self:
        """Those that fitted a design, unless that was voided."""
        return self.filter(task=Task.FIT, state=State.CLOSED, event__voided_at=None)

    def unneeded(self) -> Self:
        retired = Drive.with_planned.filter(retired_at__isnull=False)  # fewer to read than each order's drive
        return self.open().filter(Q(flag__closed_at__isnull=False) | Q(drive__in=retired))


class Order(Audited):
    """A job on a drive. Change it through `inventory.work.orders`."""

    drive = models.ForeignKey(Drive, models.CASCADE, related_name="orders")
    flag = models.ForeignKey(Flag, models.SET_NULL, null=True, related_name="orders")
    # What it fits. Such an order has no flag, so that it does not lapse when one closes.
    proposal = models.ForeignKey(Proposal, models.CASCADE, null=True, related_name="orders")
    task = models.CharField(max_length=10, choices=Task)
    instructions = models.TextField(blank=True)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    due = models.DateField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    opened_at = models.DateTimeField(default=timezone.now)
    opened_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The event that a run-in check follows. No foreign key, which would stop its import from being undone.
    replacement_id = models.BigIntegerField(null=True, unique=True)

    ended_at = models.DateTimeField(null=True)  # when the work was done, or the order canceled
    ended_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    ended_by_itself = models.BooleanField(default=False)
    outcome = models.CharField(max_length=12, choices=Outcome, blank=True)
    cause = models.CharField(max_length=12, choices=Event.Cause, blank=True)
    note = models.TextField(blank=True)  # what was found and done, or why it was canceled
    downtime_hours = models.FloatField(null=True)
    cost = models.DecimalField(max_digits=14, decimal_places=2, null=True)
    event = models.ForeignKey(Event, models.SET_NULL, null=True, related_name="+")
    as_left = models.ForeignKey(Event, models.SET_NULL, null=True, related_name="+")

    objects = OrderQuerySet.as_manager()
    unaudited = ("opened_at", "opened_by", "replacement_id", "ended_by", "event", "as_left")

    class Meta:
        verbose_name = "work order"
        ordering = ["due", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["flag"], condition=Q(state="open"), name="one_open_order_per_flag"
            )
        ]
        indexes = [
            models.Index(fields=["state", "due", "id"], name="by_state_and_due"),
            models.Index(fields=["state", "ended_at"]),
            models.Index(fields=["ended_at", "id"], name="by_ending"),
        ]

    def __str__(self) -> str:
        return f"{self.number}: {self.get_task_display()}, {self.drive}"

    def get_absolute_url(self) -> str:
        return reverse("work:order", args=[self.pk])

    def get_outcome_display(self) -> str:  # type: ignore[no-redef]
        if self.proposal_id and self.outcome:
            return "Fitted the new design"
        return Outcome(self.outcome).label if self.outcome else ""

    @property
    def installation(self) -> Installation:
        """Whose parts and limits the job goes by: the design that it fits, or else what is on the drive."""
        return self.proposal.installation if self.proposal else self.drive.installation

    def mark_open(self) -> None:
        """Forgets how it ended, for when that work is taken back. The caller saves it."""
        self.state, self.ended_at, self.ended_by, self.ended_by_itself = State.OPEN, None, None, False
        self.outcome = self.cause = self.note = ""

    @property
    def number(self) -> str:
        return number_of(self.pk)

    @property
    def is_open(self) -> bool:
        return self.state == State.OPEN

    @property
    def is_needed(self) -> bool:
        return self.is_open and not (self.flag and self.flag.closed_at) and not self.drive.retired_at

    @property
    def is_overdue(self) -> bool:
        return self.is_needed and self.due < timezone.localdate()
