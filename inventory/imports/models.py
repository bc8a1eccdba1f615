from collections.abc import Mapping
from functools import partial
from typing import Any, Self

from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.db.models.lookups import IsNull
from django.urls import reverse
from django.utils import timezone

from inventory.accounts.models import Audited, User
from inventory.accounts.models.user import Right
from inventory.plant.models import Area, Drive, LineShaft


def _has_drive(links: type[Any], owner: str, *, hidden_from: User | None = None) -> IsNull:
    """Asked so that the database stops at a row's first such link. A register may have one for every drive."""
    own = links.objects.filter(**{owner: OuterRef("pk")})
    if hidden_from:
        own = own.exclude(drive__in=Drive.objects.visible_to(hidden_from))
    return IsNull(Subquery(own.values("pk")[:1]), False)


class Kind(models.TextChoices):
    LOG = "log", "Operating log"
    EVENTS = "events", "Readings and work"
    REGISTER = "register", "Drive register"


def right_to_import(kind: str) -> Right:
    return "design" if kind == Kind.REGISTER else "record"


class State(models.TextChoices):
    CHECKING = "checking", "Being checked"
    DRAFT = "draft", "Not imported yet"
    IMPORTING = "importing", "Importing"
    DONE = "done", "Imported"
    UNCHANGED = "unchanged", "Nothing new"
    FAILED = "failed", "Failed"
    UNDONE = "undone", "Undone"


BUSY = (State.CHECKING, State.IMPORTING)
OPEN = (State.DRAFT, State.FAILED)  # waiting for someone to correct or discard it
STORED = (State.DONE, State.UNDONE)


class BatchQuerySet(models.QuerySet["Batch"]):
    def visible_to(self, user: User) -> Self:
        """A file may hold many drives' data, so it is shown only to those who see them all."""
        if user.sees_every_area:
            return self.all()
        has_drive = partial(_has_drive, Batch.drives.through, "batch")
        return self.filter(~Q(has_drive(hidden_from=user)), Q(user=user) | Q(has_drive()))

    def brief(self) -> Self:
        return self.defer("plan", "survey", "report", "undo_notes")


class Batch(models.Model):
    """One file, from its upload to its import, and what is needed to undo that."""

    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=255)
    size = models.BigIntegerField()
    file_key = models.CharField(max_length=32, unique=True)  # see `inventory.imports.files`
    via = models.CharField(
        max_length=10,
        choices=[
            ("page", "Upload"),
            ("command", "Command line"),
            ("api", "API"),
            ("folder", "Watched folder"),
        ],
    )
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    drives = models.ManyToManyField(Drive, related_name="batches")
    created_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, db_index=True)
    progress = models.FloatField(default=0)
    claim = models.CharField(max_length=32, blank=True)  # of the worker that has it
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    imported_at = models.DateTimeField(null=True)
    undone_at = models.DateTimeField(null=True)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    plan = models.JSONField(default=dict)  # a `Plan`
    survey = models.JSONField(default=dict)  # its columns, as the wizard shows them
    report = models.JSONField(default=dict)  # an `ImportReport`
    undo_notes = models.JSONField(default=dict)

    objects = BatchQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name = "import"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:batch", args=[self.pk])


class SavedMappingQuerySet(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        if user.sees_every_area:
            return self.all()
        lists = self.exclude(kind=Kind.LOG).values_list("pk", "plan")
        hidden = [pk for pk, plan in lists if not _sees_places(user, plan["defaults"])]
        return self.exclude(
            Q(pk__in=hidden) | Q(_has_drive(SavedMapping.drives.through, "savedmapping", hidden_from=user))
        )


def _sees_places(user: User, defaults: Mapping[str, str]) -> bool:
    """Whether the drive, area and shafts that a mapping's defaults name are in the user's areas."""
    places = (
        ("tag", Drive, "tag"),
        ("area", Area, "name"),
        ("line_shaft", LineShaft, "name"),
        ("feeds", LineShaft, "name"),
    )
    return all(
        model.objects.visible_to(user).filter(**{f"{column}__iexact": defaults[name]}).exists()
        for name, model, column in places
        if name in defaults
    )


class SavedMapping(Audited):
    """How to read a file that comes again and again. It is recognized by its columns and its file name."""

    name = models.CharField(max_length=100, unique=True)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.LOG)
    signature = models.CharField(max_length=32)
    file_pattern = models.CharField(max_length=200, default="*")
    plan = models.JSONField()
    drives = models.ManyToManyField(Drive, related_name="mappings")

    objects = SavedMappingQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class WatchedFile(models.Model):
    """A version of a file in the watched folder. Those taken stay on record, so that none is taken twice."""

    name = models.TextField()
    version = models.CharField(max_length=64, unique=True)  # a digest of its name, size and time of writing
    seen_at = models.DateTimeField(default=timezone.now)
    taken = models.BooleanField(default=False)
    digest = models.CharField(max_length=64, unique=True, null=True)  # noqa: DJ001  (blanks would collide)
