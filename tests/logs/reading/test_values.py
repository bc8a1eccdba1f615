import pytest

from drives.errors import InputError
from inventory.logs.reading import Question
from tests.logs.reading.logs import NAN, RPM, near, workbook


def column(header, *cells, separator=";"):
    rows = (
        f'2025-03-14 {index // 60:02}:{index % 60:02}{separator}"{cell}"\n'
        for index, cell in enumerate(cells)
    )
    return f"time{separator}{header}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("header", "cell", "channel", "expected"),
    [
        ("Drehzahl [1/min]", "60", "speed", 6.283185),
        ("speed_rpm", "1 450", "speed", 1450 * RPM),
        ("Motor Speed (%)", "85", "speed%", 0.85),
        ("POWER (HP)", "10", "power", 7456.999),
        ("Puissance en kW", "7,5", "power", 7500),
        ("功率（kW）", "７.５", "power", 7500),
        ("القدرة (kW)", "٧٫١٢٥", "power", 7125),
        ("power (W)", "1.234,5", "power", 1234.5),
        ("power (W)", "1,234.5", "power", 1234.5),
        ("power (W)", "1'234.5", "power", 1234.5),
        ("power (W)", "1,5E3", "power", 1500),
        ("load (kW)", "2", "power", 2000),
        ("power", "45 %", "power%", 0.45),
        ("torque (lb-ft)", "100", "torque", 135.5818),
        ("current_A", "12.5", "current", 12.5),
        ("energy (kWh)", "2", "energy", 7.2e6),
        ("running", "Ein", "running", 1),
        ("Status", "Stopped", "running", 0),
        ("hour meter", "10432:30", "hour_meter", 10432.5),
        ("hour_meter (min)", "90", "hour_meter", 1.5),
        ("cycles", "12", "cycles", 12),
        ("load (t)", "2", "load", 19613.3),
        ("Ambient (°F)", "−40", "temperature", -40),
        ("temperature (°C)", "(3.5)", "temperature", -3.5),
        ("temp_C", "3,5-", "temperature", -3.5),
    ],
)
def test_every_channel_in_base_units(read, header, cell, channel, expected):
    assert read(column(header, cell)).values(channel) == near(expected)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.450", "980,5"], [1450, 980.5]),
        (["1.450", "980.5"], [1.45, 980.5]),
        (["1,450", "0,125"], [1.45, 0.125]),
        (["1,450", "1,000,000"], [1450, 1e6]),
        (["1.450 W", "2,5 kW"], [1450, 2500]),
        (["1.450"] * 500 + ["2,5"], [1450] * 500 + [2.5]),
    ],
)
def test_other_cells_show_the_decimal_mark(read, cells, expected):
    assert read(column("power (W)", *cells)).values("power") == near(*expected)


@pytest.mark.parametrize(
    ("cell", "separator"), [("1,450", ";"), ("1.450", ";"), ("1,450", ","), ("1.450", "\t")]
)
def test_nothing_shows_the_decimal_mark(read, cell, separator):
    text = column("power (W)", "980", cell, separator=separator)
    with pytest.raises(Question, match=r"row 3.*could be 1.45 or 1450.*--decimal") as asked:
        read(text)
    assert asked.value.option == "decimal"
    assert read(text, decimal=cell[1]).values("power") == near(980, 1.45)
    assert read(text, decimal=",."[cell[1] == ","]).values("power") == near(980, 1450)


def test_a_comma_separated_file_has_decimal_points_until_it_shows_otherwise(read):
    assert read(column("power (W)", "1.450", separator=",")).values("power") == [1.45]
    with pytest.raises(Question, match="row 502"):
        read(column("power (W)", *["1.450"] * 500, "2,5", separator=","))


def test_a_stored_number_is_not_read_by_the_mark_of_the_text_beside_it(read):
    rows = [["time", "power (W)"], ["2025-03-14 06:00", 1.125], ["2025-03-14 07:00", "2,5"]]
    assert read(workbook(Log=rows)).values("power") == [1.125, 2.5]


