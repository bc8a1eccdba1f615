"""Turning an assessment into a drive's verdict."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from typing import Any, TypeVar

from django.db import DatabaseError
from django.utils import timezone

from drives.service import Service
from drives.unrated.identity import identity_of
from drives.unrated.unlocking import gaps_of
from inventory.common.dates import day_of
from inventory.common.wording import sentence
from inventory.condition import belt_off, explaining
from inventory.condition.assessing import assess_from
from inventory.condition.assessment import Assessment
from inventory.condition.energy import yearly_energy
from inventory.condition.facts import Facts
from inventory.condition.flag_rules import flags_of
from inventory.condition.published import ForecastDates
from inventory.condition.verdict import Verdict
from inventory.logs.series import HOUR
from inventory.plant.models import Drive

logger = logging.getLogger(__name__)

Outcome = tuple[Verdict, Assessment | None]
_Result = TypeVar("_Result")


def verdict_on(drive: Drive, as_of: datetime | None = None) -> Verdict:
    """Worked out afresh, from the facts up to `as_of` or now."""
    return judge(Facts([drive.pk], as_of or timezone.now()), drive.pk)[0]


def judge(facts: Facts, drive_id: int) -> Outcome:
    return judge_all(facts, [drive_id])[drive_id]


def judge_all(facts: Facts, drive_ids: Sequence[int]) -> dict[int, Outcome]:
    """A failure is a verdict with an `error`, since one drive must not stop or hide the rest.

    Each stage is done for all before the next, which keeps its code in the processor's cache.
    """
    failed: dict[int, Outcome] = {}

    def for_each(stage: Callable[[int], _Result]) -> dict[int, _Result]:
        done = {}
        for pk in (pk for pk in drive_ids if pk not in failed):
            try:
                done[pk] = stage(pk)
            except DatabaseError:
                raise
            except Exception as error:
                logger.exception("Could not assess %s", facts.drives[pk])
                spec = history[-1].spec if (history := facts.installations[pk]) else {}
                why = f"{type(error).__name__}: {error}"
                failed[pk] = Verdict(error=why, kind=spec.get("kind"), part=spec.get("part")), None
        return done

    def outcome(pk: int) -> Outcome:
        one = assessed[pk]
        return verdict_of(one) if one else _before_the_records(facts.drives[pk]), one

    for_each(lambda pk: [facts.service(fitted) for fitted in facts.installations[pk][-1:]])
    assessed = for_each(lambda pk: assess_from(facts, facts.drives[pk]))
    judged = for_each(outcome)
    return {pk: judged.get(pk) or failed[pk] for pk in drive_ids}


def _before_the_records(drive: Drive) -> Verdict:
    """A part whose date of fitting is not known may well have been there, so it is at least named."""
    first = drive.installations.first()
    if first is None or first.is_dated:
        return Verdict(notes=("It was not yet installed.",))
    note = "Its records begin later, and it is not known when this part was fitted."
    return Verdict(notes=(note,), **_of_the_part(first.service()))


@lru_cache(maxsize=500)
def _of_the_part(service: Service) -> Mapping[str, Any]:
    identity = identity_of(service)
    return {
        "kind": service.analysis.kind or None,
        "part": identity.part or None,
        "count": identity.side_by_side or None,
        "rated": service.is_rated,
        "missing": service.missing,
        "family": identity.family,
        "stock_item": identity.stock_item,
        "stock_count": identity.stock_count,
    }


def verdict_of(assessment: Assessment) -> Verdict:
    service, usage, recent = assessment.service, assessment.usage, assessment.recent
    fitted, life, end, source = (
        assessment.installation,
        assessment.life,
        assessment.replacement,
        assessment.log_source,
    )
    hours, peak, band = usage.hours[-1], recent.peaks[0], assessment.bands.get("tension")
    measured = assessment.readings.latest.get("tension")
    values = {name: one.value for name, one in assessment.readings.latest.items()}
    cautions = tuple(map(sentence, service.cautions(values, assessment.tension_peak)))
    caveat = explaining.life_caveat(assessment)

    def dip_at(tension: float | None) -> float | None:
        return service.reading_at("dip", tension) if tension else None

    verdict = Verdict(
        fitted_id=fitted.pk,
        installed=fitted.started_at,
        installed_precision=fitted.start_precision,  # type: ignore[arg-type]
        gaps=tuple(gaps_of(service)),
        life_used_is_at_least=not assessment.age_is_known,
        is_retired=assessment.is_retired,
        is_new=assessment.is_new,
        flags=flags_of(assessment),
        judgments=assessment.judgments,
        forecasts=tuple(_forecasts(assessment)),
        notes=(
            *cautions,
            *filter(None, [caveat]),
            *explaining.notes(assessment),
            *assessment.readings.notes,
            *belt_off.notes(assessment),
        ),
        running_hours=hours,
        hours_known=assessment.has_hours,
        passes=usage.passes[-1] if assessment.has_passes or service.passes_per_radian else None,
        logged_share=usage.logged_hours[-1] / hours if hours else None,
        logged_hours=usage.logged_hours[-1],
        metered_hours=usage.metered_hours[-1],
        scheduled_hours=usage.scheduled_hours[-1],
        prior_hours=usage.prior_hours,
        unaccounted_hours=usage.unaccounted_hours[-1],
        unaccounted_share=usage.unaccounted_hours[-1] / max((usage.times[-1] - usage.times[0]) / HOUR, 1),
        hours_per_day=recent.hours_per_day,
        log_source=source.tag if source else None,
        log_source_area=source.area_id if source else None,
        last_sample=assessment.last_sample,
        inspection_days=assessment.inspection_days,
        next_inspection=None if assessment.is_retired else day_of(assessment.next_inspection),
        life_used=life.used if life else None,
        life_limit=life.name if life else None,
        life_is_lower_bound=life.is_lower_bound if life else None,
        service_life_hours=assessment.service_life,
        replace_by=day_of(end.due) if end.due else None,
        replace_reason=end.reason if end.due else None,
        replace_why=end.why,
        replace_is_lower_bound=end.is_lower_bound,
        replace_is_advisory=bool(end.limit and end.limit.is_advisory),
        life_caveat=caveat,
        cautions=cautions,
        basis=str(service.analysis.results["basis"]),
        rated_life_hours=service.analysis.number("rated_life_hours"),
        remaining_hours=end.hours,
        remaining_passes=end.passes,
        peak_power_W=(peak.load or None) if service.load_dimension == "power" else None,
        peak_load_N=(peak.load or None) if service.load_dimension == "force" else None,
        peak_speed_rad_s=peak.speed or None,
        peak_basis=recent.peak_basis,
        load_peak=assessment.load_peak,
        tension_peak=assessment.tension_peak,
        capacity_W=service.capacity(peak.speed),
        safety_factor=service.safety_factor(assessment.load_peak),
        tension_N=measured.value if measured else None,
        needed_tension_N=band.low if band else None,
        target_tension_N=band.target if band else None,
        max_tension_N=band.high if band else None,
        dip_m=dip_at(measured.value if measured else band.target if band else None),
        max_dip_m=dip_at(band.low if band else None),
        slip=values.get("slip"),
        energy=yearly_energy(assessment),
        load_watch=belt_off.load_watch(assessment),
        design_hours=min(service.result("life_hours"), explaining.MOST_HOURS) or None,
        design_life_is_lower_bound=bool(service.analysis.results.get("life_is_lower_bound"))
        or service.result("life_hours") > explaining.MOST_HOURS,
        **_of_the_part(service),
    )
    # Twelve digits hide the noise of long sums.
    rounded: dict[str, Any] = {
        name: float(f"{value:.12g}") if math.isfinite(value) else None
        for name, value in vars(verdict).items()
        if isinstance(value, float)
    }
    words: dict[str, Any] = {
        "key_figures": tuple(explaining.key_figures(verdict, assessment)),
        "weakness": explaining.weakness(verdict, service),
    }
    vars(verdict).update(rounded | words)  # nothing else has seen it yet
    return verdict


def _forecasts(assessment: Assessment) -> Iterator[ForecastDates]:
    for name, one in assessment.forecasts.items():
        due, earliest, latest = (
            day_of(time) if time else None for time in (one.due, one.earliest, one.latest)
        )
        action = assessment.bands[name].action
        way = assessment.readings.way(name)
        way = replace(way, pitches=0) if way.pitches else way
        yield ForecastDates(
            name,
            action,
            float(f"{one.limit:.12g}"),
            due,
            earliest,
            latest,
            one.why_not or None,
            one.leans_on_family,
            one.is_tentative,
            way.name,
            float(f"{way.at(one.limit) or 0:.12g}"),
        )
