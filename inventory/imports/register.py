"""Importing a register of drives."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from inventory.common.batches import batches
from inventory.condition.models import Condition
from inventory.imports.job import ImportJob, ImportReport, Store, StoredImport
from inventory.imports.lists.earlier_zones import zone_note
from inventory.imports.lists.entries import EntryReader
from inventory.imports.lists.faults import Faults
from inventory.imports.lists.list_file import ListFile
from inventory.imports.lists.rights import draft_for
from inventory.imports.lists.vocabulary import register_fields
from inventory.imports.models import Kind
from inventory.imports.rating_ahead import RatingAhead
from inventory.imports.register_notes import notes_on
from inventory.logs.reading import Row
from inventory.logs.reading.text import key
from inventory.plant.checking import EntryErrors, check_entries, pack_entries
from inventory.plant.draft import AT_ONCE, Draft
from inventory.plant.models import Area, Drive, LineShaft
from inventory.plant.saving import Checked, Entry

_MOST_DETAILS = 1000
_READ, _CHECKED = 0.2, 0.8  # how far the progress bar is by then


@contextmanager
def prepare(job: ImportJob) -> Iterator[Store]:
    draft = draft_for(job, Kind.REGISTER)
    report, checked = _check(job, draft)
    if job.is_preview:
        yield lambda: StoredImport(report, (), {})
        return
    job.progress(_CHECKED)
    pack_entries(draft, checked)
    changed = list(dict.fromkeys(one.drive_id for one in checked if one.outcome != "unchanged"))
    named = [draft.rows.real_id(one.drive_id) for one in checked]
    stored = StoredImport(report, named, notes_on(draft, changed) | zone_note())

    def store() -> StoredImport:
        draft.write()
        return stored

    yield store


def _check(job: ImportJob, draft: Draft) -> tuple[ImportReport, list[Checked]]:
    sheet = ListFile(job, Kind.REGISTER)
    faults = Faults(sheet)
    reader = EntryReader(job, sheet, faults, draft)
    if job.team:
        job.team.start_for(len(sheet.rows) - len(draft.rows[Drive].rows))
    _note_rated(draft)
    entries = reader.entries(lambda share: job.progress(_READ * share))
    pairs = sorted(zip(sheet.rows, entries, strict=True), key=lambda pair: _dated(pair[1]))
    by_row = _apply(job, draft, faults, pairs)
    return _report(draft, faults, reader, by_row), [one for _, one in by_row]


def _note_rated(draft: Draft) -> None:
    """The last assessment has rated most of the known drives just as they are; a take-off, at its shaft's speed."""
    assessed = Condition.objects.filter(stale=False, error="").exclude(drive__role="takeoff")
    for ids in batches(list(draft.rows[Drive].rows), AT_ONCE):
        draft.rated.update(assessed.filter(pk__in=ids).values_list("drive__current", flat=True))


def _dated(entry: Entry) -> float:
    """Rows are saved in the order of their dates, so that a new drive begins as its earliest row says."""
    return entry.effective.timestamp() if isinstance(entry.effective, datetime) else -math.inf


def _apply(
    job: ImportJob, draft: Draft, faults: Faults, pairs: list[tuple[Row, Entry]]
) -> list[tuple[Row, Checked]]:
    """Tries again without the bad rows until none is left, since one row may rest on another."""
    ahead = job.team and RatingAhead(job.team, draft, [entry for _, entry in pairs])

    def progress(share: float) -> None:
        job.progress(_READ + (_CHECKED - _READ) * share)
        if ahead:
            ahead.keep_busy(share)

    while True:
        try:
            with draft.rows.atomic():
                entries = [entry for _, entry in pairs]
                checked = check_entries(draft, entries, progress, _MOST_DETAILS)
                if any(row in faults for row, _ in pairs):
                    raise EntryErrors({})
                return [(row, one) for (row, _), one in zip(pairs, checked, strict=True)]
        except EntryErrors as error:
            for index, problems in error.problems.items():
                for name, message in problems.items():
                    faults.add(pairs[index][0], name, message)
        faults.refuse_unless_skipped()
        pairs = [pair for pair in pairs if pair[0] not in faults]
        draft.changed.clear()


def _report(
    draft: Draft, faults: Faults, reader: EntryReader, by_row: list[tuple[Row, Checked]]
) -> ImportReport:
    saved = [one for _, one in by_row]
    touched = [one for one in saved if one.outcome != "unchanged"]
    report = faults.report()
    report.changed, report.results = bool(touched), [_tally(saved)]
    report.understood += reader.understood(row for row, _ in by_row)
    for row, one in by_row:
        if one.outcome != "unchanged":
            report.warnings += [f"Row {row.number}, {one.tag}: {warning}" for warning in one.warnings]
    report.warnings += reader.warnings[:_MOST_DETAILS]
    report.warnings += _maybe_headings(by_row)
    # A change to a known drive needs a look more than a new drive does.
    shown = sorted(touched, key=lambda one: one.outcome == "added")[:_MOST_DETAILS]
    report.details = [_detail(one) for one in shown]
    report.unlisted = len(touched) - len(shown)
    report.warnings += [*_lookalikes(draft, Area), *_lookalikes(draft, LineShaft)]
    return report


def _maybe_headings(by_row: list[tuple[Row, Checked]]) -> Iterator[str]:
    """A drive needs only a tag, so a heading between the rows of a list passes for one."""
    lone = [(row, one) for row, one in by_row if sum(map(bool, row.cells.values())) == 1]
    for row, one in lone if 2 * len(lone) < len(by_row) else ():
        if one.outcome == "added" and not any(map(str.isdigit, one.tag)):
            yield f"Row {row.number} holds only “{one.tag}”, which was taken for a drive. Is it a heading?"


def _lookalikes(draft: Draft, model: type[Area | LineShaft]) -> Iterator[str]:
    """A slip in the name of an area or a shaft quietly makes a second one."""
    first_named: dict[str, str] = {}
    table = draft.rows[model]
    for place in filter(draft.sees, map(table.get, sorted(table.rows))):
        name, noun = place.name, model._meta.verbose_name
        other = first_named.setdefault(key(name) or name, name)
        if other != name and place.pk not in table.stored:
            yield f"The new {noun} “{name}” is spelled almost like “{other}”. Are they one?"


def _tally(saved: list[Checked]) -> str:
    counts = Counter(one.outcome for one in saved)
    refitted = f", {counts['refitted']:,} with a new part" if counts["refitted"] else ""
    return (
        f"Drives: {counts['added']:,} added, {counts['changed']:,} changed{refitted}, "
        f"{counts['unchanged']:,} unchanged."
    )


def _detail(saved: Checked) -> dict[str, Any]:
    names = [name for name in register_fields() if name in saved.changes and name != "tag"]
    changes = [[name, *saved.changes[name]] for name in names]
    return {"tag": saved.tag, "outcome": saved.outcome, "changes": changes}
