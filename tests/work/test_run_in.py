from datetime import timedelta

import pytest
from django.utils import timezone

from drives.errors import SpecError
from inventory.condition import recording
from inventory.condition.models import Flag
from inventory.work import orders
from inventory.work.models import Order
from tests.factories import CHAIN, add_event, days_ago, make_drive, make_user
from tests.work.helpers import in_days

pytestmark = pytest.mark.django_db


def states():
    return list(Order.objects.order_by("pk").values_list("state", flat=True))


@pytest.mark.parametrize(("written", "days"), [({"weekly_hours": 42}, 4), ({"weekly_hours": 0}, 90), ({}, 1)])
def test_it_is_due_when_24_hours_will_have_been_run(commit, written, days):
    with commit():
        replaced = add_event(make_drive(**written), "replaced", days_ago(0))
    order = Order.objects.get()
    assert (order.task, order.due) == ("run_in", timezone.localdate(replaced.time + timedelta(days=days)))


def test_time_since_the_last_meter_reading_counts_at_its_pace(commit):
    with commit():
        drive = make_drive()
        add_event(drive, "hour_meter", days_ago(20), "100 h")
        add_event(drive, "hour_meter", days_ago(10), "180 h")
        add_event(drive, "replaced", days_ago(5))
    assert Order.objects.get().due == in_days(-5 + 24 / 8)


def test_an_overdue_check_is_the_order_of_its_flag(commit):
    with commit():
        drive = make_drive(weekly_hours=84)
        add_event(drive, "replaced", days_ago(5))
    order, flag = Order.objects.get(), Flag.objects.get(cause="run-in")
    assert (order.flag, order.due, flag.acknowledged_at) == (flag, in_days(-3), None)
    assert orders.open_order(drive, flag=flag) == (order, False)


def test_history_chains_and_checked_belts_get_none():
    add_event(make_drive("OLD"), "replaced", days_ago(15))
    add_event(make_drive("CHAIN", CHAIN), "replaced", days_ago(1))
    checked = make_drive("CHECKED")
    add_event(checked, "retensioned", days_ago(1))
    add_event(checked, "replaced", days_ago(3))
    assert states() == []


def test_it_ends_with_the_check_and_returns_if_that_is_voided():
    drive = make_drive()
    replaced = add_event(drive, "replaced", days_ago(3))
    add_event(drive, "tension", replaced.time + timedelta(minutes=30), "300 N")
    assert states() == ["open"]
    check = add_event(drive, "frequency", days_ago(1), "20 Hz")
    assert states() == ["closed"]
    recording.void(check, "Wrong drive")
    assert states() == ["open"]
    recording.void(replaced, "Wrong drive")
    assert states() == ["canceled"]


def test_only_the_belts_in_place_are_checked():
    drive = make_drive()
    add_event(drive, "replaced", days_ago(3))
    second = add_event(drive, "replaced", days_ago(2))
    add_event(drive, "replaced", days_ago(6))
    assert states() == ["canceled", "open"]
    recording.remove(second)
    assert states() == ["open"]


def test_one_canceled_by_hand_stays_so():
    drive = make_drive()
    add_event(drive, "replaced", days_ago(3))
    orders.cancel(Order.objects.get(), "Automatic tensioner")
    recording.void(add_event(drive, "retensioned", days_ago(1)), "Typo")
    assert states() == ["canceled"]


def test_it_goes_to_whoever_had_the_replacement_and_closes_only_with_a_check():
    drive, technician = make_drive(), make_user("technician")
    order, _ = orders.open_order(drive, task="replace", assignee=technician)
    replaced = orders.close(order, "replaced", cause="worn", time=days_ago(2))[0].event
    check = Order.objects.open().get()
    assert check.assignee == technician
    with pytest.raises(SpecError, match="needs a retensioning"):
        orders.close(check, "inspected")
    with pytest.raises(SpecError, match="within an hour"):
        orders.close(check, "retensioned", time=replaced.time + timedelta(minutes=20))
    with pytest.raises(SpecError, match="hours run"):
        orders.assign(check, technician, in_days(30))
    check, _ = orders.close(check, "retensioned", downtime_hours=0.25)
    check.refresh_from_db()
    assert (check.state, check.ended_by_itself, check.downtime_hours) == ("closed", False, 0.25)
