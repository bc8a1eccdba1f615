"""Every published belt example gives its printed answers."""

import pytest

from drives import analyze
from drives.units import parse_quantity
from tests.drives.belts import EXAMPLES
from tests.drives.formulas import assert_formulas_hold

DIMENSIONS = {
    "_m_s": "velocity",
    "_rad": "angle",
    "_m": "length",
    "_N": "force",
    "_Nm": "torque",
    "_W": "power",
    "_Hz": "frequency",
    "_hours": "hours",
}


def in_si(key, printed):
    if not isinstance(printed, str):
        return printed
    return parse_quantity(printed, next(DIMENSIONS[end] for end in DIMENSIONS if key.endswith(end)))


@pytest.mark.parametrize("name", EXAMPLES)
def test_printed_answers(name):
    example = EXAMPLES[name]
    analysis = analyze(example["spec"])
    expected = {key: in_si(key, printed) for key, printed in example["expect"].items()}
    assert {key: analysis.results[key] for key in expected} == pytest.approx(
        expected, rel=example["tolerance"]
    )
    assert_formulas_hold(analysis)
