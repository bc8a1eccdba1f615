"""Timing belts: XL to XXH by the RMA's formula, 5M, 8M, 14M and 8MGT by table, and T and AT by tooth."""

from drives.belt.rating import at_speed
from drives.belt.service import BeltService
from drives.judgment import Band
from drives.kinds import Kind
from drives.service import Duty
from drives.timing import profiles
from drives.timing.search import SEARCH
from drives.timing.spec import TimingSpec
from drives.timing.working import analyze, pitch_sizes, stock_item
from drives.units import DEGREE


class TimingService(BeltService):
    """The teeth carry the load, not friction, so the tension at rest is the same however it is held."""

    spec: TimingSpec
    tension_readings = ("frequency", "deflection_force", "tension")
    speed_readings = ()
    default_service_life = 24_000.0
    misalignment_limit = 0.25 * DEGREE
    deflection_per_span = profiles.DEFLECTION_PER_SPAN
    force_per_tension = profiles.FORCE_PER_PULL / profiles.TENSION_PER_PULL
    new_belt_factor = 1.0  # its cords do not stretch
    card_title = "Timing belt tension"
    defects = (
        "Teeth worn or missing",
        "Cracks at the tooth roots",
        "Cracks in the back",
        "Edge wear",
        "Oil or swelling",
        "Pulley teeth or flanges worn",
    )

    @property
    def ages_with_heat(self) -> bool:
        return True

    @property
    def target(self) -> float:
        return self.result("static_tension_N")

    def capacity(self, speed: float) -> float | None:
        spec, belt_speed = self.spec, self.belt_speed(speed)
        if spec.rated_power is not None:
            rated = at_speed(spec.rated_power, self.result("speed_m_s"), belt_speed, self.mass)
        elif not spec.profile.is_rated:
            return None
        else:
            wrap, length = self.wrap, self.result("length_m")
            rated = profiles.rating(spec.profile, spec.small_teeth, belt_speed, wrap, spec.belt_width, length)
        return float(spec.count * rated)

    def tension_band(self, peak: Duty) -> Band:
        # Under half the pull, the slack side hangs loose. Like the target, it takes no service factor.
        return self.band_around_target(float(self.pull(*peak)) / self.spec.service_factor / 2)

    def advice(self) -> tuple[str, ...]:
        return (
            "Slack off the centers to fit the belt; never lever it over a flange, or crimp it.",
            "Too slack a belt jumps teeth. The upper limit, 1.5 times the target, is that of V-belts.",
        )


KIND = Kind(
    "timing",
    "Timing belt",
    TimingSpec,
    analyze,
    TimingService,
    parts=lambda: list(profiles.all_profiles()),
    family=lambda spec: f"{spec.belt.profile} timing belt",
    stock_item=stock_item,
    sizes=pitch_sizes,
    search=SEARCH,
)
