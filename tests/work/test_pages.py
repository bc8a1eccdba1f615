import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inventory.condition.models import Flag
from inventory.plant.models import Area, Installation
from inventory.work import feed, orders, stock
from inventory.work.kept import upkeep
from inventory.work.models import Order
from tests.factories import add_event, days_ago
from tests.work.helpers import in_days, kinked_rope, slack_drive

pytestmark = pytest.mark.django_db

LISTS = ("/work/?show=open", "/plan/?", "/spares/?", "/spares/reorder.csv?", "/figures/?")


@pytest.fixture
def order(commit):
    drive, flag = slack_drive(commit)
    return orders.open_order(drive, flag=flag, instructions="<b>Mind</b> the guard")[0]


def changes(order):
    return [
        *(f"/flags/{order.flag_id}/{step}/" for step in ("acknowledge", "snooze", "wake", "order")),
        *(f"/work/{order.pk}/{step}/" for step in ("assign", "cancel", "close")),
        f"/drives/{order.drive_id}/order/",
        "/spares/part/?item=B112",
    ]


def test_a_viewer_reads_and_changes_nothing(order, client, login):
    login("viewer")
    for url in (f"/flags/{order.flag_id}/", order.get_absolute_url(), "/spares/part/?item=B112"):
        page = client.get(url).text
        assert "B112" in page
        assert "<button" not in page[page.index("<main") :]
    assert "&lt;b&gt;Mind" in client.get(order.get_absolute_url()).text
    assert {client.post(url).status_code for url in changes(order)} == {403}


def test_another_area_is_hidden(order, client, login):
    login("technician", areas=[Area.objects.create(name="Yard")])
    assert {client.post(url).status_code for url in changes(order)} == {404}
    assert {
        client.get(url).status_code for url in (f"/flags/{order.flag_id}/", order.get_absolute_url())
    } == {404}
    for url in LISTS:
        assert "P-1" not in client.get(f"{url}&area={order.drive.area_id}").text


def test_junk_in_a_query_string_is_ignored(order, client, login):
    login()
    junk = "&".join(
        f"{name}=%00%C2%B2" for name in ("area", "page", "week", "task", "days", "by", "q", "show")
    )
    assert {client.get(f"{url}&{junk}").status_code for url in LISTS} == {200}
    assert client.get("/spares/part/?item=%00").status_code == 404


def test_my_work_comes_first(order, client, login):
    user = login("technician")
    assert "Nothing is assigned to you" in client.get("/work/").text
    client.post(f"/work/{order.pk}/assign/", {"assignee": user.pk, "due": in_days(2)})
    assert order.number in client.get("/work/").text
    assert order.number in client.get(order.drive.get_absolute_url()).text


def test_snoozing_and_waking_but_never_a_discard(order, commit, client, login):
    login("technician")
    asked = {"until": in_days(4), "reason": "Line is down"}
    assert "Line is down" in client.post(f"/flags/{order.flag_id}/snooze/", asked, follow=True).text
    client.post(f"/flags/{order.flag_id}/wake/")
    _, discard = kinked_rope(commit)
    assert "Snooze it" not in client.get(f"/flags/{discard.pk}/").text
    assert "Take the part out of service" in client.post(f"/flags/{discard.pk}/snooze/", asked).text
    assert Flag.objects.awake().count() == 2


def test_closing_keeps_what_was_typed_and_says_if_the_flag_stands(order, commit, client, login):
    login("technician", units="us")
    url, done = (
        f"/work/{order.pk}/close/",
        {"outcome": "retensioned", "reading": "tension", "note": "Seized bolt"},
    )
    refused = client.post(url, done | {"value": "5 mm"}).text
    assert "nothing was recorded" in refused
    assert "Seized bolt" in refused
    with commit():
        client.post(url, done | {"value": "5"})
    again = client.post(url, done | {"value": "5"}, follow=True).text
    assert "The flag still stands" in again
    assert "already closed" in again
    assert order.drive.events.get(phase="left").value == pytest.approx(22.24, abs=0.01)


def test_an_order_that_is_no_longer_needed_records_nothing_twice(order, commit, client, login):
    login("technician")
    with commit():
        add_event(order.drive, "tension", days_ago(0), "220 N")
    assert "No longer needed" in client.get("/work/?show=open").text.split(order.number)[1]
    assert client.get(order.get_absolute_url()).context["close_form"].initial == {"outcome": "other"}
    client.post(f"/work/{order.pk}/cancel/")
    assert "already canceled" in client.post(f"/work/{order.pk}/close/", {"outcome": "other"}).text


def test_each_tab_counts_the_orders_that_it_lists(order, commit, client, login):
    user = login("technician")
    with commit():
        add_event(order.drive, "tension", days_ago(0), "220 N")
    Order.objects.update(assignee=None)
    for assignee, state in (
        (user, "open"),
        (None, "open"),
        (None, "open"),
        (user, "closed"),
        (None, "canceled"),
    ):
        Order.objects.create(drive=order.drive, task="other", due=order.due, assignee=assignee, state=state)
    counts = {key: count for key, _, count in client.get("/work/").context["tabs"]}
    assert counts == {"mine": 1, "open": 4, "unassigned": 2, "unneeded": 1, "ended": 2}
    assert counts == {key: len(client.get("/work/", {"show": key}).context["page"]) for key in counts}


def test_an_order_can_be_opened_on_a_drive_that_cannot_be_rated(order, client, login):
    login("technician")
    Installation.objects.update(spec={"kind": "v", "power": "gone"})
    page = client.post(f"/drives/{order.drive_id}/order/", {"task": "other", "due": in_days(1)}, follow=True)
    assert "cannot be rated" in page.text
    assert Order.objects.get(task="other").opened_by.username == "technician"


def test_the_number_of_queries_does_not_grow_with_the_plant(commit, client, login):
    user = login("technician")
    feed.renew(user)
    spare = stock.start_stocking("B112", 1, lead_days=10, time=days_ago(9))

    def count_after_adding(*tags):
        for tag in tags:
            drive, flag = slack_drive(commit, tag, area=tag)
            orders.open_order(drive, flag=flag, assignee=user)
            orders.close(
                orders.open_order(drive, task="replace")[0], "replaced", cause="worn", time=days_ago(2)
            )
        upkeep.catch_up()
        with CaptureQueriesContext(connection) as queries:
            for url in (*LISTS, "/work/?show=ended", spare.get_absolute_url(), feed.address(user)):
                assert client.get(url).status_code == 200
        return len(queries)

    assert count_after_adding("A", "B") == count_after_adding("C", "D", "E")
