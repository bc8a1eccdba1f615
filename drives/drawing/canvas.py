"""Lines, text and dimensions in SVG.

A point is a complex number x + yj, with y downward. There are no ids, markers or style sheets, so any
number of drawings can share a page, and browsers and WeasyPrint draw them alike.
"""

import cmath
import math
import unicodedata
from collections.abc import Iterable
from html import escape
from typing import Literal

INK, MUTED, LINE, ACCENT = "#1b2733", "#5b6b7b", "#d5dce3", "#0b5fa5"
METAL, TINT = "#f1f4f7", "#e2edf7"
# Text of this size is 10 px high on a drawing 340 px wide.
WIDTH, TEXT_SIZE = 480, 14
DASHED, CENTER_LINE = "5 4", "12 3 2 3"
_ARROW = 8

Anchor = Literal["start", "middle", "end"]


def xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def text_width(text: str) -> float:
    """A generous estimate, since the reader's font is unknown."""

    def ems(letter: str) -> float:
        if letter in "WMmw@%" or unicodedata.east_asian_width(letter) in "WF":
            return 1
        return 0.36 if letter in " \N{NO-BREAK SPACE}.,:-·il" else 0.74 if letter.isupper() else 0.64

    return TEXT_SIZE * sum(map(ems, text))


def shortened(text: str, width: float) -> str:
    """Cut in the middle, since tags often differ only at the end."""
    short, kept = text, min(len(text), 80)
    while text_width(short) > width and kept > 2:
        kept -= 1
        short = f"{text[: (kept + 1) // 2]}…{text[-(kept // 2) :]}"
    return short


def within_sheet(x: float, text: str) -> float:
    """Where to center a text so that it stays on the drawing."""
    half = text_width(text) / 2 + 2
    return min(max(x, half), WIDTH - half)


def _escaped(text: str) -> str:
    return escape("".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text))


class Canvas:
    def __init__(self) -> None:
        self._shapes: list[str] = []

    def path(
        self, route: str, color: str = INK, width: float = 1, fill: str = "none", dashes: str = ""
    ) -> None:
        dashing = f' stroke-dasharray="{dashes}"' if dashes else ""
        self._shapes.append(
            f'<path d="{route}" stroke="{color}" stroke-width="{width:.3g}" fill="{fill}"{dashing}/>'
        )

    def line(self, *points: complex, color: str = MUTED, width: float = 0.7, dashes: str = "") -> None:
        self.path("M" + " L".join(map(xy, points)), color, width, dashes=dashes)

    def polygon(
        self, points: Iterable[complex], color: str = INK, fill: str = METAL, width: float = 1.2
    ) -> None:
        self.path("M" + " L".join(map(xy, points)) + " Z", color, width, fill)

    def box(self, center: complex, width: float, height: float, color: str = INK, fill: str = METAL) -> None:
        corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        self.polygon((center + complex(x * width, y * height) / 2 for x, y in corners), color, fill)

    def circle(
        self, center: complex, radius: float, color: str = INK, fill: str = METAL, width: float = 1.2
    ) -> None:
        self._shapes.append(
            f'<circle cx="{center.real:.1f}" cy="{center.imag:.1f}" r="{radius:.2f}" stroke="{color}" '
            f'stroke-width="{width:.3g}" fill="{fill}"/>'
        )

    def text(
        self,
        at: complex,
        text: str,
        anchor: Anchor = "middle",
        color: str = INK,
        *,
        bold: bool = False,
        turned: bool = False,
    ) -> None:
        """`at` is on the baseline. Turned text reads from the right, as on a drawing."""
        options = ' font-weight="bold"' if bold else ""
        options += f' transform="rotate(-90 {at.real:.1f} {at.imag:.1f})"' if turned else ""
        self._shapes.append(
            f'<text x="{at.real:.1f}" y="{at.imag:.1f}" text-anchor="{anchor}" fill="{color}"{options}>'
            f"{_escaped(text)}</text>"
        )

    def arrowhead(self, tip: complex, heading: complex, color: str = MUTED, size: float = _ARROW) -> None:
        back = -heading / abs(heading) * size
        self.polygon((tip, tip + back * (1 + 0.28j), tip + back * (1 - 0.28j)), "none", color)

    def arrow(self, tail: complex, tip: complex, color: str = ACCENT) -> None:
        self.line(tail, tip - cmath.rect(8, cmath.phase(tip - tail)), color=color, width=2)
        self.arrowhead(tip, tip - tail, color, 12)

    def break_mark(self, center: complex, along: complex, reach: float) -> None:
        """Shows that a length running in the direction `along` is drawn shortened."""
        slant = along * reach * (0.25 - 1j)
        near, far = center - 3 * along, center + 3 * along
        self.polygon((near - slant, near + slant, far + slant, far - slant), "none", "#ffffff")
        for edge in (near, far):
            self.line(edge - slant, edge + slant, width=1)

    def extent(self, start: complex, end: complex, color: str = MUTED) -> None:
        """A dimension line. Its arrows go outside when there is no room between."""
        along = cmath.rect(1, cmath.phase(end - start))
        is_tight = abs(end - start) < 2.5 * _ARROW
        overshoot = 1.6 * _ARROW * along if is_tight else 0
        self.line(start - overshoot, end + overshoot, color=color)
        self.arrowhead(start, along if is_tight else -along, color)
        self.arrowhead(end, -along if is_tight else along, color)

    def level_dimension(self, left: complex, right: complex, y: float, label: str, color: str = INK) -> None:
        """Between two points, drawn at height `y`, with the label on the side away from them."""
        away = math.copysign(1, y - left.imag)
        for point in (left, right):
            self.line(point + 3j * away, complex(point.real, y + 5 * away))
        self.extent(complex(left.real, y), complex(right.real, y))
        middle = within_sheet((left.real + right.real) / 2, label)
        self.text(complex(middle, y + (18 if away > 0 else -8)), label, color=color)

    def upright_dimension(self, top: complex, bottom: complex, x: float, label: str) -> None:
        away = math.copysign(1, x - top.real)
        for point in (top, bottom):
            self.line(point + 3 * away, complex(x + 5 * away, point.imag))
        self.extent(complex(x, top.imag), complex(x, bottom.imag))
        self.text(complex(x + (18 if away > 0 else -8), (top.imag + bottom.imag) / 2), label, turned=True)

    def svg(self, title: str, height: float) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {math.ceil(height)}" role="img" '
            f'font-family="sans-serif" font-size="{TEXT_SIZE}" stroke-linejoin="round" direction="ltr">'
            f"<title>{_escaped(title)}</title>{''.join(self._shapes)}</svg>"
        )
