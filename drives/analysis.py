"""An analysis explains itself: results, the steps that led to them, and checks against limits.

Pages, PDFs and JSON all render this one object. Every text in it may hold `figures.figure` marks.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import msgspec
import numpy as np

from drives.figures import System, figure, localize
from drives.geometry import Numbers, Truths
from drives.outline import Outline
from drives.units import Dimension

Verdict = Literal["pass", "warn", "fail"]
VERDICT_WORDS = {"pass": "Pass", "warn": "Caution", "fail": "Fail"}
# Where a figure comes from, as people read it. Programs get the keys.
PROVENANCE = {
    "estimated": "Estimated",
    "overridden": "Overridden",
    "second-hand": "Secondary source",
    "unconfirmed": "Unconfirmed",
    "borrowed": "By analogy",
}
Result = float | int | bool | str | None

# `{F_1}` in a formula stands for an earlier symbol; `{p:in}` is its bare number in that unit.
SYMBOL = re.compile(r"\{([^{}:]+)(?::([^{}]+))?\}")

# In the JSON of every kind, as null where they do not apply, so that a script need not know the kind.
_ALWAYS_GIVEN = """
    speed_m_s wrap_small_rad wrap_large_rad length_m span_m center_distance_m center_min_m center_max_m
    driver_diameter_m driven_diameter_m pitches torque_Nm centrifugal_N tight_N slack_N initial_N min_initial_N
    static_tension_N new_tension_N frequency_Hz deflection_m deflection_force_N friction_used dip_m max_dip_m
    min_width_m shaft_load_N rated_W capacity_W safety_factor count_required lubrication fatigue_passes life_passes
    life_hours life_is_lower_bound breaking_N bending_N fatigue_N static_bending_factor fatigue_factor
    fatigue_factor_no_bending stretch_m
"""


class Quantity(NamedTuple):
    value: float
    dimension: Dimension


class Step(msgspec.Struct, frozen=True, gc=False):
    """One line of working. A look-up has no formula. `terms` holds the symbols that the formula names."""

    name: str
    symbol: str
    formula: str
    value: float
    dimension: Dimension
    source: str = ""
    section: str = ""
    key: str = ""
    terms: dict[str, Quantity] = msgspec.field(default_factory=dict)


@dataclass(frozen=True)
class Check:
    """`actual` against `limit`. `warn` is outside good practice; `fail` is outside the rating."""

    name: str
    actual: float | None
    relation: Literal["≥", "≤", ""]
    limit: float | None
    dimension: Dimension
    verdict: Verdict
    note: str = ""

    @property
    def shown(self) -> tuple[str, str]:
        """The two figures as marks, with such digits that a check which is not met never reads “1.00 ≥ 1.00”."""
        actual, limit, met = self.actual, self.limit, self.verdict == "pass"
        if actual is None or limit is None:
            return "", ""
        return figure(actual, self.dimension, 3, None if met else limit), figure(
            limit, self.dimension, 3, None if met else actual
        )

    @property
    def fault(self) -> str:
        """What is wrong, where it is not met."""
        actual, limit = self.shown
        figures = (
            f"{actual}, should be at {'least' if self.relation == '≥' else 'most'} {limit}" if actual else ""
        )
        return ". ".join(filter(None, (figures, self.note)))


class Limit(NamedTuple):
    """A check before it is made. Its figures may be arrays, so the design search holds to the same ones."""

    name: str
    actual: Numbers
    relation: Literal["≥", "≤"]
    limit: Numbers
    dimension: Dimension
    otherwise: Verdict = "fail"
    note: str = ""

    @property
    def met(self) -> Truths:
        return is_met(self.actual, self.relation, self.limit)


def is_met(actual: Numbers, relation: Literal["≥", "≤"], limit: Numbers) -> Truths:
    size = abs(limit) if isinstance(limit, float) else np.abs(limit)
    slack = 1e-9 * size  # a size exactly on its limit passes in any unit
    return actual >= limit - slack if relation == "≥" else actual <= limit + slack


@dataclass(frozen=True)
class Assumption:
    """Something the figures rest on that a signing engineer should know."""

    basis: Literal["estimated", "overridden", "second-hand", "unconfirmed", "borrowed"]
    text: str
    weakens_life: bool = False  # so it is repeated wherever the life is shown

    @property
    def label(self) -> str:
        return PROVENANCE[self.basis]


@dataclass(frozen=True)
class Detail:
    """Fitting data beside the rating: groove sizes, crown, allowances, other methods' ratings."""

    group: str
    name: str
    text: str


@dataclass(frozen=True)
class Analysis:
    kind: str
    title: str
    givens: Sequence[Step]
    steps: Sequence[Step]
    checks: tuple[Check, ...]
    results: dict[str, Result]
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    details: Sequence[Detail]
    outline: Outline

    @property
    def verdict(self) -> Verdict:
        verdicts = {check.verdict for check in self.checks}
        return "fail" if "fail" in verdicts else "warn" if "warn" in verdicts else "pass"

    def number(self, key: str) -> float | None:
        value = self.results.get(key)
        return None if value is None or isinstance(value, str) else float(value)

    def as_json(self, system: System = "si") -> dict[str, Any]:
        """One flat object, in SI with the unit in the key. `system` applies to sentences only."""
        return {
            "kind": self.kind,
            **dict.fromkeys(_ALWAYS_GIVEN.split()),
            **self.results,
            "verdict": self.verdict,
            "steps": [
                {
                    "name": step.name,
                    "symbol": step.symbol,
                    "formula": SYMBOL.sub(r"\1", step.formula),
                    "value": finite_or_none(step.value),
                    "dimension": step.dimension,
                    "source": localize(step.source, system),
                }
                for step in self.steps
            ],
            "checks": [
                {
                    "name": check.name,
                    "actual": finite_or_none(check.actual),
                    "relation": check.relation,
                    "limit": finite_or_none(check.limit),
                    "dimension": check.dimension,
                    "verdict": check.verdict,
                    "note": localize(check.note, system),
                }
                for check in self.checks
            ],
            "warnings": [localize(warning, system) for warning in self.warnings],
            "assumptions": [{"basis": a.basis, "text": localize(a.text, system)} for a in self.assumptions],
            "details": [
                {"group": d.group, "name": d.name, "text": localize(d.text, system)} for d in self.details
            ],
        }


def finite_or_none(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
