"""Evaluates a step's formula as it is printed, to show that the working gives the value.

Terms are physical quantities, so a formula needs no conversion factors. An empirical formula takes bare
numbers (`{d:in}`) and may end with the unit of its result: `(0.004 × {p:in}^3) hp`.
"""

import math
import re

import pytest

from drives.analysis import SYMBOL
from drives.units import parse_unit

_NAMES = {
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "asin", "exp", "log10", "pi")},
    "ln": math.log,
    "min": min,
    "max": max,
    "ceil": lambda number: math.ceil(number * (1 - 1e-9)),
    "floor": lambda number: math.floor(number * (1 + 1e-9)),
}
_SIGNS = str.maketrans({"×": "*", "−": "-", "^": "**", "√": "sqrt", "π": "pi"})
_RESULT_UNIT = re.compile(r"(.*[)}\d]) ([A-Za-z%°][A-Za-z/·²]*)")


def _coherent(dimension):
    return 3600 if dimension == "hours" else 1


def evaluate(step):
    def number(symbol):
        value, dimension = step.terms[symbol[1]]
        scale = 1 / parse_unit(symbol[2], dimension).factor if symbol[2] else _coherent(dimension)
        return f"({value * scale!r})"

    formula, scale = step.formula, 1 / _coherent(step.dimension)
    if with_unit := _RESULT_UNIT.fullmatch(formula):
        formula, scale = with_unit[1], parse_unit(with_unit[2], step.dimension).factor
    return eval(SYMBOL.sub(number, formula).translate(_SIGNS), {"__builtins__": {}}, _NAMES) * scale


def assert_formulas_hold(analysis):
    worked = [step for step in analysis.steps if step.formula]
    assert worked
    for step in worked:
        assert evaluate(step) == pytest.approx(step.value, rel=1e-6, abs=1e-9), f"{step.name}: {step.formula}"
