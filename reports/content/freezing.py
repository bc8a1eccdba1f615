"""Freezing a document: all that it will show is gathered into one JSON text, and it is rendered from that alone."""

import hashlib
import json
import math
import re
from collections.abc import Callable
from datetime import datetime
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from django.utils import timezone

from drives.figures import System
from drives.version import VERSION
from inventory.plant.models import Plant
from reports.content import basis
from reports.content.design import write_design
from reports.content.inspection import write_inspection
from reports.content.sheet import Sheet, Value, minute

Frozen = dict[str, Any]

# No font has these, and PDF metadata may not hold them.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Document(NamedTuple):
    title: str
    write: Callable[[Sheet, Any, datetime], None]
    design: Callable[[Any], dict[str, Value]]


DOCUMENTS = {
    "design": Document(
        "Drive design report", lambda sheet, drive, _: write_design(sheet, drive), basis.drive_design
    ),
    "inspection": Document("Drive inspection report", write_inspection, basis.drive_design_and_limits),
}


def freeze(kind: str, subject: Any, system: System, paper: str = "") -> Frozen:
    document, sheet, now = DOCUMENTS[kind], Sheet(system), timezone.now()
    document.write(sheet, subject, now)
    frozen: Frozen = plain(
        {
            "format": 1,
            "kind": kind,
            "title": document.title,
            "plant": Plant.get().name,
            "paper": paper or "a4",
            "as_of": now.isoformat(),
            "as_of_text": minute(now),
            "software": VERSION,
            "catalog": catalog_digest(),
            "inputs": document.design(subject),
            **vars(sheet),
        }
    )
    return frozen


def plain(value: Any) -> Any:
    """As it will come back from JSON."""
    if isinstance(value, dict):
        return {key: plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [plain(one) for one in value]
    if isinstance(value, str):
        return _UNPRINTABLE.sub(" ", value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


def as_text(frozen: Frozen) -> str:
    return json.dumps(frozen, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


@cache
def catalog_digest() -> str:
    tables = sorted((one for one in files("drives.catalog").iterdir() if one.name.endswith(".csv")), key=str)
    return digest("".join(f"{one.name}\n{one.read_text('utf-8')}" for one in tables))
