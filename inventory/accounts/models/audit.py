"""The audit trail: one table for every change, so that it can be searched and exported as a whole."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, ClassVar, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.utils import timezone

from inventory.accounts.audit import current_actor


class AuditEntry(models.Model):
    """Holds names and plain ids rather than foreign keys, so that it outlives what it describes."""

    time = models.DateTimeField(default=timezone.now)
    username = models.CharField(max_length=150, blank=True)
    via = models.CharField(max_length=10)
    action = models.CharField(max_length=10)  # added, changed or deleted
    subject = models.CharField(max_length=60)
    object_id = models.CharField(max_length=40)
    label = models.TextField()
    drive_id = models.BigIntegerField(null=True, db_index=True)
    changes = models.JSONField(encoder=DjangoJSONEncoder)  # field: [before, after]

    class Meta:
        ordering = ["-time", "-id"]
        indexes = [
            models.Index(fields=["time", "id"], name="entries_by_time"),
            models.Index(fields=["username", "time", "id"], name="entries_by_person"),
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("An audit entry cannot be changed.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("An audit entry cannot be deleted.")


class AuditBlock(models.Model):
    """The words of some entries with consecutive ids, each once. See `inventory.accounts.audit_index`."""

    number = models.BigIntegerField(primary_key=True)
    # Apart, since the words are few and the numbers many.
    letters = models.TextField()
    digits = models.TextField()


class Audited(models.Model):
    """A row whose `save` and `delete` write to the trail. Bulk and queryset operations do not."""

    unaudited: ClassVar[tuple[str, ...]] = ()  # secrets, and bookkeeping that changes by itself
    audit_drive: ClassVar[str] = ""  # the path to the id of the drive whose page shows it, if not `drive_id`

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if (only := kwargs.get("update_fields")) and set(only) <= set(self.unaudited):
            super().save(*args, **kwargs)
            return
        with transaction.atomic(savepoint=False):
            before = self._stored()
            super().save(*args, **kwargs)
            self._audit_row("changed" if before else "added", before, self._stored())

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        with transaction.atomic():
            self._audit_row("deleted", self._stored(), {})
            return super().delete(*args, **kwargs)

    def audit(self, changes: dict[str, list[Any]], action: str = "changed") -> None:
        """Records a change. Call it directly for one that `save` cannot see, such as a many-to-many."""
        self._entry(changes, action).save()

    @classmethod
    def add_in_bulk(cls, rows: Sequence[Self]) -> None:
        """Stores new rows with the entries that `save` would write, but with no `post_save`."""
        names = [field.name for field in cls.audited_fields()]
        with transaction.atomic(savepoint=False):
            cls._base_manager.bulk_create(rows)
            added = cls._base_manager.filter(pk__in=[row.pk for row in rows]).values_list("pk", *names)
            stored = {pk: dict(zip(names, values, strict=True)) for pk, *values in added}
            AuditEntry.objects.bulk_create(
                row._entry(changes_between({}, stored[row.pk]), "added") for row in rows
            )

    def _entry(self, changes: dict[str, list[Any]], action: str) -> AuditEntry:
        username, via, subject = entry_header(type(self))
        return AuditEntry(
            username=username,
            via=via,
            action=action,
            subject=subject,
            object_id=str(self.pk),
            label=str(self),
            drive_id=self.audited_drive_id,
            changes=changes,
        )

    @property
    def audited_drive_id(self) -> int | None:
        return attrgetter(self.audit_drive)(self) if self.audit_drive else getattr(self, "drive_id", None)

    @classmethod
    def audited_fields(cls) -> list["models.Field[Any, Any]"]:
        return [
            field
            for field in cls._meta.concrete_fields
            if not (field.primary_key or field.name in cls.unaudited or isinstance(field, models.BinaryField))
        ]

    def _audit_row(self, action: str, before: dict[str, Any], after: dict[str, Any]) -> None:
        if changes := changes_between(before, after):
            self.audit(changes, action)

    def _stored(self) -> dict[str, Any]:
        if self.pk is None:
            return {}
        names = [field.name for field in self.audited_fields()]
        return type(self)._base_manager.filter(pk=self.pk).values(*names).first() or {}


def entry_header(model: type[Audited]) -> tuple[str, str, str]:
    """The `username`, `via` and `subject` of an entry."""
    actor = current_actor()
    return actor.user.get_username() if actor.user else "", actor.via, str(model._meta.verbose_name)


def changes_between(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, list[Any]]:
    """A blank and no value are the same."""
    return {
        name: [old, new]
        for name in {**before, **after}
        if (old := before.get(name)) != (new := after.get(name))
        and not (old in (None, "") and new in (None, ""))
    }
