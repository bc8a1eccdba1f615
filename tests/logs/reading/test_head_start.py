import gzip
import sys
from datetime import datetime, timedelta

import pytest

from drives.errors import InputError
from inventory.logs.reading import LogReader, ReadOptions, head_start, survey
from inventory.logs.reading.formats import delimited

HEADER = "time,speed (rpm),power (kW),shift\n"
ROWS = [f"{datetime(2025, 3, 14) + timedelta(minutes=n)},{1400 + n},{n / 8},{n % 3}\n" for n in range(120)]
PLAIN = HEADER + "".join(ROWS)


def with_row(text):
    return HEADER + "".join([*ROWS[:70], text, *ROWS[71:]])


FILES = {
    "plain": PLAIN,
    "zoned": PLAIN.replace(":00,", ":00+02:00,"),
    "day first": PLAIN.replace("2025-03-14", "14/03/2025"),
    "decimal comma": PLAIN.replace(",", ";").replace(".", ","),
    "titled": "Fan 1\r\n\r\n" + PLAIN.replace("\n", "\r\n"),
    "no last line ending": PLAIN.rstrip(),
    "unreadable": with_row("2025-03-14 01:10:00,fast,,1\n"),
    "row of two lines": with_row('2025-03-14 01:10:00,1,2,"a\nb"\n'),
    "long row": with_row("2025-03-14 01:10:00,1,2,3,4\n"),
    "an unwanted column ends": PLAIN + "".join(row[: row.rindex(",")] + "\n" for row in ROWS),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 500)


def outcome(path, **options):
    mapping = survey(path, name=path.name, options=ReadOptions(**options)).mapping("F-1")
    reader = LogReader(path, path.name, mapping)
    chunks = [(chunk.column, chunk.times.tobytes(), chunk.values.tobytes()) for chunk in reader]
    return chunks, reader.rows, reader.warnings, reader.skipped.cells


def waiting_batches():
    (started,) = head_start._under_way
    started._splitting.result()
    return started._ready


@pytest.mark.parametrize("most_bytes", [1200, 10**6])
@pytest.mark.parametrize("name", FILES)
def test_a_log_reads_the_same_with_a_head_start(saved, monkeypatch, name, most_bytes):
    monkeypatch.setattr(head_start, "_MOST_BYTES", most_bytes)
    path = saved(FILES[name])
    expected = outcome(path, timezone="Europe/Berlin")
    with head_start.head_start(path):
        ready = waiting_batches()
        assert 0 < len(ready) <= most_bytes / 400
        assert outcome(path, timezone="Europe/Berlin") == expected
        assert not ready


def test_so_does_one_that_is_packed_or_taken_up_at_once(saved):
    path, interval = saved(gzip.compress(PLAIN.encode())), sys.getswitchinterval()
    expected = outcome(path)
    with head_start.head_start(path):
        assert outcome(path) == expected
    assert sys.getswitchinterval() == pytest.approx(interval, rel=0.01)


@pytest.mark.parametrize(
    ("later", "options"), [(PLAIN.replace(",14", ",9"), {}), (None, {"encoding": "cp1252"})]
)
def test_it_is_not_used_for_a_file_that_has_changed_or_is_read_otherwise(saved, later, options):
    path = saved(PLAIN)
    with head_start.head_start(path):
        ready = waiting_batches()
        count = len(ready)
        if later:
            saved(later)
        found = outcome(path, **options)
    assert len(ready) == count > 0
    assert found == outcome(path, **options)


@pytest.mark.parametrize(
    ("content", "problem"),
    [(b"%PDF-1.7", "is a PDF"), (PLAIN.encode() + b"1" * 200_000, "has a line of")],
    ids=["at once", "later"],
)
def test_a_fault_is_left_for_the_reader_to_report(saved, monkeypatch, content, problem):
    monkeypatch.setattr(delimited, "MAX_LINE_BYTES", 100_000)
    monkeypatch.setattr("inventory.logs.reading.table.HEAD_ROWS", 50)
    monkeypatch.setattr(delimited, "HEAD_ROWS", 50)
    path = saved(content)
    with head_start.head_start(path):
        for started in head_start._under_way:
            assert started._splitting.exception()
        with pytest.raises(InputError, match=problem):
            outcome(path)
