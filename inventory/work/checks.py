"""Checks on what is typed, made here so that pages and the API refuse alike."""

from decimal import Decimal

from drives.errors import SpecError

LONGEST_TEXT = 4000


def checked_text(name: str, text: str, *, required: bool = False, longest: int = LONGEST_TEXT) -> str:
    text = text.strip()
    if required and not text:
        raise SpecError({name: "is required"})
    if len(text) > longest:
        raise SpecError({name: f"is longer than {longest:,} characters"})
    if any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in text):
        raise SpecError({name: "holds a control character"})
    return text


def check_range(name: str, value: float | Decimal | None, least: int, most: int) -> None:
    if value is not None and not least <= float(value) <= most:
        raise SpecError({name: f"must be from {least:,} to {most:,}"})
