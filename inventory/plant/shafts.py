"""How drives and line shafts hang together."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress

from django.db.models import Q

from drives.errors import SpecError
from drives.figures import figure
from drives.kinds import all_fields
from drives.outline import Loop
from inventory.accounts.models import User
from inventory.common import compiled
from inventory.common.batches import batches
from inventory.common.dates import day
from inventory.plant.draft import Draft
from inventory.plant.links import linked
from inventory.plant.models import Change, Drive, Installation, LineShaft, name_for, sees_all
from inventory.plant.past import INSTANT, Past

_AT_ONCE = 2000
_SPEED_TOLERANCE = 0.02  # belt creep


def with_shaft_neighbors(drive_ids: Iterable[int]) -> set[int]:
    """These drives, and all whose speed or load may follow from them, now or in the past."""
    shafts_of: dict[int, set[int]] = {}

    def with_shafts_read(ids: set[int]) -> set[int]:
        for some in batches(sorted(ids - shafts_of.keys()), _AT_ONCE):
            shafts_of.update({pk: set() for pk in some})
            for pk, *ends in _mountings_of(some):
                shafts_of[pk].update(filter(None, ends))
        return ids

    def drives_on(shaft_ids: Collection[int]) -> set[int]:
        groups = batches(sorted(shaft_ids), _AT_ONCE)
        return with_shafts_read({pk for some in groups for pk, _, _ in _mountings_on(some)})

    return linked(with_shafts_read(set(drive_ids)), (), shafts_of.__getitem__, drives_on)


@compiled.rows
def _mountings_of(drive_ids: Collection[int]) -> compiled.Rows:
    return _mountings(Q(pk__in=drive_ids), Q(drive__in=drive_ids))


@compiled.rows
def _mountings_on(shaft_ids: Collection[int]) -> compiled.Rows:
    on = Q(line_shaft__in=shaft_ids) | Q(feeds__in=shaft_ids)
    return _mountings(on, on)


def _mountings(of_drives: Q, of_changes: Q) -> compiled.Rows:
    """A drive, the shaft that it is or was on, and any that it fed."""
    now = Drive.objects.filter(of_drives, line_shaft__isnull=False).values_list("pk", "line_shaft", "feeds")
    changes = Change.objects.filter(of_changes, line_shaft__isnull=False)
    return now.order_by().union(changes.order_by().values_list("drive", "line_shaft", "feeds"))


def load_past(drives: Collection[Drive]) -> Past:
    by_id, installations = {drive.pk: drive for drive in drives}, defaultdict(list)
    for fitted in Installation.objects.filter(drive__in=by_id):
        fitted.drive = by_id[fitted.drive_id]
        installations[fitted.drive_id].append(fitted)
    return Past(by_id, installations, Change.objects.filter(drive__in=by_id))


def check_past(draft: Draft, drive_id: int) -> None:
    """Refuses a history in which a part could not have run, or in which a shaft had two inputs."""
    drives = {pk: draft.drive(pk) for pk in draft.neighbors([drive_id])}
    drive, past, user = drives[drive_id], draft.past(drives.values()), draft.user
    for time in sorted(past.change_times([drive.pk])):
        for moment in (time - INSTANT, time):
            try:
                past.part_at(past.in_place(drive.pk, moment), moment).service()
            except SpecError as error:
                raise SpecError(
                    {"effective": f"makes {drive} impossible on {day(moment)} ({error})"}
                ) from None
        was, then = (draft.with_places(past.drive_at(drive.pk, moment)) for moment in (time - INSTANT, time))
        if then.feeds and not then.retired_at and (was.retired_at or was.feeds_id != then.feeds_id):
            for rival in past.inputs_of(then.feeds_id, time):
                if rival != drive and past.in_place(rival.pk, time).started_at <= time:
                    shaft, tag = name_for(user, then.feeds), name_for(user, rival)
                    problem = f"on {day(time)}, {shaft} was turned by {tag}; a line shaft has only one input"
                    raise SpecError({"effective": problem})


def drives_on(shaft: LineShaft) -> list[Drive]:
    """The input first, then the take-offs along the shaft."""
    mounted = (
        Drive.objects.active().filter(Q(line_shaft=shaft) | Q(feeds=shaft)).select_related("current", "area")
    )
    return sorted(mounted, key=lambda drive: (drive.feeds_id != shaft.pk, drive.position or 0))


def would_break(drive: Drive, problems: dict[str, str], user: User | None) -> str:
    if not sees_all(user, drive):
        return "this would make a drive outside your areas impossible"
    return f"this would make {drive} impossible ({SpecError(problems)})"


class SpeedSync:
    """Gives each take-off its shaft's speed, and collects what is wrong by drive id, in words fit for the user."""

    def __init__(self, draft: Draft, shaft_ids: Iterable[int | None]) -> None:
        self._draft = draft
        ever = sorted(map(draft.drive, draft.neighbors((), shaft_ids)), key=lambda drive: drive.tag_key)
        self.drive_ids = [drive.pk for drive in ever]  # with those that have left
        self.drives: list[Drive] = [drive for drive in ever if drive.line_shaft_id and not drive.retired_at]
        self.problems: dict[int, dict[str, str]] = {}
        self.warnings: dict[int, str] = {}
        self._inputs = {drive.feeds_id: drive for drive in self.drives if drive.feeds_id}
        self._driven_speeds: dict[int, float | None] = {}
        for drive in self.drives:
            self._driven_speed(drive, ())
        _sync_past_speeds(draft, ever)

    def _driven_speed(self, drive: Drive, below: tuple[Drive, ...]) -> float | None:
        if drive in below:
            links = reversed((*below[below.index(drive) :], drive))
            ring = " → ".join(
                name_for(self._draft.user, link.line_shaft) for link in links if link.line_shaft
            )
            self.problems[drive.pk] = {"feeds": f"makes a loop of shafts: {ring}"}
            return None
        if drive.pk not in self._driven_speeds:
            self._driven_speeds[drive.pk] = self._follow_shaft(drive, below)
        return self._driven_speeds[drive.pk]

    def _follow_shaft(self, drive: Drive, below: tuple[Drive, ...]) -> float | None:
        fitted = drive.installation
        source = self._inputs.get(drive.line_shaft_id or 0) if drive.role == "takeoff" else None
        if source:
            speed = self._driven_speed(source, (*below, drive))
            if speed is None and self._is_at_fault(source):
                return None  # the fault is upstream, and is reported there
            if fitted.shaft_speed != speed:
                fitted.shaft_speed = speed
                self._draft.save(fitted)
        try:
            service = fitted.service()
            if source and fitted.shaft_speed and "speed" in fitted.spec:
                self._compare_speeds(drive, service.nameplate.speed)
        except ValueError as error:
            problems = error.problems if isinstance(error, SpecError) else {"speed": str(error)}
            self.problems[drive.pk] = problems
            return None
        if service.wears_by != "running":
            self.problems[drive.pk] = {"line_shaft": "only a belt or a chain can be on a line shaft"}
            return None
        outline = service.analysis.outline
        return service.nameplate.speed * outline.speed_ratio or None if isinstance(outline, Loop) else None

    def _is_at_fault(self, drive: Drive) -> bool:
        """Whether it or a drive that turns it is wrong, and not merely short of the sizes that give a speed."""
        source = self._inputs.get(drive.line_shaft_id or 0) if drive.role == "takeoff" else None
        return drive.pk in self.problems or bool(source and self._is_at_fault(source))

    def _compare_speeds(self, drive: Drive, shaft: float) -> None:
        written = all_fields()["speed"].read(drive.installation.spec["speed"])
        if abs(written - shaft) > _SPEED_TOLERANCE * shaft:
            self.warnings[drive.pk] = (
                f"speed is given as {figure(written, 'rotation')}, but its line shaft turns at "
                f"{figure(shaft, 'rotation')}, which is used"
            )


def _sync_past_speeds(draft: Draft, drives: list[Drive]) -> None:
    """Gives each part that has come off a take-off the speed that its shaft had just before."""
    by_id, pasts = {drive.pk: drive for drive in drives}, dict[int, Past]()
    ended = [one for drive in drives for one in draft.installations(drive) if one.ended_at]
    for fitted in sorted(ended, key=lambda one: one.started_at):
        assert fitted.ended_at
        if (
            fitted.drive_id not in pasts
        ):  # one for each train of shafts, since a past searches all that it holds
            train = draft.neighbors([fitted.drive_id])
            pasts |= dict.fromkeys(train, draft.past([by_id[pk] for pk in train]))
        past = pasts[fitted.drive_id]
        with suppress(ValueError):  # a past part that cannot be rated so keeps its speed
            speed = past.shaft_speed(fitted.drive_id, last := fitted.ended_at - INSTANT)
            is_own = past.drive_at(fitted.drive_id, last).role != "takeoff" and "speed" in fitted.spec
            if (speed or is_own) and not math.isclose(speed or 0, fitted.shaft_speed or 0, rel_tol=1e-9):
                fitted.shaft_speed = speed
                fitted.service()
                draft.save(fitted)
