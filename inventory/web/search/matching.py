"""Whether one word is in a text: in the database, or in a text at hand."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from django.db.models import CharField, Q, TextField
from django.db.models.lookups import IContains

_RUN = re.compile(r"\d+|[^\W\d_]+")


class _HasAscii(IContains):
    """`icontains` for a word in ASCII, by whose rules PostgreSQL folds case several times faster.

    Where it has `pg_trgm`, a drive's tag and name are indexed in this very form.
    """

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        text, text_values = compiler.compile(self.lhs)
        word, word_values = self.process_rhs(compiler, connection)
        return f'UPPER({text} COLLATE "C") LIKE UPPER({word} COLLATE "C")', [*text_values, *word_values]


for _field in (CharField, TextField):
    _field.register_lookup(_HasAscii, "has_ascii")


def any_of(tests: Iterable[Q]) -> Q:
    found = Q(pk__in=[])
    for test in tests:
        found |= test
    return found


def containing(word: str, *fields: str) -> Q:
    """Just as it is written, but in any case."""
    lookup = "has_ascii" if word.isascii() else "icontains"
    return any_of(Q(**{f"{field}__{lookup}": word}) for field in fields)


def in_text(word: str, *fields: str) -> Q:
    """“ahu1” finds AHU-1, and “pumps” a pump."""
    stem, pattern = _singular(word), _pattern(word)
    runs = _RUN.findall(stem)

    def in_field(field: str) -> Q:
        # A pattern also folds the case of every alphabet, where SQLite's LIKE folds only ASCII.
        fits = Q(**{f"{field}__iregex": pattern})
        if not stem.isascii():
            return fits
        if len(runs) < 2:
            return containing(stem, field)
        # It is slow, so it is tried only where the most telling run is.
        return containing(_most_telling(runs), field) & fits

    return any_of(map(in_field, fields))


def is_indexed(word: str) -> bool:
    """Whether an index of trigrams could serve `in_text`."""
    return word.isascii() and len(_most_telling(_RUN.findall(_singular(word)))) >= 3


def _most_telling(runs: list[str]) -> str:
    return max(runs, key=lambda run: (run.isdigit(), len(run)), default="")


def is_in(word: str, text: str) -> bool:
    return bool(re.search(_pattern(word), text, re.I))


def in_labels(word: str, field: str, labels: Mapping[str, str]) -> Q:
    """For a field that stores a key, and shows a label."""
    return any_of(Q(**{field: key}) for key in keys_named(word, labels))


def keys_named(word: str, labels: Mapping[str, str]) -> list[str]:
    """The word must begin one of the label's."""
    start = re.compile(rf"\b{re.escape(_singular(word))}", re.I)
    return [key for key, label in labels.items() if len(word) > 2 and start.search(label)]


def _singular(word: str) -> str:
    return word[:-1] if re.search(r"(?i)[a-z]{3}s$", word) else word


def _pattern(word: str) -> str:
    """Punctuation may come and go, except between two numbers: 1-2 is not 12."""
    word = _singular(word)
    runs = _RUN.findall(word)
    if len(runs) < 2:
        return re.escape(word)
    pattern = runs[0]
    for before, run in pairwise(runs):
        pattern += ("[^a-z0-9]+" if before.isdigit() and run.isdigit() else "[^a-z0-9]*") + run
    return f"{pattern}|{re.escape(word)}"
