"""`serve --https` and a Chromium that trusts its authority as a phone would, with no check switched off."""

import os
import re
import shutil
import ssl
import subprocess
import threading
import wave
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from playwright.sync_api import Error, expect

from inventory.operations.https import authority
from inventory.plant.models import Drive
from tests.accessibility import assert_accessible
from tests.factories import PASSWORD
from tests.inspections.conftest import PHONE
from tests.inspections.sounds import pcm, pluck, room
from tests.inspections.test_phone import pluck_until_confirmed, wait_for_copy
from tests.operations.installation import free_port
from tests.operations.services import lacking

pytestmark = [pytest.mark.browser, pytest.mark.slow]

A_ROUND = """
from django.core.management import call_command
call_command("migrate", verbosity=0)
from inventory.inspections import rounds
from inventory.inspections.models import Round
from tests.factories import CHAIN, V_BELT, make_drive, make_user
make_user("technician", "fitter")
walk = Round.objects.create(name="Mill")
belt = make_drive(spec=V_BELT | {"part": "B60", "mass_per_length": "0.2 kg/m"})
rounds.set_stops(walk, [belt, make_drive("C-1", CHAIN)])
rounds.start_walk(walk)
call_command("assess")
"""


@pytest.fixture
def open_phone(browser, chromium_path, tmp_path):
    """Each call starts a Chromium whose home is `tmp_path`, and whose microphone hears a span of 42 Hz."""
    rng, sound, started = np.random.default_rng(4), tmp_path / "pluck.wav", []
    with wave.open(str(sound), "wb") as file:
        file.setparams((1, 2, 48000, 0, "NONE", ""))
        file.writeframes(
            pcm(room(48000, rng, hum=0.03, seconds=9) + pluck(48000, rng, 42, at=2.2, seconds=9))
        )
    switches = [
        "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND",
        "--no-proxy-server",
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        f"--use-file-for-fake-audio-capture={sound}",
    ]

    def start():
        home = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}
        started.append(browser.browser_type.launch(executable_path=chromium_path, args=switches, env=home))
        return started[-1].new_page(viewport=PHONE)

    yield start
    for one in started:
        one.close()


def install_authority(file, home):
    certutil, store = shutil.which("certutil") or lacking("certutil"), home / ".pki/nssdb"
    store.mkdir(parents=True, exist_ok=True)
    subprocess.run([certutil, "-d", f"sql:{store}", "-N", "--empty-password"], check=True)
    subprocess.run([certutil, "-d", f"sql:{store}", "-A", "-n", "ours", "-t", "C,,", "-i", file], check=True)


def test_from_an_old_label_to_a_round_offline(install, open_phone, tmp_path, settings):
    port = free_port()
    site, old_label = f"https://mill.test:{port}", f"http://mill.test:{port}/q/1"
    plant = install(LINESHAFT_URL=site)
    plant.run("shell", "--no-imports", "-c", A_ROUND)
    server = plant.start("serve", "--https", "--only", "web", "--port", port).when_serving()

    phone = open_phone()
    with pytest.raises(Error, match="ERR_CERT_AUTHORITY_INVALID"):
        phone.context.browser.new_page().goto(site)
    phone.goto(old_label)
    expect(phone.locator("main")).to_contain_text(re.search("Fingerprint: (.+)", server.output)[1])
    phone.click("summary:has-text('Android')")
    assert_accessible(phone)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    with phone.expect_download() as download:
        phone.click("text=Download the certificate >> nth=0")
    download.value.save_as(tmp_path / "lineshaft.crt")
    phone.context.browser.close()
    shutil.rmtree(tmp_path / ".local", ignore_errors=True)  # a newer Chromium has made an empty store there
    shutil.rmtree(tmp_path / ".pki", ignore_errors=True)
    install_authority(tmp_path / "lineshaft.crt", tmp_path)

    phone = open_phone()
    phone.goto(old_label, wait_until="commit")
    phone.wait_for_url(f"{site}/login/?next=/q/1")
    assert "strict-transport-security" not in phone.reload().all_headers()
    phone.fill("[name=username]", "fitter")
    phone.fill("[name=password]", PASSWORD)
    phone.click("button:has-text('Log in')")
    phone.wait_for_selector("#inspection[data-draft]")
    assert {one["name"]: one["secure"] for one in phone.context.cookies()} == {
        "csrftoken": True,
        "sessionid": True,
    }

    wait_for_copy(phone, Drive(pk=2))
    phone.context.set_offline(True)
    assert "x-kept-at" in phone.reload().headers
    phone.wait_for_selector("#inspection[data-draft]")
    assert pluck_until_confirmed(phone) == pytest.approx(42, rel=0.02)
    phone.click("#save")
    phone.click("#kept >> text=Next drive: C-1")
    expect(phone.locator("#outbox")).to_contain_text("waiting on this phone", timeout=30_000)
    phone.context.set_offline(False)
    expect(phone.locator("#outbox")).to_contain_text("is saved", timeout=30_000)

    # The same key signs for other names. The first is the control: only the name differs in the rest.
    settings.DATA_DIR = plant.data
    for name, is_ours in (("mill.test", True), ("bank.test", False), ("www.mill.test", False)):
        assert opens(phone.context.browser, name, authority.load().issue([name]), tmp_path) == is_ours, name

    plant.run("backup", tmp_path / "plant.zip")
    with zipfile.ZipFile(tmp_path / "plant.zip") as backup:
        assert backup.read("keys/https/authority.pem") == authority.path().read_bytes()
    server.process.terminate()
    assert server.finish() == 0 and "Traceback" not in server.output


def opens(browser, name, pem, folder):
    (folder / "other.pem").write_bytes(pem)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "other.pem")
    with ThreadingHTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as other:
        other.socket = context.wrap_socket(other.socket, server_side=True, do_handshake_on_connect=False)
        other.handle_error = lambda *_: None
        threading.Thread(target=other.serve_forever, args=[0.02]).start()
        try:
            return browser.new_page().goto(f"https://{name}:{other.server_port}/").status == 501
        except Error as error:
            assert "ERR_CERT_" in str(error)
            return False
        finally:
            other.shutdown()
