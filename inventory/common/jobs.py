"""Handing work to Celery."""

import logging
import sys
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)


def is_in_task() -> bool:
    celery = sys.modules.get("celery")  # which a command need not load to know
    return bool(celery and celery.current_task)


def enqueue(task: str, *args: Any) -> None:
    """Asks for a task, by its dotted name, once the transaction commits.

    This only hurries things up. What is due is kept in the database and swept on a schedule, so a broker
    that is down or has lost its queue costs a delay and nothing else.
    """

    def send() -> None:
        import_string(settings.CELERY_APP)  # here, so that commands which queue nothing never load Celery
        try:
            import_string(task).apply_async(args, retry=False)
        except Exception as error:
            if getattr(settings, "CELERY_TASK_ALWAYS_EAGER", False):
                raise
            logger.warning("Could not queue %s, so it waits for the next sweep: %s", task, error)

    transaction.on_commit(send)
