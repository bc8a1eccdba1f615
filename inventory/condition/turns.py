"""Sharing out the drives that wait to be assessed. Each worker takes the most pressing batch that no other has."""

from datetime import datetime, timedelta
from time import monotonic, sleep

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from inventory.common import compiled
from inventory.common.batches import BATCH_SIZE, batches
from inventory.condition import helpers, refresh
from inventory.condition.grounds import outdated_grounds
from inventory.condition.models import AssessmentRun, Condition
from inventory.condition.models.condition import LONG_AGO
from inventory.condition.signals import run_finished
from inventory.plant.models import Drive

LEASE = timedelta(minutes=2)  # after which a batch is taken to have been lost with its worker
_ONE_CHANGE = timedelta(minutes=1)  # changes this near in time make one run, and so one message
_OLD = timedelta(hours=22, minutes=30)  # looked for hourly, so that none reaches a day


def start_run() -> None:
    """Makes due, behind all others, the drives whose grounds have changed."""
    now = timezone.now()
    refresh.ensure_conditions(pk for (pk,) in _never_assessed())
    if grounds := outdated_grounds(now):
        resting = Condition.objects.filter(Q(due_at=None) | Q(due_at__gt=now), stale=False)
        outdated = resting.filter(rests_on__in=grounds).order_by("pk")
        for batch in batches(list(outdated.values_list("pk", flat=True)), 500):
            resting.filter(pk__in=batch).update_in_order(due_at=LONG_AGO)
    run = AssessmentRun.objects.create(started_at=now)
    AssessmentRun.objects.filter(pk__lt=run.pk - 100).delete()


@compiled.rows
def _never_assessed() -> compiled.Rows:
    return Drive.objects.filter(condition=None).order_by().values_list("pk")


def take_turn() -> bool:
    """Assesses one batch: of the stale, or else of those due in the run. Says whether there may be more.

    The latest to change or fall due go first, and their alerts go as soon as they are done, so that neither waits
    for a large import or an upgrade to be worked through.
    """
    now = timezone.now
    started, is_over = next((time for (time,) in _last_start(now())), None), False
    if taken := _assess(_stale(now()), "-due_at") if _is_any_stale(now()) else []:
        is_over = not _stale(now()).filter(due_at__gte=min(taken) - _ONE_CHANGE).exists()
    elif started and _is_any_due(now(), started):
        taken = _assess(_due(now(), started), "-due_at")
        is_over = max(taken, default=LONG_AGO) > LONG_AGO and not _has_any_fallen_due(now(), started)
    is_left = started is not None and _is_any_due(now(), started)
    if started and not is_left:
        is_over |= bool(_running(started).update(finished_at=now()))
    if is_over:
        run_finished.send(Condition)
    return bool(taken) and (is_left or _is_any_stale(now()))


def _running(started_by: datetime) -> QuerySet[AssessmentRun]:
    return AssessmentRun.objects.filter(finished_at=None, started_at__lte=started_by)


@compiled.rows
def _last_start(now: datetime) -> compiled.Rows:
    """One that started before the clock was set back would find its drives due again at once."""
    return _running(now).order_by("-started_at").values_list("started_at")[:1]


def _stale(now: datetime) -> QuerySet[Condition]:
    return _assessable(now).filter(stale=True)


def _due(now: datetime, by: datetime) -> QuerySet[Condition]:
    return _assessable(now).filter(due_at__lte=by)


_is_any_stale, _is_any_due = compiled.exists(_stale), compiled.exists(_due)


@compiled.exists
def _has_any_fallen_due(now: datetime, by: datetime) -> QuerySet[Condition]:
    """By time, and not by a change of its grounds."""
    return _due(now, by).filter(due_at__gt=LONG_AGO)


def finish_stale(team: helpers.Team | None = None) -> None:
    """For a command, which cannot count on a worker: shares the stale with any that there are, and leaves none."""
    stale = _stale_by_now()
    with team or helpers.Team() as team:
        team.start_for(stale.count())
        team.assess()
        is_done = share_stale() or bool(team.helpers)
        deadline = monotonic() + LEASE.total_seconds()
        while team.is_at_work and stale.exists() and monotonic() < deadline:
            sleep(0.05)  # for their last batches
    if left := refresh.stale_drive_ids():
        refresh.refresh(left)
    elif is_done:
        run_finished.send(Condition)


def share_stale(*, last_first: bool = False) -> bool:
    """Takes batches of those now stale until none is free, and lets no alert go. Says whether it took any."""
    stale, is_done = _stale_by_now(), False
    order = ("due_at", "-pk") if last_first else ("-due_at", "pk")  # the index, from one end or the other
    while _assess(stale, *order):
        is_done = True
    return is_done


def renew_oldest() -> bool:
    """Assesses one batch of those in service whose figures are nearly a day old. Says whether there may be more.

    Every such drive has figures that move: the hours run or unaccounted for, or the dates that it would reach.
    """
    now = timezone.now()
    old = _assessable(now).filter(assessed_at__lt=now - _OLD).exclude(status=Condition.Status.RETIRED)
    # A batch that was taken and never stored goes last, or it would end the pass at its start each hour.
    if not (_assess(old.filter(taken_at=None), "assessed_at") or _assess(old, "assessed_at")):
        return False
    if not (is_left := old.exists()):
        run_finished.send(Condition)
    return is_left


def _stale_by_now() -> QuerySet[Condition]:
    now = timezone.now()
    return _stale(now).filter(due_at__lte=now)


def _assessable(now: datetime) -> QuerySet[Condition]:
    """Not one whose assessment would be refused, as after the clock is set back."""
    return Condition.objects.filter(drive__is_planned=False).exclude(assessed_at__gt=now)


def _assess(waiting: QuerySet[Condition], order: str, then: str = "pk") -> list[datetime]:
    """Takes a batch and assesses it. Returns when each of its drives had been due."""
    now = timezone.now()
    free = waiting.exclude(taken_at__range=(now - LEASE, now + LEASE))
    if not free.exists():  # so that an idle sweep never waits to write
        return []
    with transaction.atomic():
        locked = free.order_by(order, then).select_for_update(skip_locked=True, of=["self"])
        taken = dict(locked.values_list("pk", "due_at")[:BATCH_SIZE])
        Condition.objects.filter(pk__in=taken).update(taken_at=now)
    if taken:
        refresh.refresh_batch(list(taken))
    return [time or LONG_AGO for time in taken.values()]
