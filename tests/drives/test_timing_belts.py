"""Timing belts, beyond the published examples."""

import pytest

from drives import analyze
from drives.units import INCH
from tests.drives.belts import example, step_value, verdicts, warnings_of


def test_a_curvilinear_belt_takes_the_table_and_its_factors():
    # 9.67 kW at 36 teeth and 2850 rev/min, × 1.58 for 30 mm; the length factor is 1 up to 1200 mm, then 1.1
    assert analyze(example("timing-8m-tension")).results["rated_W"] == pytest.approx(9670 * 1.58)
    between = example("timing-8m-tension", driver_teeth=35, speed="1100 rpm", length="1280 mm")
    cells = (3.48 + 3.95 + 4.09 + 4.63) / 4
    assert analyze(between).results["rated_W"] == pytest.approx(1000 * cells * 1.58 * 1.1)


def test_few_teeth_in_mesh_cut_the_rating():
    spec = example("timing-h", driver_teeth=14, driven_teeth=96, center_distance="11 in")
    analysis = analyze(spec)  # 107° of wrap holds 4.2 teeth
    assert (analysis.results["teeth_in_mesh"], step_value(analysis, "K_z")) == (4, pytest.approx(0.6))
    assert verdicts(analysis)["Teeth in mesh"] == "warn"
    assert verdicts(analyze(spec | {"driver_teeth": 12}))["Small pulley's teeth"] == "fail"


@pytest.mark.parametrize(
    ("part", "name", "length"),
    [
        ("HTD 1200-8m-30", "1200-8M-30", 1.2),
        ("8M-1200-30", "1200-8M-30", 1.2),
        ("480H150", "480H150", 48 * INCH),
        ("210 XL 037", "210XL037", 21 * INCH),
        ("367L100", "368L100", 36.75 * INCH),
    ],
)
def test_a_whole_name_gives_the_length_and_the_width(part, name, length):
    analysis = analyze(example("timing-8m-tension", part=part, width="", length=""))
    assert (analysis.results["stock_name"], analysis.results["length_m"]) == (
        name,
        pytest.approx(length, rel=0.002),
    )
    assert not analysis.warnings


def test_a_length_that_is_not_whole_teeth_is_pointed_out():
    assert "has 100 and is 1,270 mm long" in warnings_of(analyze(example("timing-h")))


def test_a_belt_wider_than_the_table_gains_nothing():
    wide, widest = (analyze(example("timing-h", width=width)) for width in ("5 in", "3 in"))
    assert wide.results["rated_W"] == widest.results["rated_W"]
    assert "end at 76.2 mm" in warnings_of(wide)
