"""A mistyped cell breaks a table's trend."""

from itertools import pairwise

import numpy as np
import pytest

from drives import analyze
from drives.catalog import table
from drives.units import HP
from tests.drives.test_chain import chain

# Shigley's Table 17-20: horsepower on 17 teeth, and the type of lubrication (G for C'), while it is rated.
SPEEDS = (50, 100, 200, 400, 600, 800, 1000, 1400, 1800, 2000, 3000)
RATINGS = {
    "25": "0.05A 0.09A 0.16A 0.30A 0.44A 0.56A 0.68A 0.93A 1.16B 1.27B 1.84B",
    "35": "0.16A 0.29A 0.54A 1.01A 1.46A 1.89B 2.31B 3.13B 3.93B 4.32B 5.64B",
    "40": "0.37A 0.69A 1.29A 2.40B 3.45B 4.48B 5.48B 7.41B 8.96B 7.72B 4.17B",
    "41": "0.20A 0.38A 0.71A 1.32B 1.90B 2.46B 3.01B 2.61B 1.79B 1.52B 0.83B",
    "50": "0.72A 1.34A 2.50A 4.67B 6.72B 8.71B 10.7B 14.4B 10.7B 9.23B 4.98C",
    "60": "1.24A 2.31A 4.30A 8.03B 11.6B 15.0B 18.3B 18.1B 12.4C 10.6C 5.76C",
    "80": "2.88A 5.38A 10.0B 18.7B 27.0B 35.0B 37.7B 22.7C 15.6C 13.3C 7.25G",
    "100": "5.52A 10.3B 19.2B 35.9B 51.7B 63.0C 45.0C 27.2C 18.7G 15.9G",
    "120": "9.33A 17.4B 32.5B 60.6B 87.3C 72.8C 52.1C 31.5C 21.6G",
    "140": "14.4B 26.9B 50.3B 93.8B 127C 82.4C 59.0C 35.6G",
    "160": "20.9B 39.1B 72.9B 136C 141C 91.7G 65.6G",
    "180": "28.9B 54.0B 101B 188C 155G 101G 72.1G",
    "200": "38.4B 71.6B 134B 249G 169G",
    "240": "61.8B 115B 215G 359G",
}


def column(name, heading, **where):
    return np.array(
        [float(row[heading]) for row in table(name) if where.items() <= row.items() and row[heading]]
    )


def within(values, low, high):
    return bool(len(values) and np.all((values >= low) & (values <= high)))


def rises(values):
    return within(np.diff(values), 0, np.inf)


@pytest.mark.parametrize("part", RATINGS)
def test_the_formulas_reproduce_the_rating_table(part):
    for speed, cell in zip(SPEEDS, RATINGS[part].split(), strict=False):
        results = analyze(chain(part, speed=f"{speed} rpm")).results
        assert results["capacity_W"] / HP == pytest.approx(float(cell[:-1]), rel=0.012, abs=0.01)
        assert results["lubrication"] == cell[-1].replace("G", "C'")


