from contextlib import ExitStack

import pytest

from tests.operations.installation import Installation
from tests.operations.services import new_postgres_database


@pytest.fixture
def install(tmp_path):
    """`install()` gives a new, empty installation; `install("postgres")` one on PostgreSQL."""
    with ExitStack() as cleanup:

        def new(database="sqlite", **options):
            if database == "postgres":
                options["DATABASE_URL"] = cleanup.enter_context(new_postgres_database())
            installation = Installation(tmp_path / f"plant-{len(list(tmp_path.iterdir()))}", **options)
            cleanup.callback(installation.stop)
            return installation

        yield new
