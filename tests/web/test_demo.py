from datetime import timedelta
from pathlib import Path

import pytest
from django.urls import reverse
from django.utils import timezone

from drives.kinds import KIND_KEYS
from inventory.accounts.models import User
from inventory.condition import part_lives
from inventory.condition.judging import verdict_on
from inventory.condition.models import Condition, Event, Flag
from inventory.condition.models.flag import Action
from inventory.demo.loading import has_demo, load_demo, remove_demo
from inventory.demo.register import SHOP
from inventory.inspections import rounds
from inventory.inspections.models import Inspection, Photo, Round, Walk
from inventory.plant.models import Area, Drive, LineShaft
from inventory.work import stock
from inventory.work.models import Order, Spare
from tests.factories import make_drive, make_user
from tests.work.helpers import parts_for

pytestmark = pytest.mark.django_db


@pytest.mark.slow
def test_the_demo_shows_every_kind_and_every_trouble_and_leaves_when_asked(commit, client):
    superuser = make_user("superuser")
    with commit():
        assert load_demo()
    assert not load_demo()
    assert {drive.installation.kind.key for drive in Drive.objects.all()} == set(KIND_KEYS)
    assert LineShaft.objects.count() == 2
    assert not Drive.objects.filter(is_demo=False).exists()
    for action in Action.values:
        assert Flag.objects.open().filter(action=action).count() >= 2, action
    assert Condition.objects.filter(status=Condition.Status.OK).count() > Drive.objects.count() / 2
    assert not Condition.objects.filter(status=Condition.Status.FAILED).exists()
    check_stories(superuser)
    client.force_login(superuser)
    assert "badge simulated" in client.get(reverse("inspections:inspect", args=[demo("P-1").pk])).text
    check_inspections(superuser)
    check_work(superuser)
    photos = [Path(photo.file.path) for photo in Photo.objects.all()]
    assert [photo.exists() for photo in photos] == [True, True]

    own = make_drive(area=SHOP)
    own_spare = stock.start_stocking("B112", 3, lead_days=7)
    with commit():
        remove_demo()
    assert not has_demo()
    assert list(Drive.objects.all()) == [own]
    assert list(Area.objects.values_list("name", "is_demo")) == [(SHOP, False)]
    assert not LineShaft.objects.exists()
    assert list(Spare.objects.all()) == [own_spare]
    assert not any(model.objects.exists() for model in (Inspection, Round, Walk, Order))
    assert not any(photo.exists() for photo in photos)


def demo(tag):
    return Drive.objects.get(tag=f"SIM-{tag}")


def check_stories(user):
    flags = Flag.objects.open().exclude(action="inspect")
    assert set(flags.values_list("drive__tag", "action", "cause", "level")) == {
        ("SIM-LS2-B", "replace", "elongation", "soon"),
        ("SIM-CV-1", "replace", "elongation", "now"),
        ("SIM-H-1", "replace", "broken_wires_lay", "now"),
        ("SIM-EF-1", "replace", "defect: Glazed or worn sidewalls", "soon"),
        ("SIM-CR-1", "overload", "capacity", "now"),
        ("SIM-SP-1", "overload", "capacity", "now"),
        ("SIM-P-1", "retension", "tension", "now"),
        ("SIM-P-2", "retension", "run-in", "now"),
        ("SIM-FIL-1", "no_data", "silence", "now"),
        ("SIM-CT-1", "no_data", "silence", "now"),
    }
    troubles = Flag.objects.open().filter(cause__in=["belt_off", "slip"])
    assert set(troubles.values_list("drive__tag", "cause")) == {
        ("SIM-AHU-1", "belt_off"),
        ("SIM-P-1", "slip"),
    }
    assert Condition.objects.order_by("-least_saving").exclude(least_saving=None)[0].drive.tag == "SIM-ID-1"
    assert demo("LS2-B").condition.verdict.replace_by <= timezone.localdate() + timedelta(days=14)
    drives = Drive.objects.all()
    assert [one.tag for one in drives if one.installation.service().analysis.verdict != "pass"] == [
        "SIM-SP-1"
    ]

    later = timezone.now() + timedelta(days=60)
    silent = {one.tag for one in drives for flag in verdict_on(one, later).flags if flag.action == "no_data"}
    assert silent == {"SIM-FIL-1", "SIM-CT-1"}
    part_lives.work_out_lives(part_lives.outdated_lives())
    assert [one.drive_id for family in part_lives.families(user) for one in family.bad_actors] == [
        Drive.objects.tagged("SIM-EF-1").pk
    ]


def check_inspections(user):
    assert not Inspection.objects.exclude(person=None, notes__startswith="Simulated").exists()
    recorded = set(Event.objects.exclude(inspections=None).values_list("kind", "phase"))
    assert recorded >= {("deflection_force", "found"), ("deflection_force", "left"), ("defect", "")}
    walks = [rounds.progress(one, user) for one in Round.objects.all()]
    assert [(walk.is_under_way, len(walk.due)) for walk in walks] == [(True, 2), (False, 0)]


def check_work(user):
    assert list(User.objects.all()) == [user]
    assert Flag.objects.exclude(closed_at=None).count() >= 5
    assert Flag.objects.open().filter(orders=None).exclude(acknowledged_at=None).exists()
    assert Flag.objects.open().count() - Flag.objects.awake().count() == 1
    assert Order.objects.needed().filter(assignee=user).count() == 2
    assert Order.objects.needed().get(task="run_in").flag.cause == "run-in"
    assert Order.objects.filter(state="closed", downtime_hours__gt=0, cost__gt=0).count() >= 5
    stocked = [part for part in parts_for(user) if part.spare]
    assert {bool(part.to_order) for part in stocked} == {True, False}
    assert all(part.is_demo and part.spare.on_hand >= 0 for part in stocked)
