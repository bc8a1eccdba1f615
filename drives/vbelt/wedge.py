"""Wedge belts by fits to the ratings in Optibelt's technical manual."""

from functools import cache

import numpy as np

from drives.analysis import Assumption
from drives.belt.rating import Rated, ratio_band
from drives.geometry import Numbers, clip
from drives.units import DEGREE, INCH, RPM
from drives.vbelt.method import (
    Method,
    explain_adder,
    explain_power_curve,
    explain_sum,
    factor_by_length,
    factor_by_slope,
    power_curve,
)
from drives.vbelt.sections import Section, columns, rows_for
from drives.worksheet import Worksheet


def _rated_as(section: Section) -> str:
    return "SPZ" if section.name == "3V" else section.name


@cache
def _fit(section: Section) -> dict[str, float]:
    row = rows_for("v-wedge-rating", _rated_as(section))[0]
    return {name: float(cell) for name, cell in row.items() if name != "section"}


@cache
def _constants(section: Section) -> tuple[float, ...]:
    return tuple(_fit(section)[name] for name in ("C1", "C2", "C3", "C4"))


def _basic(section: Section, at: Rated) -> Numbers:
    return power_curve(_constants(section), at.diameter * 1000, at.speed / RPM / 1000) * 1000


def _adder(section: Section, at: Rated, ratio: Numbers) -> Numbers:
    starts, adders = columns("v-wedge-adder", "ratio_from", _rated_as(section))
    return adders[ratio_band(starts, ratio)] * at.speed / RPM  # kW per 1000 rev/min is W per rev/min


@cache
def _lengths(section: Section) -> tuple[np.ndarray, np.ndarray]:
    """The tabled lengths and their factors. Narrow belts come in half inches, tabled in mm."""
    millimeters, factors = columns("v-wedge-length-factor", "length_mm", "factor", section=section.plain)
    lengths = millimeters / 1000
    return np.round(2 * lengths / INCH) * INCH / 2 if section.family == "narrow" else lengths, factors


def stock_belts(section: Section) -> dict[str, float]:
    unit = INCH / 10 if section.family == "narrow" else 0.001
    return {f"{section.name}{length / unit:.0f}": length for length in _lengths(section)[0].tolist()}


def length_factor(section: Section, length: Numbers) -> Numbers:
    return factor_by_length(*_lengths(section), length)


class Wedge(Method):
    key = "wedge"
    label = "wedge (Optibelt)"
    source = "Fit to Optibelt's ratings"
    wrap_source = "Optibelt Table 16, c1"
    length_source = "Optibelt Tables 18 and 19, c3"
    mass_source = tension_source = "Optibelt technical manual"
    least_wrap = 73.7 * DEGREE
    groove_standard = "ISO"
    tension_constant = 2.02

    def stock(self, section: Section) -> dict[str, float]:
        return stock_belts(section)

    def smallest_sheave(self, section: Section) -> float:
        return _fit(section)["d_min"] / 1000

    def mass(self, section: Section) -> float:
        return _fit(section)["kg_m"]

    def centrifugal_mass(self, section: Section) -> float:
        return _fit(section)["k"]

    def nearest_rated(self, section: Section, diameter: Numbers, belt_speed: Numbers) -> Rated:
        fit = _fit(section)
        diameter = clip(diameter, fit["d_min"] / 1000, fit["d_max"] / 1000)
        per_rpm = RPM * diameter / 2
        return Rated(diameter, clip(belt_speed, fit["rpm_min"] * per_rpm, fit["rpm_max"] * per_rpm))

    def published_rating(self, section: Section, at: Rated, ratio: Numbers) -> Numbers:
        return np.maximum(_basic(section, at) + _adder(section, at, ratio), 0)

    def explain_rating(self, sheet: Worksheet, section: Section, at: Rated, ratio: float) -> None:
        x = at.diameter * at.speed / RPM
        explain_power_curve(sheet, _constants(section), x, _basic(section, at), ("mm", "kW"), self.source)
        explain_adder(sheet, _adder(section, at, ratio), at, self.source)
        explain_sum(sheet, self.published_rating(section, at, ratio))
        text = "The rating is a fit to one maker's tables, which are above ISO's; another make may carry less"
        sheet.assumptions.append(Assumption("second-hand", text))
        if _rated_as(section) != section.name:
            sheet.assumptions.append(
                Assumption("borrowed", f"{section.name} is rated as {_rated_as(section)}")
            )

    def wrap_factor(self, wrap: Numbers, v_flat: bool = False) -> Numbers:
        return factor_by_slope("v-wedge-wrap-factor", "factor", wrap)

    def length_factor(self, section: Section, length: Numbers) -> Numbers:
        return length_factor(section, length)
