"""Simulated replacements, inspections and meter readings."""

from datetime import datetime, timedelta

import numpy as np

from drives.readings import READINGS
from drives.service import Band
from inventory.condition.assessment import Assessment, assess
from inventory.condition.recording import record
from inventory.plant.models import Drive
from inventory.web.demo.register import Story

_NOTE = "Simulated"
_VISITS = 6


def store_history(drive: Drive, story: Story, now: datetime, random: np.random.Generator) -> None:
    for days, cause in story.replacements:
        record(drive, "replaced", now - timedelta(days=days), detail=cause, note=_NOTE)
    if story.hour_meter:
        for days in range(story.age_days, 0, -28):
            hours = 8000 + (story.age_days - days + random.uniform(-2, 2)) * story.hour_meter / 7
            record(drive, "hour_meter", now - timedelta(days=days), round(hours, 1), note=_NOTE)
    assessment = assess(drive, now)
    if assessment and story.run_in_checked:
        _inspect(assessment, story, random)


def _inspect(assessment: Assessment, story: Story, random: np.random.Generator) -> None:
    drive, service = assessment.drive, assessment.service
    last = assessment.as_of - timedelta(days=story.inspected_days_ago)
    first = max(last - timedelta(days=225), assessment.installation.started_at + timedelta(days=2))
    name = next(name for name in ("tension", "elongation", "rope_diameter") if name in assessment.bands)
    taken_as = service.readings[0] if name == "tension" else name
    for visit in range(_VISITS):
        time = first + (last - first) * visit / (_VISITS - 1)
        scatter = random.normal(0, 0.012) if visit < _VISITS - 1 else 0
        value = _worn(assessment, name, assessment.bands[name], story.worn * (visit + 1) / _VISITS + scatter)
        if name == "tension":
            value = service.reading_at(taken_as, value) or value
        record(drive, taken_as, time, float(f"{value:.4g}"), note=_NOTE)
    for other, written in story.last_readings.items():
        record(drive, other, last, READINGS[other].read(written), note=_NOTE)


def _worn(assessment: Assessment, name: str, band: Band, share: float) -> float:
    """The reading that is this share of the way from new to its limit."""
    if name == "elongation":
        return share * (band.high or 0)
    limit = band.low or 0
    if name == "rope_diameter":
        new = assessment.service.analysis.outline.rope_diameter  # type: ignore[union-attr]
    else:
        new = min(1.3 * max(band.target or 0, limit), 0.97 * (band.high or np.inf))
    return new * (limit / new) ** share
