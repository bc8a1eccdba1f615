"""Working out on a draft what a list of entries does, or what is wrong with them."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime

from django.utils import timezone

from drives.errors import InputError, SpecError
from inventory.plant import first_inspections
from inventory.plant.draft import Draft
from inventory.plant.effective import Effective
from inventory.plant.models import Drive
from inventory.plant.saving import Checked, Entry, save_entry
from inventory.plant.shafts import SpeedSync, check_past, would_break


class EntryErrors(InputError):
    """`problems` holds, by the entry's index, a message for each field at fault."""

    def __init__(self, problems: dict[int, dict[str, str]]) -> None:
        super().__init__("; ".join(f"entry {i + 1}: {SpecError(fields)}" for i, fields in problems.items()))
        self.problems = problems


def check_entries(
    draft: Draft,
    entries: Sequence[Entry],
    progress: Callable[[float], None] = lambda share: None,
    most_listed: float = math.inf,
) -> list[Checked]:
    """The draft must have their drives open. Raises `EntryErrors`, and the draft is then to be taken back.

    To spare memory, only the first `most_listed` of the added drives, and as many of the others, keep their `changes`.
    """
    checked: dict[int, Checked] = {}
    problems: dict[int, dict[str, str]] = {}
    seen: dict[str, list[Effective]] = defaultdict(list)
    new_on_shafts: dict[int, Drive] = {}  # they can be rated only once the shafts have their speeds
    now, listed = timezone.now(), Counter[bool]()
    for index, entry in enumerate(entries):
        progress(index / len(entries))
        try:
            _check_repeat(entry, seen)
            with draft.rows.atomic():
                drive, one = save_entry(draft, entry, lists_new=listed[True] < most_listed)
                if one.outcome == "added" and drive.line_shaft_id:
                    new_on_shafts[index] = drive
                elif one.outcome == "added":
                    one.overdue = first_inspections.overdue(draft, drive, now)
            checked[index] = one
            listed[one.outcome == "added"] += one.outcome != "unchanged"
            if listed[one.outcome == "added"] > most_listed:
                one.changes = {}
        except SpecError as error:
            problems[index] = error.problems

    touched = [one for one in checked.values() if one.outcome != "unchanged"]
    sync = SpeedSync(draft, [pk for one in touched for pk in one.shaft_ids])
    index_of = {one.drive_id: index for index, one in checked.items()}
    for drive in sync.drives:
        if (index := index_of.get(drive.pk, -1)) >= 0:
            if index in new_on_shafts:
                new_on_shafts[index] = drive
            if drive.pk in sync.warnings:
                checked[index].warnings.append(sync.warnings[drive.pk])
            if drive.pk in sync.problems:
                problems[index] = sync.problems[drive.pk]
        elif drive.pk in sync.problems:
            culprit = next(i for i, one in checked.items() if one.shaft_ids)
            problem = would_break(drive, sync.problems[drive.pk], draft.user)
            problems.setdefault(culprit, {})["line_shaft"] = problem
    for pk, index in index_of.items():
        progress(1)
        try:
            if checked[index].has_history and index not in problems:
                check_past(draft, pk)
        except SpecError as error:
            problems[index] = error.problems
    if problems:
        raise EntryErrors(dict(sorted(problems.items())))
    for index, drive in new_on_shafts.items():
        checked[index].overdue = first_inspections.overdue(draft, drive, now)
    draft.announce(sync.drive_ids)
    return list(checked.values())


def pack_entries(draft: Draft, checked: Iterable[Checked]) -> None:
    """Makes the draft ready for its `write`."""
    touched = [one for one in checked if one.outcome != "unchanged"]
    draft.rows.number()
    first_inspections.schedule(draft, [one.overdue for one in touched if one.overdue])
    draft.announce(
        (one.drive_id for one in touched), (one.drive_id for one in touched if one.outcome != "added")
    )
    draft.rows.pack()


def _check_repeat(entry: Entry, seen: dict[str, list[Effective]]) -> None:
    """A drive may have several entries, each from a date of its own."""
    if not entry.tag_key:
        return
    dates = seen[entry.tag_key]
    dates.append(entry.effective)
    if len(dates) > 1 and len({one for one in dates if isinstance(one, datetime)}) < len(dates):
        advice = "; give each its own effective date" if any(dates) else ""
        raise SpecError({"tag": f"“{entry.written['tag']}” appears more than once{advice}"})
