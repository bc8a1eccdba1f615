"""The search box, and the drive list's search."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from inventory.plant import editing
from inventory.plant.models import Drive
from inventory.web.search.finding import Search
from inventory.work import stock
from inventory.work.models import Order
from reports.models import Report, Revision
from tests.factories import CHAIN, V_BELT, make_drive
from tests.web.pages import text_of


@pytest.fixture
def plant(commit):
    with commit():
        pump = make_drive("P-1", name="Cooling pump", area="Utilities")
        make_drive("AHU-1", V_BELT | {"part": "b-112"}, name="Supply fan", area="Utilities")
        make_drive("P-10", V_BELT | {"part": "B90"}, name="Ölpumpe 50%")
        conveyor = make_drive("C-7", CHAIN, name="Conveyor", area="Yard")
    stock.start_stocking("A42", 6, lead_days=7, minimum=3)
    for pk, drive, task in ((812, pump, "retension"), (813, conveyor, "replace")):
        Order.objects.create(
            pk=pk, drive=drive, task=task, instructions="Bring a ladder", due=timezone.localdate()
        )
        Revision.objects.create(
            report=Report.objects.create(pk=pk - 500, kind="design", drive=drive), number=1
        )
    return pump


def found(client, text):
    pages = client.get("/search/", {"q": text}).context["found"]
    names = {"drives": str, "parts": lambda one: one.part.item, "orders": lambda one: one.number}
    return {
        sort: [names.get(sort, lambda one: str(one.report))(row) for row in page]
        for sort, page in pages.items()
    }


def test_drives_are_found_by_any_words_here_and_in_the_list(login, client, plant):
    login("viewer")
    for text, tags in {
        "chain": ["C-7"],
        "pump utilities": ["P-1"],
        "UTILITIES, pumps": ["P-1"],
        "v-belts mill": ["P-10"],
        "ahu1": ["AHU-1"],
        "p-1": ["P-1", "P-10"],
        "B 112": ["AHU-1", "P-1"],
        "fan 17x2845": ["AHU-1"],  # 17 mm wide, and 112 in inside
        "Gates B112": ["AHU-1", "P-1"],
        "ölPUMPE": ["P-10"],
        "%": ["P-10"],
        "pump yard": [],
        ".*": [],
        "(a[1\\": [],
        "é(": [],
    }.items():
        assert found(client, text).get("drives", []) == tags, text
        assert [row[0].tag for row in client.get("/drives/", {"q": text}).context["rows"]] == tags, text


def test_parts_orders_and_reports_are_found(login, client, plant):
    login("viewer")
    chain = found(client, "chain")
    assert (len(chain["parts"]), chain["orders"], chain["reports"]) == (1, ["WO-813"], ["DD-0313"])
    assert found(client, "13x1067") == {"parts": ["A42"]}
    assert "Fitted on 2 drives Not stocked" in text_of(client.get("/search/?q=b112"))
    for text in ("WO-812", "wo 812", "812", "order 812", "ladder pump", "open retension"):
        assert found(client, text) == {"orders": ["WO-812"]}, text
    for text in ("DD-0312", "dd312", "pump design report"):
        assert found(client, text) == {"reports": ["DD-0312"]}, text
    assert found(client, "DI-0312") == found(client, "9" * 30) == found(client, "\0") == {}


def test_the_retired_come_last_unless_named_and_have_no_part_fitted(login, client, plant, commit):
    with commit():
        editing.change_service(plant, retired=timezone.now())
        make_drive("SIM")
    Drive.objects.filter(tag="SIM").update(is_demo=True)
    user = login("viewer")
    assert found(client, "b112")["drives"] == ["AHU-1", "SIM", "P-1"]
    assert found(client, "p-1")["drives"] == ["P-1", "P-10"]
    for text in ("b112", "17x2845", "v-belt 112"):  # by the stock item, by the part's name, and by both
        parts = [(part.item, part.is_demo, count) for part, count in Search(text, user).parts()]
        assert parts == [("B112", False, 1), ("B112", True, 1)], text


def test_nothing_is_found_outside_one_s_areas(login, client, plant):
    login("engineer", areas=[plant.area])
    for text in ("chain", "yard", "WO-813", "DD-0313", "B90", "A42"):
        assert found(client, text) == {}, text
    assert found(client, "ladder") == {"orders": ["WO-812"]}


def test_the_queries_do_not_grow_with_what_is_found(login, client, plant, commit):
    def queries():
        with CaptureQueriesContext(connection) as asked:
            client.get("/search/?q=b112")
        return len(asked)

    login("viewer")
    few = queries()
    with commit():
        for number in range(10):
            Order.objects.create(drive=make_drive(f"F-{number}"), task="inspect", due=timezone.localdate())
    assert queries() == few <= 17
    assert len(client.get("/search/?q=b112&only=orders").context["found"]["orders"]) == 11
