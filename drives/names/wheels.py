"""Sheave, sprocket and timing pulley numbers: 2BK65H, 3/SPB250, 1VP44, 60B17, 17T."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from drives.catalog import table
from drives.errors import InputError, SpecError
from drives.names import chains, timing
from drives.names.name import tidied, without
from drives.units import INCH

WHEELS = ("driver_diameter", "driven_diameter", "driver_teeth", "driven_teeth")
_WORDS = r"\b(SHEAVE|PULLEY|SPROCKET)\b"
# A bushing or a bore, which changes no diameter.
_HUB = (
    r"(?:[ -]?(?:H|JA|SH|SDS|SD|SK|SF|E|F|J|M|Q|R|P|B|QD|TB|TL))?"
    r"(?: ?[-X ] ?(?:(?:\d[ -])?\d\d?/\d\d?|\d\d ?MM|1)\"?)?"
)
_GROOVES = r"(?:(?P<grooves>[1-9]\d?) ?[-/X]? ?)??"
_LIGHT = re.compile(rf"{_GROOVES}(?P<series>AK|BK|V[PLM])[ -]?(?P<size>\d{{2,3}}){_HUB}")
_INCH = re.compile(rf"{_GROOVES}(?P<series>B5V|[358]VX?|T?[ABCD])[ -]?(?P<size>\d{{2,4}}|\d\d?\.\d\d?){_HUB}")
_METRIC = re.compile(
    rf"{_GROOVES}(?P<series>SP[ZABC])[ -]?(?P<size>\d{{2,4}})(?: ?[-/X] ?(?P<after>\d\d?))?(?:[ -](?:TB|TL)? ?\d{{4}})?"
)
_TEETH = re.compile(r"(\d{1,4}) ?-?(?:T|Z|TOOTH|TEETH)|[ZT] ?=? ?(\d{1,4})")
_SPROCKET = re.compile(
    r"(?P<strands>[DET])?H?(?P<chain>\d{2,4})(?:-(?P<rows>\d))?[ -]?(?P<hub>BTB|BTL|BS|SDS|SH|SK|SF|TB|JA|[ABCPQ])"
    rf"(?:-(?P<rows_after>[123])(?=[ -]))?[ -]?Z?(?P<teeth>\d{{1,3}})T?(?:SS|HT)?{_HUB}"
)
_PULLEY = re.compile(
    r"P?(?P<teeth>\d{1,3})(?:[ -]|(?=[A-Z]))(?P<profile>S?\d+M(?:GT)?|A?T\d+|[XLH]+)(?:[ -]?\d{2,3})?" + _HUB
)
_LETTER = re.compile("[A-Za-z]")
_LONGEST = 60
_A_IN_A_B_GROOVE = 0.4 * INCH  # less datum diameter, as in the BK series
_METRIC_SEATS = {"SPZ": "SPZ Z 3V", "SPA": "SPA A", "SPB": "SPB B 5V", "SPC": "SPC C"}


class Seat(NamedTuple):
    """Where one section of belt runs in a groove. The two diameters differ only on a variable-pitch sheave."""

    basis: str  # datum or outside
    least: float
    most: float


@dataclass(frozen=True)
class Sheave:
    number: str
    grooves: int | None
    diameter: float  # the one in its number, or else the outside one
    seats: Mapping[str, Seat]  # by the section without cogs
    standard: str = "RMA"
    is_confirmed: bool = True

    @property
    def is_variable(self) -> bool:
        return any(seat.least != seat.most for seat in self.seats.values())


@dataclass(frozen=True)
class Sprocket:
    """Or a timing pulley. `fits` holds the chain sizes or the belt profile that its number may stand for."""

    number: str
    teeth: int
    fits: tuple[str, ...] = ()
    strands: int | None = None


def _fixed(basis: str, diameter: float) -> Seat:
    return Seat(basis, diameter, diameter)


@lru_cache(maxsize=1024)
def read_sheave(written: str) -> Sheave | None:
    """None if it is no sheave's number."""
    text = without(_WORDS, tidied(written))
    if match := _LIGHT.fullmatch(text):
        return _listed(text, match["series"], match["size"], int(match["grooves"] or 1))
    if match := _METRIC.fullmatch(text):
        size, grooves = int(match["size"]) / 1000, int(match["grooves"] or match["after"] or 0) or None
        seats = dict.fromkeys(_METRIC_SEATS[match["series"]].split(), _fixed("datum", size))
        return Sheave(text, grooves, size, seats, "ISO")
    if (match := _INCH.fullmatch(text)) is None:
        return None
    series, grooves = match["series"].strip("TX"), int(match["grooves"] or 0) or None
    is_narrow = series in ("3V", "5V", "8V")
    size = float(match["size"]) * INCH / (1 if "." in match["size"] else 100 if is_narrow else 10)
    if is_narrow:
        return Sheave(text, grooves, size, {series: _fixed("outside", size)})
    seats = {series[0]: _fixed("datum", size)}
    if series[0] == "B":
        seats["A"] = _fixed("datum", size - _A_IN_A_B_GROOVE)
    if series == "B5V":
        seats["5V"] = _fixed("outside", size + 0.2 * INCH)
    return Sheave(text, grooves, size, seats, is_confirmed=series != "B5V")


