"""The services that were rated lately. One never changes, and every assessment and page asks for the same again."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from drives.service import Service, Setting
from drives.unrated import service_for

Sorted = tuple[tuple[str, Any], ...]  # a spec's items, since PostgreSQL does not keep their order


def service_of(spec: Mapping[str, Any], setting: Setting | None = None) -> Service:
    """As `service_for`."""
    return _remembered(tuple(sorted(spec.items())), setting)


def remember_many() -> None:
    """For a command that assesses the drives that it has just checked. Each takes about 20 kB."""
    global _remembered
    _remembered = lru_cache(maxsize=5000)(_rated)


def _rated(spec: Sorted, setting: Setting | None) -> Service:
    service = service_for(dict(spec), setting)
    service.capacity = lru_cache(maxsize=4)(service.capacity)  # type: ignore[method-assign]
    service.bands = lru_cache(maxsize=4)(service.bands)  # type: ignore[method-assign]
    return service


_remembered = lru_cache(maxsize=500)(_rated)
