"""What idlers do to a belt: their least size, and the rating that they cost."""

from collections.abc import Sequence
from functools import cache

from drives.analysis import Assumption
from drives.catalog import table
from drives.errors import SpecError
from drives.idlers import Idler
from drives.outline import Loop
from drives.route import Route, Wheel
from drives.worksheet import Worksheet

_BACK_IDLER = 1.35  # times the small pulley
_FLAT_INSIDE_TEETH = 40
_STEP_PAST_TABLE = 0.05


def belt_wheels(pulleys: Loop, idlers: Sequence[Idler]) -> tuple[Wheel, ...]:
    """The driven pulley is still to be placed."""
    wheels = [
        Wheel("the driver", 0j, pulleys.driver_diameter, teeth=pulleys.driver_teeth),
        Wheel("the driven wheel", 0j, pulleys.driven_diameter, teeth=pulleys.driven_teeth),
    ]
    for number, idler in enumerate(idlers, 1):
        diameter = idler.diameter
        if diameter is None:
            if not (idler.teeth and pulleys.driver_teeth) or idler.on_back:
                problem = f"idler {number} runs on a side of the belt that has no teeth; give its diameter"
                raise SpecError({"idlers": problem})
            diameter = pulleys.driver_diameter * idler.teeth / pulleys.driver_teeth
        wheels.append(
            Wheel(f"idler {number}", complex(idler.x, idler.y), diameter, idler.on_back, idler.teeth)
        )
    return tuple(wheels)


def check_idlers(sheet: Worksheet, route: Route) -> None:
    driver, small = route.wheels[0], min(wheel.diameter for wheel in route.wheels[:2])
    for wheel in route.idlers:
        least, note = small, "It bends the belt more than the small pulley, which the rating is for"
        if wheel.on_back:
            least = _BACK_IDLER * small
            note = f"Optibelt asks {_BACK_IDLER} times the small pulley of an idler on a V-belt's back"
        elif driver.teeth and not wheel.teeth:
            least = max(small, _FLAT_INSIDE_TEETH * driver.diameter / driver.teeth)
            note = (
                f"A flat idler on the teeth should be as large as a pulley of {_FLAT_INSIDE_TEETH} (SDP/SI)"
            )
        sheet.check(
            f"Size of {wheel.name}", wheel.diameter, "≥", least, "length", otherwise="warn", note=note
        )


@cache
def idler_factor(count: int) -> float:
    """What multiplies a V-belt's rating: Optibelt's c4. Past the table, its last step is repeated.

    >>> idler_factor(0), idler_factor(2)
    (1.0, 0.86)
    """
    factors = [float(row["c4"]) for row in table("v-idler-factor")]
    return factors[min(count, len(factors) - 1)] - _STEP_PAST_TABLE * max(0, count + 1 - len(factors))


def record_idler_factor(sheet: Worksheet, count: int) -> str:
    """Returns what to put before the formula of the rating."""
    if not count:
        return ""
    sheet.step(
        "Idler factor", "K_i", "", idler_factor(count), "number", "Optibelt Table 58", key="idler_factor"
    )
    is_tabled = count < len(table("v-idler-factor"))
    sheet.assumptions.append(
        Assumption("second-hand", "The idler factor")
        if is_tabled
        else Assumption("estimated", "The idler factor, past its table")
    )
    return "{K_i} × "


def note_no_derating(sheet: Worksheet) -> None:
    text = "No derating for idlers is published for this belt, so the rating and any life leave out their bending"
    sheet.assumptions.append(Assumption("estimated", text, weakens_life=True))
