"""Refusing signals from which nothing could be told about a drive."""

from drives.errors import InputError
from inventory.imports.log.feed import Feed
from inventory.logs.series import LOAD_CHANNELS

_NAMEPLATE = {"speed": "speed", "power": "power", "torque": "power and speed", "load": "load"}


def check_usable(feed: Feed) -> list[str]:
    """Raises `InputError`, or returns warnings of what is kept for later."""
    drive = feed.drive
    for channel, in_percent in feed.columns.items():
        where = f"{feed.job.name}, column {feed.title(channel)}"
        if channel in ("cycles", "load") and not drive.installation.service().counts_cycles:
            instead = " If it is the motor's load, map it to power or torque." if channel == "load" else ""
            raise InputError(
                f"{where}: {channel} is logged only for a wire rope, and {drive} has a "
                f"{drive.installation.kind.label}. Name the columns to read with --map CHANNEL=COLUMN.{instead}"
            )
        if in_percent and not feed.nameplate.of(channel):
            raise InputError(
                f"{where} is in % of nameplate, but {drive} has no nameplate {_NAMEPLATE[channel]}. "
                "Add it to the drive first."
            )
    mute = [
        channel for channel in feed.columns if channel in LOAD_CHANNELS and not _has_threshold(feed, channel)
    ]
    warnings = []
    for channel in mute:
        rating, example = ("rated_current", "2 A") if channel == "current" else ("nameplate power", "0.5 kW")
        problem = (
            f"column {feed.title(channel)} cannot tell running from stopped, since {drive} has no {rating}"
        )
        if feed.columns.keys() <= {*mute, "temperature"}:
            raise InputError(
                f"{feed.job.name}: {problem}. Add it to the drive, or give --running-above “{example}”."
            )
        warnings.append(f"The {problem}. It is kept, and counts once that is set.")
    return warnings


def _has_threshold(feed: Feed, channel: str) -> bool:
    dimension = "power" if channel == "energy" else channel
    if feed.settings.running_above_dimension == dimension:
        return True
    if channel == "current":
        return bool(feed.nameplate.current) or feed.columns[channel]
    return bool(feed.nameplate.of(dimension))
