"""The belt tables are smooth, so that a mistyped cell fails."""

import numpy as np
import pytest

from drives.belt.rating import Grid
from drives.catalog import table
from drives.units import FT_PER_MIN, INCH
from drives.vbelt.sections import sections
from drives.vbelt.spec import METHODS


def by_section(name):
    rows = table(name)
    return {
        s: [row for row in rows if row["section"] == s] for s in dict.fromkeys(r["section"] for r in rows)
    }


def column(rows, name):
    return np.array([float(row[name]) for row in rows if row[name]])


def cells(rows, size):
    grid = Grid(rows, size, (1, 1, 1))
    sizes, speeds = np.meshgrid(grid.sizes, grid.speeds, indexing="ij")
    filled = grid.cells > 0
    return sizes[filled], speeds[filled], grid.cells[filled]


def misfit(diameter, pace, power):
    """How far each cell is from the best curve of the form that all V-belt ratings take."""
    terms = np.column_stack([pace, pace / diameter, pace**3, pace * np.log(pace)])
    terms /= terms.max(axis=0)
    return np.abs(terms @ np.linalg.lstsq(terms, power)[0] - power)


@pytest.mark.parametrize("section", "ABCDE")
def test_shigley_ratings(section):
    diameter, speed, power = cells(by_section("v-shigley-rating")[section], "diameter")
    smooth = (diameter != 16) | (speed != 2000) | (section != "E")  # the one cell that the catalog notes
    assert misfit(diameter[smooth], speed[smooth], power[smooth]).max() < 0.01 + 0.005 * power.max()


def test_the_fit_catches_the_misprint_of_the_si_edition():
    diameter, speed, power = cells(by_section("v-shigley-rating")["C"], "diameter")
    power[(diameter == 10) & (speed == 4000)] = 7.16 / 0.7457
    assert misfit(diameter, speed, power).max() > 0.01 + 0.005 * power.max()


@pytest.mark.parametrize(
    ("section", "within"), [("Z", 0.05), ("A", 0.02), ("B", 0.04), ("C", 0.08), ("D", 0.9)]
)
def test_gb_ratings(section, within):
    diameter, rpm, power = cells(by_section("v-gb-rating")[section], "diameter")
    assert misfit(diameter, diameter * rpm, power).max() < within


@pytest.mark.parametrize("section", "ZABCD")
def test_gb_adders_rise_by_even_steps_and_with_speed(section):
    grid = Grid(by_section("v-gb-adder")[section], "ratio_from", (1, 1, 1))
    even = np.outer(np.arange(10) / 9, grid.speeds / grid.speeds[-1]) * grid.cells[-1, -1]
    assert (np.abs(grid.cells - even) <= 0.015 + 0.03 * even).all()


@pytest.mark.parametrize("profile", ["5m", "8m", "14m"])
def test_timing_ratings(profile):
    grid = Grid(table(f"timing-{profile}-rating"), "teeth", (1, 1, 1))
    assert (np.diff(grid.cells, axis=0) >= 0).all()
    # Each row is its neighbor times a factor that drifts slowly. The slowest cells have only two digits.
    drift = np.abs(np.diff(np.diff(np.log(grid.cells), axis=0), axis=1))
    assert drift[:, :3].max() < 0.16
    assert drift[:, 3:].max() < 0.06


@pytest.mark.parametrize(
    ("name", "length", "factor", "within"),
    [
        ("v-rma-lengths", "datum_in", "KL", 0.012),
        ("v-gb-length-factor", "length_mm", "factor", 0.016),
        ("v-wedge-length-factor", "length_mm", "factor", 0.012),
        ("v-shigley-length-factor", "inside_upto_in", "K2", 0.025),
    ],
)
def test_length_factors_follow_the_logarithm_of_length(name, length, factor, within):
    for section, rows in by_section(name).items():
        lengths = np.log(column(rows, length))
        factors = column(rows, factor)[: len(lengths)]
        assert (np.diff(lengths) > 0).all() and (np.diff(factors) >= 0).all(), section
        assert np.abs(np.polyval(np.polyfit(lengths, factors, 2), lengths) - factors).max() < within, section


