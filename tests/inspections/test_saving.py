from datetime import timedelta
from uuid import uuid4

import pytest

from drives.errors import InputError, SpecError
from inventory.accounts.audit import acting
from inventory.condition.models import Event
from inventory.inspections.models import Inspection
from inventory.inspections.saving import Observed, moment_for, save_inspection, void_inspection
from tests.factories import CHAIN, add_event, days_ago, make_drive, make_user

pytestmark = pytest.mark.django_db


def causes(drive):
    return set(drive.flags.open().values_list("cause", flat=True))


def test_as_found_then_the_work_then_as_left(commit):
    drive, person = make_drive(), make_user("technician")
    observed = Observed(left={"tension": 260}, retensioned=True, found={"tension": 90}, notes="Squealing")
    with commit(), acting(person, "page"):
        inspection, is_new = save_inspection(drive, days_ago(1), observed)
    assert [(e.kind, e.phase, e.value) for e in inspection.events.all()] == [
        ("tension", "found", 90), ("retensioned", "", None), ("tension", "left", 260), ("inspected", "", None),
    ]  # fmt: skip
    assert (is_new, inspection.person, inspection.notes) == (True, person, "Squealing")
    assert causes(drive) == set()


def test_one_bad_reading_stores_nothing():
    drive = make_drive()
    with pytest.raises(SpecError) as refusal:
        save_inspection(drive, days_ago(1), Observed(found={"tension": 90}, left={"sag": 0.01}))
    assert list(refusal.value.problems) == ["left_sag"]
    with pytest.raises(SpecError, match="Kink"):
        save_inspection(drive, days_ago(1), Observed(defects=["Kink"]))
    assert not Event.objects.exists() and not Inspection.objects.exists()


def test_a_uuid_is_stored_once():
    drive, uuid = make_drive(), uuid4()
    first, _ = save_inspection(drive, days_ago(2), Observed(), uuid=uuid)
    assert save_inspection(drive, days_ago(1), Observed(), uuid=uuid) == (first, False)
    with pytest.raises(InputError, match="another drive"):
        save_inspection(make_drive("P-2"), days_ago(1), Observed(), uuid=uuid)
    assert Event.objects.count() == 1


def test_a_time_without_seconds_comes_after_the_rest_of_its_minute():
    drive, minute = make_drive(), days_ago(3).replace(second=0)
    assert moment_for(drive, minute) == minute
    add_event(drive, "tension", minute + timedelta(seconds=40), "90 N")
    assert moment_for(drive, minute) == minute + timedelta(seconds=41)
    just_now = add_event(drive, "tension", days_ago(0), "90 N").time
    assert just_now <= moment_for(drive, just_now.replace(second=0)) <= days_ago(0)
    with pytest.raises(SpecError, match="future"):
        moment_for(drive, days_ago(-0.01))


def test_voiding_an_inspection_takes_back_its_flags_but_not_its_twins_events(commit):
    drive, time = make_drive(spec=CHAIN), days_ago(1)
    with commit():
        wrong, _ = save_inspection(drive, time, Observed(defects=["Turned or loose pins"], condemned="Pins"))
        right, _ = save_inspection(drive, time, Observed(found={"elongation": 0.01}))
    assert {"condemned", "defect: Turned or loose pins"} <= causes(drive)
    with commit():
        void_inspection(wrong, "Wrong drive")
    assert not {"condemned", "defect: Turned or loose pins"} & causes(drive)
    assert list(drive.events.filter(voided_at=None)) == list(right.events.all())
