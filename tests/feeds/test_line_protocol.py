import base64
import gzip

import pytest

from drives.units import RPM
from inventory.accounts.models import AuditEntry
from inventory.feeds import limits, points
from inventory.feeds.doors import line_protocol
from inventory.feeds.merging import merge_all
from inventory.feeds.models import Buffered, Point, Source
from inventory.feeds.points import channel_named
from inventory.imports.models import Batch
from inventory.logs.models import SampleBlock
from inventory.logs.series import micros
from inventory.plant import editing
from inventory.plant.models import Area
from tests.factories import make_drive, make_user
from tests.feeds.sending import T0, Sender, hours_run, logged, seconds

NOW = micros(T0)
LINE = f"motor,drive=P-1 speed_rpm=1450 {seconds(0)}"


def read(text, precision=""):
    return line_protocol.read(text.encode() if isinstance(text, str) else text, "plant", precision, NOW)


@pytest.mark.parametrize(
    ("precision", "time"),
    [("", "1740959940000000000"), ("us", "1740959940000000"), ("u", "1740959940000000"), ("ms", "1740959940000"),
     ("s", "1740959940"), ("m", "29015999")],
)  # fmt: skip
def test_each_precision_gives_the_same_minute(precision, time):
    assert read(f"m x=1 {time}", precision).samples == [(("m", "x"), NOW - 60_000_000, 1.0)]


def test_a_point_with_no_time_takes_that_of_its_arrival_and_text_is_read_where_it_is_a_value():
    message = read('m,b=2,a=1 i=-3i,on=true,state="Stopped",text="1.5",lost="Bad",name="Fan 2"')
    assert {(series, time) for (series, _), time, _ in message.samples} == {("m,a=1,b=2", NOW)}
    values = {field: value for (_, field), _, value in message.samples}
    assert values == {"i": -3, "on": 1, "state": 0, "text": 1.5, "lost": None}


def test_bad_lines_are_named_and_the_rest_are_read():
    message = read(
        b'# note\r\nm a=1\r\nm b=\n\nm\xff c=1\nm d=1 1740959940\nm e=1,t="one\ntwo"\nm t="open\nm f=1,t="x"\n'
    )
    assert [field for (_, field), _, _ in message.samples] == ["a", "e", "f"]
    assert [problem[:6] for problem in message.problems] == ["Line 3", "Line 5", "Line 6", "Line 9"]
    assert "UTF-8" in message.problems[1] and "precision" in message.problems[2]
    assert "ahead" in read("m x=1 1740959940000", "s").problems[0]


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ('m x=1,Quality="OK (0x0)"', 1),
        ('m x=1,Quality="The operation succeeded. StatusGood (0x0)"', 1),
        ('m x=1,Quality="The value has been overridden. StatusGoodLocalOverride (0x960000)"', 1),
        ('m x=1,Quality="StatusBadNotConnected (0x808A0000)"', None),
        ('m x=1,Quality="Last good value. StatusUncertainLastUsableValue (0x40900000)"', None),
        ("m x=1,quality=192i", 1),
        ("m x=1,quality=24i", None),
        ("m,quality=Bad x=1", None),
    ],
)
def test_a_value_of_bad_quality_is_unknown(line, value):
    assert read(line).samples == [(("m", "x"), NOW, value)]


@pytest.mark.parametrize(
    ("field", "meaning"),
    [("speed_rpm", ("speed", "rpm")), ("Power_kW", ("power", "kW")), ("speed_pct", ("speed", "pct")),
     ("speed_rad_s", ("speed", "rad/s")), ("torque_Nm", ("torque", "Nm")), ("running", ("running", "")),
     ("hour_meter_h", ("hour_meter", "h")), ("energy_meter_kWh", ("energy_meter", "kWh")),
     ("temperature_F", ("temperature", "F")), ("power_factor", None), ("power_kVA", None),
     ("running_hours", None), ("speed_setpoint_rpm", None), ("speedy", None)],
)  # fmt: skip
def test_a_field_names_its_channel_and_unit(field, meaning):
    assert channel_named(field) == meaning