def test_blank_bad_and_unreadable_cells(read):
    log = read(column("power (W)", "1", " ", "NaN", "#N/A", "-9999", "inf", "oops", "5 rpm", "3/4", "2"))
    assert log.values("power") == near(1, NAN, NAN, NAN, NAN, 2)
    assert log.skipped.cells == [
        (8, "power (W)", "oops"),
        (9, "power (W)", "5 rpm"),
        (10, "power (W)", "3/4"),
    ]
    assert log.warned("Skipped 3 unreadable cells, the first in row 8") and log.warned("4 values marked bad")


def test_the_list_of_skipped_cells_is_bounded(read):
    log = read(column("power (W)", *["1", "1", "x"] * 400))
    assert (log.skipped.count, len(log.skipped.cells)) == (400, 300)


def test_a_mostly_unreadable_column_is_refused(read):
    with pytest.raises(InputError, match=r"2 of 3 cells of “power \(W\)”.*“low” in row 3"):
        read(column("power (W)", "1", "low", "high"))
    with pytest.raises(InputError, match="cannot be read as a date"):
        read("time,power (W)\n2025-03-14 06:00,1\n2025-13-45 06:00,1\n2025-13-46 06:00,1\n")


@pytest.mark.parametrize(
    "text", [column("power", "7"), column("power (kVA)", "7"), column("power", "7 kW", "8")]
)
def test_a_missing_or_wrong_unit_is_asked_for(read, text):
    with pytest.raises(Question, match="--unit power=UNIT") as asked:
        read(text)
    assert asked.value.option == "unit:power"
    assert read(text, units={"power": "kW"}).values("power")[0] == 7000


def test_a_given_unit_overrules_the_header_aloud(read):
    log = read(column("power (kW)", "7500"), units={"power": "W"})
    assert log.values("power") == [7500] and log.warned("is marked kW, but was read as W")


def test_percent_cells_of_a_workbook(read):
    content = workbook(Log=[["time", "speed (%)"], ["2025-03-14 06:00", 0.85]])
    with pytest.raises(Question, match="1 may stand for 100%"):
        read(content)
    assert read(content, units={"speed": "fraction"}).values("speed%") == [0.85]


def test_state_codes_beyond_one_are_reported(read):
    log = read(column("running", "0", "1", "2"))
    assert log.values("running") == [0, 1, 1] and log.warned("other than 0 and 1")


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [("Quality", "192", "0"), ("Quality", "Good", "Bad_NoCommunication"), ("Status", "OK", "Fault"),
     ("power quality", "good", "Uncertain"), ("valid", "TRUE", "FALSE")],
)  # fmt: skip
def test_quality_columns(read, header, good, bad):
    log = read(f"time,power (W),{header}\n2025-03-14 06:00,5,{bad}\n2025-03-14 07:00,6,{good}\n")
    assert log.values("power") == near(NAN, 6)


def test_each_value_has_its_own_quality(read):
    log = read("time,power (W),Quality,current (A),Quality\n2025-03-14 06:00,5,Good,6,Bad\n")
    assert (log.values("power"), log.values("current")) == ([5], near(NAN))


def test_unclear_quality_codes_are_asked_about(read):
    text = "time,power (W),Quality\n2025-03-14 06:00,5,0\n2025-03-14 07:00,6,1\n"
    with pytest.raises(Question, match="--good-quality"):
        read(text)
    assert read(text, good_quality="0").values("power") == near(5, NAN)
    with pytest.raises(Question, match="“A”, “B”"):
        read(text.replace(",0\n", ",A\n").replace(",1\n", ",B\n"))


@pytest.mark.parametrize("header", ["speed (x1000) rpm", "power (0.1 kW)", "cycles (x100)"])
def test_a_multiplier_in_the_header_is_not_dropped(read, header):
    with pytest.raises(Question, match="--unit"):
        read(column(header, "7"))