def test_wrap_factors_follow_the_belting_equation():
    # Pull at a set tight side, against that at 180°, where the tension ratio is 5
    wraps = np.radians(np.linspace(120, 180, 25))
    for method in ("shigley", "rma", "gb"):
        assert METHODS[method].wrap_factor(wraps) == pytest.approx(
            1.25 * (1 - 5 ** (-wraps / np.pi)), abs=0.008
        )


@pytest.mark.parametrize(
    ("name", "heading", "direction", "largest_step"),
    [
        ("v-wrap-factor", "open", -1, 0.051),
        ("v-wedge-wrap-factor", "factor", -1, 0.021),
        ("v-rma-ratio-factor", "KSR", 1, 0.014),
        ("v-rma-narrow-adder", "5V", 1, 0.2),
        ("v-center-allowance", "take_up", 1, 40),
        ("v-matching", "limit_in", 1, 0.151),
        ("pulley-crown", "wide", 1, 0.5),
        *(("leather-speed-factor", f"{t}/64", -1, 0.06) for t in (11, 13, 18, 20, 23)),
    ],
)
def test_columns_run_one_way_by_small_steps(name, heading, direction, largest_step):
    steps = direction * np.diff(column(table(name), heading))
    assert steps.min() >= 0
    assert steps.max() <= largest_step


def test_adders_are_in_proportion_across_sections():
    for name in ("v-rma-narrow-adder", "v-wedge-adder"):
        adders = np.array([[float(cell) for cell in list(row.values())[1:]] for row in table(name)])
        shares = adders / adders[-1]
        assert np.ptp(shares, axis=1).max() < 0.01


def test_formula_constants_agree_with_the_belts_masses_and_each_other():
    speed = 3000 * FT_PER_MIN
    for name in "ABCD":
        section = sections()[name]
        diameter = 1.3 * section.durability.smallest_sheave
        shigley, rma, gb = (METHODS[m].basic_rating(section, diameter, speed, 1) for m in section.methods)
        assert shigley < gb < rma < 2.2 * shigley, name
        assert METHODS["gb"].mass(section) == pytest.approx(section.durability.mass, rel=0.04)
    for row in table("v-wedge-rating"):
        assert float(row["C3"]) / float(row["k"]) == pytest.approx(1.25e-7, rel=0.2), row["section"]


def test_flat_belt_and_pulley_tables():
    for row in table("flat-pulley-factor"):
        factors = [float(cell) for cell in list(row.values())[1:] if cell]
        assert factors == sorted(factors) and 0.5 <= factors[0] < factors[-1] <= 1
    stress = {"leather": (145, 176), "polyamide": (330, 1101), "urethane": (167, 169)}  # psi
    for row in table("flat-belts"):
        least, most = stress[row["material"]]
        assert (
            least < float(row["allowable"]) / float(row["thickness_in"]) / float(row["width_in"] or 1) < most
        )
    rows = table("round-belts")
    assert column(rows, "allowable_lbf") / column(rows, "diameter_in") ** 2 == pytest.approx(132.4, rel=0.005)
    rows = table("metal-min-pulley")
    assert column(rows, "min_pulley_in") / column(rows, "thickness_in") == pytest.approx(630, rel=0.06)


def test_the_two_life_curves_meet_at_a_billion_passes():
    for name in ("3V", "5V", "8V"):
        curves = sections()[name].durability.curve, sections()[name].durability.long_curve
        first, second = (strength / 1e9 ** (1 / exponent) for strength, exponent in curves)
        assert first == pytest.approx(second, rel=0.005)


def test_rma_datum_lengths_are_just_over_their_sizes():
    for name, rows in by_section("v-rma-lengths").items():
        over = column(rows, "datum_in") - column(rows, "size")
        assert over[column(rows, "size") <= 210] == pytest.approx(sections()[name].inside_to_pitch / INCH)
        assert len(set(over.round(1))) <= 2