def test_ansi_chain_keeps_its_proportions():
    standard = column("chain-ansi", "chain") != 41
    number, pitch, width, tensile, weight, roller = (
        column("chain-ansi", heading)[standard]
        for heading in ("chain", "pitch_in", "width_in", "tensile_lbf", "weight_lbf_ft", "roller_in")
    )
    assert pitch == pytest.approx(number // 10 / 8)
    assert tensile == pytest.approx(12_500 * pitch**2, rel=0.008)
    assert within(weight / pitch**2, 1.4, 1.85)
    assert within(width / pitch, 0.5, 0.67) and within(roller / pitch, 0.52, 0.64)
    assert within(column("chain-ansi", "strand_spacing_in") / pitch, 1, 1.2)
    tops = [column("chain-ansi", f"{name}_to_rpm") for name in ("type_a", "type_b", "type_c", "rated")]
    assert all(rises(-top) for top in tops) and rises(np.transpose(tops))


def test_b_series_chain_keeps_its_proportions():
    pitch = column("chain-b-series", "pitch_mm")
    assert pitch[2:] == pytest.approx(
        [int(row["chain"][:2]) * 25.4 / 16 for row in table("chain-b-series")[2:]]
    )
    for heading, power, low, high in (
        ("roller_mm", 1, 0.57, 0.68),
        ("inner_width_mm", 1, 0.37, 0.7),
        ("pin_mm", 1, 0.28, 0.39),
        ("min_tensile_kN", 2, 0.078, 0.112),
        ("kg_m", 2, 0.003, 0.005),
    ):
        values = column("chain-b-series", heading)
        assert rises(values) and within(values / pitch**power, low, high), heading


def test_strands_and_stock_teeth():
    strands, factors = column("chain-strand-factor", "strands"), column("chain-strand-factor", "factor")
    assert within(np.diff(factors) / np.diff(strands), 0.59, 0.81)
    for row in table("chain-stock-teeth"):
        teeth = [int(count) for count in row["teeth"].replace("-", " ").split()]
        assert rises(teeth) and within(np.array(teeth), 4, 120)


@pytest.mark.parametrize("rope", ["6x19", "6x37"])
def test_fatigue_curves_fall_smoothly(rope):
    bends, ratios = (
        np.log(column("rope-fatigue", heading, rope=rope)) for heading in ("bends", "1000p_over_Su")
    )
    slopes = np.diff(ratios) / np.diff(bends)
    assert within(slopes, -0.7, -0.05) and within(np.diff(slopes), -0.15, 0.2)


def test_rope_strength_follows_weight_and_grade():
    for row in table("rope-strength"):
        assert 49 <= float(row["strength_kpsi"]) / float(row["k_weight"]) <= 82
    for better, worse in pairwise(table("rope-strength")):
        if better["rope"] == worse["rope"] and "plow" in worse["material"]:
            assert 0.85 <= float(worse["strength_kpsi"]) / float(better["strength_kpsi"]) <= 0.89
            assert worse["k_weight"] == better["k_weight"]
    assert within(column("rope-properties", "Am") / column("rope-properties", "w_lbf_ft"), 0.245, 0.26)
    assert within(column("rope-properties", "min_sheave") / column("rope-properties", "dw"), 370, 450)


def test_sheave_pressures_keep_their_ratios():
    wood = column("rope-sheave-pressure", "wood")
    for material, times in (
        ("cast iron", 2),
        ("cast steel", 3.6),
        ("chilled cast iron", 4.4),
        ("manganese steel", 10),
    ):
        assert column("rope-sheave-pressure", material) == pytest.approx(times * wood, rel=0.065)


def test_least_factors_rise_with_speed_and_fall_with_depth():
    assert within(column("rope-safety-factor", "min_factor"), 3, 12)
    assert rises(-column("rope-safety-factor", "min_factor", application="mine shaft"))
    for application in ("passenger elevator", "freight elevator", "powered dumbwaiter"):
        speeds, factors = (
            column("rope-safety-factor", heading, application=application)
            for heading in ("speed_ft_min", "min_factor")
        )
        assert rises(factors) and rises(-np.diff(factors) / np.diff(speeds))


@pytest.mark.parametrize("name", ["rope-iso4309-breaks", "rope-iso4309-breaks-rotation-resistant"])
def test_broken_wire_limits_grow_with_the_wires(name):
    wires = column(name, "n_upto")
    for heading in [heading for heading in table(name)[0] if heading.endswith("_6d")]:
        short, long = column(name, heading), column(name, heading.replace("_6d", "_30d"))
        assert rises(short) and rises(long) and within(long - 2 * short, -2, 2)
        assert within(long - wires * long[-1] / wires[-1], -1.5, 1.5)


def test_diameter_severities_are_a_percent_apart():
    steps = [column("rope-iso4309-diameter", f"sev{severity}") for severity in range(20, 101, 20)]
    assert within(np.diff(steps, axis=0), 1, 1)
