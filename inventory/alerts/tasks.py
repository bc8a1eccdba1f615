from celery import shared_task

from inventory.alerts import sending


@shared_task(run_every=60)
def send_mail() -> None:
    sending.send_due()
