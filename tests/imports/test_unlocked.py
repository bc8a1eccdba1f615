"""Lists are checked with no lock held, and checked again if what they rested on has changed."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from drives import InputError
from inventory.accounts.drafts.rows import DraftRows
from inventory.accounts.models import User
from inventory.condition import recording
from inventory.condition.models import Event
from inventory.condition.refresh import refresh
from inventory.imports import batches, register_notes
from inventory.imports.job import ImportJob
from inventory.imports.models import Batch
from inventory.imports.plan import Plan
from inventory.imports.undo import undo
from inventory.plant import editing, ratings
from inventory.plant.models import Area, Drive, Installation
from inventory.plant.saving import Entry
from tests.factories import CHAIN, START, add_event, add_samples, days_ago, make_drive, make_user

pytestmark = pytest.mark.django_db
REGISTER = "tag,area,name\nP-1,Mill,Pump\nP-2,Mill,Fan\n"
READING = "tag,time,event,value\nP-1,2024-06-01T00:00Z,tension,400 N\n"
JUNE, MAY = START.replace(month=6), START.replace(month=5)


def edit(**written):
    editing.save_drive(Entry({"tag": "P-1", **written}))


@pytest.mark.parametrize(
    ("change", "tally"),
    [
        (lambda drive: edit(name="Pump"), "1 added, 0 changed, 1 unchanged"),
        (lambda drive: make_drive("P-2"), "0 added, 2 changed, 0 unchanged"),
        (editing.delete_drive, "2 added, 0 changed, 0 unchanged"),
    ],
)
def test_a_register_is_checked_again_after_a_change(imported, meanwhile, change, tally):
    drive = make_drive()
    meanwhile(lambda: change(drive))
    assert imported("register", REGISTER).report.results == [f"Drives: {tally}."]
    assert list(Drive.objects.values_list("tag", "name")) == [("P-1", "Pump"), ("P-2", "Fan")]


def test_a_register_does_not_overwrite_an_edit_made_while_it_was_checked(imported, meanwhile):
    make_drive()
    meanwhile(lambda: edit(weekly_hours=60))
    imported("register", REGISTER)
    assert Drive.objects.values_list("name", "weekly_hours").get(tag="P-1") == ("Pump", 60)


def test_a_shaft_that_gains_an_input_meanwhile_refuses_a_second(imported, meanwhile):
    make_drive("T-1", line_shaft="Main", role="takeoff")
    meanwhile(lambda: make_drive("M-1", line_shaft="Main", role="input"))
    with pytest.raises(InputError, match="already has an input, M-1"):
        imported("register", "tag,area,line_shaft,role\nM-2,Mill,Main,input\n")


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (lambda drive: editing.set_retired(drive, MAY), "after P-1 was retired"),
        (lambda drive: add_event(drive, "replaced", MAY, spec=CHAIN), "P-1 takes"),
        (editing.delete_drive, "no drive has the tag"),
        (lambda drive: User.objects.get().areas.clear(), "no drive has the tag"),
        (lambda drive: User.objects.update(role="viewer"), "no longer has the right"),
    ],
)
def test_a_reading_that_a_change_has_made_wrong_is_refused(imported, meanwhile, change, problem):
    drive = make_drive()
    user = make_user("technician", areas=[drive.area])
    meanwhile(lambda: change(drive))
    with pytest.raises(InputError, match=problem):
        imported("events", READING, user)
    assert not Event.objects.filter(kind="tension").exists()
    assert not Batch.objects.exists()


def test_a_reading_that_is_recorded_meanwhile_is_not_stored_twice(imported, meanwhile):
    drive = make_drive()
    meanwhile(lambda: add_event(drive, "tension", JUNE, "400 N"))
    assert imported("events", READING).report.results == ["Events: 0 added, 1 already on record."]
    assert Event.objects.count() == 1


def test_a_meter_reading_is_held_against_one_that_is_recorded_meanwhile(imported, meanwhile):
    drive = make_drive()
    meanwhile(lambda: add_event(drive, "hour_meter", MAY, "900 h"))
    with pytest.raises(InputError, match="--meter-drop"):
        imported("events", "tag,time,event,value\nP-1,2024-06-01T00:00Z,hour_meter,500\n")


@pytest.mark.parametrize(("kind", "text"), [("register", REGISTER), ("events", READING)])
def test_samples_and_other_work_cause_no_second_check(imported, meanwhile, commit, kind, text):
    drive, other = make_drive(), make_drive("Q-1")

    def carry_on():
        with commit():
            add_samples(drive, [1, 2], speed=180)
            add_event(drive, "inspected", days_ago(1))
            add_event(other, "replaced", JUNE)
            make_drive("Q-2")

    checks = meanwhile(carry_on)
    assert imported(kind, text).batch
    assert len(checks) == 1


def test_an_import_gives_up_if_its_drives_never_stop_changing(imported, meanwhile):
    make_drive()
    meanwhile(*(lambda hours=hours: edit(weekly_hours=hours) for hours in range(1, 9)))
    with pytest.raises(InputError, match="changed each of the 5 times"):
        imported("register", REGISTER)
    assert list(Drive.objects.values_list("tag", "name")) == [("P-1", "")]


@pytest.mark.parametrize(
    ("kind", "text"), [("register", REGISTER), ("events", READING + "P-1,2024-07-01,replaced,\n")]
)
def test_a_preview_only_reads_and_tells_its_progress(tmp_path, kind, text):
    make_drive()
    (path := tmp_path / "list.csv").write_text(text)
    shares = []
    with CaptureQueriesContext(connection) as queries:
        assert batches.preview(kind, ImportJob(path, path.name, Plan(), progress=shares.append)).changed
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    assert not any("FOR " in query["sql"] for query in queries)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] < 1


def test_more_rows_take_no_more_queries(imported):
    def queries_for(tags):
        drives = "".join(f"{tag},{tags[0]},S-{tag},input,2024-01-01\n" for tag in tags)
        rows = ("2024-02-01,hour_meter,10", "2024-03-01,replaced,", "2024-04-01,inspected,")
        events = "".join(f"{tag},{row}\n" for tag in tags for row in rows)
        with CaptureQueriesContext(connection) as queries:
            imported("register", f"tag,area,line_shaft,role,installed\n{drives}")
            imported("events", f"tag,time,event,value\n{events}")
        return len(queries)

    queries_for(["A"])
    assert queries_for([f"B{n}" for n in range(2)]) == queries_for([f"C{n}" for n in range(20)])


def test_an_assessed_drive_is_rated_again_only_if_its_row_changes_it(imported, commit, monkeypatch):
    with commit():
        make_drive(driver_teeth=20)
    assert "driver_teeth does not apply" in imported("register", "tag,name\nP-1,Pump\n").report.warnings[0]
    refresh([Drive.objects.get().pk])
    with pytest.raises(InputError, match="part"):
        imported("register", "tag,part\nP-1,B2\n")
    monkeypatch.setattr(ratings, "service_of", None)
    assert imported("register", "tag,name,part\nP-1,Pump,B112\n").batch is None


def test_a_register_of_many_parts_is_undone_whole(imported, monkeypatch):
    monkeypatch.setattr(register_notes, "AT_ONCE", 2)
    make_drive(name="Old")
    rows = "".join(f"P-{n},Yard,New\n" for n in range(5, 0, -1))
    batch = imported("register", f"tag,area,name\n{rows}").batch
    assert len(batch.undo_notes["more"]) == 2
    undo(batch)
    assert list(Drive.objects.values_list("tag", "area__name", "name")) == [("P-1", "Mill", "Old")]
    assert Area.objects.count() == 1


def test_an_undo_keeps_a_drive_that_gains_a_reading_while_it_is_checked(imported, monkeypatch):
    batch, pack = imported("register", REGISTER).batch, DraftRows.pack

    def late(rows):
        monkeypatch.setattr(DraftRows, "pack", pack)
        add_event(Drive.objects.tagged("P-2"), "inspected", JUNE)
        pack(rows)

    monkeypatch.setattr(DraftRows, "pack", late)
    with pytest.raises(InputError, match=r"cannot be undone\. P-2 now has readings or work"):
        undo(batch)
    assert Drive.objects.count() == 2


def test_one_register_passes_a_shaft_from_one_input_to_another(imported):
    make_drive("M-2")
    make_drive("M-1", line_shaft="Main", role="input")
    batch = imported("register", "tag,line_shaft,role\nM-1,,\nM-2,Main,input\n").batch
    assert Drive.objects.get(feeds__name="Main").tag == "M-2"
    undo(batch)
    assert Drive.objects.get(feeds__name="Main").tag == "M-1"


def test_events_count_as_recorded_when_they_are_stored(imported, meanwhile):
    """A report that is frozen during the check tells by this time that it lacks them."""
    make_drive()
    frozen = []
    meanwhile(lambda: frozen.append(timezone.now()))
    imported("events", READING)
    assert Event.objects.get().recorded_at > frozen[0]


@pytest.mark.django_db(transaction=True)
def test_a_part_that_is_taken_off_while_its_drive_is_read_causes_no_fault(imported, monkeypatch):
    replacement, load = add_event(make_drive(), "replaced", MAY), DraftRows.load

    def void():
        recording.void(replacement, "Wrong drive")
        connection.close()

    def late(draft, rows):
        if rows.model is Installation:
            monkeypatch.setattr(DraftRows, "load", load)
            with ThreadPoolExecutor(1) as other:
                other.submit(void).result(20)
        return load(draft, rows)

    monkeypatch.setattr(DraftRows, "load", late)
    assert imported("events", READING).report.results == ["Events: 1 added, 0 already on record."]
