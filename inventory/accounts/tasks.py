from celery import shared_task

from inventory.accounts import audit_index


@shared_task(run_every=60)
def index_audit_trail() -> None:
    """After a large import it takes several turns, so that other work is not held up."""
    audit_index.catch_up(seconds=5)
