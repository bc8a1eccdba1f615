"""From a proposal to the part on the machine, and all that can come between."""

import pytest
from django.urls import reverse

from drives.errors import InputError, SpecError
from drives.units import RPM
from inventory.accounts.models import AuditEntry
from inventory.condition import recording
from inventory.condition.models import Condition, Flag
from inventory.imports.batches import import_file
from inventory.imports.plan import Plan
from inventory.imports.undo import undo
from inventory.plant import editing
from inventory.plant.models import Area, Drive, Plant
from inventory.work import orders, stock
from inventory.work.models import Order, Proposal
from reports import signoff
from reports.models import Revision
from reports.signing import verifying
from tests.factories import CHAIN, FLAT_BELT, ROPE, V_BELT, add_event, days_ago, make_drive, make_user
from tests.proposals.helpers import (
    FOUR_BELTS,
    ON_PAPER,
    fresh,
    order_of,
    overloaded,
    person,
    proposed,
    proposed_new,
)
from tests.reports.helpers import change
from tests.work.helpers import parts_for, planned_jobs

pytestmark = pytest.mark.usefixtures("db", "unprinted")


def on_hand(spare):
    spare.refresh_from_db()
    return spare.on_hand


def actions():
    return set(Flag.objects.open().values_list("action", flat=True))


def open_tasks():
    return sorted(Order.objects.open().values_list("task", flat=True))


def test_nothing_changes_until_the_order_is_closed(commit):
    spare = stock.start_stocking("B112", 10, lead_days=30, time=days_ago(5))
    with commit():
        drive = overloaded()
    with commit():
        revision = proposed(drive)
    assert (actions(), on_hand(spare), open_tasks()) == ({"overload"}, 10, [])
    with commit():
        order = order_of(revision)
    assert (actions(), on_hand(spare), open_tasks()) == ({"overload"}, 10, ["fit"])
    assert fresh(drive).installation.spec["count"] == "3"
    assert [part.need for part in parts_for(make_user())] == [4]
    card = order.proposal.card

    with commit():
        order, _ = orders.close(order, "replaced")
    drive = fresh(drive)
    assert (actions(), on_hand(spare), open_tasks()) == (set(), 6, ["run_in"])
    assert (drive.installation.spec["count"], order.event.detail) == ("4", "redesign")
    assert Condition.verdict_on(drive).card(drive.installation.service()) == card
    assert Revision.objects.get().outdated_at is None
    assert orders.close(order, "replaced")[1] is False and on_hand(spare) == 6
    assert AuditEntry.objects.filter(subject="proposal", action="added", drive_id=drive.pk).exists()
    with pytest.raises(InputError, match="has been fitted"):
        signoff.prepare(revision.report, None, **ON_PAPER)
    change(drive, count=5)
    assert Revision.objects.get().outdated_at


def test_fitting_completes_the_orders_that_it_answers_and_voiding_it_opens_them_again(commit):
    spare = stock.start_stocking("B112", 10, lead_days=5, time=days_ago(5))
    with commit():
        drive = overloaded()
    orders.open_order(drive, flag=Flag.objects.get(action="overload"))
    orders.open_order(drive, task="replace")
    guard, _ = orders.open_order(drive, task="other", instructions="Weld the guard")
    with commit():
        order, _ = orders.close(order_of(proposed(drive)), "replaced", reading="tension", value=250.0)
    assert (open_tasks(), on_hand(spare)) == (["other", "run_in"], 6)
    assert Order.objects.open().get(task="other") == guard
    assert Order.objects.filter(state="closed", note__contains=order.number).count() == 2

    with commit():
        recording.void(order.event, "Closed the wrong order")
    assert (open_tasks(), on_hand(spare)) == (["fit", "other", "replace"], 10)
    assert (fresh(drive).installation.spec["count"], actions()) == ("3", {"overload"})
    assert Revision.objects.get().outdated_at is None


def test_fitting_leaves_the_order_for_a_guard_open(commit):
    with commit():
        drive = overloaded()
        add_event(drive, "defect", days_ago(1), detail="Guard loose or missing")
    guard, _ = orders.open_order(drive, flag=Flag.objects.get(action="inspect"))
    with commit():
        orders.close(order_of(proposed(drive)), "replaced")
    assert Order.objects.get(pk=guard.pk).is_needed


def test_the_order_outlasts_the_flag_and_only_fitting_closes_it(commit):
    with commit():
        drive = make_drive(installed=days_ago(20))
        add_event(drive, "tension", days_ago(2), "20 N")
    order = order_of(proposed(drive))
    with commit():
        add_event(drive, "replaced", days_ago(1), detail="worn")
    assert not actions() and order in Order.objects.needed()
    assert not Proposal.objects.get().is_overtaken
    for outcome in ("inspected", "retensioned", "other"):
        with pytest.raises(SpecError, match="fits a new design"):
            orders.close(order, outcome)
    assert orders.close(order, "replaced", cause="failed")[0].event.detail == "failed"


