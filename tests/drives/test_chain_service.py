import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drives import InputError
from drives.chain import elongation_from, gauge_pitches
from drives.figures import localize
from drives.kinds import in_service
from drives.service import Duty, Setting
from drives.units import DEGREE, HP, INCH, RPM
from tests.drives.test_chain import PARTS, chain
from tests.drives.test_rope import rope


def calls(service, **readings):
    return [(finding.action, finding.cause) for finding in service.judge(readings, service.nameplate)]


def test_life_is_in_passes_at_each_samples_own_speed():
    # Table 17-20 rates No. 60 at 6.20 hp at 300 rpm (plates) and 10.6 hp at 2,000 rpm (rollers).
    service = in_service(chain(service_factor=2))
    rpm = np.array([300, 300, 2000, 2000])
    life = service.life(rpm * RPM, np.array([2, 6.2, 5.3, 0]) * HP, None)
    hours = np.array([15000, 15000 / 2**2.5, 15000, 50000])
    assert life.passes == pytest.approx(hours * 60 * rpm * 17 / 100, rel=0.01)
    assert life.is_lower_bound.tolist() == [True, False, False, True]


@given(PARTS, st.floats(0, 4000), st.integers(50, 200))
def test_more_load_never_lengthens_life(part, rpm, pitches):
    loads = np.array([0, *np.geomspace(1e-3, 1e7, 300)])
    passes = in_service(chain(part, pitches=pitches)).life(np.full(301, rpm * RPM), loads, None).passes
    assert np.all(passes > 0) and np.all(np.diff(passes) <= 0)


def test_capacity_follows_speed_and_agrees_with_the_analysis():
    service = in_service(chain("60-2", speed="2000 rpm", life_goal="30000 h"))
    assert service.capacity(2000 * RPM) == pytest.approx(service.analysis.results["capacity_W"])
    assert service.capacity(100 * RPM) == pytest.approx(1.7 * 2.31 * HP, rel=0.01)
    assert service.overload(Duty(100 * RPM, 3.8 * HP)) is None
    assert service.overload(Duty(100 * RPM, 4.0 * HP)).action == "overload"
    assert service.overload(Duty(0, 0)) is None


def test_a_speed_that_the_table_rates_at_nothing_is_an_overload():
    service = in_service(chain("120"))
    assert "no rating above 1,800 rpm" in localize(service.overload(Duty(2000 * RPM, HP)).reason)


def test_b_series_without_a_rating_is_held_to_its_breaking_load():
    spec = chain("16B", (20, 40), "120 rpm", "5 kW")
    service = in_service(spec)
    assert service.life(np.ones(1), np.ones(1), None) is None
    assert service.safety_factor(service.nameplate) is None
    assert service.overload(service.nameplate) is None
    assert "sixth of the breaking load" in service.overload(Duty(120 * RPM, 11e3)).reason
    rated = in_service(spec | {"rated_power": "6 kW"})
    assert [rated.capacity(rpm * RPM) for rpm in (60, 240)] == pytest.approx([3000, 6000])


@pytest.mark.parametrize(
    ("duty", "angle", "shares"),
    [
        ("", None, (0.04, 0.06)),
        ("", 45, (0.04, 0.06)),
        ("", 190, (0.04, 0.06)),
        ("", 70, (0.02, 0.03)),
        ("", 270, (0.02, 0.03)),
        ("shock", 0, (0.02, 0.03)),
        ("Reversing", None, (0.02, 0.03)),
    ],
)
def test_duty_and_slope_pick_the_slack(duty, angle, shares):
    service = in_service(chain(teeth=(20, 20), duty=duty), Setting(angle=angle and angle * DEGREE))
    low, high = (share * 30 * INCH for share in shares)
    assert calls(service, sag=low) == calls(service, sag=high) == []
    assert calls(service, sag=0.99 * low) == calls(service, sag=1.01 * high) == [("retension", "sag")]


@pytest.mark.parametrize(
    ("teeth", "take_up", "limit"),
    [((17, 34), None, 0.03), ((100, 17), 0.1, 0.02), ((17, 34), 0, 0.015), ((17, 200), 0, 0.01)],
)
def test_elongation_limit(teeth, take_up, limit):
    service = in_service(chain(teeth=teeth, pitches=240), Setting(take_up=take_up))
    assert calls(service, elongation=0.99 * limit) == []
    assert calls(service, elongation=limit) == [("replace", "elongation")]


def test_take_up_and_alignment():
    service = in_service(chain())
    assert calls(service, take_up_left=0.001, misalignment=0.5 * DEGREE) == []
    assert calls(service, take_up_left=0.0) == [("replace", "take_up_left")]
    assert calls(service, misalignment=0.6 * DEGREE) == [("inspect", "misalignment")]


def test_the_cards_worn_length_reads_back_as_the_limit():
    service = in_service(chain())
    row = service.card().rows[1]
    assert (gauge_pitches(service), row.target, row.high) == pytest.approx((24, 18 * INCH, 18.54 * INCH))
    assert calls(service, elongation=elongation_from(service, row.high)) == [("replace", "elongation")]
    assert elongation_from(service, 7.65 * INCH, 10) == pytest.approx(0.02)


def test_a_miscounted_length_is_refused():
    with pytest.raises(InputError, match="count the pitches again"):
        elongation_from(in_service(chain()), 9 * INCH)
    with pytest.raises(InputError, match="not measured"):
        elongation_from(in_service(rope()), 0.3, 12)
