"""What is raised when a file could mean two things, and the wording that messages share."""

from collections.abc import Iterable
from typing import Any

from drives.errors import InputError


class Question(InputError):
    """An ambiguity that the user can settle.

    `option` names the ReadOptions field that does so, or is "unit:CHANNEL" or "column:CHANNEL".
    `choices` holds (value, label) pairs, and may be empty where the answer is free text.
    """

    def __init__(self, message: str, option: str, choices: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.choices = list(choices)

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, (str(self), self.option, self.choices)


def as_choices(values: Iterable[str]) -> list[tuple[str, str]]:
    return [(value, value) for value in values]


def quoted(text: str) -> str:
    """A cell or name, made short and printable for a message."""
    shown = "".join(char if char.isprintable() else " " for char in text[:80])
    return f"“{shown}…”" if len(text) > 80 else f"“{shown}”"


def listed(texts: Iterable[str], most: int = 12) -> str:
    names = list(texts)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
