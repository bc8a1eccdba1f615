import pytest

from tests.accessibility import assert_accessible
from tests.factories import log_in, make_user


@pytest.mark.browser
def test_a_new_token_works_in_the_reference_which_needs_no_internet(page, live_server):
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    log_in(page, make_user("viewer"))
    page.goto("/account/tokens/")
    page.fill("[name=name]", "Historian")
    page.click("text=Make token")
    secret = page.inner_text(".secret")
    assert_accessible(page)

    page.click("text=API reference")
    page.click("button.authorize")
    page.fill("#auth-bearer-value", secret)
    for button in (".modal-ux .authorize", ".btn-done", "text=Rate a spec", "text=Try it out", ".execute"):
        page.click(button)
    assert '"verdict": "pass"' in page.inner_text(".live-responses-table")
    assert [one for one in addresses if not one.startswith((live_server.url, "data:", "blob:"))] == []
