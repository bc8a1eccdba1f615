"""The Celery application, and its schedule: every task declared `@shared_task(run_every=SECONDS)`."""

import logging
import os
from datetime import UTC, datetime
from typing import Any

from celery import Celery, Task, beat, signals
from django.db import close_old_connections

from inventory.common.signals import work_starting

logger = logging.getLogger(__name__)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # they load every page into every worker
app = Celery("lineshaft")
app.set_default()  # or the web server's threads would each get a blank application
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.task_prerun.connect
def _before_a_task(task: Task, **_: object) -> None:
    if not task.request.is_eager:
        close_old_connections()  # as before a request
    work_starting.send(None)


def schedule() -> dict[str, dict[str, Any]]:
    app.loader.import_default_modules()
    return {
        name: {
            "task": name,
            "schedule": task.run_every,
            "last_run_at": datetime(2000, 1, 1, tzinfo=UTC),  # so each runs once at start
            "options": {"expires": task.run_every},  # by then the next is queued
        }
        for name, task in app.tasks.items()
        if getattr(task, "run_every", None)
    }


class Scheduler(beat.Scheduler):
    """Keeps no file: what is due is in the database, and the tasks only look for it."""

    def setup_schedule(self) -> None:
        self.merge_inplace(schedule())

    def apply_entry(self, entry: beat.ScheduleEntry, producer: Any = None) -> None:
        """Celery's own logs three tracebacks for each task while the broker is away."""
        try:
            self.apply_async(entry, producer=producer, advance=False)
        except beat.SchedulingError as error:
            logger.warning("%s", error)
