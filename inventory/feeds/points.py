"""Which drive and channel a point feeds: by its own name, or as someone says."""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Count, QuerySet

from drives.errors import InputError
from inventory.common.wording import quoted
from inventory.condition.usage.log_source import nameplate_of
from inventory.feeds import limits
from inventory.feeds.messages import Message, Name, is_name
from inventory.feeds.models import Point, Source, new_version
from inventory.logs.channels import CHANNELS
from inventory.logs.reading.columns.scales import ANY_FREQUENCY, Scale, scale_of
from inventory.plant.models import Drive
from inventory.plant.models.drives import tag_key

_FEW = 500
NOT_YOURS = "Its drive is outside the areas of the token's user, so its samples are not kept."
RIVAL = (
    "Another point sends this channel of its drive at the same times. Map the one that is the drive's own."
)


class Known(NamedTuple):
    id: int
    drive_id: int | None
    may_map_itself: bool
    problem: str


@lru_cache(maxsize=2 * limits.SOURCES)
def _versions(source_id: int) -> dict[str, dict[Name, Known]]:
    return {}


def known_points(source: Source) -> dict[Name, Known]:
    """From memory, while the source's version stays the same."""
    if (known := _versions(source.pk).get(source.version)) is None:
        known = _remember(source, _read(source.points.all()))
    return known


def _remember(source: Source, known: dict[Name, Known]) -> dict[Name, Known]:
    kept = _versions(source.pk)
    kept.clear()
    kept[source.version] = known
    return known


def _read(points: QuerySet[Point]) -> dict[Name, Known]:
    rows = points.order_by().values_list("series", "field", "pk", "drive", "by_hand", "problem")
    return {
        (series, field): Known(
            pk, drive, not (drive or by_hand or problem == RIVAL) and bool(channel_named(field)), problem
        )
        for series, field, pk, drive, by_hand, problem in rows
    }


@lru_cache(maxsize=4096)
def channel_named(field: str) -> tuple[str, str] | None:
    """The channel and unit of a field such as `power_kW`. The unit is blank if it is left out."""
    for channel in sorted(CHANNELS, key=len, reverse=True):
        start, unit = field[: len(channel)].lower(), field[len(channel) :]
        if start != channel or unit[:1] not in ("", "_") or len(unit) > 20:
            continue
        for spelling in (unit[1:], unit[1:].replace("_", "/"), unit[1:].replace("_", "")):
            if CHANNELS[channel].dimension is None:
                return (channel, "") if spelling in ("", "count", "state") else None
            try:
                return (
                    (channel, spelling)
                    if not spelling or scale_of(channel, spelling, ANY_FREQUENCY)
                    else None
                )
            except InputError:
                continue
    return None


def units_of(channel: str) -> tuple[str, ...]:
    """The usual ones. A count or a state has a blank."""
    about = CHANNELS[channel]
    if about.dimension is None:
        return ("",)
    return (about.units or CHANNELS["energy"].units) + (("Hz",) if channel == "speed" else ())


def scale(channel: str, unit: str, rated_frequency: float | None) -> Scale:
    if (channel, unit.lower()) == ("speed", "hz") and not rated_frequency:
        raise InputError("A speed in Hz needs the drive's rated frequency. Add that to the drive.")
    return scale_of(channel, unit, rated_frequency)


def check_fit(drive: Drive, channel: str, unit: str) -> None:
    """Refuses a channel from which nothing could be told about this drive."""
    about = CHANNELS[channel]
    if about.dimension and not unit:
        raise InputError(f"Its name gives no unit, as {channel}_{units_of(channel)[0]} would.")
    if about.wears_by and about.wears_by != drive.installation.service().wears_by:
        raise InputError(f"Only a wire rope logs {channel}. Map a motor's load to power or torque.")
    is_share = scale(channel, unit, drive.rated_frequency).of_nameplate
    if is_share and not nameplate_of(drive, drive.installation.service()).of(channel):
        raise InputError(f"It is in % of nameplate, which {drive} lacks. Add that to the drive first.")


