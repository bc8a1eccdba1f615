from datetime import timedelta

import pytest

from inventory.condition import summary
from inventory.condition.assessment import assess
from inventory.condition.needs import needs
from tests.factories import START


@pytest.fixture
def status(db):
    """A drive's published condition, so many hours after `START`."""

    def at(drive, hours):
        assessment = assess(drive, START + timedelta(hours=hours))
        return summary.as_status(drive.tag, summary.figures(assessment), needs(assessment))

    return at