def test_points_are_only_buffered_until_assess_merges_them(sender, drive, run, status):
    audited = AuditEntry.objects.count()
    for minute in range(0, 61, 10):
        sender.send((minute, "speed_rpm=1450,power_kW=5.5"), tag="p-1")
    assert (Buffered.objects.count(), SampleBlock.objects.count()) == (14, 0)
    run("assess")
    assert status()["running_hours"] == pytest.approx(1)
    assert logged(drive, "power")[0] == (0, 5500) and logged(drive, "speed", RPM)[-1] == (60, 1450)
    assert (Buffered.objects.count(), Batch.objects.count()) == (0, 0)
    assert set(AuditEntry.objects.order_by("pk").values_list("subject", flat=True)[audited:]) <= {"flag"}


def test_each_client_s_way_of_logging_in_and_packing(sender):
    basic = base64.b64encode(f"anyone:{sender.token}".encode()).decode()
    v1 = "/influx/write?db=plant&precision=s"
    answers = [
        sender.post(gzip.compress(LINE.encode()), **{"Content-Encoding": "gzip"}),
        sender.post(LINE, v1, Authorization=f"Basic {basic}"),
        sender.post(LINE, f"{v1}&u=anyone&p={sender.token}", Authorization=""),
        sender.post(LINE, Authorization=f"Bearer {sender.token}"),
    ]
    assert [answer.status_code for answer in answers] == [204] * 4
    assert (Buffered.objects.count(), Source.objects.get().name) == (4, "plant")


def test_what_may_pass_is_refused_with_a_status_on_which_telegraf_keeps_its_batch(sender, monkeypatch):
    assert sender.post(LINE, Authorization="Token wrong").status_code == 401
    assert sender.post(LINE, Authorization="").status_code == 401
    assert Sender(make_user("viewer")).post(LINE).status_code == 403
    assert sender.post(gzip.compress(b"\n" * (limits.REQUEST_BYTES + 1))).status_code == 413
    assert not Source.objects.exists()
    monkeypatch.setattr(limits, "BUFFER", 1)
    assert sender.post(LINE).status_code == 204
    full = sender.post(LINE)
    assert (full.status_code, full["Retry-After"]) == (429, "30") and "worker" in full.json()["message"]
    merge_all()
    assert sender.post(LINE).status_code == 204
    merge_all()
    monkeypatch.setattr(limits, "SOURCES", 1)
    assert "1 sources" in sender.post(LINE, "/influx/write?db=other&precision=s").json()["error"]
    monkeypatch.setattr(limits, "REQUESTS_A_MINUTE", 2)
    assert sender.post(LINE).status_code == 429


def test_a_bad_line_is_told_after_the_good_ones_are_stored(sender):
    answer = sender.post(f"nonsense\n{LINE}")
    assert answer.status_code == 400 and "partial write" in answer.json()["message"]
    assert Buffered.objects.count() == 1 and "Line 1" in Source.objects.get().problem
    assert "precision" in sender.post(LINE, "/influx/write?precision=fortnights").json()["message"]
    assert "gzip" in sender.post(gzip.compress(LINE.encode())[:-9]).json()["message"]


def test_a_failed_read_makes_the_time_after_it_unknown(sender, drive):
    good, bad = 'speed_rpm=1450,Quality="OK (0x0)"', 'Quality="StatusBadNotConnected (0x808A0000)"'
    sender.send((0, good), (15, good), (30, bad), (45, good), (60, good))
    assert hours_run(drive) == 0.75


def test_a_token_feeds_only_its_user_s_areas(drive):
    yard = make_drive("Y-1", area="Yard")
    sender = Sender(make_user("technician", areas=[yard.area]))
    for tag in ("P-1", "Y-1", "NONE-1"):
        sender.send((0, "speed_rpm=1450"), tag=tag)
    assert list(Buffered.objects.values_list("point__drive", flat=True)) == [yard.pk]
    hidden, absent = (
        Point.objects.get(series__endswith=tag).problem.replace(tag, "") for tag in ("P-1", "NONE-1")
    )
    assert hidden == absent
    sender.user.areas.set([Area.objects.get(name="Mill")])
    for tag in ("P-1", "Y-1"):
        sender.send((1, "speed_rpm=1450"), tag=tag)
    merge_all()
    assert (logged(drive, "speed", RPM), logged(yard, "speed", RPM)) == ([(1, 1450)], [(0, 1450)])
    assert "outside the areas" in Source.objects.get().problem


