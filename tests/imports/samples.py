"""Small files for the import tests."""

from datetime import datetime, timedelta

from inventory.imports.models import Batch
from inventory.imports.undo import undo

REGISTER_HEADER = "tag,area,installed,kind,part,count,power,speed,driver_diameter,driven_diameter"


def log(header, *values, start="2024-03-01", minutes=60):
    """A row every so many minutes. A value may be a tuple, for several columns."""
    first = datetime.fromisoformat(start)
    rows = [
        ",".join(map(str, [first + timedelta(minutes=minutes * n), *(v if isinstance(v, tuple) else [v])]))
        for n, v in enumerate(values)
    ]
    return "\n".join([f"time,{header}", *rows, ""])


def register(*tags, area="Mill", installed="2024-01-01", power="10 hp"):
    rows = [f"{tag},{area},{installed},v,B112,3,{power},1750 rpm,7.4 in,11 in" for tag in tags]
    return "\n".join([REGISTER_HEADER, *rows, ""])


def events(*rows):
    return "\n".join(["tag,time,event,value,note", *rows, ""])


def undo_file(name):
    undo(Batch.objects.get(name=name))
