import pytest
from django.core.management import CommandError
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory.accounts.models import AuditEntry
from inventory.condition.models import Condition
from inventory.imports.models import Batch
from inventory.logs.models import SampleBlock
from tests.factories import make_drive
from tests.imports.samples import events, log, register

CHANNELS = "speed (%),energy (MWh),hour_meter,running,temperature (°C)"
FILES = {
    "log": log(CHANNELS, *((90, 0.004, 100 + n, 1, 30) for n in range(3))),
    "register": register("P-1", "P-2"),
    "events": events(
        *(f"P-1,2024-05-0{n},{e}," for n, e in enumerate(("hour_meter,9 h", "replaced,", "dip,9 mm"), 1))
    ),
}
ODD = [
    "",
    "0",
    "-1",
    "1e29",
    "1e-300",
    "NaN",
    "1/0",
    "9999-12-31",
    "0001-01-01",
    "1971-01-01",
    '"',
    "\0",
    "P-1",
    "5 %",
]


@pytest.mark.parametrize("kind", FILES)
def test_any_cell_gives_an_import_or_a_refusal_that_stores_nothing(load, kind):
    make_drive()
    args = ["--drive", "P-1", "--confirm", "--meter-drop", "typo"] if kind == "log" else []
    changes = AuditEntry.objects.count()

    @settings(max_examples=20)
    @given(
        st.lists(
            st.tuples(st.integers(0, 3), st.integers(0, 9), st.sampled_from(ODD) | st.text(max_size=5)),
            max_size=3,
        )
    )
    def check(edits):
        rows = [line.split(",") for line in FILES[kind].splitlines()]
        for row, column, text in edits:
            rows[row % len(rows)][column % len(rows[0])] = text
        with transaction.atomic():
            try:
                load(kind, "\n".join(map(",".join, rows)), *args)
                assert not Condition.objects.exclude(error="").exists()
            except CommandError as error:
                assert "database" not in str(error)
                assert not Batch.objects.exists() and not SampleBlock.objects.exists()
                assert AuditEntry.objects.count() == changes
            transaction.set_rollback(True)

    check()
