"""Making written text comparable."""

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_EDGES = " \t\r\n\x0b\x0c\x1a\x00\xa0\u2007\u2009\u202f\u3000" + _INVISIBLE
_SIGNS = str.maketrans("−–‐٫٬،º˚", "---.',°°", _INVISIBLE)


def trim(text: str) -> str:
    return text.strip(_EDGES)


def plain(text: str) -> str:
    """ASCII digits, signs and spaces in place of their typographic, Arabic and full-width forms."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub(r"(?=[¼-¾⅐-⅞])", " ", text.translate(_SIGNS)))
        text = re.sub(r"[^\D0-9]", lambda digit: str(int(digit[0])), text).replace("⁄", "/")
    return " ".join(trim(text).split())


def fold(text: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFD", plain(text).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """What is left of a name when case, accents, spacing and punctuation are ignored."""
    return re.sub(r"[\W_]+", "", fold(text))


def keys(words: str) -> frozenset[str]:
    return frozenset(map(key, words.split()))


def words_of(name: str) -> list[str]:
    """The words of "MotorSpeed_2"."""
    return re.findall(r"[^\W\d_]+|\d+", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)))
