"""Works through a line shaft: speeds, power and torque, then the loads across it."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from drives.errors import InputError
from drives.figures import figure
from drives.line_shaft.bending import bend, resolve_pulls, support
from drives.line_shaft.stations import Pulley, ShaftAnalysis, Station, TorqueSpan
from drives.worksheet import Worksheet

_RESULTS = (
    "speed_rad_s", "power_W", "motor_power_W", "torque_Nm", "max_torque_Nm", "reaction_a_N", "reaction_b_N",
    "max_moment_Nm", "max_moment_at_m",
)  # fmt: skip


def analyze_shaft(stations: Sequence[Station], bearings: Sequence[float] = ()) -> ShaftAnalysis:
    """`bearings` are positions along the shaft. Raises `InputError` for a shaft that cannot exist."""
    _refuse_impossible(stations, bearings)
    in_order = sorted(stations, key=lambda station: (station.position is None, station.position or 0))
    numbered, supports = dict(enumerate(in_order, 1)), tuple(sorted(bearings))
    sheet = Worksheet()
    sheet.results |= dict.fromkeys(_RESULTS)
    speed = _shaft_speed(sheet, numbered)
    far_speeds = {number: _far_speed(sheet, number, station, speed) for number, station in numbered.items()}
    powers = _power_flow(sheet, numbered)
    sheet.section = "Torque"
    pulleys = tuple(
        Pulley(
            number,
            station,
            far_speeds[number],
            powers[number],
            _torque(sheet, number, station, powers[number], speed),
        )
        for number, station in numbered.items()
    )
    torques = _torque_along(sheet, pulleys)
    loads = resolve_pulls(sheet, pulleys)
    reactions = support(sheet, loads, supports) if speed is not None else {}
    if reactions:
        bend(sheet, loads | reactions, pulleys)
    return ShaftAnalysis(
        pulleys,
        supports,
        torques,
        tuple(loads.values()),
        tuple(reactions.values()),
        sheet.results,
        tuple(sheet.givens),
        tuple(sheet.steps),
        tuple(sheet.checks),
        tuple(sheet.warnings),
        tuple(sheet.assumptions),
    )


def _refuse_impossible(stations: Sequence[Station], bearings: Sequence[float]) -> None:
    for station in stations:
        if station.role not in ("input", "takeoff"):
            raise InputError(f"{station.tag}: the role must be input or takeoff, not “{station.role}”")
        if not (
            0 < station.speed < math.inf and 0 <= station.power < math.inf and 0 < station.efficiency <= 1
        ):
            raise InputError(
                f"{station.tag}: needs a speed above zero, a power, and an efficiency from 0 to 1"
            )
        if not all(
            math.isfinite(value or 0) for value in (station.position, station.angle, station.diameter)
        ):
            raise InputError(f"{station.tag}: the position and angle must be finite")
    inputs = [station.tag for station in stations if station.role == "input"]
    if len(inputs) > 1:
        raise InputError(
            f"a line shaft has one input, but {' and '.join(inputs)} are each given as its input"
        )
    if not all(map(math.isfinite, bearings)):
        raise InputError("a bearing's position must be finite")
    if any(second - first < 1e-6 for first, second in pairwise(sorted(bearings))):
        raise InputError("two bearings are at the same position")


def _ratio(sheet: Worksheet, number: int, station: Station) -> float:
    name = f"{station.tag}: driven over driver speed"
    return sheet.given(name, f"i_{number}", station.loop.speed_ratio, "number")


def _shaft_speed(sheet: Worksheet, stations: dict[int, Station]) -> float | None:
    sheet.section = "Speeds"
    for number, station in stations.items():
        if station.role == "input":
            sheet.given(f"{station.tag}: driver speed", f"n_{number}", station.speed, "rotation")
            speed = station.speed * _ratio(sheet, number, station)
            formula = f"{{n_{number}}} × {{i_{number}}}"
            return sheet.step(
                "Shaft speed", "n", formula, speed, "rotation", "Without creep", key="speed_rad_s"
            )
    sheet.warnings.append("The shaft has no input drive, so no speeds, torques or bearing loads are given")
    return None


def _far_speed(sheet: Worksheet, number: int, station: Station, speed: float | None) -> float | None:
    if station.role == "input":
        return station.speed
    if speed is None:
        return None
    # Creep and a rounded nameplate account for a percent or two.
    if abs(station.speed / speed - 1) > 0.03:
        sheet.warnings.append(
            f"{station.tag} is rated at {figure(station.speed, 'rotation')}, but the shaft turns at "
            f"{figure(speed, 'rotation')}; its rating and pull do not hold until its speed is corrected"
        )
    far_speed = speed * _ratio(sheet, number, station)
    return sheet.step(
        f"{station.tag}: driven speed", f"n_{number}", f"{{n}} × {{i_{number}}}", far_speed, "rotation"
    )


def _power_flow(sheet: Worksheet, stations: dict[int, Station]) -> dict[int, float]:
    sheet.section = "Power"
    drawn = {}
    for number, station in stations.items():
        sheet.given(f"{station.tag}: power", f"H_{number}", station.power, "power")
        sheet.given(f"{station.tag}: efficiency", f"η_{number}", station.efficiency, "number")
        if station.role == "takeoff":
            name, formula = f"{station.tag}: power drawn", f"{{H_{number}}} / {{η_{number}}}"
            drawn[number] = sheet.step(
                name, f"P_{number}", formula, station.power / station.efficiency, "power"
            )
    if not drawn:
        sheet.warnings.append("The shaft has no take-offs, so it carries no power")
    formula = " + ".join(f"{{P_{number}}}" for number in drawn)
    source = "With every take-off at nameplate power"
    total = sheet.step(
        "Power into the shaft", "P", formula, sum(drawn.values()), "power", source, key="power_W"
    )
    for number in stations.keys() - drawn.keys():
        _check_input(sheet, number, stations[number], total)
    return {number: drawn.get(number, total) for number in stations}


def _check_input(sheet: Worksheet, number: int, station: Station, total: float) -> None:
    name, formula = f"{station.tag}: power at its driver", f"{{P}} / {{η_{number}}}"
    needed = sheet.step(name, "P_in", formula, total / station.efficiency, "power", key="motor_power_W")
    note = "The take-offs cannot all run at full load together"
    sheet.check(
        f"{name}, against nameplate", needed, "≤", station.power, "power", otherwise="warn", note=note
    )
    factor = station.analysis.number("safety_factor")
    if factor is not None and total > 0:
        name = f"{station.tag}: factor of safety with every take-off at full load"
        note = "The input drive cannot carry them all"
        sheet.check(name, factor * station.power / needed, "≥", 1, "number", note=note)


def _torque(
    sheet: Worksheet, number: int, station: Station, power: float, speed: float | None
) -> float | None:
    if speed is None:
        return None
    symbol, key = ("P", "torque_Nm") if station.role == "input" else (f"P_{number}", "")
    return sheet.step(
        f"{station.tag}: torque", f"T_{number}", f"{{{symbol}}} / {{n}}", power / speed, "torque", key=key
    )


def _torque_along(sheet: Worksheet, pulleys: Sequence[Pulley]) -> tuple[TorqueSpan, ...]:
    positions = [pulley.station.position for pulley in pulleys if pulley.station.position is not None]
    if unplaced := [pulley.station.tag for pulley in pulleys if pulley.station.position is None]:
        sheet.warnings.append(
            f"No position is given for {', '.join(unplaced)}, so there is no torque along the shaft, "
            "bearing load or bending moment"
        )
        return ()
    if shared := [position for position, count in Counter(positions).items() if count > 1]:
        sheet.warnings.append(
            f"More than one pulley is at {figure(shared[0], 'length')}; check the positions"
        )
    feed = next((index for index, pulley in enumerate(pulleys) if pulley.station.role == "input"), None)
    if feed is None:
        return ()
    spans = []
    for index, (start, end) in enumerate(pairwise(positions)):
        if start == end:
            continue
        # A stretch of shaft carries the take-offs that lie beyond it, seen from the input.
        beyond = pulleys[: index + 1] if index < feed else pulleys[index + 1 :]
        left, right = pulleys[index : index + 2]
        torque = sheet.step(
            f"Torque between {left.station.tag} and {right.station.tag}", f"T_{left.number},{right.number}",
            " + ".join(f"{{T_{pulley.number}}}" for pulley in beyond),
            sum(pulley.torque or 0 for pulley in beyond), "torque",
        )  # fmt: skip
        spans.append(TorqueSpan(start, end, torque))
    sheet.results["max_torque_Nm"] = max((span.torque for span in spans), default=0.0)
    return tuple(spans)
