"""What is worked out only if someone reads it. Most ratings are for a verdict, which needs no working or words."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar, overload

Item = TypeVar("Item")


class Deferred(Sequence[Item]):
    """Stands for the tuple of what `make` gives."""

    __slots__ = ("_items",)

    def __init__(self, make: Callable[[], Iterable[Item]]) -> None:
        self._items: tuple[Item, ...] | Callable[[], Iterable[Item]] = make

    def _made(self) -> tuple[Item, ...]:
        if not isinstance(items := self._items, tuple):
            items = self._items = tuple(items())
        return items

    def __iter__(self) -> Iterator[Item]:
        return iter(self._made())

    def __len__(self) -> int:
        return len(self._made())

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        return self._made()[index]

    def __eq__(self, other: object) -> bool:
        return self._made() == other

    def __hash__(self) -> int:
        return hash(self._made())

    def __repr__(self) -> str:
        return repr(self._made())

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._made(),)
