"""A month of a channel is the same whichever others are read with it."""

from datetime import date

import pytest

from inventory.logs.drive_log import load_logs
from inventory.logs.series import HOUR, NEVER, micros
from tests.factories import START, add_samples, make_drive


@pytest.mark.django_db
@pytest.mark.parametrize(
    "power_hours",
    [[700, 750, 760, 1500], [710, 750, 760, 1500], [700, 750, 760], [700, 750, 770, 1500], [700, 1500]],
)
def test_channels_share_their_times_only_where_all_are_the_same(power_hours):
    drive, hours = make_drive(), {"speed": [700, 750, 760, 1500], "power": power_hours}
    for name, times in hours.items():
        add_samples(drive, times, **{name: times})
    found = load_logs([drive.pk], NEVER)[drive.pk].signals(date(2024, 2, 1), list(hours))
    for name, times in hours.items():
        assert ((found[name].series.times - micros(START)) / HOUR).tolist() == times
        assert found[name].series.values.tolist() == times
