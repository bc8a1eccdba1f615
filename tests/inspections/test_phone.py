"""The technician's way through, in Chromium at a phone's size."""

import re
import wave
from datetime import timedelta
from io import BytesIO

import numpy as np
import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from inventory.inspections import photos, rounds
from inventory.inspections.models import Inspection, Round
from inventory.inspections.saving import Observed, save_inspection
from inventory.work import orders
from tests.accessibility import assert_accessible
from tests.factories import CHAIN, PASSWORD, ROPE, V_BELT, add_event, days_ago, log_in, make_drive, make_user
from tests.inspections.conftest import PHONE
from tests.inspections.pictures import picture
from tests.inspections.sounds import pcm, pluck, room

pytestmark = pytest.mark.browser
expect.set_options(timeout=15_000)

SAVED = re.compile(r"/inspections/\d+/$")
FORCE = "[name=found_deflection_force]"
STORED = """async () => {
    const { draftsOf, photosOf } = await import("/static/inspections/drafts.js");
    const drafts = await draftsOf(document.getElementById("outbox").dataset.user);
    return Promise.all(drafts.map(async (draft) => [draft.state, (await photosOf(draft)).length]));
}"""


def open_form(page, drive):
    page.goto(reverse("inspections:inspect", args=[drive.pk]))
    page.wait_for_selector("#inspection[data-draft]")


def add_photo(page):
    page.click("summary:has-text('Notes and photos')")
    page.set_input_files("[name=photos]", {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture()})
    expect(page.locator("#chosen-photos img")).to_have_count(1)


def enter(page, user):
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    page.click("button:has-text('Log in')")


def wait_for_copy(page, drive):
    path = reverse("inspections:inspect", args=[drive.pk])
    page.evaluate(
        "async (path) => { for (let i = 0; i < 300 && !(await caches.match(path)); i++)"
        " await new Promise((done) => setTimeout(done, 50)); }",
        path,
    )


def test_from_a_scan_to_a_saved_inspection_in_three_screens(phone, technician):
    drive, screens = make_drive(), []
    phone.on("domcontentloaded", lambda page: screens.append(page.url))
    phone.goto(f"/q/{drive.pk}")
    enter(phone, technician)
    phone.wait_for_selector("#inspection[data-draft]")
    expect(phone.get_by_text("Lock out first.")).to_be_in_viewport()
    expect(phone.locator(FORCE)).to_be_in_viewport()
    phone.fill(FORCE, "9")
    expect(phone.locator("#outcome")).to_contain_text(
        "Deflection force: 9.00 N measured, 14.3 N needed"
    )  # (193 N + Y) / 16, with Y = 8 lbf
    phone.click("summary:has-text('Retensioning')")
    phone.check("[name=retensioned]")
    phone.fill("[name=left_deflection_force]", "16")
    expect(phone.locator("#in-short")).to_have_text("No flag")
    add_photo(phone)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    phone.click("#save")
    phone.wait_for_url(SAVED)
    expect(phone.get_by_text("It has no open flag")).to_be_visible()
    assert len(screens) == 3
    inspection = Inspection.objects.get()
    assert [e.value for e in inspection.events.all()] == [9, None, 16, None]
    assert (inspection.person, inspection.photos.count(), phone.evaluate(STORED)) == (technician, 1, [])


def test_offline_and_back_is_stored_once_with_its_own_time(phone, technician):
    first, second = make_drive(), make_drive("C-1", CHAIN)
    round_ = Round.objects.create(name="Mill")
    rounds.set_stops(round_, [first, second])
    rounds.start_walk(round_)
    log_in(phone, technician)
    open_form(phone, first)
    wait_for_copy(phone, second)

    phone.context.set_offline(True)
    phone.fill(FORCE, "9")
    typed_at = timezone.now()
    expect(phone.locator("#outcome")).to_contain_text("needs the connection")
    expect(phone.locator("#verdict-found_deflection_force")).to_contain_text("Retension")
    add_photo(phone)
    assert phone.evaluate(STORED) == [["editing", 1]]
    assert "x-kept-at" in phone.reload().headers
    assert "x-kept-at" in phone.goto(f"/q/{first.pk}").headers
    expect(phone.locator(FORCE)).to_have_value("9")
    expect(phone.locator("#chosen-photos img")).to_have_count(1)
    phone.click("#save")
    phone.click("#kept >> text=Next drive: C-1")
    expect(phone.locator("#outbox")).to_contain_text(
        re.compile("inspection of P-1 .* is waiting on this phone")
    )
    phone.wait_for_selector("#inspection[data-draft]")
    phone.fill(
        "[name=found_chain_length]", "130.1"
    )  # ten half-inch pitches may reach 127 × (1 + 2/84) = 130.02
    phone.fill("[name=pitches]", "10")
    expect(phone.locator("#verdict-found_chain_length")).to_contain_text("Replace")
    phone.fill("[name=found_chain_length]", "130,0")
    expect(phone.locator("#verdict-found_chain_length")).to_contain_text("Within its limit")
    assert not Inspection.objects.exists()

    # Two hours on, the network returns, and the answer to the first sending is lost.
    phone.evaluate("""() => {
        const [now, fetchReally] = [Date.now, fetch];
        Date.now = () => now() + 2 * 3600 * 1000;
        window.posts = 0;
        window.fetch = async (request) => {
            const answer = await fetchReally(request);
            if (request.method === "POST" && ++window.posts === 1) {
                setTimeout(() => dispatchEvent(new Event("online")), 200);
                throw new TypeError("Failed to fetch");
            }
            return answer;
        };
    }""")
    phone.context.set_offline(False)
    expect(phone.locator("#outbox")).to_contain_text("is saved", timeout=25_000)
    inspection = Inspection.objects.get()
    assert (phone.evaluate("posts"), inspection.events.count(), inspection.photos.count()) == (2, 2, 1)
    assert abs(inspection.time - (typed_at - timedelta(hours=2))) < timedelta(seconds=5)

    phone.click("text=Menu")
    phone.click("text=Log out")
    phone.wait_for_url("**/login/")
    assert phone.evaluate("caches.keys()") == ["lineshaft-files"]
    left = phone.evaluate(
        "async () => (await (await caches.open('lineshaft-files')).keys()).map((one) => one.url)"
    )
    assert all("/static/" in url or url.endswith("/offline/") for url in left)


