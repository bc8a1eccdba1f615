"""What checking an entry needs of its rating. It is plain values, so that another process can work it out ahead."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from drives.errors import InputError
from drives.service import Setting
from inventory.plant.inputs import DRIVE_FIELDS
from inventory.plant.models import Plant
from inventory.plant.models.services import service_of
from inventory.plant.written_spec import merged_spec, warnings_on


class Rating(NamedTuple):
    warnings: list[str]
    inspection_days: int
    can_be_discarded: bool
    load_share: float  # at nameplate, of its capacity; zero if that is not known, or if it can be discarded
    life_hours: float  # zero if it is not known


class Ratings(dict[str, Rating]):
    """Those worked out ahead. Each is under all that it rests on, so one for a wrong guess is merely never used."""

    def of(self, spec: Mapping[str, Any], setting: Setting | None = None) -> Rating:
        """For a complete spec. Raises `SpecError`."""
        ahead = self.get(_key(spec, setting)) if self else None
        return ahead or _rate(spec, setting)


def rate_ahead(plant: Plant, entries: Iterable[Mapping[str, Any]]) -> dict[str, Rating]:
    """From what is written of new drives. The check itself reports those that are wrong."""
    found = {}
    for written in entries:
        with suppress(InputError):
            given = {name: value for name, value in written.items() if name not in DRIVE_FIELDS}
            spec = plant.complete(merged_spec(given, {}, plant))
            found[_key(spec, None)] = _rate(spec, None)
    return found


def _key(spec: Mapping[str, Any], setting: Setting | None) -> str:
    return repr((sorted(spec.items()), setting))


def _rate(spec: Mapping[str, Any], setting: Setting | None) -> Rating:
    service = service_of(spec, setting)
    can_be_discarded = service.can_be_discarded
    factor = None if can_be_discarded else service.safety_factor(service.nameplate)
    return Rating(
        warnings_on(service),
        service.inspection_days,
        can_be_discarded,
        load_share=1 / factor if factor else 0,
        life_hours=service.default_service_life or service.result("life_hours"),
    )
