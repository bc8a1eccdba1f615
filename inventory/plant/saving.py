"""Validating one entry and applying it to a draft, as a step of `checking.check_entries`."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from drives.errors import SpecError
from drives.figures import figure
from drives.spec import is_blank
from inventory.common.dates import local
from inventory.plant import dating, installations
from inventory.plant.draft import Draft
from inventory.plant.effective import SHAFT_FIELDS, Dating, Effective
from inventory.plant.first_inspections import Overdue
from inventory.plant.inputs import DRIVE_FIELDS, DriveInputs, as_written
from inventory.plant.links import shafts_ever
from inventory.plant.models import Drive, Installation, name_for, tag_key
from inventory.plant.naming import places_of
from inventory.plant.rough_dates import Installed, read_installed
from inventory.plant.validating import rate, validate

Outcome = Literal["added", "changed", "refitted", "unchanged"]


@dataclass(frozen=True)
class Entry:
    """A drive's inputs and spec, as written. On a known drive, a missing name keeps its value; a blank clears it.

    Without `drive`, the tag finds it, and an `installed` time after the latest installation opens a new one.
    With `drive`, everything is a correction, of the tag and the time too.
    `installed` may be text, such as "2024-03", "2024" or "unknown". A new drive's is unknown unless given.

    With a time as `effective`, its area, shaft, settings and duty hold from then. Without, they correct what has held
    since the last dated change of each; with "always", they take the place of those changes too.
    """

    written: Mapping[str, Any]
    installed: Installed | datetime | str | None = None
    drive: Drive | None = None
    version: int | None = None  # the one that the editor was shown
    effective: Effective = None

    @property
    def tag_key(self) -> str:
        return tag_key(str(self.written.get("tag") or ""))


@dataclass
class Saved:
    drive: Drive
    outcome: Outcome
    changes: dict[str, tuple[str, str]]  # field: (before, after), as written
    warnings: list[str]


@dataclass(slots=True)
class Checked:
    """What an entry did to a draft."""

    drive_id: int  # as the draft knows it
    tag: str
    outcome: Outcome
    changes: dict[str, tuple[str, str]]
    warnings: list[str]
    shaft_ids: tuple[int, ...]  # all that it is or was on
    has_history: bool
    overdue: Overdue | None = None


def save_entry(draft: Draft, entry: Entry, *, lists_new: bool = True) -> tuple[Drive, Checked]:
    """Without `lists_new`, a new drive's values are not written out as its `changes`."""
    drive, user = _find(draft, entry), draft.user
    dated = Dating(draft, drive, entry.effective, entry.written)
    before = as_written(drive, user=user) if drive else {}
    was_installed = dating.as_changed(drive.installation) if drive else ""
    shaft_ids = shafts_ever(drive, dated.rows) if drive else set()
    installed, is_correction = read_installed(entry.installed), entry.drive is not None
    target = dating.installation_meant(draft, drive, None if is_correction else installed) if drive else None
    former = (target or drive.installation) if drive else None

    then = as_written(dated.as_then(drive), user=user) if drive and dated.rows else before
    own = {
        name: entry.written.get(name, (then if name in SHAFT_FIELDS else before).get(name))
        for name in DRIVE_FIELDS
    }
    if "prior_hours" not in entry.written:
        own["prior_hours"] = target.prior_hours if target else None
    if is_blank(own["area"]):  # every drive has one, so a blank cannot clear it
        own["area"] = before.get("area")
    given = {name: value for name, value in entry.written.items() if name not in DRIVE_FIELDS}
    old_spec = former.spec if former else {}
    is_rated = former is not None and former.pk in draft.rated
    inputs, new_spec, of_spec = validate(
        draft, own, given, old_spec, installed, dated.since, is_rated=is_rated
    )
    warnings: list[str] = []
    is_fitted_since = (
        not target and installed and installed.time and installed.time >= (dated.since or installed.time)
    )
    spec = dated.kept_spec(former, new_spec) if former and not is_fitted_since else new_spec

    drive, is_new = drive or draft.rows[Drive].new(), drive is None
    touched = _store_drive(draft, drive, inputs, dated)
    outcome: Outcome = "changed"
    if is_new:
        start = dating.start_values(draft, drive, installed or Installed(None, "unknown"))
        outcome, target = "added", draft.fit(drive, **start, spec=spec, prior_hours=inputs.prior_hours)
    elif target is None:
        assert installed and installed.time
        outcome, target = (
            "refitted",
            installations.split(draft, drive, installed.time, spec if given else None),
        )
    assert target is not None
    dated.duty(target, old_spec, new_spec)
    values = dating.corrected(draft, target, installed, is_stated=is_correction or outcome == "refitted")
    prior_hours = _own_prior_hours(draft, target, inputs.prior_hours, warnings)
    touched |= _correct(
        draft, target, spec, {"prior_hours": prior_hours, **values}, has_moved=bool(shaft_ids and dated.rows)
    )
    if touched or dated.is_changed or outcome != "changed":
        installations.reconcile(draft, drive)
    else:
        outcome = "unchanged"

    is_listed = lists_new or not is_new
    after = as_written(drive, user=user) if is_listed else {}
    changes = {
        n: (before.get(n, ""), after.get(n, ""))
        for n in before | after
        if before.get(n, "") != after.get(n, "")
    }
    if all(changes.get("rated_frequency", [""])) and _has_speed_in_shares(drive):
        warnings.append(
            "speeds that were logged in Hz are not rescaled to the new rated frequency: import the files of the "
            "time that it holds for again, and for a live feed leave that time's speed out on the Log tab"
        )
    _note_source(draft, drive, changes.keys(), is_by_hand=is_correction)
    if is_listed and was_installed != (now_installed := dating.as_changed(drive.installation)):
        changes["installed"] = (was_installed, now_installed)
    if dated.since and dated.is_changed:
        changes["effective"] = ("", local(dated.since))
    has_history = bool(dated.rows or dated.is_changed)
    shaft_ids |= shafts_ever(drive, draft.changes(drive) if has_history else ())
    if of_spec is None and outcome != "unchanged":
        of_spec = rate(draft, new_spec)
    warnings = [*(of_spec or ()), *warnings, *dated.warnings]
    return drive, Checked(drive.pk, drive.tag, outcome, changes, warnings, tuple(shaft_ids), has_history)


