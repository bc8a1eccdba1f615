"""Reading a column of many numbers as one value, which is far quicker than as many rows."""

from typing import Any

import numpy as np
from django.db.models import Aggregate, BinaryField
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def _unpacked(packed: bytes | str | None, *_: object) -> Floats:
    if isinstance(packed, str):
        return np.array([one for one in packed.split(",") if one != "NULL"], float)
    return np.frombuffer(packed or b"", ">f8").astype(float)


class Numbers(Aggregate):
    """A group's values that are not null, as an array. Those of one query all take its rows in the same order."""

    template = "STRING_AGG(FLOAT8SEND(%(expressions)s), '')"
    output_field = BinaryField()

    def get_db_converters(self, connection: Any) -> list[Any]:
        return [_unpacked]

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        as_text = self.copy()
        as_text.template = "GROUP_CONCAT(QUOTE(%(expressions)s))"  # QUOTE keeps every digit
        return as_text.as_sql(compiler, connection, **context)
