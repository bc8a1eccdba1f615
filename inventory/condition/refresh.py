"""Keeping stored conditions and flags up to date. Everything here is safe to run twice, or twice at once."""

import threading
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import msgspec
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from inventory.accounts.audit import acting
from inventory.common import bulk, compiled
from inventory.common.batches import batches
from inventory.common.jobs import enqueue
from inventory.condition.assessment import Assessment
from inventory.condition.dated import next_facts
from inventory.condition.facts import Facts, StoredMonth
from inventory.condition.flags import sync_flags
from inventory.condition.grounds import grounds_of
from inventory.condition.judging import Outcome, judge_all
from inventory.condition.models import Condition, MonthUsage
from inventory.condition.signals import run_finished, verdicts_stored
from inventory.condition.verdict import Verdict
from inventory.plant.models import Drive
from inventory.plant.shafts import with_shaft_neighbors

_Outcomes = dict[int, Outcome]
_changed = threading.local()

_MOST_AT_ONCE = 50  # more than this are left to the worker, so that no page waits for them
_JSON = msgspec.json.Encoder(enc_hook=lambda one: float(one) if isinstance(one, float) else one.item())


def full_run_ids() -> list[int]:
    """Every drive in service, and any that is stale. Those on one shaft come together."""
    drives = Drive.objects.exclude(retired_at__isnull=False, condition__stale=False)
    return list(drives.order_by("line_shaft_id", "pk").values_list("pk", flat=True))


def stale_drive_ids() -> list[int]:
    return list(Condition.objects.filter(stale=True).order_by("pk").values_list("pk", flat=True))


def on_drives_changed(drive_ids: Collection[int], **_: Any) -> None:
    ids, now = sorted(with_shaft_neighbors(drive_ids)), timezone.now()
    for batch in batches(ids, 500):
        ensure_conditions(batch)
        Condition.objects.filter(pk__in=batch).update_in_order(
            stale=True, facts_version=F("facts_version") + 1, due_at=now, taken_at=None
        )
    _changed.ids = getattr(_changed, "ids", set()).union(ids)
    # The facts are safe by then; if this fails, the drives stay stale for the next sweep.
    transaction.on_commit(_assess_changed, robust=True)


def _assess_changed() -> None:
    """All that one transaction changed make one run, and so one message for each person."""
    ids, _changed.ids = _changed.ids, set()
    if len(ids) > _MOST_AT_ONCE:
        enqueue("inventory.condition.tasks.assess_stale")
    elif ids:
        refresh(list(Condition.objects.filter(pk__in=ids, stale=True).values_list("pk", flat=True)))


def refresh(drive_ids: Sequence[int], *, reuse: bool = True) -> None:
    """One run: assesses the drives, then lets the alerts go. Without `reuse`, every month of log is read again."""
    for batch in batches(drive_ids):
        refresh_batch(batch, reuse=reuse)
    if drive_ids:
        run_finished.send(Condition, drive_ids=drive_ids if len(drive_ids) <= _MOST_AT_ONCE else None)


def refresh_batch(drive_ids: Sequence[int], *, reuse: bool = True) -> None:
    versions: dict[int, int] = dict(_versions(drive_ids))
    if missing := set(drive_ids) - versions.keys():
        ensure_conditions(Drive.objects.filter(pk__in=missing).values_list("pk", flat=True))
        versions = dict(_versions(drive_ids))
    facts = Facts(versions, timezone.now(), reuse=reuse)
    outcomes = judge_all(facts, [pk for pk in versions if pk in facts.drives])
    coming, grounds = next_facts(facts), grounds_of(facts.plant)
    with acting(None, "job"), transaction.atomic():
        # Whoever changed the facts meanwhile has asked for another assessment.
        current = {
            pk: outcomes[pk]
            for pk, version, assessed_at in _lock(outcomes)
            if version == versions[pk] and (assessed_at or facts.as_of) <= facts.as_of
        }
        judged = {facts.drives[pk]: verdict for pk, (verdict, _) in current.items() if not verdict.error}
        sync_flags(judged, facts.as_of)
        _store_verdicts(facts.as_of, current, coming, grounds)
        _store_months(current)
        verdicts_stored.send(Condition, drive_ids=list(current))


def _due_at(
    verdict: Verdict, assessment: Assessment | None, next_fact: datetime | None, now: datetime
) -> datetime | None:
    """One that failed is tried in every run. None is due again in the run that assessed it."""
    own = assessment.horizon.until if assessment and not assessment.is_retired else None
    first = now if verdict.error else min(filter(None, (own, next_fact)), default=None)
    return first and max(first, now + timedelta(microseconds=1))


@compiled.rows
def _versions(drive_ids: Collection[int]) -> compiled.Rows:
    return Condition.objects.filter(pk__in=drive_ids).values_list("pk", "facts_version")


@compiled.rows
def _lock(drive_ids: Collection[int]) -> compiled.Rows:
    locked = Condition.objects.select_for_update().filter(pk__in=drive_ids).order_by("pk")
    return locked.values_list("pk", "facts_version", "assessed_at")


def ensure_conditions(drive_ids: Iterable[int]) -> None:
    bulk.insert(Condition, ["drive"], [(pk,) for pk in drive_ids], if_new=True)


def _store_verdicts(now: datetime, outcomes: _Outcomes, coming: dict[int, datetime], grounds: str) -> None:
    rows, texts = [], []
    for pk, (verdict, assessment) in outcomes.items():
        if verdict.error:  # a failed assessment is no evidence that a cause is gone
            verdict = replace(verdict, flags=Condition.objects.get(pk=pk).verdict.flags)
        row = {
            "drive": pk,
            "assessed_at": now,
            "due_at": _due_at(verdict, assessment, coming.get(pk), now),
            "rests_on": grounds + (assessment.horizon.learned_from if assessment else ""),
            "taken_at": None,
            "stale": False,
            "error": verdict.error or "",
            "status": Condition.status_of(verdict),
        }
        rows.append(row | {name: getattr(verdict, name) for name in Condition.COPIED})
        texts.append(_JSON.encode(verdict).decode())
    if rows:
        ready = bulk.ready(Condition, [*rows[0]], ([*row.values()] for row in rows))
        with_texts = [(*row, text) for row, text in zip(ready, texts, strict=True)]
        bulk.update(Condition, [*rows[0], "stored_verdict"], with_texts)


def _store_months(outcomes: _Outcomes) -> None:
    months = [
        MonthUsage(drive_id=pk, month=month, **kept._asdict())
        for pk, (_, assessment) in outcomes.items()
        for month, kept in (assessment.recomputed if assessment else {}).items()
    ]
    MonthUsage.objects.bulk_create(
        months, update_conflicts=True, unique_fields=["drive", "month"], update_fields=StoredMonth._fields
    )