def _listed(number: str, series: str, size: str, grooves: int) -> Sheave:
    name = ("VP" if series[0] == "V" else series) + size
    row = next((row for row in table("v-sheaves") if row["sheave"] == name), None)
    if row is None:
        raise InputError(f"sheave “{number}” is not in the catalog; check its number, or give its diameter")
    ranges = {section: row[section].split() for section in ("3L", "A", "B") if row[section]}
    seats = {
        name: Seat("datum", float(ends[0]) * INCH, float(ends[-1]) * INCH) for name, ends in ranges.items()
    }
    return Sheave(
        number, grooves, float(row["outside_in"]) * INCH, seats, is_confirmed=row["status"] != "unconfirmed"
    )


@lru_cache(maxsize=1024)
def read_sprocket(written: str) -> Sprocket | None:
    """None if it is no sprocket's or timing pulley's number."""
    text = without(_WORDS, tidied(written))
    if match := _TEETH.fullmatch(text):
        return Sprocket(text, int(match[1] or match[2]))
    if match := _SPROCKET.fullmatch(text):
        # The B of 40B17 is a hub, or else the ISO series.
        names = (match["chain"], match["chain"] + match["hub"])
        if fits := tuple(chains.numbers()[name] for name in names if name in chains.numbers()):
            rows = match["rows"] or match["rows_after"]
            strands = int(rows) if rows else {"D": 2, "E": 3, "T": 3}.get(match["strands"] or "")
            return Sprocket(text, int(match["teeth"]), fits, strands or (1 if fits[0] == names[0] else None))
    if (match := _PULLEY.fullmatch(text)) and match["profile"] in timing.pitches():
        return Sprocket(text, int(match["teeth"]), (match["profile"],))
    return None


def wheel_in(field: str, value: object) -> Sheave | Sprocket | None:
    """The wheel whose number a field holds, in place of a diameter or a count of teeth."""
    if (
        field not in WHEELS
        or not isinstance(value, str)
        or len(value) > _LONGEST
        or not _LETTER.search(value)
    ):
        return None
    return read_sheave(value) if field.endswith("diameter") else read_sprocket(value)


def check_fit(
    wheels: Mapping[str, Sheave | Sprocket], sizes: Collection[str], part: str, strands: int = 1
) -> None:
    """Refuses a sprocket or a pulley whose number is for none of these sizes, or for too few strands."""
    problems = {}
    for field, wheel in wheels.items():
        if not isinstance(wheel, Sprocket):
            continue
        if wheel.fits and not set(wheel.fits) & set(sizes):
            problems[field] = (
                f"{wheel.number} is cut for {wheel.fits[0]}, not for {part}; correct one of them"
            )
        elif wheel.strands and wheel.strands < strands:
            problems[field] = (
                f"{wheel.number} has too few rows of teeth for the {strands} strands of {part}; "
                "correct one of them, or give just the number of teeth"
            )
    if problems:
        raise SpecError(problems)
