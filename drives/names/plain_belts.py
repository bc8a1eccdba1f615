"""The names of flat, round and metal belts, which their own catalogs look up.

Those kinds are imported late, because their specs are read through this package.
"""

import re
from contextlib import suppress

from drives.errors import SpecError
from drives.names.name import PartName


def read_flat(text: str, is_sure: bool) -> PartName | None:
    if not (is_sure or re.search(r"FLAT|LEATHER|POLYAMIDE|PLY|^[AF]-?\d$|URETHANE.*X", text)):
        return None
    from drives.flat.belts import belts_named

    if not (belts := belts_named(text)):
        return None
    if len(belts) > 1:  # its thickness or its width tells which
        return PartName("flat", text.lower(), f"a flat belt, {text.lower()}")
    return PartName("flat", belts[0].part, f"a flat belt, {belts[0].part}")


def read_round(text: str, is_sure: bool) -> PartName | None:
    if is_sure or re.search(r"ROUND|URETHANE|\bPU\b", text):
        from drives.round import name_for, size_in

        with suppress(SpecError):
            if (size := size_in(text.lower())) is not None and 0 < size < 1:
                return PartName("round", name_for(size), f"a round belt, {name_for(size)}")
    return None


def read_metal(text: str, is_sure: bool) -> PartName | None:
    if is_sure or re.search("[A-Z]{3}", text):
        from drives.metal.alloys import find_alloy

        with suppress(SpecError):
            name = find_alloy(re.sub(r"\b(METAL|BELT)\b", "", text)).name
            return PartName("metal", name, f"a metal belt of {name}")
    return None
