"""The one rule of every search: each word must be found somewhere in a row, in any order and any case.

A plant has far fewer areas and parts than drives, so a word is held against those once, and not for each drive.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache

from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Concat

from drives.kinds import all_kinds
from drives.names import AmbiguousName, read_name
from inventory.common.postgres import distinct_texts
from inventory.condition.models import Condition
from inventory.plant.fitted import Fitted, every_fitted, fitted_with
from inventory.plant.models import Area, Drive, Installation
from inventory.web.search.matching import any_of, in_text, is_in, is_indexed, keys_named

_MOST_WORDS, _MOST_LETTERS = 8, 200
_LONGEST_NAME = 4  # words


def printable(typed: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in typed[:_MOST_LETTERS]).strip()


class Words:
    def __init__(self, text: str) -> None:
        typed = printable(text).split()
        self.words = [word.strip(",;") or word for word in typed[:_MOST_WORDS]]

    def each(self, has_word: Callable[[str, set[str]], Q]) -> Q:
        """`has_word` is also given the parts whose names the word belongs to. Having one counts as having the word."""
        return Q(*map(has_word, self.words, self._parts_named))

    def of_drives(
        self, path: str = "", also: Callable[[str], Q] | None = None, among: QuerySet[Drive] | None = None
    ) -> Q:
        """For drives, or the rows that reach one by `path`. `also` looks in such a row's own fields.

        With many such rows, give the drives that they are `among`: one word is found sooner there than row by row.
        """

        def has_word(word: str, parts: set[str]) -> Q:
            areas = self._areas_having(word)
            in_area = Q(**{f"{path}area__in": areas}) if areas else Q()
            named = in_text(word, f"{path}tag", f"{path}name")
            if among is not None and len(self.words) == 1 and is_indexed(word):
                named = Q(**{f"{path}pk__in": among.filter(in_text(word, "tag", "name"))})
            return in_area | self.in_part(word, parts, path) | named | (also(word) if also else Q())

        return self.each(has_word)

    def in_part(self, word: str, parts: set[str], path: str = "") -> Q:
        items = [item for item in self._stock_items if is_in(word, item)]
        fitted, found = self._fitted_having(word, parts), any_of(())
        if fitted:  # else the drives need not be joined for it
            found |= Q(**{f"{path}current__in": fitted_with(fitted)})
        return found | Q(**{f"{path}pk__in": Condition.objects.filter(stock_item__in=items)})

    @property
    def by_tag(self) -> F | Concat:
        """To sort the drives that are found. A common part is met soonest by going down the index of tags.

        Text is not, since like names have like tags: the index is hidden then, so that the text's own is used.
        """
        for word, parts in zip(self.words, self._parts_named, strict=True):
            if is_indexed(word) and not (self._areas_having(word) or self._fitted_having(word, parts)):
                return Concat("tag_key", Value(""))
        return F("tag_key")

    def _areas_having(self, word: str) -> list[int]:
        return [pk for pk, name in self._areas if is_in(word, name)]

    def items_with_all(self) -> list[str]:
        return [item for item in self._stock_items if item and all(is_in(word, item) for word in self.words)]

    def fitted_with_any(self) -> QuerySet[Installation]:
        each = map(self._fitted_having, self.words, self._parts_named)
        return fitted_with({one for having in each for one in having})

    def _fitted_having(self, word: str, parts: set[str]) -> list[Fitted]:
        kinds = keys_named(word, {kind.key: kind.label for kind in all_kinds()})
        return [
            one
            for one in self._fitted
            if one.kind in kinds
            or is_in(word, one.part)
            or (parts and _part_named(one.part, one.kind) in parts)
        ]

    @cached_property
    def _parts_named(self) -> list[set[str]]:
        """For each word, the parts that it names, alone or with its neighbors."""
        named: list[set[str]] = [set() for _ in self.words]
        for start in range(len(self.words)):
            for end in range(start + 1, min(start + _LONGEST_NAME, len(self.words)) + 1):
                if part := _part_named(" ".join(self.words[start:end])):
                    for one in named[start:end]:
                        one.add(part)
        return named

    @cached_property
    def _areas(self) -> list[tuple[int, str]]:
        return list(Area.objects.values_list("pk", "name"))

    @cached_property
    def _fitted(self) -> list[Fitted]:
        return every_fitted()

    @cached_property
    def _stock_items(self) -> list[str]:
        return distinct_texts(Condition.objects.all(), F("stock_item"))


@lru_cache(maxsize=10_000)
def _part_named(written: str, kind: str = "") -> str:
    try:
        name = read_name(written, kind)
    except AmbiguousName:
        return ""
    return name.part if name.kind else ""
