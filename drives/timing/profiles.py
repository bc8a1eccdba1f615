"""Timing belt profiles and their ratings. The functions take SI floats or NumPy arrays."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from drives.belt.rating import Grid, Rated, at_speed
from drives.catalog import table
from drives.geometry import Numbers, clip
from drives.names.timing import pitches
from drives.tensioning import TARGET_MARGIN
from drives.timing.teeth import ToothRating, tooth_ratings
from drives.units import HP, INCH, RPM

FULL_MESH = 6
TENSION_PER_PULL = 0.55
FORCE_PER_PULL = 1 / 20
DEFLECTION_PER_SPAN = 1 / 50
RMA = "RMA IP-24, Machinery's Handbook"
OPTIBELT = "Optibelt timing belt manual"
_NONE = np.zeros(0)


@dataclass(frozen=True, eq=False)
class Profile:
    """A trapezoidal profile has the RMA's `formula`; a curvilinear one has a `grid` and `lengths`; T and AT go
    `by_tooth`. One with no `widths` has no rating.
    """

    name: str
    pitch: float
    fewest_teeth: int
    widths: np.ndarray
    width_factors: np.ndarray
    formula: tuple[float, float] = (0.0, 0.0)
    grid: Grid | None = None
    lengths: tuple[np.ndarray, np.ndarray] | None = None
    mass_per_area: float = 0.0
    by_tooth: ToothRating | None = None
    source: str = ""

    @property
    def is_rated(self) -> bool:
        return len(self.widths) > 0

    @property
    def is_metric(self) -> bool:
        return not self.name.isalpha()

    def unrated(self) -> "Profile":
        return Profile(
            self.name, self.pitch, self.fewest_teeth, _NONE, _NONE, mass_per_area=self.mass_per_area
        )


def _pairs(cell: str, unit: float) -> tuple[np.ndarray, np.ndarray]:
    sizes, factors = np.array([pair.split(":") for pair in cell.split()], float).T
    return sizes * unit, factors


@cache
def profiles() -> dict[str, Profile]:
    """Those that the designer searches."""
    found = {}
    for row in table("timing-rma"):
        name, pitch = row["section"], float(row["pitch_in"]) * INCH
        formula = float(row["a"]), float(row["b"])
        found[name] = Profile(
            name, pitch, int(row["min_teeth"]), *_pairs(row["widths"], INCH), formula, source=RMA
        )
    return found | {row["section"]: _by_table(row, 1000, OPTIBELT) for row in table("timing-htd")}


def _by_table(row: dict[str, str], unit: float, source: str) -> Profile:
    name = row["section"]
    grid = Grid(table(f"timing-{name.lower()}-rating"), "teeth", (1, RPM, unit))
    return Profile(
        name,
        pitches()[name],
        int(grid.sizes[0]),
        *_pairs(row["widths"], 0.001),
        grid=grid,
        lengths=_pairs(row["lengths"], 0.001),
        mass_per_area=float(row["kg_m_per_10mm"] or 0) / 0.01,
        source=source,
    )


@cache
def all_profiles() -> dict[str, Profile]:
    found = {name: Profile(name, pitch, 0, _NONE, _NONE) for name, pitch in pitches().items()} | profiles()
    found |= {row["section"]: _by_table(row, HP, "Mott Table 7-9 (Gates)") for row in table("timing-gt")}
    for name, rated in tooth_ratings().items():
        found[name] = Profile(
            name, pitches()[name], rated.fewest_teeth, rated.widths, _NONE, mass_per_area=rated.mass_per_area,
            by_tooth=rated, source="Mulco Synchroflex catalog",
        )  # fmt: skip
    return found


def pitch_diameter(profile: Profile, teeth: Numbers) -> Numbers:
    """d = N p / π."""
    return teeth * profile.pitch / np.pi


def teeth_in_mesh(teeth: Numbers, wrap: Numbers) -> Numbers:
    """The whole teeth in the wrap of the small pulley: floor(N θ / 2π)."""
    return np.floor(teeth * wrap / (2 * np.pi) * (1 + 1e-9))


def mesh_factor(in_mesh: Numbers) -> Numbers:
    """1 with six teeth in mesh, and a fifth less for each one fewer."""
    return clip((in_mesh - 1) / (FULL_MESH - 1), 0, 1)


def width_factor(profile: Profile, width: Numbers) -> Numbers:
    """A belt wider than any tabled gains nothing."""
    return np.interp(width, profile.widths, profile.width_factors) * np.minimum(width / profile.widths[0], 1)


def length_factor(profile: Profile, length: Numbers) -> Numbers:
    if profile.lengths is None:
        return np.ones_like(length, dtype=float)
    ends, factors = profile.lengths
    return factors[np.searchsorted(ends[:-1], length * (1 - 1e-9))]


def base_mass(profile: Profile) -> float:
    """Of the width that the table rates."""
    return profile.mass_per_area * float(np.interp(1, profile.width_factors, profile.widths))


def nearest_rated(profile: Profile, grid: Grid, teeth: Numbers, belt_speed: Numbers) -> Rated:
    diameter = pitch_diameter(profile, clip(teeth, grid.sizes[0], grid.sizes[-1]))
    return Rated(
        diameter, clip(belt_speed, grid.speeds[0] * diameter / 2, grid.top_speed(teeth) * diameter / 2)
    )


def tabled_rating(profile: Profile, grid: Grid, at: Rated) -> Numbers:
    return grid.at(at.diameter * np.pi / profile.pitch, at.speed)


def speed_term(belt_speed: Numbers) -> Numbers:
    """The x of the RMA's formula: the pitch diameter in inches times rev/min / 1000."""
    return belt_speed * 2 / INCH / RPM / 1000


