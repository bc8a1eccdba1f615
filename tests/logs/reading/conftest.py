import pytest

from inventory.logs.reading import ReadOptions, read_records, survey
from tests.logs.reading.logs import KNOWN, Result


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes under a name that says nothing of the format."""

    def save(content):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def look(saved):
    return lambda content, **options: survey(saved(content), name="log.csv", options=ReadOptions(**options))


@pytest.fixture
def read(saved, look):
    """Reads a log for one drive, as the command does."""

    def read(content, columns=None, units=None, **options):
        return Result(saved(content), look(content, **options).mapping("F-1", columns, units))

    return read


@pytest.fixture
def records(saved):
    def records(content, **options):
        return read_records(saved(content), name="drives.csv", known=KNOWN, options=ReadOptions(**options))

    return records
