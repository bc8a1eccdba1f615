"""A stored condition's figures, as the drive page sets them out."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from drives.analysis import Analysis
from drives.figures import figure
from drives.units import Dimension
from inventory.condition.models import Flag
from inventory.plant.models import Drive

Figures = Mapping[str, Any]

_SHORT_LIFE_HOURS = 15_000  # the life goal of a spec that sets none
_NEAR_THE_LIMIT = 0.02
_LEAST_HOURS = 0.1  # a part just fitted has not run 0.0000211 h
_PEAK_BASES = {"logged": "Logged", "estimated": "Estimated from the log", "nameplate": "Estimated: nameplate"}


class KeyFigure(NamedTuple):
    label: str
    value: float
    dimension: Dimension
    basis: str  # measured, logged or estimated
    at_least: bool = False


class Gauge(NamedTuple):
    """Places along a bar, in percent."""

    start: float
    width: float
    target: float | None
    measured: float | None
    verdict: str


def key_figures(drive: Drive, figures: Figures) -> list[KeyFigure]:
    return [one for one in _every_figure(drive, figures) if one.value is not None] if figures else []


def _every_figure(drive: Drive, figures: Figures) -> Iterator[KeyFigure]:
    get: Any = figures.get
    basis = _hours_basis(drive, figures)
    at_least = bool(get("life_is_lower_bound") and get("remaining_passes"))
    has_run = (get("running_hours") or 0) >= _LEAST_HOURS
    if get("hours_known"):
        yield KeyFigure("Running time", get("running_hours") if has_run else 0.0, "hours", basis)
    if get("counts_bends"):
        yield KeyFigure("Bends", get("passes"), "count", "From logged cycles")
        yield KeyFigure("Bends left", get("remaining_passes"), "number", "Estimated", at_least)
    elif get("hours_known"):
        yield KeyFigure("Passes", get("passes") if has_run else 0.0, "number", basis)
    yield KeyFigure("Running time left", get("remaining_hours"), "hours", "Estimated", at_least)
    peak_basis = _PEAK_BASES.get(get("peak_basis"), "")
    yield KeyFigure("Peak load", get("peak_power_W"), "power", peak_basis)
    yield KeyFigure("Peak load", get("peak_load_N"), "force", peak_basis)
    yield KeyFigure("Capacity", get("capacity_W"), "power", "Rated, at the peak's speed")
    load = {"logged": "the logged peak", "estimated": "the estimated peak"}.get(
        get("peak_basis"), "nameplate load"
    )
    yield KeyFigure("Factor of safety", get("safety_factor"), "number", f"At {load}")


def _hours_basis(drive: Drive, figures: Figures) -> str:
    share, source = figures.get("logged_share") or 0, figures.get("log_source")
    if share and source and source != drive.tag:
        return "Estimated from its shaft's log"
    if share >= 0.995:
        return "Logged"
    if share >= 0.005:
        return f"{share:.0%} logged, the rest estimated"
    return "Estimated from the hour meter" if figures.get("metered_hours") else "Estimated"


def tension_gauge(figures: Figures, flags: Sequence[Flag]) -> Gauge | None:
    low, target, high, measured = (
        figures.get(f"{name}tension_N") for name in ("needed_", "target_", "max_", "")
    )
    if low is None:
        return None
    known = [value for value in (low, target, high, measured) if value is not None]
    margin = 0.25 * (max(known) - min(known)) or 0.25 * low or 1.0
    left, right = min(known) - margin, max(known) + margin

    def place(value: float) -> float:
        return round(100 * (value - left) / (right - left), 1)

    end = 100 if high is None else place(high)
    if measured is None:
        verdict = ""
    else:
        # The judge lets a reading pass that misses by the card's rounding, and the gauge must agree with it.
        is_flagged = any(flag.cause == "tension" and flag.level == "now" for flag in flags)
        slack = measured * (1e-9 if is_flagged else _NEAR_THE_LIMIT)
        verdict = (
            "low" if measured + slack < low else "high" if high and measured - slack > high else "within"
        )
    marks = (None if value is None else place(value) for value in (target, measured))
    return Gauge(place(low), round(max(end - place(low), 0), 1), next(marks), next(marks), verdict)


def weakness(figures: Figures, flags: Sequence[Flag], analysis: Analysis | None) -> str:
    """Why another design is worth a look, if it is."""
    if any(flag.action == "overload" for flag in flags):
        return "This drive is overloaded."
    used, hours = figures.get("life_used"), figures.get("running_hours")
    is_fatigued = figures.get("life_limit") == "fatigue" and not figures.get("life_is_lower_bound")
    # A rope's life is in bends, and has its own design check.
    if (
        used
        and hours
        and is_fatigued
        and not figures.get("counts_bends")
        and hours / used < _SHORT_LIFE_HOURS
    ):
        return f"At its wear so far, this design's whole life is only about {figure(hours / used, 'hours')}."
    return "This drive fails a design check." if analysis and analysis.verdict == "fail" else ""
