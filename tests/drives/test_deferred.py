import pickle

import numpy as np
import pytest

from drives import analyze
from drives.belt.rating import Grid
from drives.deferred import Deferred
from drives.kinds import in_service
from drives.worksheet import Worksheet

FAN = {
    "part": "Gates B112", "count": "3", "power": "10 hp", "speed": "1750 rpm",
    "driver_diameter": "7.4 in", "driven_diameter": "11 in",
}  # fmt: skip


def test_it_is_made_once_and_only_when_read():
    calls = []
    later = Deferred(lambda: calls.append(1) or iter("abc"))
    assert not calls
    assert (len(later), later[-1], later[:2], list(later)) == (3, "c", ("a", "b"), ["a", "b", "c"])
    assert later == Deferred(lambda: "abc") == pickle.loads(pickle.dumps(later)) == ("a", "b", "c")
    assert calls == [1]


def test_a_step_names_its_symbols_as_they_stood_then():
    sheet = Worksheet()
    sheet.given("Length", "L", 1, "length")
    sheet.foresee("C", 7, "length")
    sheet.step("Doubled", "L", "2 × {L} + 0 × {C}", 2, "length")
    sheet.step("Again", "M", "2 × {L}", 4, "length")
    terms = [{name: term.value for name, term in step.terms.items()} for step in sheet.steps]
    assert terms == [{"L": 1, "C": 7}, {"L": 2}]
    assert [step.symbol for step in sheet.givens] == ["L"]


def test_a_drive_in_service_has_the_whole_analysis_that_scripts_get_as_tuples():
    whole = analyze(FAN)
    assert {type(one) for one in (whole.givens, whole.steps, whole.details)} == {tuple}
    assert in_service(FAN).analysis == whole


@pytest.mark.parametrize("size", [0.5, 1.0, 1.3, 2.0, 3.9, 4.0, 9.0, float("nan")])
def test_a_table_gives_one_number_what_it_gives_an_array(size):
    rows = [{"d": d, "10": a, "30": b} for d, a, b in (("1", "1", "2"), ("2", "3", "7"), ("4", "8", ""))]
    grid = Grid(rows, "d", (1, 1, 1))
    for speed in (5.0, 10.0, 17.0, 30.0, 40.0):
        np.testing.assert_equal(grid.at(size, speed), grid.at(np.array([size]), np.array([speed]))[0])
    assert grid.top_speed(size) == grid.top_speed(np.array([size]))[0]
