"""Collecting an analysis, step by step, as a kind works through it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Literal

from drives.analysis import (
    SYMBOL,
    Analysis,
    Assumption,
    Check,
    Detail,
    Limit,
    Quantity,
    Result,
    Step,
    Verdict,
    is_met,
)
from drives.deferred import Deferred
from drives.geometry import Numbers
from drives.outline import Outline
from drives.units import Dimension

# What a line is, and then the fields of its `Step`. They are plain tuples until someone reads the working.
_Line = tuple[Literal["given", "foreseen", "step"], str, str, str, float, Dimension, str, str, str]
_Describe = Callable[[], Iterable[Detail]]


@lru_cache(maxsize=2048)
def _symbols_in(formula: str) -> tuple[str, ...]:
    return tuple(match[1] for match in SYMBOL.finditer(formula))


def _steps(lines: Iterable[_Line], wanted: str) -> Iterator[Step]:
    known: dict[str, Quantity] = {}
    for role, name, symbol, formula, value, dimension, source, section, key in lines:
        if role == wanted:
            terms = {term: known[term] for term in _symbols_in(formula)}
            yield Step(name, symbol, formula, value, dimension, source, section, key, terms)
        known[symbol] = Quantity(value, dimension)


def _details(parts: Iterable[Detail | _Describe]) -> Iterator[Detail]:
    for part in parts:
        yield from [part] if isinstance(part, Detail) else part()


class Worksheet:
    """Collects an analysis as a kind works through it."""

    def __init__(self) -> None:
        self.section = ""
        self.results: dict[str, Result] = {}
        self.warnings: list[str] = []
        self.assumptions: list[Assumption] = []
        self.details: list[Detail | _Describe] = []  # a function is called only if they are read
        self.checks: list[Check] = []
        self._lines: list[_Line] = []

    @property
    def givens(self) -> Sequence[Step]:
        return Deferred(partial(_steps, tuple(self._lines), "given"))

    @property
    def steps(self) -> Sequence[Step]:
        return Deferred(partial(_steps, tuple(self._lines), "step"))

    def given(self, name: str, symbol: str, value: float, dimension: Dimension, *, key: str = "") -> float:
        """Records an input, so that formulas can name it."""
        number = float(value)
        self._lines.append(("given", name, symbol, "", number, dimension, "", "", key))
        if key:
            self._file(key, number, dimension)
        return number

    def foresee(self, symbol: str, value: float, dimension: Dimension) -> None:
        """Lets a formula that is solved by iteration name its own result, or one that is worked out further on."""
        self._lines.append(("foreseen", "", symbol, "", float(value), dimension, "", "", ""))

    def step(
        self,
        name: str,
        symbol: str,
        formula: str,
        value: Numbers,
        dimension: Dimension,
        source: str = "",
        *,
        key: str = "",
    ) -> float:
        """Records a line of working and returns its value. `key` also files it under the results."""
        number = float(value)
        self._lines.append(("step", name, symbol, formula, number, dimension, source, self.section, key))
        if key:
            self._file(key, number, dimension)
        return number

    def _file(self, key: str, number: float, dimension: Dimension) -> None:
        if math.isfinite(number):
            self.results[key] = round(number) if dimension == "count" else number
        else:
            self.results[key] = None

    def check(
        self,
        name: str,
        actual: Numbers,
        relation: Literal["≥", "≤"],
        limit: Numbers,
        dimension: Dimension,
        *,
        otherwise: Verdict = "fail",
        note: str = "",
    ) -> bool:
        """Records a comparison. `note` says what follows when it is not met."""
        actual, limit = float(actual), float(limit)
        met = bool(is_met(actual, relation, limit))
        verdict = "pass" if met else otherwise
        self.checks.append(Check(name, actual, relation, limit, dimension, verdict, "" if met else note))
        return met

    def hold(self, *limits: Limit) -> None:
        for name, actual, relation, limit, dimension, otherwise, note in limits:
            self.check(name, actual, relation, limit, dimension, otherwise=otherwise, note=note)

    def rule(self, name: str, verdict: Verdict, note: str) -> None:
        """Records a check that has no figure."""
        self.checks.append(Check(name, None, "", None, "number", verdict, note))

    def finish(self, kind: str, title: str, outline: Outline) -> Analysis:
        return Analysis(
            kind,
            title,
            self.givens,
            self.steps,
            tuple(self.checks),
            self.results,
            tuple(dict.fromkeys(self.warnings)),
            tuple(dict.fromkeys(self.assumptions)),
            Deferred(partial(_details, tuple(self.details))),
            outline,
        )
