"""An axe-core check for browser tests."""

from axe_playwright_python.sync_playwright import Axe


def assert_accessible(page):
    """Fails on any serious or critical finding. What is folded away or hidden is not looked at."""
    findings = [
        f"{violation['id']} ({violation['help']}): {node['html'][:160]}"
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
    assert not findings, "\n".join([page.url, *findings])
