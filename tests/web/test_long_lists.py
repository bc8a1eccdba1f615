"""The short cuts that keep a large plant's lists quick, against the plain way."""

from importlib import import_module

import pytest
from django.apps import apps
from django.db.models import F

from inventory.common.postgres import distinct_texts
from inventory.condition.models import Condition
from inventory.plant.fitted import every_fitted, fitted_with
from inventory.plant.models import Area, Drive, LineShaft
from inventory.ui import paging
from inventory.web.search.matching import in_text, is_in
from inventory.web.views import coverage, places
from tests.factories import CHAIN, ROPE, V_BELT, days_ago, make_drive
from tests.web.pages import text_of


@pytest.fixture
def plant(commit):
    """Of the V-belts, V-3 is the oldest and so the most worn."""
    with commit():
        for number, days in enumerate((20, 40, 10, 60)):
            make_drive(f"V-{number}", V_BELT, days_ago(days), weekly_hours="80", name="Feed pump")
        make_drive("HOIST 1-2", ROPE, name="Ölpumpe 50%", area="Yard")
        make_drive("BARE", {}, area="Yard")
        make_drive("C_12", {"kind": "chain", "part": CHAIN["part"]}, area="Yard")


@pytest.fixture
def short_pages(monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    monkeypatch.setattr(paging, "MOST_COUNTED", 4)


@pytest.mark.parametrize("status", ["", "all"])  # counted, and not
def test_every_page_is_in_order_from_whichever_end_it_is_read(plant, short_pages, login, client, status):
    login()

    def listed(page):
        answer = client.get("/drives/", {"sort": "life", "status": status, "page": page})
        return [drive.tag for drive in answer.context["page"]]

    pages = [listed(page) for page in (1, 2, 3, 4)]
    assert pages == [["V-3", "V-1"], ["V-0", "V-2"], ["BARE", "C_12"], ["HOIST 1-2"]]
    assert (listed(99), listed("x")) == (pages[-1], pages[0])


def test_a_count_is_exact_or_says_that_there_are_more(plant, short_pages, login, client):
    login()
    for address, words in {
        "/drives/": ("7 in service", "All 7 in service", "1–2 of 7"),
        "/drives/?kind=v": ("4 found", "All 4 found", "1–2 of 4"),
        "/drives/?status=all&page=2": ("More than 4 found", "All found", "3–4 of more than 4 Next"),
        "/drives/?status=all&page=3": ("7 found", "5–6 of 7"),
        "/search/?q=e&only=drives": ("Drives more than 4",),
    }.items():
        text = text_of(client.get(address))
        assert all(one in text for one in words), (address, text)


def test_areas_and_shafts_are_paged_and_searched(plant, login, client, monkeypatch):
    for module in (places, coverage):
        monkeypatch.setattr(module, "PLACES_A_PAGE", 1)
    for area in Area.objects.all():
        LineShaft.objects.create(name=f"Shaft {area.name[::-1]}", area=area)
    login()
    for address, (shown, left_out) in {
        "/areas/": ("Mill 4", "Yard"),
        "/areas/?page=2": ("Yard 3", "Mill"),
        "/areas/?q=YAR": ("Yard 3", "Mill"),
        "/areas/?q=%00none": ("None has all those words", "No areas yet"),
        "/shafts/": ("1–1 of 2", "Mill"),
        "/shafts/?q=shafts+mill": ("Shaft lliM", "Yard"),
        "/shafts/?q=none": ("None has all those words", "No line shafts"),
        "/rated/": ("Mill 4 of 4", "Yard 1 of 3"),
        "/rated/?areas=2": ("Yard 1 of 3", "Mill 4 of 4"),
    }.items():
        text = text_of(client.get(address))
        assert shown in text and left_out not in text, (address, text)
    off_the_page = client.get("/rated/", {"area": Area.objects.get(name="Yard").pk}).context
    assert (off_the_page["tally"].unrated, off_the_page["plant_tally"].rated) == (2, 5)


def test_the_drives_that_are_not_rated_are_paged_across_areas(plant, short_pages, login, client, commit):
    with commit():
        for tag, area in (("A-1", "Yard"), ("Z-1", "Mill"), ("Y-1", "Zinc")):
            make_drive(tag, {}, area=area)
    login()

    def listed(**asked):
        return [drive.tag for drive in client.get("/rated/", asked).context["page"]]

    assert [listed(page=page) for page in (1, 2, 3)] == [["Z-1", "A-1"], ["BARE", "C_12"], ["Y-1"]]
    assert listed(area=Area.objects.get(name="Yard").pk, page=2) == ["C_12"]
    assert (listed(lacks="part", page=2), listed(area=10**9)) == (["BARE", "Y-1"], [])


def test_the_distinct_values_are_all_found(plant):
    assert sorted(distinct_texts(Drive.objects.all(), F("name"))) == ["", "Feed pump", "Ölpumpe 50%"]
    assert distinct_texts(Drive.objects.filter(tag="none"), F("name")) == []
    specs = {drive.tag: drive.installation.spec for drive in Drive.objects.all()}
    assert len(every_fitted()) == 4
    for one in every_fitted():
        having = {tag for tag, spec in specs.items() if one == (spec.get("kind", ""), spec.get("part", ""))}
        assert {fitted.drive.tag for fitted in fitted_with([one])} == having != set()


def test_a_word_is_found_alike_in_the_database_and_at_hand(plant):
    texts = list(Drive.objects.values_list("tag", "name"))
    for word in (
        "PUMPS",
        "v1",
        "v-1",
        "12",
        "1-2",
        "hoist1/2",
        "c12",
        "_",
        "%",
        "50%",
        "öl",
        "ÖL",
        "\\",
        ".",
    ):
        found = Drive.objects.filter(in_text(word, "tag", "name")).values_list("tag", "name")
        assert list(found) == [both for both in texts if any(is_in(word, one) for one in both)], word


def test_an_upgrade_fills_the_copies_as_an_assessment_does(plant):
    stored = list(Condition.objects.order_by("pk").values())
    Condition.objects.update(
        rated=None, lacks="?", family="?", usable_hours=1, design_hours=1, rated_life_hours=1
    )
    import_module("inventory.condition.migrations.0007_large_plants").copy_from_verdicts(apps, None)
    assert list(Condition.objects.order_by("pk").values()) == stored
    assert sum(bool(one["lacks"]) for one in stored) == 2
    assert sum(bool(one["usable_hours"]) for one in stored) == 4
