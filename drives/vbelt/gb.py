"""Classical V-belts by GB/T 13575.1."""

from functools import cache

import numpy as np

from drives.analysis import Assumption
from drives.belt.rating import Grid, Rated, ratio_band
from drives.geometry import Numbers, clip
from drives.units import DEGREE, RPM
from drives.vbelt.method import Method, explain_sum, factor_by_length
from drives.vbelt.sections import Section, columns, rows_for
from drives.worksheet import Worksheet

_STANDARD = "GB/T 13575.1"


@cache
def _ratings(section: str) -> Grid:
    return Grid(rows_for("v-gb-rating", section), "diameter", (0.001, RPM, 1000))


@cache
def _adders(section: str) -> Grid:
    return Grid(rows_for("v-gb-adder", section), "ratio_from", (1, RPM, 1000))


def _adder(section: Section, at: Rated, ratio: Numbers) -> Numbers:
    grid = _adders(section.plain)
    return grid.along(ratio_band(grid.sizes, ratio), at.speed)


class Gb(Method):
    key = "gb"
    label = source = wrap_source = length_source = mass_source = tension_source = _STANDARD
    least_wrap = 120 * DEGREE
    groove_standard = "ISO"

    def stock(self, section: Section) -> dict[str, float]:
        rows = rows_for("v-gb-length-factor", section.plain)
        return {f"{section.name}{row['length_mm']}": float(row["length_mm"]) / 1000 for row in rows}

    def pitch_length(self, section: Section, named: float, metric: bool) -> float:
        return named if metric else named + section.inside_to_pitch

    def smallest_sheave(self, section: Section) -> float:
        return float(_ratings(section.plain).sizes[0])

    def mass(self, section: Section) -> float:
        return float(rows_for("v-gb-mass", section.plain)[0]["kg_m"])

    def nearest_rated(self, section: Section, diameter: Numbers, belt_speed: Numbers) -> Rated:
        grid = _ratings(section.plain)
        diameter = clip(diameter, grid.sizes[0], grid.sizes[-1])
        slowest, fastest = grid.speeds[0] * diameter / 2, grid.top_speed(diameter) * diameter / 2
        return Rated(diameter, clip(belt_speed, slowest, fastest))

    def published_rating(self, section: Section, at: Rated, ratio: Numbers) -> Numbers:
        return _ratings(section.plain).at(at.diameter, at.speed) + _adder(section, at, ratio)

    def explain_rating(self, sheet: Worksheet, section: Section, at: Rated, ratio: float) -> None:
        basic = _ratings(section.plain).at(at.diameter, at.speed)
        sheet.step("Basic rating", "H_0", "", basic, "power", f"{_STANDARD}, P0")
        adders = _adders(section.plain)
        formula = adders.along_formula(int(ratio_band(adders.sizes, ratio)), float(at.speed))
        sheet.step(
            "Added for the ratio", "ΔH", formula, _adder(section, at, ratio), "power", f"{_STANDARD}, ΔP0"
        )
        explain_sum(sheet, self.published_rating(section, at, ratio))
        sheet.assumptions.append(
            Assumption("second-hand", f"The tables of {_STANDARD}, from a transcription")
        )
        if section.rating == "borrowed":
            text = f"{section.name} is rated as {section.plain}, and can carry more; enter the maker's rated_power"
            sheet.assumptions.append(Assumption("borrowed", text, weakens_life=True))

    def wrap_factor(self, wrap: Numbers, v_flat: bool = False) -> Numbers:
        degrees, factors = columns("v-gb-wrap-factor", "wrap_deg", "factor")
        return np.interp(wrap / DEGREE, degrees, factors) * np.minimum(wrap / self.least_wrap, 1)

    def length_factor(self, section: Section, length: Numbers) -> Numbers:
        lengths, factors = columns("v-gb-length-factor", "length_mm", "factor", section=section.plain)
        return factor_by_length(lengths, factors, length * 1000)
