"""Classical V-belts by Shigley's Mechanical Engineering Design, section 17-3."""

from functools import cache

import numpy as np

from drives import tensioning
from drives.belt.rating import Grid, Rated
from drives.geometry import Numbers, clip
from drives.units import DEGREE, FT_PER_MIN, HP, INCH
from drives.vbelt.method import Method, factor_by_slope
from drives.vbelt.sections import Section, columns, rows_for
from drives.worksheet import Worksheet


@cache
def _ratings(section: str) -> Grid:
    return Grid(rows_for("v-shigley-rating", section), "diameter", (INCH, FT_PER_MIN, HP))


class Shigley(Method):
    key = "shigley"
    label = "Shigley"
    source = "Shigley Table 17-12"
    wrap_source = "Shigley Table 17-13"
    length_source = "Shigley Table 17-14"
    mass_source = "Shigley Table 17-16, from Kc"
    tension_source = "Shigley Eqs. 17-23 to 17-25"
    least_wrap = 90 * DEGREE
    rates_v_flat = True
    largest_serves_larger = True
    shaft_load_is_running = True

    def stock(self, section: Section) -> dict[str, float]:
        sizes = rows_for("v-inside-lengths", section.name)[0]["inside_in"].split()
        return {f"{section.name}{size}": int(size) * INCH + section.inside_to_pitch for size in sizes}

    def smallest_sheave(self, section: Section) -> float:
        return section.durability.smallest_sheave

    def mass(self, section: Section) -> float:
        return section.durability.mass

    def nearest_rated(self, section: Section, diameter: Numbers, belt_speed: Numbers) -> Rated:
        grid = _ratings(section.name)
        diameter = clip(diameter, grid.sizes[0], grid.sizes[-1])
        return Rated(diameter, clip(belt_speed, grid.speeds[0], grid.top_speed(diameter)))

    def published_rating(self, section: Section, at: Rated, ratio: Numbers) -> Numbers:
        return _ratings(section.name).at(at.diameter, at.belt_speed)

    def explain_rating(self, sheet: Worksheet, section: Section, at: Rated, ratio: float) -> None:
        rating = self.published_rating(section, at, ratio)
        sheet.step("Published rating", "H_tab", "", rating, "power", self.source)

    def wrap_factor(self, wrap: Numbers, v_flat: bool = False) -> Numbers:
        if v_flat:
            return factor_by_slope("v-wrap-factor", "v-flat", wrap)
        degrees = np.maximum(wrap, self.least_wrap) / DEGREE
        return (0.143543 + 0.007468 * degrees - 0.000015052 * degrees**2) * np.minimum(
            wrap / self.least_wrap, 1
        )

    def wrap_formula(self, wrap: float, v_flat: bool) -> str:
        fitted = not v_flat and wrap >= self.least_wrap
        return "0.143543 + 0.007468 × {θ_d:deg} − 0.000015052 × {θ_d:deg}^2" if fitted else ""

    def length_factor(self, section: Section, length: Numbers) -> Numbers:
        ends, factors = columns("v-shigley-length-factor", "inside_upto_in", "K2", section=section.name)
        return factors[np.searchsorted(ends[:-1], (length - section.inside_to_pitch) / INCH - 1e-6)]

    def initial_tension(self, pull: Numbers, wrap_factor: Numbers, grip: Numbers) -> Numbers:
        return tensioning.least_initial_tension(pull, grip)

    @property
    def initial_formula(self) -> str:
        return "{ΔF} / 2 × ({E} + 1) / ({E} − 1)"
