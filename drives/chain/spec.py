"""What describes a roller chain drive."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from drives.chain import formulas
from drives.chain.sizes import Chain, chain_named
from drives.spec import LifeGoal, PowerSpec, entry


def duty_entry() -> Any:
    choices = ("normal", "fast", "shock", "reversing", "vertical")
    return entry("Duty", default="normal", choices=choices, help="Any but normal calls for half the slack")


@dataclass(frozen=True, kw_only=True)
class ChainSpec(PowerSpec):
    part: str = entry("Chain", help="60, 60-2 for two strands, or 08B")
    driver_teeth: int = entry("Driver teeth", "count", minimum=4, maximum=500)
    driven_teeth: int = entry("Driven teeth", "count", minimum=4, maximum=500)
    center_distance: float | None = entry(
        "Center distance", "length", default=None, maximum=100, help="Or give the length in pitches"
    )
    pitches: int | None = entry("Length in pitches", "count", default=None, maximum=50_000)
    duty: str = duty_entry()
    life_goal: LifeGoal | None = entry("Life goal", default=None, help="15,000 h unless set")  # noqa: RUF009
    length: float | None = entry(
        "Chain length", "length", default=None, maximum=300, advanced=True, help="In place of the pitches"
    )
    rated_power: float | None = entry(
        "Rated power per strand",
        "power",
        default=None,
        advanced=True,
        help="From the maker: one strand, on this small sprocket, at this speed",
    )
    breaking_load: float | None = entry(
        "Breaking load", "force", default=None, advanced=True, help="From the maker: all strands together"
    )
    mass_per_length: float | None = entry(
        "Mass per length", "mass_per_length", default=None, advanced=True, help="All strands together"
    )

    @cached_property
    def chain(self) -> Chain:
        return chain_named(self.part)

    @property
    def small_teeth(self) -> int:
        return min(self.driver_teeth, self.driven_teeth)

    @property
    def large_teeth(self) -> int:
        return max(self.driver_teeth, self.driven_teeth)

    def small_speed(self, driver_speed: Any) -> Any:
        return driver_speed * self.driver_teeth / self.small_teeth

    def catalog_ratings(self, driver_speed: Any) -> tuple[Any, Any]:
        """H1 and H2 of one ANSI strand."""
        size, speed = self.chain.size, self.small_speed(driver_speed)
        return (
            formulas.plate_rating(size.pitch, self.small_teeth, speed, size.plate_constant),
            formulas.roller_rating(size.pitch, self.small_teeth, speed, size.roller_constant),
        )

    def ratings(self, driver_speed: Any) -> tuple[Any, Any] | None:
        """H1 and H2 of one strand, passing through the maker's rating where one is entered."""
        if self.chain.size.is_ansi:
            plates, rollers = self.catalog_ratings(driver_speed)
            scale = self.rated_power / min(self.catalog_ratings(self.speed)) if self.rated_power else 1
            return plates * scale, rollers * scale
        if self.rated_power is None:
            return None
        return self.rated_power * np.minimum(1, driver_speed / self.speed), np.inf