def test_one_that_is_sent_back_or_withdrawn_opens_nothing_and_can_be_discarded():
    drive, checker = make_drive(), person("engineer", "checker")
    returned, withdrawn = proposed(drive), proposed_new()
    signoff.send_back(returned, checker, "Use cogged belts")
    signoff.withdraw(withdrawn, withdrawn.prepared_by)
    for revision in (returned, withdrawn):
        with pytest.raises(InputError, match="cannot be done"):
            signoff.approve(revision, checker, revision.digest)
        signoff.discard(revision)
    assert (Order.objects.count(), Proposal.objects.count()) == (0, 0)
    assert list(Drive.with_planned.all()) == [drive]


def test_of_several_designs_the_last_approved_is_fitted_and_the_rest_are_too_late():
    drive = make_drive()
    first, second, third = (proposed(drive, V_BELT | {"count": count}) for count in (4, 5, 6))
    assert proposed(drive) == first
    earlier, later = order_of(first), order_of(second)
    earlier.refresh_from_db()
    assert (earlier.state, earlier.note) == ("canceled", f"{second.report} was approved in its place")
    assert "not to be fitted" in verifying.cautions(Revision.objects.get(pk=first.pk).signature)[0]
    orders.close(later, "replaced")
    assert fresh(drive).installation.spec["count"] == "5"
    with pytest.raises(InputError, match="has changed since this was proposed"):
        order_of(third)


def test_a_canceled_order_fits_nothing_and_a_new_revision_opens_another():
    drive = make_drive()
    revision = proposed(drive)
    canceled = orders.cancel(order_of(revision), "No money this year")
    with pytest.raises(InputError, match="already canceled"):
        orders.close(canceled, "replaced")
    assert fresh(drive).installation.spec["count"] == "3"
    for _ in range(2):
        order = order_of(signoff.submit(signoff.prepare(revision.report, None, **ON_PAPER), None))
    assert list(Order.objects.open()) == [order]


@pytest.mark.parametrize(
    ("happening", "reason"),
    [
        (lambda drive: change(drive, power="12 hp"), "has changed since"),
        (lambda drive: add_event(drive, "replaced", days_ago(1), spec=CHAIN), "has changed since"),
        (lambda drive: Plant(pk=1, basis="textbook").save(), "has changed since"),
        (lambda drive: editing.set_retired(drive, days_ago(1)), "has been retired"),
    ],
)
def test_it_cannot_be_approved_once_its_figures_no_longer_hold(happening, reason):
    spec = V_BELT | {"method": ""}
    drive = make_drive(spec=spec)
    revision = proposed(drive, spec | {"count": 4})
    change(drive, name="Only a new name")
    assert not Proposal.objects.get().is_overtaken
    happening(drive)
    with pytest.raises(InputError, match=reason):
        order_of(revision)


def test_after_approval_a_corrected_nameplate_is_warned_of_and_kept(client, login):
    drive = make_drive()
    order = order_of(proposed(drive))
    change(drive, power="12 hp", service_factor=1.4)
    login("technician")
    assert "Ask an engineer before you fit it" in client.get(order.get_absolute_url()).text
    orders.close(order, "replaced")
    spec = fresh(drive).installation.spec
    assert (spec["power"], spec["count"], bool(Revision.objects.get().outdated_at)) == ("12 hp", "4", True)
    assert spec["service_factor"] == "1.4"


def test_nothing_is_fitted_on_a_retired_drive():
    drive = make_drive()
    order = order_of(proposed(drive))
    editing.set_retired(drive, days_ago(1))
    assert not Order.objects.needed()
    with pytest.raises(InputError, match="retired"):
        orders.close(order, "replaced")


def test_an_approved_design_that_is_recorded_on_the_drive_is_not_drawn_twice():
    spare = stock.start_stocking("B112", 10, lead_days=5, time=days_ago(5))
    drive = make_drive()
    order = order_of(proposed(drive))
    add_event(drive, "replaced", days_ago(1), spec=FOUR_BELTS, detail="redesign")
    assert orders.close(order, "replaced")[1] is False
    assert (on_hand(spare), Proposal.objects.get().is_fitted) == (6, True)


@pytest.mark.parametrize(
    ("spec", "refusal"),
    [
        (V_BELT | {"count": 2}, "fails a check at"),
        (V_BELT | {"part": "B120"}, "fails a check at"),  # it carries the nameplate, but not the peak
        (V_BELT, "design that is fitted"),
        (ROPE, "rope cannot take the place"),
        ({"kind": "v", "part": "B112"}, "required"),
    ],
)
def test_what_cannot_be_proposed(spec, refusal):
    with pytest.raises(InputError, match=refusal):
        proposed(overloaded(), spec)
    assert not Proposal.objects.exists()


