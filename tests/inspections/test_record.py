import pytest
from django.urls import reverse

from inventory.condition.models import Event
from inventory.plant.models import Area
from tests.factories import V_BELT, add_event, days_ago, make_drive


@pytest.fixture
def drive(db):
    return make_drive()


def record(client, drive, **data):
    return client.post(reverse("inspections:record", args=[drive.pk]), data)


def test_a_back_dated_reading_in_the_readers_units(client, login, drive, settings):
    settings.TIME_ZONE = "America/Chicago"
    user = login("technician", units="us")
    assert record(client, drive, event="tension", value="100", time="2024-07-01T08:30").status_code == 302
    event = drive.events.get()
    assert event.value == pytest.approx(444.82, abs=0.01)
    assert (event.time.isoformat(), event.recorded_by) == ("2024-07-01T13:30:00+00:00", user)


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        ({"event": "tension"}, "value", "required"),
        ({"event": "tension", "value": "tight"}, "value", "number"),
        ({"event": "tension", "value": "5 mm"}, "value", "force"),
        ({"event": "sag", "value": "5"}, "event", "valid choice"),
        ({"event": "retensioned", "value": "5"}, "value", "no reading"),
        ({"event": "replaced"}, "cause", "Say why"),
        ({"event": "retensioned", "time": "2023-01-01T00:00"}, "time", "before P-1 was installed"),
        ({"event": "retensioned", "time": "0001-01-01T00:00"}, "time", "before 1900"),
        ({"event": "retensioned", "time": "9999-12-31T23:59"}, "time", "future"),
    ],
)
def test_bad_input_is_named(client, login, drive, data, field, words):
    login("technician")
    assert words in record(client, drive, **data).context["form"].errors[field][0]
    assert not drive.events.exists()


def test_a_second_tap_fits_no_second_belt(client, login, drive):
    login("technician")
    for _ in range(2):
        record(client, drive, event="replaced", cause="worn", time="2024-06-01T10:00")
    assert [fitted.spec["part"] for fitted in drive.installations.all()] == ["B112", "B112"]
    assert drive.events.get().detail == Event.Cause.WORN


def test_a_meter_that_falls_is_asked_about(client, login, drive):
    login("technician")
    add_event(drive, "hour_meter", days_ago(5), "9000 h")
    assert "It is a new meter" not in client.get(reverse("inspections:record", args=[drive.pk])).text
    assert "It is a new meter" in record(client, drive, event="hour_meter", value="12").text
    record(client, drive, event="hour_meter", value="12", meter_drop="new-meter")
    assert (drive.events.count(), drive.meter_breaks.get().reason) == (2, "new-meter")


def test_voiding_needs_a_reason_and_closes_the_flag(client, login, drive, commit):
    login("technician")
    with commit():
        url = reverse("inspections:void", args=[add_event(drive, "tension", days_ago(1), "45 N").pk])
    assert "required" in client.post(url, {"reason": " "}).text
    assert drive.flags.open().filter(cause="tension").exists()
    with commit():
        client.post(url, {"reason": "Typo for 450"})
    assert drive.events.get().void_reason == "Typo for 450"
    assert not drive.flags.open().filter(cause="tension").exists()


def test_only_an_engineer_takes_back_a_change_of_design(client, login, drive):
    event = add_event(drive, "replaced", days_ago(1), spec=V_BELT | {"count": 4})
    url = reverse("inspections:void", args=[event.pk])
    login("technician")
    assert client.post(url, {"reason": "No"}).status_code == 403
    login("engineer")
    client.post(url, {"reason": "Never fitted"})
    assert drive.installations.get().spec["count"] in (3, "3")


def test_roles_and_areas(client, login, drive):
    void = reverse("inspections:void", args=[add_event(drive, "retensioned", days_ago(1)).pk])
    for role, areas, status in (
        ("viewer", None, 403),
        ("technician", [Area.objects.create(name="Yard")], 404),
    ):
        login(role, areas=areas)
        assert record(client, drive, event="retensioned").status_code == status
        assert client.post(void, {"reason": "No"}).status_code == status
