"""A line shaft: its elevation, its torque and bending moment, and the pulls seen from its end."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from drives.drawing.canvas import (
    ACCENT,
    CENTER_LINE,
    INK,
    LINE,
    METAL,
    MUTED,
    TINT,
    WIDTH,
    Canvas,
    shortened,
    text_width,
    within_sheet,
)
from drives.figures import System, show
from drives.line_shaft.stations import Pulley, ShaftAnalysis

_MARGIN = 40
Place = Callable[[float], float]  # from a position on the shaft to x on the drawing


def draw_shaft(shaft: ShaftAnalysis, system: System = "si") -> str:
    """Draws as much as is known. The analysis's warnings say what is missing."""
    canvas, y = Canvas(), 0.0
    placed = {
        pulley.number: pulley.station.position
        for pulley in shaft.pulleys
        if pulley.station.position is not None
    }
    if placed:
        positions = sorted({*placed.values(), *shaft.bearings})
        first, length = positions[0], positions[-1] - positions[0]

        def place(position: float) -> float:
            return _MARGIN + (WIDTH - 2 * _MARGIN) * ((position - first) / length if length else 0.5)

        y = _elevation(canvas, shaft, placed, place, system)
        if shaft.torques:
            y = _torque(canvas, shaft, place, y, system)
        if shaft.reactions:
            y = _moment(canvas, shaft, positions, place, y, system)
    y = _end_view(canvas, shaft.pulleys, y, system)
    tags = ", ".join(pulley.station.tag for pulley in shaft.pulleys)
    return canvas.svg(f"Line shaft with {tags or 'no drives'}", y)


def _spread(wanted: Sequence[float], labels: Sequence[str]) -> list[float] | None:
    """Centers near those wanted at which the labels keep their order and do not touch, if they fit."""
    halves = [text_width(label) / 2 + 4 for label in labels]
    if 2 * sum(halves) > WIDTH:
        return None
    centers, edge = [], 0.0
    for x, half in zip(wanted, halves, strict=True):
        centers.append(max(x, edge + half))
        edge = centers[-1] + half
    edge = WIDTH
    for index in reversed(range(len(centers))):
        centers[index] = min(centers[index], edge - halves[index])
        edge = centers[index] - halves[index]
    return centers


def _elevation(
    canvas: Canvas, shaft: ShaftAnalysis, placed: dict[int, float], place: Place, system: System
) -> float:
    axis = 82
    pulleys = [pulley for pulley in shaft.pulleys if pulley.number in placed]
    xs = [place(placed[pulley.number]) for pulley in pulleys]
    canvas.box(complex(WIDTH / 2, axis), WIDTH - 2 * _MARGIN + 44, 7, fill=LINE)
    canvas.line(complex(8, axis), complex(WIDTH - 8, axis), width=0.5, dashes=CENTER_LINE)
    largest = max(pulley.station.diameter for pulley in pulleys)
    heights = [max(14, 84 * pulley.station.diameter / largest) for pulley in pulleys]
    for pulley, x, height in zip(pulleys, xs, heights, strict=True):
        is_input = pulley.station.role == "input"
        canvas.box(complex(x, axis), 12, height, ACCENT, ACCENT if is_input else TINT)
    for labels in ([pulley.station.tag for pulley in pulleys], [str(pulley.number) for pulley in pulleys]):
        if centers := _spread(xs, labels):
            for label, center, x, height in zip(labels, centers, xs, heights, strict=True):
                canvas.text(complex(center, 14), label)
                canvas.line(complex(center, 19), complex(x, 36), complex(x, axis - height / 2))
            break
    for x in map(place, shaft.bearings):
        canvas.polygon((complex(x, axis + 4), complex(x + 10, axis + 24), complex(x - 10, axis + 24)))
        canvas.line(complex(x - 15, axis + 24), complex(x + 15, axis + 24), color=INK, width=2)
    y = axis + 44.0
    if shaft.reactions:
        labels = [
            f"Bearing {name}: {show(abs(load.force), 'force', system)}"
            for name, load in zip("AB", shaft.reactions, strict=True)
        ]
        y += 16
        for label, center in zip(labels, _spread([*map(place, shaft.bearings)], labels) or (), strict=False):
            canvas.text(complex(center, y), label)
    return _distances(canvas, sorted({*placed.values(), *shaft.bearings}), place, y + 18, system)


def _distances(canvas: Canvas, positions: Sequence[float], place: Place, y: float, system: System) -> float:
    """A chain of dimensions. A figure with no room of its own is left to the table of givens."""
    for position in positions:
        canvas.line(complex(place(position), y - 9), complex(place(position), y + 5))
    for start, end in pairwise(positions):
        left, right = complex(place(start), y), complex(place(end), y)
        room, label = abs(right - left), show(end - start, "length", system)
        if room >= 20:
            canvas.extent(left, right)
        else:
            canvas.line(left, right)
        bare = label.partition("\N{NO-BREAK SPACE}")[0]
        if fitting := [text for text in (label, bare) if text_width(text) <= room]:
            canvas.text((left + right) / 2 + 18j, fitting[0], color=MUTED)
    return y + 28


