"""Sheave grooves, and the room that a V-belt needs for fitting and take-up."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from drives.analysis import Assumption, Detail
from drives.belt.layout import Layout
from drives.catalog import table
from drives.figures import figure
from drives.geometry import Numbers
from drives.units import INCH
from drives.vbelt.sections import Section, columns, rows_for
from drives.worksheet import Worksheet


@dataclass(frozen=True)
class Groove:
    standard: str
    limits: tuple[float, ...]  # the datum diameters above which the angle and the width step up
    angles: tuple[str, ...]  # degrees
    widths: tuple[float, ...]
    depth: float
    spacing: float
    edge: float
    outside_less_datum: float
    outside_less_pitch: float
    confirmed: bool

    def to_pitch(self, basis: str) -> float:
        """What to add to a datum or an outside diameter to get the pitch diameter."""
        if basis == "pitch":
            return 0.0
        return (self.outside_less_datum if basis == "datum" else 0.0) - self.outside_less_pitch

    def face_width(self, grooves: Numbers) -> Numbers:
        return self.spacing * (grooves - 1) + 2 * self.edge


@cache
def groove_for(section: Section, standard: str) -> Groove:
    """The groove to that standard, or to the only one that covers the section."""
    row = max(rows_for("v-grooves", section.plain), key=lambda row: row["standard"] == standard)
    unit = INCH if row["unit"] == "in" else 0.001
    sizes = ("depth", "spacing", "edge", "outside_less_datum", "outside_less_pitch")
    depth, spacing, edge, less_datum, less_pitch = (float(row[name]) * unit for name in sizes)
    limits, widths = (
        tuple(float(size) * unit for size in row[name].split()) for name in ("limits", "widths")
    )
    angles, confirmed = tuple(row["angles"].split()), row["status"] == "confirmed"
    return Groove(
        row["standard"], limits, angles, widths, depth, spacing, edge, less_datum, less_pitch, confirmed
    )


def describe_sheaves(sheet: Worksheet, groove: Groove, layout: Layout, flat_wheel: str) -> None:
    """`flat_wheel` is "Driver" or "Driven" on a V-flat drive."""
    sheet.details.append(partial(_sheave_details, groove, layout, flat_wheel))
    if not groove.confirmed:
        text = "The groove's dimensions, and with them any change between pitch, datum and outside diameters"
        sheet.assumptions.append(Assumption("unconfirmed", text))


def _sheave_details(groove: Groove, layout: Layout, flat_wheel: str) -> list[Detail]:
    outline, lines = layout.outline, {}
    for name, pitch in (("Driver", outline.driver_diameter), ("Driven", outline.driven_diameter)):
        if name == flat_wheel:
            lines[f"{name} pulley"] = "Flat, without grooves or crown"
            continue
        datum, outside = pitch - groove.to_pitch("datum"), pitch - groove.to_pitch("outside")
        band = sum(datum > limit * (1 + 1e-9) for limit in groove.limits)
        where = "at the top" if groove.standard == "RMA" else "at the datum line"
        lines[f"{name} diameters"] = (
            f"{figure(pitch, 'length')} pitch, {figure(datum, 'length')} datum, "
            f"{figure(outside, 'length')} outside"
        )
        lines[f"{name} groove"] = (
            f"{groove.angles[band]}°, {figure(groove.widths[band], 'length')} wide {where}"
        )
    lines["Groove depth"] = f"At least {figure(groove.depth, 'length')} ({groove.standard} standard groove)"
    lines["Groove spacing"] = (
        f"{figure(groove.spacing, 'length')}, and {figure(groove.edge, 'length')} to the edge"
    )
    lines["Face width"] = figure(float(groove.face_width(outline.count)), "length")
    return [Detail("Sheaves", name, text) for name, text in lines.items()]


def _tabled_allowances(section: Section, length: float) -> tuple[float, float] | None:
    for row in table("v-center-allowance"):
        if length * 1000 <= float(row["length_upto_mm"]) + 1e-6:
            slack_off = row[section.fitting_like]
            return (float(slack_off) / 1000, float(row["take_up"]) / 1000) if slack_off else None
    return None


def record_allowances(sheet: Worksheet, section: Section, layout: Layout, by_length: bool) -> None:
    """The travel that the centers need. `by_length` takes GB's shares of the length over the table."""
    tabled = None if by_length else _tabled_allowances(section, layout.length)
    slack_off, take_up = tabled or (0.015 * layout.length, 0.03 * layout.length)
    source = "Optibelt Tables 21 and 23" if tabled else "GB/T 13575.1"
    sheet.step("Slack-off for fitting", "c_fit", "" if tabled else "0.015 × {L}", slack_off, "length", source)
    sheet.step("Take-up", "c_up", "" if tabled else "0.03 × {L}", take_up, "length", source)
    least, most = layout.center - slack_off, layout.center + take_up
    sheet.step("Minimum centers", "C_min", "{C} − {c_fit}", least, "length", key="center_min_m")
    sheet.step("Maximum centers", "C_max", "{C} + {c_up}", most, "length", key="center_max_m")
    sheet.details += [
        partial(_allowance, "Fitting", slack_off, "in", least),
        partial(_allowance, "Take-up", take_up, "out", most),
    ]


def _allowance(name: str, travel: float, way: str, to: float) -> list[Detail]:
    text = f"{figure(travel, 'length')} {way}, to {figure(to, 'length')}"
    return [Detail("Fitting", f"{name} allowance", text)]


def describe_matching(section: Section, length: float) -> list[Detail]:
    sizes, limits = columns("v-matching", "size_upto", "limit_in")
    row = np.searchsorted(sizes[:-1], (length - section.inside_to_pitch) / INCH - 1e-6)
    text = f"The belts of a set may differ in length by {figure(limits[row] * INCH, 'length')}"
    source = "RMA" if section.family == "classical" else "the RMA's limit for classical belts"
    return [Detail("Fitting", "Matching limit", f"{text} ({source})")]
