from io import BytesIO
from pathlib import Path
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from drives.errors import InputError
from inventory.inspections.models import Inspection, Photo
from inventory.inspections.photos import prepare
from inventory.plant import editing
from inventory.plant.models import Area
from tests.factories import make_drive
from tests.inspections.pictures import picture


def send(client, drive, *contents):
    files = [SimpleUploadedFile("a.jpg", content) for content in contents]
    return client.post(reverse("inspections:inspect", args=[drive.pk]), {"uuid": uuid4(), "photos": files})


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP"])
def test_turned_upright_resized_and_stripped(format):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Phone maker"  # to be turned a quarter clockwise
    sent = picture((2000, 1000), format, exif=exif, comment="Phone maker") + b"Phone maker"
    kept = prepare(BytesIO(sent), "a")
    image = Image.open(BytesIO(kept.jpeg))
    assert image.size == (kept.width, kept.height) == (800, 1600)
    assert image.getpixel((400, 100))[0] > 200 > image.getpixel((400, 1500))[0]
    assert b"Phone maker" not in kept.jpeg and not image.getexif()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: b"", "not a whole"),
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a whole"),
        (lambda: picture()[:900], "not a whole"),
        (lambda: picture(format="TIFF"), "not a whole"),
        (lambda: picture() + bytes(20 * 2**20), "larger than 20 MB"),
    ],
)
def test_what_is_no_usable_picture_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        prepare(BytesIO(content()), "a.jpg")


def test_too_many_pixels():
    written = BytesIO()
    Image.new("1", (8100, 8100)).save(written, "PNG")
    with pytest.raises(InputError, match="too many pixels"):
        prepare(written, "a.png")


def test_one_bad_photo_or_too_many_store_nothing(client, login):
    login("technician")
    drive = make_drive()
    assert "not a whole JPEG" in send(client, drive, picture(), b"text").text
    assert "At most 8" in send(client, drive, *[picture()] * 9).text
    assert not Inspection.objects.exists()


def test_served_to_those_who_see_the_drive_and_removed_with_it(client, login, commit):
    login("technician")
    drive = make_drive()
    send(client, drive, picture())
    photo = Photo.objects.get()
    url, path = photo.get_absolute_url(), Path(photo.file.path)
    login("viewer")
    assert client.get(url).getvalue() == path.read_bytes()
    login("engineer", areas=[Area.objects.create(name="Yard")])
    assert client.get(url).status_code == 404
    client.logout()
    assert client.get(url).url.startswith("/login/")
    with commit():
        editing.delete_drive(drive)
    assert not path.exists()
