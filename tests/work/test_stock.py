import pytest
from django.core.management import call_command

from drives.errors import SpecError
from inventory.condition import recording
from inventory.imports.models import Batch
from inventory.imports.undo import undo
from inventory.plant import editing
from inventory.plant.models import Drive
from inventory.work import orders, stock
from inventory.work.models import Movement, Order, Spare
from tests.factories import V_BELT, add_event, days_ago, make_drive

pytestmark = pytest.mark.django_db


@pytest.fixture
def spare():
    return stock.start_stocking("B112", 10, lead_days=14, time=days_ago(30))


def on_hand(spare):
    return Spare.objects.get(pk=spare.pk).on_hand


def test_a_replacement_draws_the_whole_set_once_and_voiding_gives_it_back(spare):
    drive, time = make_drive(), days_ago(3)
    for _ in range(2):
        event = add_event(drive, "replaced", time)
    assert on_hand(spare) == 7
    for _ in range(2):
        recording.void(event, "Wrong drive")
    assert on_hand(spare) == 10


def test_an_order_draws_and_a_change_of_design_draws_the_new_part(spare):
    other = stock.start_stocking("B120", 5, lead_days=7, time=days_ago(30))
    drive = make_drive()
    orders.close(orders.open_order(drive, task="replace")[0], "replaced", cause="worn", time=days_ago(2))
    add_event(drive, "replaced", days_ago(1), spec=V_BELT | {"part": "B120", "count": 4})
    assert (on_hand(spare), on_hand(other)) == (7, 1)


def test_a_count_overrules_what_came_before_it(spare):
    drive = make_drive()
    add_event(drive, "replaced", days_ago(40))
    assert on_hand(spare) == 10
    earlier = add_event(drive, "replaced", days_ago(20))
    stock.enter(spare, "counted", 6, time=days_ago(10))
    add_event(drive, "replaced", days_ago(15))
    recording.void(earlier, "Never happened")
    assert on_hand(spare) == 6
    stock.enter(spare, "received", 4)
    add_event(drive, "replaced", days_ago(5))
    assert on_hand(spare) == 7


def test_a_second_tap_enters_one_delivery(spare):
    assert [stock.enter(spare, "received", 3)[1] for _ in range(2)] == [True, False]
    assert on_hand(spare) == 13
    with pytest.raises(SpecError, match="quantity"):
        stock.enter(spare, "received", 0)
    with pytest.raises(SpecError, match="stocked already"):
        stock.start_stocking("B112", 1, lead_days=1)


def test_an_undone_import_leaves_no_draw_and_no_order(spare, tmp_path):
    make_drive()
    file = tmp_path / "events.csv"
    file.write_text(f"tag,time,event,value,note\nP-1,{days_ago(2).isoformat()},replaced,,\n")
    call_command("import_events", file)
    assert (on_hand(spare), Order.objects.count()) == (7, 1)
    undo(Batch.objects.get())
    assert (on_hand(spare), Order.objects.count(), Movement.objects.count()) == (10, 0, 1)


def test_deleting_a_drive_puts_nothing_back(spare):
    drive = make_drive()
    add_event(drive, "replaced", days_ago(2))
    editing.delete_drive(drive)
    assert stock.enter(spare, "received", 1)[0].on_hand == 8


def test_a_simulated_drive_draws_only_simulated_stock(spare):
    simulated = stock.start_stocking("B112", 4, lead_days=14, is_demo=True, time=days_ago(30))
    drive = make_drive()
    Drive.objects.update(is_demo=True)
    add_event(drive, "replaced", days_ago(2))
    assert (on_hand(spare), on_hand(simulated)) == (10, 1)
