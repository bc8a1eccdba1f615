"""How long parts really last in this plant, by family."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery

from drives.reliability import Weibull, fit_weibull
from inventory.accounts.models import User
from inventory.common.numbers import Floats, Numbers
from inventory.condition.judging import verdict_on
from inventory.condition.models import Condition, Event, PastLife
from inventory.condition.usage.code_digest import CODE_DIGEST
from inventory.plant.models import Drive, Installation

# With no cause given, a replacement counts as a failure: the other guess would flatter the part.
FAILURE_CAUSES = (Event.Cause.FAILED, Event.Cause.WORN, "")
_CODE_NUMBER = int(CODE_DIGEST[:12], 16)  # added to a version, so that a change of formula outdates lives too
_BAD_ACTOR_FAILURES, _BAD_ACTOR_SHARE = 2, 0.5
_IN_SERVICE = ~Q(status=Condition.Status.RETIRED)


class BadActor(NamedTuple):
    drive_id: int
    failures: int
    hours_per_failure: float
    usual_hours: float
    usual_is_calculated: bool


class Runs(NamedTuple):
    """Of some parts: the hours that each ran, and the id of its drive."""

    hours: Floats
    drives: Floats


_NO_RUNS = Runs(np.empty(0), np.empty(0))


@dataclass
class Family:
    name: str
    is_simulated: bool
    failed: Runs = _NO_RUNS
    changed_early: Runs = _NO_RUNS
    latest: Runs = _NO_RUNS  # still running, or retired with their drives
    left_out: int = 0
    # Of the drives in service that have it fitted:
    drive_count: int = 0
    design_hours: float | None = None
    design_life_is_lower_bound: bool = False
    service_life: float | None = None
    with_service_life: int = 0

    @property
    def failures(self) -> Floats:
        return self.failed.hours

    @cached_property
    def censored(self) -> Floats:
        return np.concatenate([self.changed_early.hours, self.latest.hours])

    @cached_property
    def fit(self) -> Weibull | None:
        return fit_weibull(self.failures, self.censored)

    @cached_property
    def bad_actors(self) -> list[BadActor]:
        """Drives that get under half the hours per failure of the others, or else of the calculated life."""
        all_hours, all_failures = float(self.failures.sum() + self.censored.sum()), len(self.failures)
        found = []
        for drive_id, hours, failures in self._failing_often():
            elsewhere = all_failures - failures
            usual = (all_hours - hours) / elsewhere if elsewhere else self.design_hours
            if usual and hours / failures < _BAD_ACTOR_SHARE * usual:
                found.append(BadActor(drive_id, failures, hours / failures, usual, not elsewhere))
        return sorted(found, key=lambda bad_actor: bad_actor.hours_per_failure / bad_actor.usual_hours)

    def drives_seen_by(self, user: User) -> QuerySet[Drive]:
        """Those in service that have it fitted."""
        having = _fitted(user).filter(_IN_SERVICE, family=self.name)
        return Drive.objects.filter(pk__in=having.values("pk"), is_demo=self.is_simulated)

    def _failing_often(self) -> Iterable[tuple[int, float, int]]:
        """Each such drive, with the hours of all its parts and its number of failures."""
        ids, failures = np.unique(self.failed.drives.astype(int), return_counts=True)
        ids, failures = (one[failures >= _BAD_ACTOR_FAILURES] for one in (ids, failures))
        hours = np.zeros(len(ids))
        for runs in (self.failed, self.changed_early, self.latest):
            theirs = np.isin(runs.drives.astype(int), ids)
            np.add.at(hours, np.searchsorted(ids, runs.drives[theirs]), runs.hours[theirs])
        return zip(ids.tolist(), hours.tolist(), failures.tolist(), strict=True)


def families(user: User) -> list[Family]:
    """Those with the most failures first. Simulated drives are never pooled with real ones."""
    found: dict[tuple[str, bool], Family] = {}

    def family_of(group: dict[str, Any]) -> Family:
        key = group["name"], group["is_demo"]
        family = found.setdefault(key, Family(*key))
        family.left_out += group["count"] - len(group["ran"])
        return family

    causes = Event.objects.filter(kind="replaced", voided_at=None, detail__in=FAILURE_CAUSES)
    failed = Exists(causes.filter(drive=OuterRef("drive"), time=OuterRef("ended_at")))
    replaced = _replaced().visible_to(user).filter(past_life__isnull=False)
    for group in _by_family(replaced, "past_life__family", "past_life__hours", failed=failed):
        one, runs = family_of(group), Runs(group["ran"], group["on"])
        if group["failed"]:
            one.failed = runs
        else:
            one.changed_early = runs

    for group in _by_family(_fitted(user), "family", "usable_hours").annotate(
        retired=Count("pk", filter=~_IN_SERVICE),
        designs=Numbers("design_hours", filter=Q(design_hours__gt=0) & _IN_SERVICE),
        bounds=Count("pk", filter=Q(design_life_is_lower_bound=True, design_hours__gt=0) & _IN_SERVICE),
        services=Numbers("service_life_hours", filter=Q(service_life_hours__gt=0) & _IN_SERVICE),
    ):
        one = family_of(group)
        one.latest, one.drive_count = Runs(group["ran"], group["on"]), group["count"] - group["retired"]
        one.design_hours, one.design_life_is_lower_bound = _median(group["designs"]), group["bounds"] > 0
        one.service_life, one.with_service_life = _median(group["services"]), len(group["services"])
    return sorted(found.values(), key=lambda one: (-len(one.failures), one.name, one.is_simulated))


def _by_family(
    parts: QuerySet[Any], family: str, hours: str, **also: Exists
) -> QuerySet[Any, dict[str, Any]]:
    """A large plant has too many parts to read a row for each, or to look up each one's drive."""
    is_demo = Q(drive__in=Drive.with_planned.filter(is_demo=True))
    groups = parts.order_by().values(name=F(family), is_demo=is_demo, **also)
    known = Q(**{f"{hours}__isnull": False})
    return groups.annotate(count=Count("*"), ran=Numbers(hours), on=Numbers("drive", filter=known))


def _median(values: Floats) -> float | None:
    return float(np.median(values)) if len(values) else None


def _fitted(user: User) -> QuerySet[Condition]:
    return Condition.objects.visible_to(user).exclude(stock_item="")


def _replaced() -> Any:
    """A drive's last part ends only with its retirement."""
    retired = Drive.objects.filter(retired_at__isnull=False, current__isnull=False)
    return Installation.objects.filter(ended_at__isnull=False).exclude(pk__in=retired.values("current"))


def outdated_lives() -> QuerySet[Installation]:
    """Replaced parts whose hours are missing, or older than their drive's facts; the missing first."""
    version = Condition.objects.filter(pk=OuterRef("drive")).values("facts_version")  # with no drive read
    outdated: QuerySet[Installation] = (
        _replaced()
        .annotate(version=Subquery(version) + _CODE_NUMBER, had=F("past_life__facts_version"))
        .filter(Q(had=None) | ~Q(had=F("version")))
    )
    return outdated.select_related("drive").order_by(F("had").asc(nulls_first=True), "pk")


def work_out_lives(replaced: Iterable[Any]) -> None:
    for fitted in replaced:
        verdict = verdict_on(fitted.drive, fitted.ended_at - timedelta(microseconds=1))
        if verdict.family:
            values = {
                "facts_version": fitted.version or 0,
                "family": verdict.family,
                "hours": verdict.usable_hours,
            }
            PastLife.objects.update_or_create(installation=fitted, defaults=values)
