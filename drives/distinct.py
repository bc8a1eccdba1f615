"""A logger writes few distinct speeds, so what depends on the speed alone need be worked only once for each."""

import numpy as np
from numpy.typing import NDArray

from drives.service import Array

_SLOTS = 4096  # evenly spread between the least value and the greatest
_PROBES = 500


def distinct(values: Array) -> tuple[Array, NDArray[np.intp] | slice]:
    """`few` and `each`, such that `few[each]` is exactly `values`. If they are many, `few` is all of them."""
    is_worth_trying = len(values) > _SLOTS and _in_slots(values[:: len(values) // _PROBES].copy())
    if not (found := is_worth_trying and _in_slots(values)):
        return values, slice(None)
    slots, each = found
    (used,) = np.isfinite(slots).nonzero()
    places = np.empty(len(slots), np.intp)
    places[used] = np.arange(len(used))
    return slots[used], places[each]


def _in_slots(values: Array) -> tuple[Array, NDArray[np.intp]] | None:
    """None if two different values fall in one slot. It takes a tenth of the time of sorting them."""
    least = values.min()
    spread = values.max() - least
    if not np.isfinite(spread):
        return None
    scaled = values - least
    scaled *= _SLOTS / max(spread, 1e-9)
    each = scaled.astype(np.intp)
    few = np.full(_SLOTS + 1, np.nan)
    few[each] = values
    return (few, each) if (few[each] == values).all() else None
