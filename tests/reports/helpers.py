import io
import os
import shutil

import pytest
from django.core.management import call_command
from PIL import Image
from pypdf import PdfReader

from inventory.plant import editing
from inventory.plant.inputs import as_written
from inventory.plant.models import Drive
from inventory.plant.saving import Entry
from reports import printing, signoff
from reports.models import Revision


def submitted(subject, user, kind="design", **options):
    options = {"units": "si", "paper": "a4", **options}
    revision = signoff.submit(signoff.prepare(signoff.report_for(kind, subject), user, **options), user)
    printing.make(revision.printouts.get().pk)
    return revision


def approved(revision, user):
    printing.make(signoff.approve(revision, user, revision.digest).pk)
    return Revision.objects.get(pk=revision.pk)


def signed(subject, user, kind="design"):
    """As the command does it, with no draft rendered."""
    revision = signoff.prepare(signoff.report_for(kind, subject), None, units="si", paper="a4")
    return approved(signoff.submit(revision, None), user)


def change(drive, **written):
    drive = Drive.objects.get(pk=drive.pk)
    return editing.save_drive(Entry(as_written(drive) | written)).drive


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def picture(kind="PNG", size=(300, 120)):
    written = io.BytesIO()
    Image.new("RGB", size, "teal").save(written, kind)
    return written.getvalue()


def run(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=out)
    return out.getvalue()


def skip_unless(condition, what):
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def poppler(tool):
    skip_unless(shutil.which(tool), "Poppler")
    return tool
