from celery import shared_task

from config.backup import scheduled


@shared_task(run_every=900)
def back_up_if_due() -> None:
    scheduled.back_up_if_due()
