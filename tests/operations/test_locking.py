from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from inventory.condition.models import Flag
from inventory.condition.refresh import refresh_batch
from inventory.plant import editing
from tests.factories import FLAT_BELT, make_drive


@pytest.mark.skipif(connection.vendor == "sqlite", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_an_assessment_never_waits_for_a_locked_drive():
    """Whoever has the drive goes on to need its condition, which the assessment holds."""
    drive = make_drive(spec=FLAT_BELT)
    drive.installations.update(prior_hours=25_000)

    def assess():
        try:
            connection.cursor().execute("SET lock_timeout = '2s'")
            refresh_batch([drive.pk])
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor() as pool:
        editing.lock(drive)
        pool.submit(assess).result()
    assert Flag.objects.filter(action="replace").count() == 1