def test_a_point_waits_for_its_drive_and_outlasts_it(sender):
    sender.send((0, "speed_rpm=1,speed=2,load_pct=3"), tag="NEW-1")
    drive = make_drive("NEW-1")
    sender.send((1, "speed_rpm=1450,speed=2,load_pct=3"), tag="NEW-1")
    assert list(Point.objects.exclude(drive=None).values_list("field", "problem")) == [("speed_rpm", "")]
    assert "no unit" in Point.objects.get(field="speed").problem
    assert "wire rope" in Point.objects.get(field="load_pct").problem
    editing.delete_drive(drive)
    sender.send((2, "speed_rpm=1400"), tag="NEW-1")
    assert not Buffered.objects.exists() and Point.objects.get(field="speed_rpm").last_value == 1400


def test_unmapped_points_keep_their_latest_value_up_to_a_limit(sender, monkeypatch):
    monkeypatch.setattr(limits, "UNMAPPED_IN_A_SOURCE", 2)
    sender.send((5, "a=5"), (1, "a=1,b=1"))
    sender.send((2, "a=2,c=1,speed_rpm=1450"))
    assert list(Point.objects.values_list("field", "last_value")) == [("a", 5), ("b", 1), ("speed_rpm", None)]
    assert Buffered.objects.count() == 1 and "not listed" in Source.objects.get().problem


@pytest.mark.parametrize(
    ("field", "values", "channel"),
    [("energy_kWh", [52_000, 52_001], "energy_meter"), ("energy_kWh", [n / 10 for n in range(11)], "energy_meter"),
     ("energy_kWh", [1.1, 0, 0.9], "energy"), ("energy_kWh", [1, 1], "energy"), ("energy_kWh", [0.9, 1, 1.1], None),
     ("hours_h", [812, 812], "hour_meter"), ("hours_min", [10, 10], "hours")],
)  # fmt: skip
def test_an_amount_waits_until_it_shows_whether_it_is_a_meter(sender, drive, field, values, channel):
    sender.send(*((10 * n, f"{field}={value}") for n, value in enumerate(values)))
    merge_all()
    assert [name for block in SampleBlock.objects.all() for name in block.rollup] == (
        [channel] if channel else []
    )
    assert Buffered.objects.count() == (0 if channel else len(values))


def test_an_inverter_s_frequency_is_a_share_of_the_rated_one(sender):
    fan = make_drive("F-1", rated_frequency="60 Hz")
    for tag in ("F-1", "P-1"):
        sender.send((0, "speed_Hz=45"), tag=tag)
    merge_all()
    assert logged(fan, "speed") == [(0, 0.75)] and fan.blocks.get().rollup["speed"]["relative"] == 1
    assert "rated frequency" in Point.objects.get(drive=None).problem


def test_phases_that_name_one_drive_do_not_overwrite_each_other(sender, drive):
    lines = [f"meter,drive=P-1,phase={phase} power_kW=2 {seconds(0)}" for phase in "ab"]
    for body in ("\n".join([*lines, LINE]), lines[0]):
        assert sender.post(body).status_code == 204
    assert [point.field for point in Point.objects.filter(drive=drive)] == ["speed_rpm"]
    assert Point.objects.filter(problem__contains="at the same times").count() == 2


def test_a_new_logger_s_points_are_learned_without_reading_the_others_again(sender, monkeypatch):
    second = make_drive("P-2")
    sender.send((0, "speed_rpm=1450,colour=3"))
    sizes, read_points = [], points._read
    monkeypatch.setattr(points, "_read", lambda rows: sizes.append(len(rows)) or read_points(rows))
    sender.send((0, "speed_rpm=960"), tag="P-2")
    sender.send((1, "speed_rpm=1450"))
    assert sizes == [1]
    assert points.known_points(Source.objects.get()) == read_points(Point.objects.all())
    assert (Buffered.objects.count(), Buffered.objects.filter(point__drive=second).count()) == (3, 1)
