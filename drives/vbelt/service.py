"""A V-belt drive in service."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from drives import tensioning
from drives.belt.idlers import idler_factor
from drives.belt.rating import at_speed
from drives.belt.service import BeltService
from drives.distinct import distinct
from drives.figures import figure
from drives.geometry import Numbers
from drives.judgment import Band
from drives.service import Array, Duty, Life
from drives.units import INCH
from drives.vbelt import makers
from drives.vbelt.sections import fatigue_life
from drives.vbelt.spec import VBeltSpec

_GROOVE_WEAR = INCH / 32
_CRAWL = 1e-6  # rad/s; stands in for rest
_RESERVES = (1e-2, 1e3)  # capacity over load is held to these, so that a life is never zero or endless
_HARD_ON_BEARINGS = 2  # times the target


class VBeltService(BeltService):
    spec: VBeltSpec
    tension_readings = ("deflection_force", "frequency", "tension")
    run_in_hours = 24.0
    card_title = "V-belt tension"
    defects = (
        "Cracks in the underside",
        "Glazed or worn sidewalls",
        "Fraying or cords showing",
        "Oil or swelling",
        "Bottoming in the groove",
        "Belt missing, turned over or unmatched",
    )

    @property
    def ages_with_heat(self) -> bool:
        return True

    @property
    def readings(self) -> tuple[str, ...]:
        usual = super().readings
        after = usual.index("tension") + 1
        return (*usual[:after], "groove_wear", *usual[after:])

    @property
    def test_stretch(self) -> float:
        return self.result("test_stretch_N")

    @property
    def belts_deflected(self) -> int:
        return self.spec.belt.ribs

    @property
    def target(self) -> float:
        if self.spec.on_makers_basis:
            return float(self._nameplate_band[1])
        return self.at_rest(self.result("initial_N"), self.spec.speed)

    @property
    def _diameters(self) -> list[float]:
        return sorted((self.result("driver_diameter_m"), self.result("driven_diameter_m")))

    def life(self, speed: Array, load: Array, tension: Array | float | None) -> Life | None:
        if not self.spec.has_life_model:
            return None
        spec = self.spec
        if not spec.on_makers_basis:
            idlers = (one.diameter or 0 for one in spec.idlers)
            tight = self.tight_tension(speed, load, tension)
            return fatigue_life(spec.section, tight, *self._diameters, *idlers)
        speeds, each = distinct(speed)
        speeds = np.maximum(np.abs(speeds), _CRAWL)
        allowed = np.asarray(self._capacity(speeds)) / spec.service_factor
        reserve = allowed[each] / np.maximum(np.abs(load), 1e-12)
        rated_passes = speeds * (3600 * self.passes_per_radian * self.result("rated_life_hours"))
        passes = rated_passes[each] * makers.life_factor(reserve.clip(*_RESERVES, out=reserve))
        if tension is not None and np.any(tension > self._nameplate_band[2]):
            passes = passes * self._share_of_life(speed, load, tension)
        return Life(passes, np.zeros(passes.shape, bool))

    def _share_of_life(self, speed: Array, load: Array, tension: Array | float) -> Numbers:
        """What is left of it at a tension over the upper limit, which is never lower than at nameplate duty."""
        tight, speed = self.tight_tension(speed, load, tension), np.maximum(np.abs(speed), _CRAWL)
        upper = np.maximum(self._nameplate_band[2], self._makers_band(speed, load)[2])
        allowed = self.tight_tension(speed, load, upper)
        return makers.share_of_life(self.spec.section, tight, allowed, *self._diameters)

    def _capacity(self, speed: Numbers) -> Numbers:
        spec, belt_speed = self.spec, self.belt_speed(speed)
        if spec.rated_power is not None:
            return spec.count * at_speed(spec.rated_power, self.result("speed_m_s"), belt_speed, self.mass)
        small, large = self._diameters
        return self._belts_worth * spec.rated_by.basic_rating(spec.section, small, belt_speed, large / small)

    @cached_property
    def _belts_worth(self) -> Numbers:
        """The drive's capacity over the basic rating of one belt."""
        spec = self.spec
        corrections = spec.rated_by.corrections(spec.section, self.wrap, self.result("length_m"), spec.v_flat)
        return spec.count * idler_factor(len(spec.idlers)) * corrections

    def capacity(self, speed: float) -> float | None:
        return None if self.analysis.number("rated_W") is None else float(self._capacity(speed))

    def _tension_for(self, speed: Numbers, pull: Numbers) -> Numbers:
        """At rest, by the drive's own method; each makes the initial tension proportional to the pull."""
        initial = self.result("initial_N") * pull / self.result("pull_N")
        return initial if self.holds_tension else initial + self.centrifugal(speed)

    def _makers_band(self, speed: Numbers, load: Numbers) -> tuple[Numbers, Numbers, Numbers]:
        """The lower limit, a used belt's target and the upper limit, for a peak at this speed and load."""
        lower = self._tension_for(speed, self.pull(speed, load) / self.spec.service_factor)
        target = makers.target_tension(self._tension_for(self.spec.speed, self.result("pull_N")), lower)
        at_rating = self._tension_for(self.spec.speed, self.result("rated_W") / self.result("speed_m_s"))
        return lower, target, makers.upper_limit(at_rating, target)

    @cached_property
    def _nameplate_band(self) -> tuple[Numbers, Numbers, Numbers]:
        return self._makers_band(*self.nameplate)

    def tension_band(self, peak: Duty) -> Band:
        if not self.spec.on_makers_basis:
            return self.band_around_target(float(self._tension_for(peak.speed, self.pull(*peak))))
        lower, target, upper = map(float, self._makers_band(*peak))
        return Band("retension", lower, upper, target)

    def new_belt_band(self, used: Band) -> Band:
        new = super().new_belt_band(used)
        if not self.spec.on_makers_basis or new.high is None:
            return new
        return replace(new, high=makers.RUN_IN_ALLOWANCE * new.high)

    def cautions(self, readings: Mapping[str, float], peak: Duty) -> list[str]:
        if not (self.spec.on_makers_basis and (tension := readings.get("tension"))):
            return []
        if tension <= _HARD_ON_BEARINGS * (target := self.tension_band(peak).target or 0):
            return []
        wraps = self.route.wraps[:2] if self.route else (self.wrap,)
        load, usual = (
            figure(
                float(self.spec.count * np.max(tensioning.shaft_load(one, one, np.array(wraps)))),
                "force",
            )
            for one in (tension, target)
        )
        return [
            f"At over twice the target tension, the belts put {load} on each shaft in place of {usual}; "
            "check that the bearings can take it"
        ]

    def bands(self, peak: Duty, is_new: bool = False) -> dict[str, Band]:
        return {**super().bands(peak, is_new), "groove_wear": Band("inspect", high=_GROOVE_WEAR)}

    def advice(self) -> tuple[str, ...]:
        advice = (
            "Slack off the centers to fit a belt; never lever it over the rim.",
            f"Set new belts to the new figure, then to the used one after {self.run_in_hours:g} hours.",
        )
        if self.spec.belt.ribs > 1:
            return (*advice, "Lay a bar across the band, so that all its belts deflect together.")
        if self.spec.count == 1:
            return advice
        return (*advice, "Measure each belt and take the average. Replace them as a matched set.")
