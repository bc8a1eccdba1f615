"""Importing readings and work done."""

import difflib
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache, partial
from typing import Any

from drives.errors import InputError
from drives.readings import READINGS
from drives.spec import Field
from drives.units import split_quantity
from inventory.common.wording import quoted
from inventory.condition.checking import EVENT_KINDS, Told
from inventory.condition.models import Event
from inventory.condition.models.event import WORK
from inventory.imports.events_check import READ_SHARE, EventsCheck, Line
from inventory.imports.job import ImportJob, Store, StoredImport
from inventory.imports.lists.blanks import means_blank
from inventory.imports.lists.earlier_zones import times_of, zone_note
from inventory.imports.lists.faults import Faults
from inventory.imports.lists.list_file import NOTE_GAP, ListFile
from inventory.imports.lists.rights import draft_for
from inventory.imports.models import Kind
from inventory.imports.rating_ahead import prepare_to_assess
from inventory.logs.reading import Question, Row
from inventory.plant.draft import Draft
from inventory.plant.models import Drive, Installation, tag_key

COLUMNS = ("tag", "time", "event", "value", "note", "detail", "phase")
_LONGEST_DETAIL = 100
_PHASES = ("", *Event.Phase.values)


@contextmanager
def prepare(job: ImportJob) -> Iterator[Store]:
    draft = draft_for(job, Kind.EVENTS)
    sheet = ListFile(job, Kind.EVENTS)
    faults = Faults(sheet)
    lines = _read(job, draft, sheet, faults)
    check = EventsCheck(job, draft, faults, _time_column(sheet), lines)
    report = check.report()
    if job.is_preview:
        yield lambda: StoredImport(report, (), {})
        return
    if job.team and report.changed:
        prepare_to_assess(job.team, draft)
    notes = check.pack() | zone_note()

    def store() -> StoredImport:
        check.write()
        return StoredImport(report, {line.told.drive_id for line in lines}, notes)

    yield store


def _read(job: ImportJob, draft: Draft, sheet: ListFile, faults: Faults) -> list[Line]:
    for row in sheet.rows:
        row.cells.update(
            {name: value for name, value in job.plan.defaults.items() if not row.cells.get(name)}
        )
    named = draft.open(tag_keys=(tag_key(sheet.text(row, "tag")) for row in sheet.rows))
    if job.team:
        job.team.start_for(len(named))
    drives = {drive.tag_key: drive.pk for drive in map(draft.rows[Drive].get, named) if draft.sees(drive)}
    times = times_of(sheet, _time_column(sheet), partial(_is_on_record, sheet, drives))
    lines = []
    for done, (row, time) in enumerate(zip(sheet.rows, times, strict=True)):
        job.progress(READ_SHARE * done / len(times))
        if line := _read_line(sheet, faults, row, drives, time):
            lines.append(line)
    return lines


def _is_on_record(
    sheet: ListFile, drives: Mapping[str, int], row: Row, time: datetime, by: datetime | None
) -> bool:
    drive, kind = drives.get(tag_key(sheet.text(row, "tag"))), _kind(sheet.text(row, "event"))
    if drive and kind == "replaced" and Installation.objects.filter(drive=drive, started_at=time).exists():
        return True  # a register may have told of it
    found = Event.objects.filter(drive=drive, kind=kind, time=time.replace(microsecond=0))
    return (found.filter(recorded_at__lte=by) if by else found).exists()


def _time_column(sheet: ListFile) -> str:
    return (
        "time" if "time" in sheet else "date" if "date" in sheet or "date" in sheet.plan.defaults else "time"
    )


def _read_line(sheet: ListFile, found: Faults, row: Row, drives: Mapping[str, int], time: Any) -> Line | None:
    faults = {}
    tag, kind = sheet.text(row, "tag"), _kind(sheet.text(row, "event"))
    if tag_key(tag) not in drives:
        faults["tag"] = (
            f"no drive has the tag {quoted(tag)}; check it, or add the drive" if tag else "is required"
        )
    if not isinstance(time, datetime):
        faults[_time_column(sheet)] = str(time or "is required")
    if kind not in EVENT_KINDS:
        near = difflib.get_close_matches(kind, EVENT_KINDS, 1)
        advice = f"did you mean {near[0]}?" if near else f"use one of {', '.join(EVENT_KINDS)}"
        faults["event"] = f"{quoted(sheet.text(row, 'event'))} is not an event; {advice}"
    extras = {name: sheet.text(row, name) for name in ("note", "detail", "phase")}
    extras["note"] = NOTE_GAP.join(filter(None, [extras["note"], *sheet.notes(row).values()]))
    extras["phase"] = extras["phase"].lower().removeprefix("as ")
    if extras["phase"] not in _PHASES:
        faults["phase"] = f"must be blank, {' or '.join(Event.Phase.values)}"
    if kind == "replaced":
        cause = Field("detail", "Cause", choices=tuple(Event.Cause.values))
        extras["detail"] = "" if means_blank(extras["detail"], cause) else extras["detail"].lower()
        if extras["detail"] not in ("", *Event.Cause.values):
            faults["detail"] = f"of a replacement is blank or one of {', '.join(Event.Cause.values)}"
    elif len(extras["detail"]) > _LONGEST_DETAIL:
        faults["detail"] = f"is longer than {_LONGEST_DETAIL} characters; put the rest in the note"
    try:
        value = _value(sheet, row, kind)
    except Question:
        raise
    except InputError as error:
        faults["value"] = str(error)
    for name, message in faults.items():
        found.add(row, name, message)
    if faults:
        return None
    return Line(row, time, Told(drives[tag_key(tag)], kind, time.replace(microsecond=0), value, **extras))


@lru_cache(maxsize=1000)
def _kind(written: str) -> str:
    name = re.sub(r"[\s_-]+", "_", written.strip().casefold())
    by_label = {re.sub(r"[ -]", "_", field.label.casefold()): key for key, field in READINGS.items()}
    return by_label.get(name, name)


def _value(sheet: ListFile, row: Row, kind: str) -> float | None:
    if kind not in READINGS:
        if kind in WORK and sheet.text(row, "value"):
            raise InputError(f"must be blank for {kind}; give a reading a row of its own")
        return None
    written = sheet.value(row, "value", READINGS[kind])
    if not written:
        raise InputError(f"is required for {kind}")
    if not split_quantity(written)[1]:
        written = f"{written} {sheet.text(row, 'unit') or ('h' if kind == 'hour_meter' else '')}".strip()
    return float(READINGS[kind].read(written))
