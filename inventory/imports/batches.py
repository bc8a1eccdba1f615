"""Importing a file as a batch: all of it or nothing. Commands, the worker and the API all come through here."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from drives.errors import InputError
from inventory.accounts.audit import acting
from inventory.accounts.models import User
from inventory.common import bulk
from inventory.common.premises import rechecking
from inventory.condition.helpers import Team
from inventory.imports import events, files, register
from inventory.imports.job import ImportJob, ImportReport, Store, StoredImport
from inventory.imports.log import importer as log
from inventory.imports.models import Batch, BatchQuerySet, Kind, State
from inventory.imports.plan import Plan
from inventory.logs.reading import MAX_FILE_BYTES
from inventory.logs.reading.limits import check_size

_IMPORTERS: dict[str, Callable[[ImportJob], AbstractContextManager[Store]]] = {
    Kind.LOG: log.prepare,
    Kind.EVENTS: events.prepare,
    Kind.REGISTER: register.prepare,
}


class Imported(NamedTuple):
    report: ImportReport
    batch: Batch | None  # None if the file held nothing new


class Superseded(Exception):
    """Another worker has taken the batch over, or it was discarded."""


def import_file(
    kind: str,
    path: Path,
    plan: Plan,
    *,
    name: str = "",
    user: User | None = None,
    via: str = "command",
    team: Team | None = None,
) -> Imported:
    """Imports at once. Raises `InputError`, and then has stored nothing."""
    name = name or path.name
    batch = Batch(kind=kind, name=plain_name(name), file_key=files.new_key(), via=via, user=user)
    batch.size, batch.plan = check_file(path, name), plan.as_json()
    report = run(batch, ImportJob(path, name, plan, user, team=team))
    return Imported(report, batch if report.changed else None)


def check_file(path: Path, name: str) -> int:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError(f"{name} is not a file. A folder or a pipe cannot be imported.")
    check_size(name, size, MAX_FILE_BYTES)
    return size


def plain_name(name: str) -> str:
    return "".join(char if char.isprintable() else "_" for char in name)[-255:]


def preview(kind: str, job: ImportJob) -> ImportReport:
    """What importing would do. Nothing is kept."""
    with acting(job.user, "import"), _IMPORTERS[kind](replace(job, is_preview=True)) as store:
        if kind != Kind.LOG:
            return store().report
        with transaction.atomic():
            report = store().report
            transaction.set_rollback(True)
    return report


def run(batch: Batch, job: ImportJob) -> ImportReport:
    """The facts and the batch's own row go in one transaction, so a worker may be killed at any point."""
    with (
        acting(job.user, "api" if batch.via == "api" else "import"),
        files.compressing(job.path) as compressed,
    ):

        def attempt() -> ImportReport:
            with _IMPORTERS[batch.kind](job) as store:
                return _store(batch, store, compressed.result(), job.team)

        return rechecking(attempt, job.name)


@transaction.atomic
def _store(batch: Batch, store: Store, packed: Path, team: Team | None) -> ImportReport:
    if team:  # first of all that follows the commit
        transaction.on_commit(team.assess)
    if batch.pk and not still_claimed(batch).select_for_update().exists():
        raise Superseded
    stored = store()
    if stored.report.changed or batch.pk:
        _finish(batch, stored)
    if stored.report.changed:
        packed.replace(files.original(batch.file_key))
    return stored.report


def still_claimed(batch: Batch) -> BatchQuerySet:
    return Batch.objects.filter(pk=batch.pk, claim=batch.claim)


def _finish(batch: Batch, stored: StoredImport) -> None:
    batch.state = State.DONE if stored.report.changed else State.UNCHANGED
    batch.report, batch.undo_notes = vars(stored.report), dict(stored.undo_notes)
    batch.imported_at, batch.progress, batch.claim, batch.error = timezone.now(), 1, "", ""
    batch.save()
    batch.drives.clear()
    bulk.insert(Batch.drives.through, ("batch", "drive"), [(batch.pk, pk) for pk in set(stored.drive_ids)])
