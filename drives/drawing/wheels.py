"""Pulleys and sprockets, seen along their shafts."""

import cmath
import math

from drives.drawing.canvas import CENTER_LINE, INK, Canvas

# Across one pitch: the share of the pitch, and the height above the pitch circle in pitches.
_TOOTH = ((-0.16, -0.26), (0.0, -0.32), (0.16, -0.26), (0.3, 0.0), (0.44, 0.27), (0.56, 0.27), (0.7, 0.0))


def draw_wheel(canvas: Canvas, center: complex, radius: float, teeth: int | None = None) -> None:
    """Teeth too fine to tell apart are left out."""
    pitch = 2 * radius * math.sin(math.pi / teeth) if teeth else 0
    if teeth and pitch >= 3:
        outline = (
            center + cmath.rect(radius + height * pitch, 2 * math.pi * (tooth + share) / teeth)
            for tooth in range(teeth)
            for share, height in _TOOTH
        )
        canvas.polygon(outline, width=0.9)
    else:
        canvas.circle(center, radius)
    if radius > 8:
        canvas.circle(center, min(radius / 4, 9), INK, "#ffffff", 1)


def draw_center_lines(canvas: Canvas, center: complex, radius: float) -> None:
    for reach in (radius + 8, (radius + 8) * 1j):
        canvas.line(center - reach, center + reach, width=0.5, dashes=CENTER_LINE)
