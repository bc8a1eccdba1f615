import math

import pytest

from drives.analysis import Quantity, Step
from drives.typeset import formula_html, substituted_html, symbol_html
from drives.units import RPM

TERMS = {
    "F_1": Quantity(1234.567, "force"),
    "ΔF": Quantity(-20, "force"),
    "V": Quantity(5.08, "velocity"),
    "d": Quantity(0.1016, "length"),
    "θ": Quantity(math.pi, "angle"),
    "n": Quantity(600 * RPM, "rotation"),
    "N_p": Quantity(1.5e9, "number"),
    "b": Quantity(10.926, "number"),
}


def step(formula, dimension="force"):
    return Step("", "x", formula, 0, dimension, terms=TERMS)


def test_symbols():
    assert symbol_html("K_θ") == "<i>K</i><sub>θ</sub>"
    assert symbol_html("F_1,h") == "<i>F</i><sub>1,h</sub>"
    assert symbol_html("<b>") == "<i>&lt;b&gt;</i>"


@pytest.mark.parametrize(
    ("formula", "html"),
    [
        ("{F_1} − {ΔF}", "<i>F</i><sub>1</sub> − <i>ΔF</i>"),
        ("{V}^2.5 < 3", "<i>V</i><sup>2.5</sup> &lt; 3"),
        ("2^(−(1 + {b}^2)) × 3", "2<sup>−(1 + <i>b</i><sup>2</sup>)</sup> × 3"),
        ("2^{b}", "2<sup><i>b</i></sup>"),
        ("{d:in} / {d:in}", "<i>d</i> / <i>d</i> <small>[<i>d</i> in inches]</small>"),
        ("", ""),
    ],
)
def test_formulas(formula, html):
    assert formula_html(step(formula)) == html


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("{F_1} − {ΔF}", "1,234.6 N − (−20 N)"),
        ("{ΔF} + 1", "−20 N + 1"),
        ("{d}^2 × {b}^2", "(101.6 mm)<sup>2</sup> × 10.926<sup>2</sup>"),
        ("{d:in}^0.8", "4<sup>0.8</sup>"),
        ("exp({θ}) × sin({θ} / 2) × {θ}", "exp(3.1416 rad) × sin(180° / 2) × 3.1416 rad"),
        ("1 / {n}", "1 / (62.832 rad/s)"),
        ("1 / {N_p}", "1 / (1.5 × 10<sup>9</sup>)"),
        ("max({F_1}, {ΔF})", "max(1234.6 N, −20 N)"),
    ],
)
def test_numbers_put_in(formula, text):
    assert substituted_html(step(formula), "si").replace("\N{NO-BREAK SPACE}", " ") == text


def test_numbers_are_in_the_readers_units():
    assert substituted_html(step("{n} × {V}", "rotation"), "us").split() == [
        "600",
        "rpm",
        "×",
        "1,000",
        "ft/min",
    ]
