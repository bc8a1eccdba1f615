"""What an import asks about, warns of and refuses. The drive is rated 10 hp (7.46 kW) at 1,750 rpm."""

import pytest
from django.core.management import CommandError

from inventory.logs.models import MeterBreak, SampleBlock
from tests.factories import ROPE, make_drive
from tests.imports.samples import log, undo_file

P1 = ("--drive", "P-1")


@pytest.fixture(autouse=True)
def drive(db):
    return make_drive()


def meter(*hours, start="2024-03-01"):
    return log("hour_meter", *hours, start=start, minutes=1440)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (log("power (kW)", 5000, 5200, 0), "usually W for kW"),
        (log("power (kW)", 5, 75, 5), "1 value at 10 times"),
        (log("power (W)", 5, 5.2, 0), "thousandth"),
        (log("speed (rad/s)", 1750, 1750, 0), "9.55 times the nameplate"),
        (log("speed (%)", 1750, 1750, 0), "--unit speed"),
        (log("energy (kWh)", 5000, 4000, 5000, 3000), "Wh for kWh"),
        (log("temperature (°C)", 300, 301), "unlikely for the air"),
        (log("speed (rpm)", 1750, 0, start="2099-01-01"), "in the future"),
        (meter(100, 140, 180), "80 h in 48 h"),
    ],
)
def test_the_implausible_is_queried_until_confirmed(load, text, message):
    with pytest.raises(CommandError, match=f"(?s){message}.*--confirm"):
        load("log", text, *P1)
    assert not SampleBlock.objects.exists()
    assert "Confirmed as right" in load("log", text, *P1, "--confirm")[1]
    assert SampleBlock.objects.exists()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (log("speed (rpm),running", (1750, 1), (1750, 0), (1750, 0), (0, 0)), "disagree for 2.00 h"),
        (log("speed (rpm)", 1750, 1750, 0, start="2023-12-31T22:00"), "2 of 3 samples are from before P-1"),
        (log("speed (rpm),power (W)", (0, 4), (0, 5)), "never ran"),
        (log("power (kW)", *[2] * 200), "never stopped"),
        (log("speed (rpm),current (A)", (1750, 9), (0, 0)), "has no rated_current"),
        (log("speed (rpm)", *[1750] * 8, "oops", 0), "skipped row 10"),
    ],
)
def test_warnings(load, text, warning):
    assert warning in load("log", text, *P1)[1]


@pytest.mark.parametrize(
    ("column", "rpm", "warned"),
    [("Fan speed", 1177, True), ("Fan speed", 1750, False), ("Fan motor speed", 1177, False)],
)
def test_the_driven_shafts_speed_is_not_taken_for_the_drivers_in_silence(load, column, rpm, warned):
    warnings = load("log", log(f"{column} (rpm)", rpm, rpm, 0), *P1)[1]
    assert ("nearer the driven shaft's 1,177 rpm" in warnings) == warned


@pytest.mark.parametrize(
    ("tag", "text", "message"),
    [
        ("P-1", log("current (A)", 9, 0), "no rated_current"),
        ("P-1", log("speed (Hz)", 50, 0), "50 Hz is not 50%"),
        ("P-1", log("cycles", 9, 0), "only for a wire rope"),
        ("H-1", log("speed (%)", 90, 0), "no nameplate speed"),
        ("H-1", log("cycles", *range(500, 600, 10)), "like a counter"),
    ],
)
def test_what_cannot_be_used_is_refused(load, tag, text, message):
    make_drive("H-1", ROPE)
    with pytest.raises(CommandError, match=message):
        load("log", text, "--drive", tag)


def test_current_counts_with_a_threshold(load, status):
    load("log", log("current (A)", 9, 9, 1, 0), *P1, "--running-above", "2 A")
    assert status()["running_hours"] == 2


def test_a_hoists_cycles_become_bends(load, status):
    make_drive("H-1", ROPE, bends_per_cycle=2)
    load("log", log("cycles,load (kN)", (0, 10), (5, 10), (3, 12)), "--drive", "H-1")
    assert status("H-1")["passes"] == 16


@pytest.mark.parametrize(
    ("values", "args", "taken", "hours"),
    [
        ((5, 4, 0, 5, 0), [], "used since the row before", 2),
        ((5, 5, 5, 5), [], "used since the row before", 3),
        ((9000, 9005, 9005, 9010), [], "a meter", 2),
        ((*range(0, 50, 5), 0, 5), [], "a meter", 10),
        ((2, 3, 3, 4), ["--energy", "meter"], "a meter", 2),
        ((2, 3, 3, 4), ["--energy", "interval"], "used since the row before", 3),
    ],
)
def test_an_energy_meter_is_told_from_interval_energy(load, status, values, args, taken, hours):
    assert taken in load("log", log("energy (kWh)", *values), *P1, *args)[0]
    assert status()["running_hours"] == hours


def test_energy_that_could_be_either_is_asked_about(load):
    with pytest.raises(CommandError, match=r"--energy interval\|meter"):
        load("log", log("energy (kWh)", 2, 3, 3, 4), *P1)


def test_a_missing_row_of_interval_energy_is_unknown_time(load, status):
    load("log", log("energy (kWh)", 5, 4, 5, 4) + "2024-03-01 05:00:00,5\n", *P1)
    assert status()["running_hours"] == 3


@pytest.mark.parametrize(
    ("readings", "answers", "hours"),
    [
        ((9980, 9990, 5, 15), ["rollover"], 35),
        ((9980, 9990, 5, 15), ["new-meter"], 25),
        ((1000, 1010, 102, 1030), ["typo"], 30),
        ((1000, 1010, 10200, 1030), ["typo"], 30),
        ((9970, 998, 9990, 5), ["rollover", "2024-03-02=typo"], 35),
    ],
)
def test_an_hour_meter_that_drops_asks_why(load, status, readings, answers, hours):
    with pytest.raises(CommandError, match="rollover, a new meter or a typo"):
        load("log", meter(*readings), *P1)
    args = [*P1, *(f"--meter-drop={answer}" for answer in answers)]
    load("log", meter(*readings), *args)
    assert status()["running_hours"] == pytest.approx(hours)
    assert "Nothing is new" in load("log", meter(*readings), *args)[0]


def test_a_drop_against_stored_readings_asks_too_and_is_undone(load, status):
    load("log", meter(9980, 9990, start="2024-03-30"), *P1)
    with pytest.raises(CommandError, match=r"9990 h on 2024-03-31 00:00 \(already stored\) to 5 h"):
        load("log", meter(5, 15, start="2024-04-01"), *P1)
    load("log", meter(5, 15, start="2024-04-01"), *P1, "--meter-drop", "rollover", name="april.csv")
    assert status()["running_hours"] == pytest.approx(35)
    undo_file("april.csv")
    assert not MeterBreak.objects.exists() and status()["running_hours"] == pytest.approx(10)