def basic_rating(profile: Profile, teeth: Numbers, belt_speed: Numbers) -> Numbers:
    """Power at the base width, by the small pulley's teeth.

    With fewer teeth than are tabled it falls as their cube, which is steeper than any table runs.
    """
    if profile.grid is None:
        x = speed_term(belt_speed)
        return np.maximum(x * (profile.formula[0] - profile.formula[1] * x**2), 0) * HP
    at = nearest_rated(profile, profile.grid, teeth, belt_speed)
    rating = at_speed(tabled_rating(profile, profile.grid, at), at.belt_speed, belt_speed, base_mass(profile))
    return rating * np.minimum(teeth / profile.fewest_teeth, 1) ** 3


def rating(
    profile: Profile, teeth: Numbers, belt_speed: Numbers, wrap: Numbers, width: Numbers, length: Numbers
) -> Numbers:
    """The power that one belt may carry on a drive."""
    if by_tooth := profile.by_tooth:
        speed = 2 * belt_speed / pitch_diameter(profile, teeth)
        on_teeth = width * by_tooth.power_per_width(teeth, teeth_in_mesh(teeth, wrap), speed)
        return np.minimum(on_teeth, by_tooth.cord_force(width) * belt_speed)
    factors = width_factor(profile, width) * length_factor(profile, length)
    return basic_rating(profile, teeth, belt_speed) * (factors * mesh_factor(teeth_in_mesh(teeth, wrap)))


def tension_per_pull(on_makers_basis: bool) -> float:
    """The slack side hangs loose at 0.5. The makers' basis leaves its usual margin above that."""
    return TARGET_MARGIN / 2 if on_makers_basis else TENSION_PER_PULL


def static_tension(power: Numbers, belt_speed: Numbers, per_pull: float = TENSION_PER_PULL) -> Numbers:
    """0.55 P / V in N, from the power carried without its service factor.

    >>> f"{static_tension(18_500, 13.68):.0f}"  # Optibelt's timing belt manual: 743.6
    '744'
    """
    return per_pull * power / belt_speed


def tight_tension(static: Numbers, pull: Numbers, centrifugal: Numbers) -> Numbers:
    """F1, which is never less than the pull needs once the slack side hangs loose."""
    return np.maximum(static + pull / 2, centrifugal + pull)
