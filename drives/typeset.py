"""Steps as HTML: the symbol, the formula, and the formula with its numbers put in.

A formula is a template. `{F_1}` names an earlier symbol and `{d:in}` its bare number in that unit; `_x` is a
subscript, and `^2` or `^(…)` a superscript. Everything returned is escaped.
"""

import math
import re
from collections.abc import Callable
from html import escape
from unicodedata import normalize

from drives.analysis import SYMBOL, Step
from drives.figures import UNKNOWN, System, in_units, significant, unit_of
from drives.units import parse_unit

# Two more than a result shows, so that differences and high powers still come out.
_DIGITS = 5
_SUBSCRIPT = re.compile(r"_((?:[^\W_]|,(?=[^\W_]))+)")
_SIMPLE_EXPONENT = re.compile(r"[-−]?(?:\d+(?:\.\d+)?|\{[^{}]+\}|[^\W\d_])")
_POWER_OF_TEN = re.compile("(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_UNIT_WORDS = {"in": "inches", "ft": "feet", "m": "meters", "h": "hours", "deg": "degrees"}

Term = Callable[[re.Match[str]], str]


def symbol_html(symbol: str) -> str:
    """
    >>> symbol_html("F_1a")
    '<i>F</i><sub>1a</sub>'
    """
    pieces = _SUBSCRIPT.split(symbol)
    return "".join(
        f"<sub>{escape(piece)}</sub>" if index % 2 else f"<i>{escape(piece)}</i>"
        for index, piece in enumerate(pieces)
        if piece
    )


def formula_html(step: Step) -> str:
    """The right-hand side in symbols, then the units that an empirical formula needs. Empty for a look-up."""
    html = _typeset(step.formula, 0, len(step.formula), lambda term: symbol_html(term[1]))
    units = dict.fromkeys(
        f"{symbol_html(symbol)} in {escape(_UNIT_WORDS.get(unit, unit))}"
        for symbol, unit in SYMBOL.findall(step.formula)
        if unit
    )
    return f"{html} <small>[{', '.join(units)}]</small>" if units else html


def substituted_html(step: Step, system: System = "si") -> str:
    """The right-hand side in numbers. Empty for a look-up."""
    return _typeset(step.formula, 0, len(step.formula), lambda term: _substitute(step, term, system))


def _typeset(formula: str, start: int, end: int, term: Term) -> str:
    pieces = []
    while start < end:
        if match := SYMBOL.match(formula, start, end):
            piece, start = term(match), match.end()
        elif match := _SUBSCRIPT.match(formula, start, end):
            piece, start = f"<sub>{escape(match[1])}</sub>", match.end()
        elif formula.startswith("^(", start) and (close := _closing(formula, start + 1, end)):
            piece, start = f"<sup>{_typeset(formula, start + 2, close, term)}</sup>", close + 1
        elif formula[start] == "^" and (match := _SIMPLE_EXPONENT.match(formula, start + 1, end)):
            piece, start = f"<sup>{_typeset(formula, *match.span(), term)}</sup>", match.end()
        else:
            piece, start = escape(formula[start]), start + 1
        pieces.append(piece)
    return "".join(pieces)


def _closing(formula: str, opening: int, end: int) -> int | None:
    depth = 0
    for index in range(opening, end):
        depth += (formula[index] == "(") - (formula[index] == ")")
        if depth == 0:
            return index
    return None


def _is_in_trig_function(formula: str, position: int) -> bool:
    calls = re.finditer(r"\b(?:sin|cos|tan)\(", formula[:position])
    return any((_closing(formula, call.end() - 1, len(formula)) or 0) > position for call in calls)


def _number_and_unit(step: Step, term: re.Match[str], system: System) -> tuple[float, str]:
    value, dimension = step.terms[term[1]]
    if term[2]:
        unit = parse_unit(term[2], dimension)
        return (value - unit.offset) / unit.factor, ""
    if dimension == "angle" and not _is_in_trig_function(step.formula, term.start()):
        return value, "rad"
    if dimension == "rotation" and step.dimension != "rotation":
        return value, "rad/s"
    return in_units(value, dimension, system), unit_of(dimension, system)


def _substitute(step: Step, term: re.Match[str], system: System) -> str:
    number, unit = _number_and_unit(step, term, system)
    if not math.isfinite(number):
        return "∞" if number > 0 else UNKNOWN
    digits = re.sub(r"(\.\d*[1-9])0+\b|\.0+\b", r"\1", significant(number, _DIGITS)).replace("-", "−")
    if ", " in step.formula:  # min(1,200, 3) would misread
        digits = digits.replace(",", "")
    text = digits + (unit if unit in ("", "°", "%") else f"\N{NO-BREAK SPACE}{unit}")
    before, after = step.formula[: term.start()].rstrip()[-1:], step.formula[term.end() :].lstrip()[:1]
    is_product = "×" in digits
    needs_brackets = (
        (after == "^" and (unit or is_product or number < 0))
        or (number < 0 and before not in ("", "(", ",", "^"))
        or (before == "/" and (is_product or "·" in unit))
        or ("/" in (before, after) and "/" in unit)
    )
    html = _POWER_OF_TEN.sub(lambda power: f"<sup>{normalize('NFKC', power[0])}</sup>", escape(text))
    return f"({html})" if needs_brackets else html
