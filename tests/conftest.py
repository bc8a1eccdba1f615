import os
import shutil

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from inventory.common.garbage import keep_what_is_loaded

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")


def pytest_collection_finish():
    keep_what_is_loaded()


@pytest.fixture(autouse=True)
def _forget_the_stored_site():
    """A stored time zone or address stays in effect in the process, after its row is rolled back."""
    yield
    from inventory.accounts import site

    site.adopt(site.Site())


@pytest.fixture
def commit(db, django_capture_on_commit_callbacks):
    """`with commit():` runs what waits for a commit, such as assessments and mail, as the block ends."""
    return lambda: django_capture_on_commit_callbacks(execute=True)


@pytest.fixture
def login(db, client):
    """`login("engineer")` gives the test client a user of that role, and returns the user."""
    from tests.factories import make_user

    def log_in(role="engineer", **fields):
        user = make_user(role, **fields)
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return user

    return log_in


@pytest.fixture(scope="session")
def chromium_path():
    """The system's Chromium. `CHROMIUM` names another; without any, the test is skipped, except in CI."""
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    return path


@pytest.fixture(scope="module")
def browser(chromium_path):
    from playwright.sync_api import sync_playwright

    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in this thread
        chromium = playwright.chromium.launch(executable_path=chromium_path, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, live_server, transactional_db):
    """A page on the live server, which fails the test on a script error or a breach of the content policy."""
    context = browser.new_context(base_url=live_server.url, viewport={"width": 1280, "height": 900})
    page = context.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on(
        "console", lambda line: faults.append(line.text) if "Content Security Policy" in line.text else None
    )
    yield page
    context.close()
    assert faults == []