def test_a_job_from_today_is_done_offline_by_a_scan(phone, technician):
    drive = make_drive(installed=days_ago(20))
    add_event(drive, "defect", days_ago(1), detail="Fraying or cords showing")
    order, _ = orders.open_order(drive, flag=drive.flags.open().get(), assignee=technician)
    log_in(phone, technician)
    expect(phone.locator("#my-orders")).to_be_in_viewport()
    wait_for_copy(phone, drive)

    phone.context.set_offline(True)
    phone.goto(f"/q/{drive.pk}")
    phone.wait_for_selector("#inspection[data-draft]")
    phone.click("#save")
    expect(phone.locator("#empty-question")).to_be_focused()
    phone.click("text=Do the job")
    phone.wait_for_selector("#inspection[data-draft][data-what^=job]")
    phone.uncheck("[name=replaced]")
    expect(phone.locator("#in-short")).to_have_text("Replace")
    phone.check("[name=replaced]")
    phone.click("#save")
    expect(phone.locator("[name=cause]")).to_be_focused()
    phone.select_option("[name=cause]", "worn")
    phone.fill(FORCE, "9")
    phone.fill("[name=left_deflection_force]", "18")
    phone.fill("[name=downtime_hours]", "0.5")
    expect(phone.locator("#verdict-left_deflection_force")).to_contain_text("Within its band")
    assert_accessible(phone)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    phone.click("#save")
    expect(phone.locator("#outbox")).to_contain_text(f"job {order.number} on P-1")

    phone.context.set_offline(False)
    phone.wait_for_url(f"**{order.get_absolute_url()}")
    expect(phone.get_by_text("need a run-in check")).to_be_visible()
    order.refresh_from_db()
    assert (order.outcome, order.downtime_hours, order.as_left.value) == ("replaced", 0.5, 18)
    assert not drive.flags.open().exists()


def test_on_plain_http_a_draft_waits_for_its_owner(launch, live_server, technician, settings):
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, "plant.test"]
    to_this_server = ("--host-resolver-rules=MAP plant.test 127.0.0.1", "--no-proxy-server")
    phone = launch(live_server.url.replace("localhost", "plant.test"), *to_this_server)
    drive = make_drive()
    log_in(phone, technician)
    open_form(phone, drive)
    assert not phone.evaluate("isSecureContext")
    expect(phone.locator("#pluck-found_frequency")).to_contain_text("needs HTTPS")
    phone.fill(FORCE, "16")
    Session.objects.all().delete()
    phone.click("#save")
    phone.click("text=Log in to send it")
    enter(phone, make_user("engineer"))
    phone.wait_for_selector("#inspection[data-draft]")
    expect(phone.locator(FORCE)).to_have_value("")
    expect(phone.locator("#outbox")).to_be_hidden()
    assert not Inspection.objects.exists()

    technician.units = "us"
    technician.save()
    phone.context.clear_cookies()
    log_in(phone, technician)
    expect(phone.locator("#outbox")).to_contain_text("is saved")
    inspection = Inspection.objects.get()
    assert (inspection.person, inspection.events.first().value) == (technician, 16)


