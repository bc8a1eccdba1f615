"""Storing the shares that are out of date. It is safe to run twice, or twice at once.

The work is done outside any transaction. It is stored only if nobody else has stored meanwhile, and that takes one
row's lock and no other that a writer of facts could hold. So no update is lost, and nothing can deadlock.
"""

import fcntl
import math
import threading
from collections.abc import Callable, Mapping
from time import monotonic
from typing import Any

import msgspec
from django.conf import settings
from django.db import transaction

from inventory.common import bulk
from inventory.common.batches import BATCH_SIZE, batches
from inventory.common.jobs import is_in_task
from inventory.common.snapshot import snapshot
from inventory.logs.series import micros
from inventory.work.kept.backlog import Backlog, Place, Revision, counts_with, outdated, values_with
from inventory.work.kept.grounds import Grounds
from inventory.work.kept.marks import mark
from inventory.work.kept.reading import MOST_BEHIND
from inventory.work.models.kept import (
    JobLine,
    KeptShare,
    Line,
    Mark,
    Spread,
    Tally,
    TroubleLine,
    Upkeep,
    UseLine,
)

_AT_ONCE = 500
_MOST_LEFT = MOST_BEHIND - 5 * BATCH_SIZE  # each of a command's processes may add a last batch
_one_thread = threading.Lock()  # others would do the same work, only to lose their turn


def catch_up(seconds: float = math.inf) -> None:
    """For so long at most, and until less than a batch was left, since a busy plant never stops adding marks."""
    deadline = monotonic() + seconds
    while store_a_batch() and monotonic() < deadline:
        pass


def store_in_passing() -> None:
    """One batch, during a long run of assessments. Only one process can store at a time.

    A worker's run fills the queue that the sweep waits in, so it keeps up as it goes. A command's run leaves to the
    sweep as many drives as a page can allow for, and waits for its turn so as never to leave more.
    """
    most, how = (_AT_ONCE, fcntl.LOCK_NB) if is_in_task() else (_MOST_LEFT, 0)
    # Those that are yet to be assessed do not count, since their shares would be worked out twice.
    beyond = Mark.objects.filter(is_history=False)[most:]
    if beyond.exists():
        with (settings.DATA_DIR / "upkeep.lock").open("w") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | how)
            except BlockingIOError:
                return
            if beyond.exists():
                store_a_batch()


def store_a_batch() -> bool:
    """Says whether there may be more to do."""
    with _one_thread:
        with snapshot():
            grounds = Grounds()
            ids = set() if grounds.has_changed else outdated(grounds, _AT_ONCE)
            backlog = Backlog(grounds, ids)
            revisions = {False: backlog.ahead, True: backlog.history}
        if grounds.has_changed:
            _adopt(grounds)
            return True
        if not ids:
            return False
        with transaction.atomic():
            if not _take_turn(grounds):
                return True
            for is_history, revision in revisions.items():
                _store(revision, is_history, micros(grounds.now))
            for marks in batches([pk for pk, _, _ in backlog.marks], 900):  # a drive may have any number
                Mark.objects.filter(pk__in=marks).delete()
        return len(ids) == _AT_ONCE


@transaction.atomic
def _adopt(grounds: Grounds) -> None:
    Upkeep.objects.bulk_create([Upkeep(pk=1)], ignore_conflicts=True)
    if _take_turn(grounds, basis=str(grounds), lead_days=grounds.lead_days):
        mark(grounds.bears_on(), is_history=grounds.is_new)


def _take_turn(seen: Grounds, **columns: Any) -> bool:
    turn = seen.stored.turn
    return bool(Upkeep.objects.filter(pk=1, turn=turn).update(turn=turn + 1, **columns))


def _store(revision: Revision, is_history: bool, now: int) -> None:
    lists: tuple[type[Line], ...] = (TroubleLine,) if is_history else (JobLine, UseLine)
    for model in lists:
        model._default_manager.filter(drive_id__in=revision.changed).delete()
        if lines := [line for share in revision.fresh for line in share.lines.get(model, ())]:
            bulk.insert(model, list(lines[0]), [tuple(line.values()) for line in lines])
    _add_to(Tally, revision.counts, lambda *both: msgspec.json.encode(counts_with(*both)))
    _add_to(Spread, revision.values, lambda *both: values_with(*both).tobytes())
    _store_shares(revision, is_history, now)


def _add_to(
    model: type[Tally | Spread], changes: Mapping[Place, Any], combine: Callable[[Any, Any], bytes]
) -> None:
    changes = {place: change for place, change in changes.items() if any(change.values())}
    rows = model.objects.filter(
        topic__in={topic for topic, _ in changes}, area_id__in={area for _, area in changes}
    )
    ids = {(topic, area): pk for topic, area, pk in rows.values_list("topic", "area_id", "pk")}
    touched = model.objects.filter(pk__in=[ids[place] for place in changes if place in ids])
    before = {
        (topic, area): content for topic, area, content in touched.values_list("topic", "area_id", "content")
    }
    touched.delete()
    after = [(*place, combine(before.get(place), change)) for place, change in changes.items()]
    bulk.insert(model, ("topic", "area_id", "content"), [row for row in after if row[-1] not in (b"", b"{}")])


def _store_shares(revision: Revision, is_history: bool, now: int) -> None:
    old = revision.old
    same = {
        share.drive_id
        for share in revision.new
        if share.drive_id not in revision.changed
        and old[share.drive_id].since <= now
        and (old[share.drive_id].until, old[share.drive_id].inspection_days)
        == (share.until, share.inspection_days)
    }
    KeptShare.objects.filter(pk__in=[old[pk].pk for pk in old.keys() - same]).delete()
    names = ("drive_id", "is_history", "area_id", "since", "until", "inspection_days", "sums", "digest")
    rows = [
        (
            pk,
            is_history,
            share.area_id,
            now,
            share.until,
            share.inspection_days,
            share.sums.text,
            revision.digests[pk],
        )
        for share in revision.new
        if (pk := share.drive_id) not in same
    ]
    bulk.insert(KeptShare, names, rows)
