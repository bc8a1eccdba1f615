"""The search for flat belts."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from drives.analysis import Analysis, Limit
from drives.belt import urethane
from drives.belt.search import STOCK, friction_candidates, pulley_layouts
from drives.flat import belts
from drives.flat.belts import FlatBelt
from drives.search.brief import CrossableBrief
from drives.search.candidates import ONE_BELT_MERITS, Candidates, Change, Changes, Search, wider
from drives.search.layouts import Layouts
from drives.search.stock import Series, sizes_above

if TYPE_CHECKING:
    from drives.flat import FlatSpec


def _candidates(brief: CrossableBrief) -> Iterator[Candidates]:
    for layouts, widths in pulley_layouts(brief, brief.layout == "crossed"):
        for belt in belts.flat_belts():
            yield _of_belt(belt, layouts, widths)


def _of_belt(belt: FlatBelt, layouts: Layouts, stock: Series) -> Candidates:
    widths = np.array([belt.width]) if belt.width else stock.sizes
    return friction_candidates(
        belt.part,
        layouts,
        stock,
        allowable=belts.allowable_tension(belt, widths, layouts.small, layouts.belt_speed),
        mass=belt.density * widths * belt.thickness,
        friction=belt.friction,
        width=widths,
        limits=_range_limits(belt, layouts),
        belt=lambda column: {"part": belt.part, "width": stock.written(widths[column])},
    )


def _range_limits(belt: FlatBelt, layouts: Layouts) -> list[Limit]:
    small, speed = layouts.small, layouts.belt_speed
    if belt.material == "urethane":
        return urethane.pulley_limits("flat", belt.thickness, small, speed, layouts.length)
    limits = [
        Limit("Small pulley", small, "≥", belts.smallest_pulley(belt), "length"),
        Limit("Pulley factors", small, "≥", belts.pulley_bands(belt)[0][0], "length", "warn"),
    ]
    if belt.material == "leather":
        limits.append(Limit("Speed factors", speed, "≤", belts.speed_curve(belt)[0][-1], "velocity", "warn"))
    return limits


def _changes(spec: "FlatSpec", analysis: Analysis) -> Changes:
    present = spec.belt
    cleared = dict.fromkeys(("thickness", "allowable_tension", "mass_per_length", "friction"))
    stronger = [
        Change(
            "A stronger belt",
            "A belt",
            {"part": belt.part, **cleared, **({"width": None} if belt.width else {})},
        )
        for belt in belts.flat_belts()
        if belt.material == present.material and belt.allowable > present.allowable
    ]
    widths = [] if present.width else sizes_above(spec.belt_width, "widths")
    return Changes([stronger, wider(widths)], (present.part, spec.belt_width * spec.count))


SEARCH = Search(CrossableBrief, _candidates, _changes, STOCK, ONE_BELT_MERITS)
