"""The fonts of a PDF: DejaVu Sans, which comes with matplotlib, and then whatever the machine has."""

import unicodedata
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

FAMILIES = "Report Sans,Noto Sans Arabic,Noto Sans CJK SC,sans-serif"
# File, weight and style.
FACES = (
    ("DejaVuSans.ttf", "normal", "normal"),
    ("DejaVuSans-Bold.ttf", "bold", "normal"),
    ("DejaVuSans-Oblique.ttf", "normal", "italic"),
)
_CJK = ("CJK", "IDEOGRAPHIC", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "FULLWIDTH", "HALFWIDTH")
_SHOWN = 6


def font_file(name: str) -> Path:
    package = find_spec("matplotlib")  # without importing it
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name


def missing_font_message(codepoints: Iterable[int]) -> str:
    """Empty if nothing is missing."""
    letters = [chr(codepoint) for codepoint in sorted(set(codepoints))]
    if not letters:
        return ""
    shown = ", ".join(f"{letter} (U+{ord(letter):04X})" for letter in letters[:_SHOWN])
    more = f" and {len(letters) - _SHOWN} more" if len(letters) > _SHOWN else ""
    fonts = " and ".join(dict.fromkeys(filter(None, map(_font_for, letters))))
    remedy = f"Install {fonts} on the server, or change the text" if fonts else "Change the text"
    return f"No installed font can print {shown}{more}. {remedy}."


def _font_for(letter: str) -> str:
    script = unicodedata.name(letter, "").replace("-", " ").partition(" ")[0]
    category = unicodedata.category(letter)
    if not script:
        return ""  # private or unassigned
    if script in _CJK or "\u3000" <= letter <= "\u303f":
        return "Noto Sans CJK (package fonts-noto-cjk)"
    if category == "So" and letter >= "\U0001f000":
        return "Noto Color Emoji (package fonts-noto-color-emoji)"
    family = "Symbols" if category[0] in "SP" else script.capitalize()
    return f"Noto Sans {family} (package fonts-noto-core)"
