"""A V-belt drive's inputs, and the reading of a belt's name."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from statistics import fmean
from typing import Any

from drives.belt.spec import RATED_POWER_HELP, PulleySpec
from drives.errors import SpecError
from drives.names import read_name, vbelts
from drives.names.wheels import Sheave
from drives.overrides import override
from drives.spec import LifeGoal, entry, life_goal_entry
from drives.units import INCH
from drives.vbelt.gb import Gb
from drives.vbelt.method import Method
from drives.vbelt.rma import Rma, RmaForE
from drives.vbelt.sections import Section, all_sections
from drives.vbelt.sheaves import groove_for
from drives.vbelt.shigley import Shigley
from drives.vbelt.unrated import Unrated
from drives.vbelt.wedge import Wedge

METHODS: dict[str, Method] = {method.key: method for method in (Shigley(), Rma(), Gb(), Wedge())}
_RMA_FOR_E = RmaForE()
_UNRATED = Unrated()


@dataclass(frozen=True)
class NamedVBelt:
    name: str
    section: Section
    named_length: float | None
    metric: bool
    ribs: int = 1  # of a band


def read_part(written: str) -> NamedVBelt:
    name = read_name(written, "v")
    if not name.kind:
        problem = (
            f"“{written}” is not a V-belt; write a section and a size, such as B112, 5V1000 or SPB4000. "
            f"The sections are {', '.join(all_sections())}"
        )
        raise SpecError({"part": problem})
    key, size = vbelts.split(name.part)
    section = all_sections()[key]
    if size is None:
        return NamedVBelt(name.part, section, None, False, name.band)
    metric = vbelts.is_metric(key, size)
    unit = 0.001 if metric else INCH / 10 if section.family in ("narrow", "light") else INCH
    return NamedVBelt(name.part, section, size * unit, metric, name.band)


def method_for(section: Section, key: str, on_makers_basis: bool = False) -> Method | None:
    """The method named, or else the section's usual one on that basis. None if it does not rate the section."""
    if not section.methods:
        return None if key else _UNRATED
    if not key:
        key = "rma" if on_makers_basis and section.methods[0] == "shigley" else section.methods[0]
    if (section.name, key) == ("E", "rma"):
        return _RMA_FOR_E
    return METHODS[key] if key in section.methods else None


def rated_life_entry() -> Any:
    return entry(
        "Rated life", "hours", default=None, minimum=100, maximum=1e6, advanced=True, makers_only=True,
        help="Makers' basis: of a belt loaded to its rating; 25,000 h unless set",
    )  # fmt: skip


@cache
def stock(method: str, section: str) -> dict[str, float]:
    """The stock belts of a section under a method, shortest first, and their pitch lengths."""
    return (method_for(all_sections()[section], method) or METHODS[method]).stock(all_sections()[section])


@dataclass(frozen=True, kw_only=True)
class VBeltSpec(PulleySpec):
    idlers_derate = True
    kind_key = "v"

    part: str = entry("Belt", help="Section and size, such as B112, 4L440, 3/5V1000 or SPB4000")
    center_distance: float | None = entry(
        "Center distance", "length", default=None, maximum=100, help="Needed only if the belt has no size"
    )
    length: float | None = entry(
        "Pitch length", "length", default=None, maximum=300, advanced=True, help="If the belt has no size"
    )
    count: int = entry("Belts", "count", default=1, maximum=100)
    layout: str = entry(
        "Layout", default="open", choices=("open", "v-flat"), help="V-flat: the large pulley has no grooves"
    )
    method: str = entry(
        "Rating method", default="", choices=tuple(METHODS), help="Unless chosen, it follows from the belt"
    )
    diameter_basis: str = entry(
        "Diameters are", default="pitch", choices=("pitch", "datum", "outside"), help="As marked or measured"
    )
    life_goal: LifeGoal | None = life_goal_entry("Passes, or hours; 15,000 h unless set", advanced=True)
    rated_life: float | None = rated_life_entry()
    rated_power: float | None = override("Rated power", "power", RATED_POWER_HELP)

    @cached_property
    def belt(self) -> NamedVBelt:
        return read_part(self.part)

    @cached_property
    def section(self) -> Section:
        return self.belt.section

    @property
    def has_life_model(self) -> bool:
        """A belt with no published rating has only the makers' law, from a rating that is entered."""
        return bool(self.section.methods) or (self.on_makers_basis and self.rated_power is not None)

    @property
    def v_flat(self) -> bool:
        return self.layout == "v-flat"

    @cached_property
    def to_pitch_line(self) -> float:
        """A belt's length goes with datum diameters. The textbooks pair it with pitch diameters, and so do we if
        both are given as such."""
        rma = groove_for(self.section, "RMA").to_pitch("datum")
        steps = [rma * (one.standard != "ISO") for one in self.wheels.values() if isinstance(one, Sheave)]
        if self.diameter_basis != "pitch" and len(steps) < 2:
            steps.append(groove_for(self.section, self.rated_by.groove_standard).to_pitch("datum"))
        return math.pi * fmean(steps or [0]) / (2 if self.v_flat else 1)

    @cached_property
    def rated_by(self) -> Method:
        if method := method_for(self.section, self.method, self.on_makers_basis):
            return method
        methods = " or ".join(self.section.methods) or "none"
        raise SpecError({"method": f"{self.method} does not rate {self.section.name} belts; use {methods}"})