def _heading(canvas: Canvas, y: float, title: str, note: str = "") -> None:
    canvas.line(complex(2, y), complex(WIDTH - 2, y), color=LINE, width=1)
    canvas.text(complex(2, y + 20), title, "start", bold=True)
    canvas.text(complex(WIDTH - 2, y + 20), note, "end", MUTED)


def _diagram(canvas: Canvas, points: Sequence[tuple[float, float]], y: float) -> list[complex]:
    """Plots (x, value) under a heading at `y`, and returns where each point fell."""
    base, peak = y + 104, max(value for _, value in points) or 1
    curve = [complex(x, base - 56 * value / peak) for x, value in points]
    canvas.polygon((complex(curve[0].real, base), *curve, complex(curve[-1].real, base)), ACCENT, TINT, 1.4)
    canvas.line(complex(_MARGIN - 22, base), complex(WIDTH - _MARGIN + 22, base), color=INK, width=1)
    return curve


def _torque(canvas: Canvas, shaft: ShaftAnalysis, place: Place, y: float, system: System) -> float:
    peak = max(span.torque for span in shaft.torques)
    _heading(canvas, y, "Torque", f"at most {show(peak, 'torque', system)}")
    points = [(place(position), span.torque) for span in shaft.torques for position in (span.start, span.end)]
    curve = _diagram(canvas, points, y)
    for span, left, right in zip(shaft.torques, curve[::2], curve[1::2], strict=True):
        label = show(span.torque, "torque", system)
        if text_width(label) < abs(right - left):
            canvas.text((left + right) / 2 - 6j, label)
    return y + 118


def _moment(
    canvas: Canvas, shaft: ShaftAnalysis, positions: Sequence[float], place: Place, y: float, system: System
) -> float:
    _heading(canvas, y, "Bending moment", "resultant of both planes")
    # The resultant of two straight lines is a curve.
    between = (start + (end - start) * step / 24 for start, end in pairwise(positions) for step in range(24))
    points = [(place(position), shaft.moment_at(position) or 0) for position in (*between, positions[-1])]
    peak = max(moment for _, moment in points)
    top = min(_diagram(canvas, points, y), key=lambda point: point.imag)
    label = show(peak, "torque", system)
    canvas.circle(top, 2.5, ACCENT, ACCENT)
    canvas.text(complex(within_sheet(top.real, label), top.imag - 8), label)
    return y + 118


def _end_view(canvas: Canvas, pulleys: Sequence[Pulley], y: float, system: System) -> float:
    _heading(canvas, y, "Pulls, seen from the end", "0° level, 90° up")
    center = complex(100, y + 126)
    canvas.circle(center, 68, LINE, "none", 1)
    for reach in (72, 72j):
        canvas.line(center - reach, center + reach, width=0.5, dashes=CENTER_LINE)
    _pull_arrows(canvas, center, pulleys)
    canvas.circle(center, 6, INK, METAL)
    row = y + 48
    for pulley in pulleys:
        station = pulley.station
        role = " (input)" if station.role == "input" else ""
        direction = "no angle" if station.angle is None else f"at {round(math.degrees(station.angle)) % 360}°"
        canvas.text(complex(232, row), str(pulley.number), "end", ACCENT, bold=True)
        canvas.text(complex(240, row), shortened(station.tag, WIDTH - 242 - text_width(role)) + role, "start")
        figures = f"{show(pulley.power, 'power', system)}, {show(pulley.pull, 'force', system)} {direction}"
        canvas.text(complex(240, row + 17), figures, "start", MUTED)
        row += 40
    return max(y + 222, row - 14)


def _pull_arrows(canvas: Canvas, center: complex, pulleys: Sequence[Pulley]) -> None:
    pulls = [
        (pulley.station.angle % math.tau, pulley.number, pulley.pull)
        for pulley in pulleys
        if pulley.station.angle is not None and pulley.pull
    ]
    strongest = max((pull for _, _, pull in pulls), default=1)
    groups: list[tuple[complex, list[int]]] = []  # pulls that point nearly the same way share a label
    for angle, number, pull in sorted(pulls):
        heading = cmath.rect(1, -angle)
        canvas.arrow(center, center + heading * max(20, 68 * pull / strongest))
        canvas.line(center, center + heading * 72, color=ACCENT, width=0.4)
        near = next((numbers for other, numbers in groups if abs(other - heading) < 0.25), None)
        if near is None:
            groups.append((heading, [number]))
        else:
            near.append(number)
    for heading, numbers in groups:
        label = ",".join(map(str, sorted(numbers))) if len(numbers) <= 3 else f"{min(numbers)}…"
        at = center + heading * 84 + 5j
        canvas.text(complex(within_sheet(at.real, label), at.imag), label, color=ACCENT, bold=True)
