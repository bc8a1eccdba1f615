"""Choosing a service factor from the driver, the load and the hours a day.

>>> factors = factor_table("v", "gb")
>>> [question.name for question in factors.questions]
['driver', 'load', 'hours']
>>> factors.choose({"driver": "soft", "load": "small", "hours": "10-16"}).value
1.2
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from drives.catalog import table
from drives.errors import SpecError


@dataclass(frozen=True)
class Question:
    name: str
    label: str
    choices: Mapping[str, str]  # each answer, and how to offer it


class ServiceFactor(NamedTuple):
    value: float
    source: str


@dataclass(frozen=True)
class FactorTable:
    source: str
    questions: tuple[Question, ...]
    _catalog: str

    def choose(self, answers: Mapping[str, object]) -> ServiceFactor:
        """Raises `SpecError`, naming each question that lacks one of its answers."""
        chosen = {q.name: str(answers.get(q.name) or "").strip().lower() for q in self.questions}
        problems = {
            question.name: f"must be one of {', '.join(question.choices)}"
            for question in self.questions
            if chosen[question.name] not in question.choices
        }
        if problems:
            raise SpecError(problems)
        row = next(row for row in table(self._catalog) if row["load"] == chosen["load"])
        factors = [float(factor) for factor in row[chosen["driver"]].split()]
        if len(factors) == 2:  # a range, which the hours a day divide
            factors.insert(1, round(sum(factors) / 2, 2))
        value = factors[list(_HOURS.choices).index(chosen["hours"]) if "hours" in chosen else 0]
        return ServiceFactor(value, self.source)


_HOURS = Question("hours", "Hours a day", {"under 10": "Under 10", "10-16": "10 to 16", "over 16": "Over 16"})


def _driver(**choices: str) -> Question:
    return Question("driver", "Driver", choices)


def _load(choices: Mapping[str, str]) -> Question:
    return Question("load", "Load", choices)


_BELT = FactorTable(
    "Shigley Table 17-15: the bottom, middle or top of its range, by the hours a day",
    (
        _driver(
            normal="Normal torque: an ordinary motor or a turbine",
            high="High or uneven torque: a high-torque motor, an engine or a clutch",
        ),
        _load(
            {
                "uniform": "Uniform: small fans, centrifugal pumps",
                "light shock": "Light shock: line shafts, machine tools, large fans",
                "medium shock": "Medium shock: piston pumps and compressors, saws",
                "heavy shock": "Heavy shock: crushers, mills, hoists",
            }
        ),
        _HOURS,
    ),
    "service-factor-belt",
)
_GB = FactorTable(
    "GB/T 13575.1, KA",
    (
        _driver(
            soft="Unloaded or soft start: star-delta, a fluid coupling, an engine of over four cylinders",
            heavy="Heavy start: direct on line, or an engine of fewer cylinders",
        ),
        _load(
            {
                "very small": "Varies very little: small fans, centrifugal pumps",
                "small": "Varies a little: machine tools, large fans, belt conveyors",
                "large": "Varies much: piston pumps and compressors, bucket elevators",
                "very large": "Varies very much: crushers, mills",
            }
        ),
        _HOURS,
    ),
    "service-factor-gb",
)
_CHAIN = FactorTable(
    "Mott, Machine Elements in Mechanical Design, Table 7-17",
    (
        _driver(
            motor="Electric motor or turbine",
            hydraulic="Engine with a hydraulic drive",
            engine="Engine with a mechanical drive",
        ),
        _load(
            {
                "smooth": "Smooth: fans, agitators, evenly loaded conveyors",
                "moderate shock": "Moderate shock: machine tools, cranes, heavy conveyors",
                "heavy shock": "Heavy shock: presses, hammer mills, reciprocating machines",
            }
        ),
    ),
    "service-factor-chain",
)
_TABLES = {"flat": _BELT, "round": _BELT, "metal": _BELT, "v": _BELT, "v gb": _GB, "chain": _CHAIN}


def factor_table(kind: str, method: str = "") -> FactorTable | None:
    """The table for a kind and its rating method.

    None for rope, which has minimum factors of safety instead, and for timing belts, whose makers' factors
    are well above any in these tables.
    """
    kind, method = kind.strip().lower(), method.strip().lower()
    return _TABLES.get(f"{kind} {method}") or _TABLES.get(kind)
