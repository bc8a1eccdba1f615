"""Series of stock sizes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from drives.catalog import table
from drives.units import INCH

_UNITS = {"mm": 0.001, "in": INCH, "": 1}


@dataclass(frozen=True, eq=False)
class Series:
    """`sizes` are in SI, smallest first. `unit` is the one that they are sold by."""

    sizes: np.ndarray
    unit: str

    def written(self, size: float) -> str:
        return f"{size / _UNITS[self.unit]:.6g} {self.unit}"


@cache
def series(name: str) -> Series:
    row = next(row for row in table("stock-sizes") if row["series"] == name)
    return Series(np.array(row["sizes"].split(), float) * _UNITS[row["unit"]], row["unit"])


def sizes_above(size: float, name: str) -> list[str]:
    """The next sizes, as written: in inches if this is an inch size and no metric one, else in mm."""
    inch, metric = series(f"{name} inch"), series(f"{name} metric")
    is_metric = np.isclose(size * 1000, round(size * 1000)) and not np.isclose(inch.sizes, size).any()
    stock = metric if is_metric else inch
    return [stock.written(larger) for larger in stock.sizes[stock.sizes > 1.02 * size]]