def meet(source: Source, names: Collection[Name], message: Message) -> str:
    """Adds the points that are new, and maps those that name a drive and a channel. Says what it left out."""
    known, tags = known_points(source), message.tags
    drives = _drives_tagged(source, {tags[series] for series, _ in names if series in tags})
    mapped = (
        Point.objects.filter(drive__in=[one.pk for one in drives.values()]).order_by().values_list("drive")
    )
    counts = Counter(dict(mapped.annotate(Count("pk"))))
    room = _room_for_unmapped(known) if any(name not in known for name in names) else 0
    rivals = _rivals(message) if drives else set()
    new, changed, problem = [], [], ""
    for series, field in names:
        if not (is_name(series) and is_name(field)):
            problem = (
                f"A point's name is over {limits.NAME} characters, or cannot be printed: {quoted(field)}."
            )
            continue
        point = Point(source=source, series=series, field=field)
        if (series, field) in rivals and tag_key(tags[series]) in drives:
            point.problem = problem = RIVAL
        elif series in tags and (named := channel_named(field)):
            try:
                _map_itself(point, tags[series], drives.get(tag_key(tags[series])), *named, counts)
            except InputError as error:
                point.problem = str(error)
        if was := known.get((series, field)):
            point.pk = was.id
            changed += [point] if point.drive or point.problem != was.problem else []
        elif point.drive or (room := room - 1) >= 0:
            new.append(point)
        else:
            problem = (
                f"New points are not listed, since {limits.UNMAPPED_IN_A_SOURCE:,} in one source or "
                f"{limits.UNMAPPED:,} in all are unmapped. Send fewer, then clear the unmapped ones."
            )
    Point.objects.bulk_create(new)
    Point.objects.bulk_update(changed, ["drive", "channel", "unit", "problem"], batch_size=100)
    if new or changed:
        source.version = new_version()
        if len(ids := [point.pk for point in (*new, *changed)]) <= _FEW:  # as when each logger posts its own
            _remember(source, known | _read(Point.objects.filter(pk__in=ids)))
    return problem


def _rivals(message: Message) -> set[Name]:
    """Points of different series, such as a motor's phases, that would overwrite each other's samples."""
    firsts: dict[tuple[str, str, int | None], Name] = {}
    found: set[Name] = set()
    for name, time, _ in message.samples:
        if name[0] in message.tags and (named := channel_named(name[1])):
            first = firsts.setdefault((tag_key(message.tags[name[0]]), named[0], time), name)
            if first[0] != name[0]:
                found |= {first, name}
    return found


def _room_for_unmapped(known: Mapping[Name, Known]) -> int:
    own = limits.UNMAPPED_IN_A_SOURCE - sum(one.drive_id is None for one in known.values())
    return min(own, limits.UNMAPPED - Point.objects.filter(drive=None).count())


def _drives_tagged(source: Source, tags: Collection[str]) -> dict[str, Drive]:
    drives = Drive.objects.visible_to(source.user) if source.user else Drive.objects.all()
    return drives.in_bulk([tag_key(tag) for tag in tags if is_name(tag)], field_name="tag_key")


def _map_itself(
    point: Point, tag: str, drive: Drive | None, channel: str, unit: str, counts: Counter[int]
) -> None:
    if drive is None:
        raise InputError(f"No drive that this source may feed has the tag {quoted(tag)}.")
    check_fit(drive, channel, unit)
    if counts[drive.pk] >= limits.MAPPED_TO_A_DRIVE:
        raise InputError(
            f"{drive} is at the limit of {limits.MAPPED_TO_A_DRIVE} points. Unmap those that are old."
        )
    counts[drive.pk] += 1
    point.drive, point.channel, point.unit = drive, channel, unit