def test_a_refusal_keeps_the_draft_and_says_why(phone, technician):
    drive = make_drive()
    add_event(drive, "hour_meter", days_ago(5), "9000 h")
    log_in(phone, technician)
    open_form(phone, drive)
    phone.fill(FORCE, "16")
    phone.click("summary:has-text('hours')")
    phone.fill("[name=found_hour_meter]", "12")
    add_photo(phone)
    phone.click("#save")
    expect(phone.locator("#problems")).to_contain_text("hour meter falls from 9000 h")

    technician.units = "us"
    technician.save()
    phone.goto(reverse("inspections:rounds"))
    expect(phone.locator("#outbox")).to_contain_text("hour meter falls")
    phone.click("text=Correct it")
    expect(phone.locator(FORCE)).to_have_value("16 N")
    phone.check("text=It is a new meter")
    phone.click("#save")
    phone.wait_for_url(SAVED)
    inspection = Inspection.objects.get()
    assert ([e.value for e in inspection.events.all()], inspection.photos.count()) == ([16, 12, None], 1)


def test_a_ropes_verdict_offline_says_what_it_lacks(phone, technician):
    log_in(phone, technician)
    open_form(phone, make_drive(spec=ROPE | {"regime": "iso-4309", "discard_wires_6d": 10}))
    phone.fill("[name=found_rope_diameter]", "12")
    phone.fill("[name=found_broken_wires_6d]", "9")
    expect(phone.locator("#outcome")).to_contain_text(
        "Combined severity 150%"
    )  # 5.5% off a steel core is 60%
    phone.context.set_offline(True)
    phone.fill("[name=found_broken_wires_6d]", "8")
    expect(phone.locator("#outcome")).to_contain_text("So does the combined severity")
    expect(phone.locator("#verdict-found_broken_wires_6d")).to_contain_text("Within its own limit")
    phone.fill("[name=found_broken_wires_6d]", "10")
    expect(phone.locator("#in-short")).to_have_text("Discard")


def test_without_javascript(browser, live_server, technician):
    drive = make_drive(spec=ROPE)
    with browser.new_context(base_url=live_server.url, viewport=PHONE, java_script_enabled=False) as context:
        phone = context.new_page()
        phone.goto(f"/q/{drive.pk}")
        enter(phone, technician)
        phone.fill("[name=found_broken_wires_lay]", "6")
        phone.click("#save")
        expect(phone.get_by_text("6 measured, limit 6")).to_be_visible()


def pluck_until_confirmed(phone):
    """As the page asks. The sound plays in real time, so a busy machine can spoil one recording."""
    phone.click("summary:has-text('pluck it')")
    button, heard = phone.locator("[data-pluck=found_frequency]"), []
    for _ in range(5):
        button.click()
        expect(button).to_be_enabled(timeout=30_000)
        if "Heard" in phone.inner_text("#pluck-found_frequency"):
            heard.append(float(phone.input_value("[name=found_frequency]")))
            if pytest.approx(heard[-1], rel=0.005) in heard[:-1]:
                return heard[-1]
    pytest.fail(f"No two plucks agreed: {heard}")


def test_a_pluck_through_the_microphone(launch, live_server, technician, tmp_path):
    rng, path = np.random.default_rng(4), tmp_path / "pluck.wav"
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 48000, 0, "NONE", ""))
        file.writeframes(
            pcm(room(48000, rng, hum=0.03, seconds=9) + pluck(48000, rng, 42, at=2.2, seconds=9))
        )
    fake = ("--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream")
    phone = launch(live_server.url, *fake, f"--use-file-for-fake-audio-capture={path}")
    drive = make_drive(spec=V_BELT | {"part": "B60", "mass_per_length": "0.2 kg/m"})
    log_in(phone, technician)
    open_form(phone, drive)
    hertz = pluck_until_confirmed(phone)
    assert hertz == pytest.approx(42, rel=0.02)
    expect(phone.locator("#verdict-found_frequency")).to_contain_text(f"{hertz:.1f} Hz measured")


def test_no_page_has_a_serious_accessibility_finding(phone, technician):
    drives = [make_drive(), make_drive("C-1", CHAIN)]
    round_ = Round.objects.create(name="Mill")
    rounds.set_stops(round_, drives)
    rounds.start_walk(round_)
    pictures = [photos.prepare(BytesIO(picture()), "a.jpg")]
    inspection, _ = save_inspection(
        drives[0], days_ago(0), Observed(found={"tension": 90}), pictures=pictures
    )
    log_in(phone, technician)
    for drive in drives:
        open_form(phone, drive)
        add_photo(phone)
        phone.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
        phone.fill("[name=found_misalignment]", "2")
        expect(phone.locator("#outcome")).to_contain_text("once this is saved")
        assert_accessible(phone)
    for address in (
        inspection.get_absolute_url(),
        reverse("inspections:record", args=[drives[0].pk]),
        reverse("inspections:rounds"),
        round_.get_absolute_url(),
        reverse("inspections:round_edit", args=[round_.pk]),
        reverse("inspections:sheet", args=[round_.pk]),
        reverse("inspections:labels") + f"?round={round_.pk}",
    ):
        assert phone.goto(address).ok
        assert_accessible(phone)
        assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], address
