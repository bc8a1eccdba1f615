"""Text as outlines of DejaVu Sans, so that it has the same width in every browser and in a PDF."""

from functools import cache, lru_cache
from html import escape
from typing import TYPE_CHECKING, NamedTuple

from inventory.ui.font_files import font_file

if TYPE_CHECKING:
    from matplotlib.ft2font import FT2Font

ASCENT = 0.76  # of the size; the rest of a line's height is below the baseline
_EM = 2048  # the font's own units
_COMMANDS = {1: ("M", 1), 2: ("L", 1), 3: ("Q", 2), 4: ("C", 3)}  # by matplotlib's code, with their points


class _Glyph(NamedTuple):
    outline: str
    advance: float


def _font() -> "FT2Font":
    """A new one each time, since threads cannot share one."""
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(font_file("DejaVuSans.ttf")))
    font.set_size(_EM, 72)
    return font


@cache
def _glyph(letter: str) -> _Glyph:
    from matplotlib.ft2font import LoadFlags

    font = _font()
    advance = font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 2**16
    points, codes = font.get_path()
    outline, left = [], 0
    for (x, y), code in zip(points, codes, strict=True):
        if code in _COMMANDS:  # a fill closes itself
            command, left = (" ", left) if left else _COMMANDS[code]
            outline.append(f"{command}{x:.0f} {-y:.0f}")
            left -= 1
    return _Glyph("".join(outline), advance)


@cache
def _kerning(pair: str) -> int:
    from matplotlib.ft2font import Kerning

    font = _font()
    left, right = (font.get_char_index(ord(letter)) for letter in pair)
    return int(font.get_kerning(left, right, Kerning.UNSCALED))


@lru_cache(maxsize=2000)
def _typeset(text: str) -> tuple[str, float]:
    """Its letters in their places, and its width in ems."""
    uses, x = [], 0.0
    for index, letter in enumerate(text):
        x += _kerning(text[index - 1 : index + 1]) if index else 0
        if _glyph(letter).outline:
            uses.append(f'<use href="#g{ord(letter)}" x="{x:.0f}"/>')
        x += _glyph(letter).advance
    return "".join(uses), x / _EM


def width_of(text: str, size: float) -> float:
    return size * _typeset(text)[1]


class Lettering:
    """The text of one picture. Each letter's outline is given once, in `definitions`."""

    def __init__(self) -> None:
        self._letters: set[str] = set()

    def write(
        self,
        text: str,
        x: float,
        y: float,
        size: float,
        color: str,
        *,
        anchor: float = 0,
        turned: bool = False,
    ) -> str:
        """The point is on the baseline, `anchor` of the way along. Turned text reads upward."""
        self._letters.update(text)
        back = anchor * width_of(text, size)
        place = (
            f"translate({x:.2f} {y + back:.2f}) rotate(-90)"
            if turned
            else f"translate({x - back:.2f} {y:.2f})"
        )
        return (
            f'<g aria-label="{escape(text)}" fill="{color}" transform="{place} scale({size / _EM:.7f})">'
            f"{_typeset(text)[0]}</g>"
        )

    def definitions(self) -> str:
        outlines = ((ord(letter), _glyph(letter).outline) for letter in sorted(self._letters))
        return "".join(f'<path id="g{code}" d="{outline}"/>' for code, outline in outlines if outline)
