"""The DejaVu fonts that come with matplotlib, for charts and PDFs."""

from importlib.util import find_spec
from pathlib import Path


def font_file(name: str) -> Path:
    package = find_spec("matplotlib")  # without importing it
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / name
