"""Whether the scheduled jobs are running."""

from datetime import timedelta

from django.utils import timezone
from django.utils.formats import date_format

from inventory.alerts.models import Schedule

QUIET_AFTER = timedelta(minutes=5)
GRACE = timedelta(minutes=3)
_STARTED_AT = timezone.now()  # the app imports this module as the process starts


def beat() -> None:
    """Only a scheduled task calls this, so it proves the scheduler, the queue and a worker at once."""
    Schedule.note(heartbeat_at=timezone.now())


def scheduler_trouble() -> str | None:
    """A sentence that says the scheduler has gone quiet, or None if it is well or has only just started."""
    now, heard = timezone.now(), Schedule.get().heartbeat_at
    if now - _STARTED_AT < GRACE or (heard and now - heard < QUIET_AFTER):
        return None
    if heard is None:
        return "The scheduler has never run."
    return f"The scheduler has been quiet since {date_format(timezone.localtime(heard), 'DATETIME_FORMAT')}."
