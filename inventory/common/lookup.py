"""Reading one row, for what every request asks."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from django.db import models

from inventory.common import compiled

_Model = TypeVar("_Model", bound=models.Model)


def row_with(model: type[_Model], column: str, value: int | str) -> _Model | None:
    """By a unique column. No manager filters it, so it is not for rows that only some users may see."""
    return next(iter(_finder(model, column)(value)), None)


@cache
def _finder(model: type[models.Model], column: str) -> Callable[[int | str], list[Any]]:
    return compiled.instances(lambda value: model._base_manager.filter(**{column: value}).order_by())
