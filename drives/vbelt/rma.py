"""Classical, cogged and narrow V-belts by the RMA's formulas, as given in Machinery's Handbook."""

from functools import cache

import numpy as np

from drives.analysis import Assumption
from drives.belt.rating import TOP_SPEED, Rated, ratio_band
from drives.geometry import Numbers, clip
from drives.units import DEGREE, HP, INCH, RPM
from drives.vbelt import wedge
from drives.vbelt.method import (
    Method,
    explain_adder,
    explain_power_curve,
    explain_sum,
    factor_by_length,
    factor_by_slope,
    power_curve,
)
from drives.vbelt.sections import Section, columns, rows_for, sections
from drives.vbelt.sheaves import groove_for
from drives.vbelt.shigley import Shigley
from drives.worksheet import Worksheet

# The formulas name no range. Their pull grows without bound as the speed falls, so it is held from here.
_SLOWEST = 100 * RPM


@cache
def _constants(section: str) -> tuple[float, ...]:
    return tuple(float(rows_for("v-rma-rating", section)[0][name]) for name in ("K1", "K2", "K3", "K4"))


def _ratio_factor(ratio: Numbers) -> Numbers:
    starts, factors = columns("v-rma-ratio-factor", "ratio_from", "KSR")
    return factors[ratio_band(starts, ratio)]


def _basic(section: Section, at: Rated) -> Numbers:
    return power_curve(_constants(section.name), at.diameter / INCH, at.speed / RPM / 1000) * HP


def _adder(section: Section, at: Rated, ratio: Numbers) -> Numbers:
    if section.family == "classical":
        per_thousand = _constants(section.name)[1] * (1 - 1 / _ratio_factor(ratio))
    else:
        starts, adders = columns("v-rma-narrow-adder", "ratio_from", section.name)
        per_thousand = adders[ratio_band(starts, ratio)]
    return per_thousand * at.speed / RPM / 1000 * HP


class Rma(Method):
    key = "rma"
    label = "RMA"
    source = "RMA formula, Machinery's Handbook"
    wrap_source = "RMA, Machinery's Handbook"
    length_source = "RMA, Machinery's Handbook; narrow belts from Optibelt's Table 19"
    mass_source = "Shigley Table 17-16, from Kc"
    tension_source = "RMA static tension"
    least_wrap = 82.8 * DEGREE
    rates_v_flat = True

    def stock(self, section: Section) -> dict[str, float]:
        if section.family == "narrow":
            return wedge.stock_belts(section)
        rows = rows_for("v-rma-lengths", section.plain)
        return {f"{section.name}{row['size']}": float(row["datum_in"]) * INCH for row in rows}

    def pitch_length(self, section: Section, named: float, metric: bool) -> float:
        if section.family == "narrow" or metric:
            return named + section.inside_to_pitch
        # Above size 210 the number is nearer the datum length than the inside length.
        sizes, lengths = columns("v-rma-lengths", "size", "datum_in", section=section.plain)
        row = min(int(np.searchsorted(sizes, named / INCH - 1e-6)), len(sizes) - 1)
        return named + float(lengths[row] - sizes[row]) * INCH

    def _smallest_datum(self, section: Section) -> float:
        return float(rows_for("v-rma-rating", section.name)[0]["min_sheave_in"]) * INCH

    def smallest_sheave(self, section: Section) -> float:
        return self._smallest_datum(section) + groove_for(section, self.groove_standard).to_pitch("datum")

    def mass(self, section: Section) -> float:
        return section.durability.mass

    def nearest_rated(self, section: Section, diameter: Numbers, belt_speed: Numbers) -> Rated:
        diameter = np.maximum(diameter, min(self._smallest_datum(section), self.smallest_sheave(section)))
        return Rated(diameter, clip(belt_speed, _SLOWEST * diameter / 2, TOP_SPEED))

    def published_rating(self, section: Section, at: Rated, ratio: Numbers) -> Numbers:
        return np.maximum(_basic(section, at) + _adder(section, at, ratio), 0)

    def explain_rating(self, sheet: Worksheet, section: Section, at: Rated, ratio: float) -> None:
        constants, x = _constants(section.name), at.diameter / INCH * at.speed / RPM / 1000
        explain_power_curve(sheet, constants, x, _basic(section, at), ("in", "hp"), self.source)
        adder = _adder(section, at, ratio)
        if section.family == "classical":
            sheet.step("Speed ratio factor", "K_SR", "", _ratio_factor(ratio), "number", self.wrap_source)
            formula = f"({constants[1]} × {{ω_r:rpm}} / 1000 × (1 − 1 / {{K_SR}})) hp"
            sheet.step("Added for the ratio", "ΔH", formula, adder, "power", self.source)
        else:
            explain_adder(sheet, adder, at, self.source)
            sheet.assumptions += [
                Assumption("second-hand", "The constants of the RMA formula for narrow belts"),
                Assumption("borrowed", "The length factor is Optibelt's for this section"),
            ]
            if section.name != "5V":
                text = "The power added for the speed ratio, which is scaled from the 5V section's"
                sheet.assumptions.append(Assumption("unconfirmed", text))
            if section.name != section.plain:
                sheet.assumptions.append(Assumption("unconfirmed", "The smallest sheave"))
        explain_sum(sheet, self.published_rating(section, at, ratio))

    def wrap_factor(self, wrap: Numbers, v_flat: bool = False) -> Numbers:
        return factor_by_slope("v-wrap-factor", "v-flat" if v_flat else "open", wrap)

    def length_factor(self, section: Section, length: Numbers) -> Numbers:
        if section.family == "narrow":
            return wedge.length_factor(section, length)
        lengths, factors = columns("v-rma-lengths", "datum_in", "KL", section=section.plain)
        return factor_by_length(lengths, factors, length / INCH)


class RmaForE(Rma):
    """Ours. Shigley's table rates an E belt below the RMA's D belt, so it is given the D belt's rating."""

    length_source = Shigley.length_source

    def stock(self, section: Section) -> dict[str, float]:
        return Shigley().stock(section)

    def pitch_length(self, section: Section, named: float, metric: bool) -> float:
        return named + section.inside_to_pitch

    def smallest_sheave(self, section: Section) -> float:
        return Shigley().smallest_sheave(section)

    def _smallest_datum(self, section: Section) -> float:
        return self.smallest_sheave(section)

    def published_rating(self, section: Section, at: Rated, ratio: Numbers) -> Numbers:
        return super().published_rating(sections()["D"], at, ratio)

    def explain_rating(self, sheet: Worksheet, section: Section, at: Rated, ratio: float) -> None:
        super().explain_rating(sheet, sections()["D"], at, ratio)
        text = (
            "Section E is rated as the lighter section D, so it can carry more; enter the maker's rated_power"
        )
        sheet.assumptions.append(Assumption("borrowed", text, weakens_life=True))

    def length_factor(self, section: Section, length: Numbers) -> Numbers:
        return Shigley().length_factor(section, length)