def test_a_new_drive_is_nowhere_until_its_order_is_closed(commit, client, login):
    user, spare = login(), stock.start_stocking("B112", 10, lead_days=30, time=days_ago(5))
    with commit():
        revision = proposed_new(name="Yard blower", weekly_hours="40")
        order = order_of(revision)
    assert not (Drive.objects.exists() or Condition.objects.exists() or Flag.objects.exists())
    for name in ("web:today", "web:drives", "web:coverage", "inspections:labels", "lives:families"):
        assert "N-1" not in client.get(reverse(name)).text, name
    assert [count for _, count, _ in client.get(reverse("web:areas")).context["rows"]] == [0]
    assert [job.order for job in planned_jobs()] == [order]
    assert [part.need for part in parts_for(user)] == [3]
    assert "3 × B112" in client.get(order.get_absolute_url()).text
    assert client.get(order.drive.get_absolute_url()).url == revision.get_absolute_url()

    with commit():
        order, _ = orders.close(order, "replaced")
    drive = Drive.objects.tagged("n-1")
    assert (drive.name, drive.weekly_hours, drive.installation.started_at) == (
        "Yard blower",
        40,
        order.ended_at,
    )
    assert (on_hand(spare), open_tasks(), Condition.verdict_on(drive).is_new) == (7, ["run_in"], True)
    assert Revision.objects.get().outdated_at is None
    with pytest.raises(InputError, match="first installation"):
        recording.void(order.event, "Not built")


def test_a_new_take_off_loads_its_shaft_only_once_it_is_built():
    shaft = make_drive("M-1", FLAT_BELT, line_shaft="Main", role="input").line_shaft
    order = order_of(
        proposed_new(spec=V_BELT | {"speed": "", "power": "3 hp"}, line_shaft="Main", role="takeoff")
    )
    assert shaft.drives.count() == 1
    shaft.name = "North"  # renamed while the parts are on order
    shaft.save()
    orders.close(order, "replaced")
    assert shaft.drives.get(tag="N-1").installation.shaft_speed == pytest.approx(1750 / 3 * RPM)
    assert Revision.objects.get().outdated_at is None


def test_a_planned_drive_does_not_hold_its_tag_against_a_real_one():
    waiting, order = proposed_new(spec=FOUR_BELTS), order_of(proposed_new())
    make_drive("n-1")
    with pytest.raises(InputError, match="Another drive"):
        order_of(waiting)
    with pytest.raises(InputError, match="Another drive"):
        orders.close(order, "replaced")
    with pytest.raises(SpecError, match="already used"):
        proposed_new()
    assert (open_tasks(), Drive.objects.count(), Area.objects.count()) == (["fit"], 1, 1)


@pytest.mark.parametrize("how", ["back-dated redesign", "correction"])
def test_a_run_in_check_ends_when_the_belts_turn_out_to_be_a_chain(commit, how):
    drive = make_drive()
    add_event(drive, "replaced", days_ago(1), detail="worn")
    assert open_tasks() == ["run_in"]
    with commit():
        if how == "correction":
            editing.save_drive(editing.Entry({"tag": "P-1", **CHAIN}))
        else:
            redesign = add_event(drive, "replaced", days_ago(2), spec=CHAIN, detail="redesign")
    assert open_tasks() == []
    if how != "correction":
        recording.void(redesign, "Wrong drive")
        assert open_tasks() == ["run_in"]


@pytest.mark.parametrize("installed", [None, 1], ids=["correction", "new part"])
def test_an_approved_design_that_arrives_with_no_event_is_not_fitted_twice(installed):
    drive = make_drive(installed=days_ago(20))
    order = order_of(proposed(drive))
    change(drive, name="Only a new name", service_factor=1.25)
    assert open_tasks() == ["fit"]
    written = {"tag": drive.tag, "count": "4", "method": "rma"}
    editing.save_drive(editing.Entry(written, installed and days_ago(installed)))
    assert (open_tasks(), Proposal.objects.get().is_fitted) == ([], True)
    assert orders.close(order, "replaced")[1] is False
    assert (drive.installations.count(), drive.events.count()) == (2 if installed else 1, 0)


def test_undoing_the_register_that_brought_the_design_opens_its_order_again(tmp_path):
    drive = make_drive(installed=days_ago(20))
    order_of(proposed(drive))
    (path := tmp_path / "register.csv").write_text(f"tag,count,installed\n{drive.tag},4,{days_ago(1)}\n")
    batch = import_file("register", path, Plan()).batch
    assert open_tasks() == []
    undo(batch)
    assert open_tasks() == ["fit"]


def test_a_drive_that_was_never_built_is_named_and_moved_when_its_area_is_deleted(client, login):
    revision = proposed_new()
    drive = orders.cancel(order_of(revision), "No money this year").drive
    yard, url = Area.objects.create(name="Yard"), reverse("web:area_delete", args=[drive.area_id])
    login("administrator")
    assert url in client.get(reverse("web:areas")).text
    assert "proposed but not built: N-1" in client.get(url).text
    assert "required" in client.post(url).context["form"].errors["area"][0]
    client.post(url, {"area": yard.pk})
    assert (list(Area.objects.all()), fresh(drive).area) == ([yard], yard)
    assert client.get(revision.get_absolute_url()).status_code == 200
    assert Revision.objects.get().signature
