"""Drives, and what is fitted on them. Quantities are in the base units of `drives.units`."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.db.models import F, Q
from django.db.models.fields.json import KeyTransform

from drives.errors import InputError
from drives.figures import as_input
from drives.kinds import Kind
from drives.service import Service, Setting
from drives.unrated.gaps import kind_of
from drives.unrated.identity import Identity, identity_of
from inventory.accounts.models import Audited
from inventory.common.addresses import address
from inventory.plant import rough_dates
from inventory.plant.models.expressions import KindAndPart
from inventory.plant.models.places import Area, InAreaQuerySet, LineShaft, OfDriveQuerySet
from inventory.plant.models.services import service_of
from inventory.plant.models.settings import Plant

_IN_SERVICE = Q(retired_at=None, is_planned=False)
IS_RETIRED = models.ExpressionWrapper(Q(retired_at__isnull=False), models.BooleanField())


class DriveQuerySet(InAreaQuerySet):
    def active(self) -> Self:
        return self.filter(retired_at=None)

    def tagged(self, tag: str) -> "Drive":
        try:
            drive: Drive = self.get(tag_key=tag_key(tag))
        except Drive.DoesNotExist:
            raise InputError(f"No drive has the tag “{tag}”. Check it, or add the drive first.") from None
        return drive


class _Built(models.Manager["Drive"]):
    def get_queryset(self) -> models.QuerySet["Drive"]:
        return super().get_queryset().filter(is_planned=False)


BuiltDrives = _Built.from_queryset(DriveQuerySet)


def tag_key(tag: str) -> str:
    """Tags match whatever their case. SQLite folds only ASCII, so the folded tag is stored."""
    return " ".join(tag.split()).casefold()


class Drive(Audited):
    """A place where power is carried. What is fitted there is an `Installation`.

    Change it through `inventory.plant.editing`, which validates it and keeps the derived fields right.
    """

    tag = models.CharField(max_length=60)
    tag_key = models.CharField(max_length=180, unique=True)
    name = models.CharField(max_length=200, blank=True)
    area = models.ForeignKey(Area, models.PROTECT, related_name="drives")
    notes = models.TextField(blank=True)

    line_shaft = models.ForeignKey(LineShaft, models.PROTECT, null=True, related_name="drives")
    role = models.CharField(max_length=10, blank=True)
    position = models.FloatField(null=True)
    angle = models.FloatField(null=True)
    # The shaft that it turns: an input's own shaft, or the second shaft that a take-off feeds.
    feeds = models.ForeignKey(LineShaft, models.PROTECT, null=True, related_name="inputs")
    feeds_position = models.FloatField(null=True)

    tensioning = models.CharField(max_length=10, blank=True)
    load_law = models.CharField(max_length=20, default="constant-torque")
    rated_current = models.FloatField(null=True)
    idle_current = models.FloatField(null=True)
    rated_frequency = models.FloatField(null=True)
    weekly_hours = models.FloatField(null=True)
    service_life = models.FloatField(null=True)
    bends_per_cycle = models.FloatField(null=True)
    take_up = models.FloatField(null=True)
    inspection_days = models.PositiveIntegerField(null=True)
    silence_days = models.PositiveIntegerField(null=True)
    belt_off_alarm = models.CharField("belt-off alarm", max_length=4, default="auto")
    cogged_cost = models.FloatField("cost of cogged belts", null=True)
    synchronous_cost = models.FloatField("cost of a synchronous drive", null=True)

    current = models.OneToOneField("Installation", models.SET_NULL, null=True, related_name="+")
    retired_at = models.DateTimeField(null=True)
    # Set for one that was already due for inspection when it was added.
    added_at = models.DateTimeField(null=True)
    first_inspection = models.DateTimeField(null=True)
    is_demo = models.BooleanField(default=False)
    is_planned = models.BooleanField("planned only", default=False)  # see `inventory.plant.planned`
    by_hand = models.JSONField(default=list)  # fields set since it was added, other than by a register
    version = models.PositiveIntegerField(default=0)  # tells the second of two editors about the first

    objects = BuiltDrives()
    with_planned = DriveQuerySet.as_manager()
    unaudited = ("tag_key", "current", "version", "added_at", "first_inspection", "by_hand")
    audit_drive = "pk"

    class Meta:
        ordering = ["tag_key"]
        constraints = [
            models.UniqueConstraint(
                fields=["feeds"], condition=Q(retired_at=None), name="one_input_per_shaft"
            )
        ]
        # So that a large plant is listed and counted without reading its drives.
        indexes = [
            models.Index(fields=["tag_key", "id"], condition=_IN_SERVICE, name="in_service_by_tag"),
            models.Index(fields=["area", "tag_key", "id"], condition=_IN_SERVICE, name="in_service_by_area"),
            models.Index(fields=["id"], condition=Q(retired_at__isnull=False), name="retired_drives"),
            models.Index(fields=["id"], condition=Q(is_demo=True), name="simulated_drives"),
            models.Index(IS_RETIRED, F("tag_key"), name="retired_last"),
        ]

    def __str__(self) -> str:
        return self.tag

    def get_absolute_url(self) -> str:
        return address("drive", self.pk)

    @property
    def installation(self) -> "Installation":
        """The latest installation. Every saved drive has one."""
        assert self.current is not None
        self.current.drive = self
        return self.current

    def installation_at(self, time: datetime) -> "Installation | None":
        return installation_at(self.installations.all(), time)


def installation_at(history: Iterable["Installation"], time: datetime) -> "Installation | None":
    """A part whose date is unknown is taken to have been there at any earlier time."""
    started = [one for one in history if one.started_at <= time or not one.is_dated]
    return started[-1] if started else None


class Installation(Audited):
    """What was fitted on a drive from one time to another. Life belongs to it."""

    drive = models.ForeignKey(Drive, models.CASCADE, related_name="installations")
    started_at = models.DateTimeField()
    # A month or a year is stored as its first moment, and an unknown date as the time that it was added.
    start_precision = models.CharField("precision of the date", max_length=10, default="exact")
    ended_at = models.DateTimeField(null=True)
    spec = models.JSONField()  # as it was written, units and all
    as_fitted = models.JSONField(default=dict)  # what the spec had before its dated changes
    shaft_speed = models.FloatField(null=True)  # a take-off's speed: its shaft's now, or when it came off
    prior_hours = models.FloatField(null=True)
    by_replacement = models.BooleanField(default=False)
    same_part = models.BooleanField(default=False)  # its spec is a copy, kept equal to the one before it

    objects = OfDriveQuerySet.as_manager()
    unaudited = ("same_part", "as_fitted")

    class Meta:
        ordering = ["started_at"]
        constraints = [
            models.UniqueConstraint(fields=["drive", "started_at"], name="one_installation_at_a_time"),
            models.CheckConstraint(
                condition=Q(ended_at=None) | Q(ended_at__gte=F("started_at")), name="ends_after_it_starts"
            ),
        ]
        indexes = [
            models.Index(KindAndPart("spec"), F("id"), name="by_kind_and_part"),
            models.Index(KeyTransform("kind", "spec"), F("id"), name="by_kind"),
            models.Index(fields=["drive"], condition=Q(ended_at__isnull=False), name="ended_installations"),
            models.Index(fields=["ended_at"], condition=Q(ended_at__isnull=False), name="by_end"),
            models.Index(fields=["started_at"], name="by_start"),
        ]

    def __str__(self) -> str:
        return f"{self.part or 'The part'} on {self.drive}"

    @property
    def kind(self) -> Kind | None:
        return kind_of(self.spec)

    @property
    def kind_label(self) -> str:
        return kind.label if (kind := self.kind) else "Unknown kind"

    @property
    def is_dated(self) -> bool:
        return self.start_precision != "unknown"

    @property
    def fitted_on(self) -> str:
        """No more exactly than it is known."""
        return rough_dates.as_shown(self.started_at, self.start_precision)

    @property
    def rough_date(self) -> str:
        """As it would be typed: "2024-03", "2024" or "unknown". Blank for an exact time."""
        return rough_dates.as_typed(self.started_at, self.start_precision)

    @property
    def identity(self) -> Identity:
        return identity_of(self.service())

    @property
    def part(self) -> str:
        return str(self.spec.get("part", ""))

    @cached_property
    def plant(self) -> Plant:
        """Whose basis it takes. An assessment sets it, for a whole batch at once."""
        return Plant.get()

    @property
    def own_spec(self) -> dict[str, Any]:
        """As written, at its shaft's speed."""
        return self.spec | ({"speed": as_input(self.shaft_speed, "rotation")} if self.shaft_speed else {})

    @property
    def full_spec(self) -> dict[str, Any]:
        """The spec as `drives.analyze` takes it."""
        return self.plant.complete(self.own_spec)

    @property
    def setting(self) -> Setting | None:
        """How it is mounted. None is as its kind usually is."""
        drive, kind = self.drive, self.kind
        if kind and not drive.tensioning and drive.angle is None and drive.take_up is None:
            return None
        tensioning: Any = drive.tensioning or (kind.tensioning if kind else "fixed")
        return Setting(tensioning, drive.angle, drive.take_up)

    def service(self, basis: str = "") -> Service:
        """The in-service model, which also holds the parsed `spec` and the `analysis`; or that on another basis."""
        return service_of(self.plant.complete(self.own_spec, basis), self.setting)
