import pytest

from tests.factories import make_user

PHONE = {"width": 360, "height": 740}


@pytest.fixture
def phone(page):
    page.set_viewport_size(PHONE)
    page.set_default_timeout(15_000)
    return page


@pytest.fixture
def technician(transactional_db):
    return make_user("technician")


@pytest.fixture
def launch(browser, chromium_path):
    """Starts another Chromium with these switches, and gives a page of a phone's size."""
    started = []

    def start(base_url, *switches):
        args = ["--disable-quic", *switches]
        started.append(browser.browser_type.launch(executable_path=chromium_path, args=args))
        return started[-1].new_page(base_url=base_url, viewport=PHONE)

    yield start
    for one in started:
        one.close()