def _has_speed_in_shares(drive: Drive) -> bool:
    """Hz is stored as a share of nameplate, as % is, and the two cannot be told apart afterward."""
    return drive.blocks.filter(rollup__speed__has_key="relative").exists()


def _own_prior_hours(
    draft: Draft, target: Installation, hours: float | None, warnings: list[str]
) -> float | None:
    """A list that is kept up to date goes on showing the prior hours of a part that has come off."""
    if not hours or hours == target.prior_hours:
        return hours
    earlier = (
        one.prior_hours for one in draft.installations(target.drive) if one.started_at < target.started_at
    )
    if any(one is not None and hours - 0.01 <= one <= hours + 0.01 for one in earlier):
        warnings.append(
            f"the {figure(hours, 'hours', 6)} of prior hours were an earlier part's, and are not counted"
        )
        return target.prior_hours
    return hours


def _note_source(draft: Draft, drive: Drive, changed: Collection[str], *, is_by_hand: bool) -> None:
    names = sorted({*drive.by_hand, *changed} if is_by_hand else set(drive.by_hand).difference(changed))
    if names != drive.by_hand:
        drive.by_hand = names
        draft.save(drive, "by_hand")


def _find(draft: Draft, entry: Entry) -> Drive | None:
    same_tag = draft.tagged(entry.tag_key)
    drive = draft.drive(entry.drive.pk) if entry.drive else same_tag
    if drive and drive.is_planned:
        raise Drive.DoesNotExist
    if (drive and not draft.sees(drive)) or (same_tag and same_tag != drive):
        raise SpecError({"tag": "is already used by another drive"})
    if drive and entry.version is not None and entry.version != drive.version:
        raise SpecError({"version": f"someone else changed {drive} while you were editing it"})
    return drive


def _store_drive(draft: Draft, drive: Drive, inputs: DriveInputs, dated: Dating) -> bool:
    values: dict[str, Any] = vars(inputs) | places_of(draft, inputs) | {"tag_key": tag_key(inputs.tag)}
    del values["prior_hours"]
    is_new = drive.pk is None
    if not is_new:
        now = dated.settings(drive, values)
        values = {name: getattr(now, name) for name in values}
    fed = values["feeds"]
    if fed and not drive.retired_at and (rival := draft.rival_of(drive, fed)):
        problem = f"{fed} already has an input, {name_for(draft.user, rival)}; a line shaft has only one"
        raise SpecError({"role" if values["role"] == "input" else "feeds": problem})
    is_changed = _update(draft, drive, values)
    if is_new and dated.since:  # so that changes which are entered later, but were made earlier, end here
        dated.settings(drive, values)
    return is_changed


def _correct(
    draft: Draft, target: Installation, spec: dict[str, Any], values: dict[str, Any], *, has_moved: bool
) -> bool:
    if spec != target.spec:
        values["same_part"] = False
    if target.drive.role != "takeoff" and not has_moved:
        values["shaft_speed"] = None
    return _update(draft, target, {"spec": spec, **values})


def _update(draft: Draft, row: Drive | Installation, values: Mapping[str, Any]) -> bool:
    """Saves the row if any of the values differs, and says whether one did."""
    changed = False
    for name, value in values.items():
        old = getattr(row, name, None)
        both_numbers = isinstance(old, float) and isinstance(value, float)
        if not (math.isclose(old, value, rel_tol=1e-9) if both_numbers else old == value):  # type: ignore[arg-type]
            setattr(row, name, value)
            changed = True
    if changed:
        draft.save(row)
    return changed
