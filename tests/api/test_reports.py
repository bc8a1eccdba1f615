import hashlib

import pytest

from inventory.plant.models import Area
from reports import printing, signoff
from reports.models import Printout, Report, Revision
from tests.api.calling import ok, refused
from tests.factories import FLAT_BELT, make_drive


@pytest.fixture(autouse=True)
def drive(db):
    return make_drive()


def test_a_report_is_prepared_here_approved_elsewhere_and_verified(api, caller):
    technician = caller("technician")
    report = ok(technician.post("/reports", kind="design", tag="P-1"), 201)
    assert (report["state"], report["revision"], report["sha256"]) == ("submitted", 1, None)
    refused(technician.post("/reports", kind="design", tag="P-1", paper="letter"), 409)
    draft = api.get(f"/reports/{report['id']}/pdf").content
    assert "no signature" in ok(api.upload("/reports/verify", draft))["reason"]

    revision = Revision.objects.get()
    printing.make(signoff.approve(revision, api.user, revision.digest).pk)
    signed = api.get(f"/reports/{report['id']}/pdf").content
    (listed,) = ok(api.get("/reports", state="approved", kind="design"))["items"]
    assert (listed["sha256"], listed["approved_by"]) == (hashlib.sha256(signed).hexdigest(), "engineer")
    genuine = {"genuine": True, "reason": None, "cautions": [], "report": listed}
    assert ok(api.upload("/reports/verify", signed)) == genuine
    assert ok(caller("viewer", areas=[]).upload("/reports/verify", signed)) == genuine | {"report": None}
    assert ok(api.upload("/reports/verify", signed + b"\n"))["genuine"] is False


def test_a_pdf_that_is_not_ready_says_when_to_ask_again(api):
    report = ok(api.post("/reports", kind="plant"), 201)
    Printout.objects.update(stage=Printout.Stage.WAITING, pdf=None)
    response = api.get(f"/reports/{report['id']}/pdf")
    refused(response, 409)
    assert response["Retry-After"] == "2"


def test_a_report_that_cannot_be_made_leaves_no_draft(api):
    refused(api.post("/reports", kind="rope", tag="P-1"))
    assert not Report.objects.exists()


def test_the_subject_fits_the_kind_and_the_callers_areas(api, caller):
    make_drive("IN-1", FLAT_BELT, line_shaft="Main", role="input", position="1 m", angle="90°")
    assert ok(api.post("/reports", kind="shaft", line_shaft="main"), 201)["subject"] == "Main"
    assert refused(api.post("/reports", kind="plant", tag="P-1")).keys() == {"tag"}
    limited = caller("technician", areas=[Area.objects.create(name="Yard")])
    assert refused(limited.post("/reports", kind="plant")).keys() == {"area"}
    refused(limited.post("/reports", kind="plant", area="Mill"), 404)
    refused(limited.post("/reports", kind="shaft", line_shaft="Main"), 404)
    assert ok(limited.post("/reports", kind="plant", area="Yard"), 201)["subject"] == "Yard"
