"""Events, flags and work orders."""

import pytest
from django.utils import timezone

from tests.api.calling import ok, refused
from tests.factories import V_BELT, days_ago, make_drive

AT = {"tag": "P-1", "time": "2024-02-01T06:00:00Z"}


@pytest.fixture(autouse=True)
def drive(db):
    return make_drive()


def test_a_reading_is_listed_in_si(api):
    event = ok(api.post("/events", **AT, event="tension", value="100 lbf", phase="found"), 201)
    assert (event["value"], event["unit"]) == (pytest.approx(444.822), "N")
    assert ok(api.get("/events", event="tension", since=AT["time"]))["items"] == [event]
    assert ok(api.get("/events", until=AT["time"]))["items"] == []


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"event": "tension", "value": 140}, "value"),
        ({"event": "tension"}, "value"),
        ({"event": "retensioned", "value": "1 N"}, "value"),
        ({"event": "elongation", "value": "1 %"}, "event"),
        ({"event": "replaced", "detail": "bored"}, "detail"),
        ({"event": "inspected", "spec": V_BELT}, "spec"),
        ({"event": "inspected", "time": "2023-01-01"}, "time"),
    ],
)
def test_an_impossible_event_is_refused(api, body, field):
    assert refused(api.post("/events", **AT | body)).keys() == {field}


def test_a_repeat_does_not_bring_back_a_voided_event_but_a_correction_does(api):
    body = AT | {"event": "replaced", "detail": "worn"}
    event = ok(api.post("/events", **body), 201)
    refused(api.post("/events", **body | {"detail": "failed"}), 409)
    ok(api.post(f"/events/{event['id']}/void", reason="Wrong cause"))
    assert ok(api.post("/events", **body))["voided_at"]
    corrected = ok(api.post("/events", **body | {"detail": "failed"}), 201)
    assert ok(api.post("/events", **body | {"detail": "failed"})) == corrected


def test_only_an_engineer_fits_another_design_or_takes_it_back(api, caller):
    technician, body = caller("technician"), AT | {"event": "replaced", "spec": V_BELT | {"count": 4}}
    refused(technician.post("/events", **body), 403)
    event = ok(api.post("/events", **body), 201)
    assert ok(api.post("/events", **body)) == event
    refused(api.post("/events", **body | {"spec": V_BELT | {"count": 5}}), 409)
    refused(technician.post(f"/events/{event['id']}/void", reason="No"), 403)
    assert ok(api.get("/drives/P-1"))["count"] == "4"
    ok(api.post(f"/events/{event['id']}/void", reason="Not done"))
    assert ok(api.get("/drives/P-1"))["count"] == "3"


def test_a_falling_hour_meter_is_asked_about(api):
    ok(api.post("/events", **AT, event="hour_meter", value="9990 h"), 201)
    lower = AT | {"time": "2024-02-03", "event": "hour_meter", "value": "12 h"}
    assert "rollover" in refused(api.post("/events", **lower))["value"]
    ok(api.post("/events", **lower, meter_drop="rollover"), 201)


def test_a_flag_goes_by_a_work_order_to_its_close(caller):
    api = caller("technician", units="us")
    api.post("/events", tag="P-1", time=days_ago(1).isoformat(), event="tension", value="10 lbf")
    (flag,) = (one for one in ok(api.get("/flags", open=True))["items"] if one["cause"] == "tension")
    assert "10.0 lbf" in flag["reason"]
    assert refused(api.post("/work-orders", tag="P-1", flag=flag["id"], assignee="nobody")).keys() == {
        "assignee"
    }
    order = ok(api.post("/work-orders", tag="P-1", flag=flag["id"], assignee="technician"), 201)
    assert (order["task"], order["due"]) == ("retension", str(timezone.localdate()))

    target = ok(api.get("/conditions/P-1"))["target_tension_N"]
    done = {"outcome": "retensioned", "reading": "tension", "value": f"{target} N", "cost": 19.99}
    closed = ok(api.post(f"/work-orders/{order['id']}/close", **done))
    assert (closed["state"], closed["ended_by"], closed["cost"]) == ("closed", "technician", 19.99)
    flag = ok(api.get(f"/flags/{flag['id']}"))
    assert flag["closed_at"] and flag["acknowledged_by"] == "technician"
    refused(api.post(f"/work-orders/{order['id']}/close", outcome="replaced", cause="worn"), 409)


def test_an_order_without_a_flag_needs_its_date(api):
    assert refused(api.post("/work-orders", tag="P-1", task="inspect")).keys() == {"due"}
