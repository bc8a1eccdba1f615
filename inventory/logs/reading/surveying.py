"""A first look at a log, from which a mapping is made."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from drives.errors import InputError
from inventory.common.wording import listed, quoted
from inventory.logs.channels import FILE_CHANNELS
from inventory.logs.reading.columns.layout import find_layout
from inventory.logs.reading.columns.names import is_inverter_frequency
from inventory.logs.reading.columns.owners import drives_throughout
from inventory.logs.reading.columns.scales import ANY_FREQUENCY, column_scale
from inventory.logs.reading.columns.sources import Source, ask_which, choose_source, find_sources
from inventory.logs.reading.columns.words import NUMBERED_MACHINE
from inventory.logs.reading.head_start import open_log
from inventory.logs.reading.options import ColumnMap, LogMapping, ReadOptions
from inventory.logs.reading.questions import Question, as_choices
from inventory.logs.reading.text import fold, key
from inventory.logs.reading.times.row_times import zone_named
from inventory.logs.reading.times.time_columns import choose_time, likeliest


@dataclass(frozen=True)
class Survey:
    name: str
    options: ReadOptions
    sheets: list[str]
    columns: list[str]
    time: tuple[str, ...]  # empty where it is unclear, or each source has its own
    time_samples: list[str]
    timezone: str  # of times that name none: as given, else as the header says, else the plant's
    sources: list[Source]
    signature: str
    time_problem: InputError | None  # why no time column was found
    drives: tuple[str, ...] = ()  # that every row names

    def mapping(
        self,
        drive: str,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        *,
        has_inverter: bool = False,
    ) -> LogMapping:
        """The mapping for one drive, from the pairs of --map and --unit, by channel.

        Unless `columns` names a channel other than time, plain headers map themselves. Where the file
        has a column of drives that names this one, only its rows are taken.
        """
        named = {check_channel(channel, time=True): column for channel, column in (columns or {}).items()}
        given_units = {check_channel(channel): unit for channel, unit in (units or {}).items()}
        time = (named.pop("time"),) if "time" in named else self.time
        if not time and self.time_problem:
            raise self.time_problem
        own = [source for source in self.sources if key(drive) in map(key, source.tag or ())]
        has_own_rows = own and all(source.name not in (source.tag or ()) for source in own)
        sources = own if has_own_rows else self.sources
        chosen = {channel: choose_source(self.name, sources, named[channel], channel) for channel in named}
        chosen = chosen or self._plain_sources(with_inverters(sources, has_inverter))
        for channel in given_units.keys() - chosen.keys():
            raise self._ask_for(channel, f"a unit is given for {channel}, but no column is mapped to it")
        for channel, source in chosen.items():
            column_scale(self.name, source, channel, given_units.get(channel), ANY_FREQUENCY)
        signals = (ColumnMap(one.name, name, given_units.get(name), drive) for name, one in chosen.items())
        return LogMapping(self.options, time, tuple(signals))

    def _plain_sources(self, sources: list[Source]) -> dict[str, Source]:
        chosen = {}
        for channel in FILE_CHANNELS:
            found = [source for source in sources if source.channel == channel]
            if len(found) > 1:
                problem = f"{self.name}: {channel} could be any of {listed(source.name for source in found)}."
                raise ask_which(
                    f"{problem} Name each column to read, as in --map {channel}=COLUMN.", channel, found
                )
            if found:
                chosen[channel] = found[0]
        if machines := several_machines(source.name for source in chosen.values()):
            raise self._ask_for(next(iter(chosen)), f"its columns seem to be of {listed(machines)}")
        if not chosen:
            raise self._ask_for("speed", f"no column is plainly one of {', '.join(FILE_CHANNELS)}")
        return chosen

    def _ask_for(self, channel: str, problem: str) -> Question:
        names = [source.name for source in self.sources]
        return Question(
            f"{self.name}: {problem}. It has {listed(names) or 'no values'}. "
            f"Name each one to read, as in --map {channel}=COLUMN.",
            f"column:{channel}",
            as_choices(names),
        )


def with_inverters(sources: list[Source], has_inverter: bool) -> list[Source]:
    """Takes an inverter's Hz for the speed: of a drive that has a rated frequency, or if nothing else is plain."""
    channels = {source.channel for source in sources} - {None, "temperature"}
    if "speed" in channels or (channels and not has_inverter):
        return sources
    return [
        replace(source, channel="speed") if is_inverter_frequency(source.name, source.unit) else source
        for source in sources
    ]


def several_machines(names: Iterable[str]) -> list[str]:
    """The machines in names like "Fan 1 speed" and "Fan 2 power", if they differ."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for name in names:
        if machine := NUMBERED_MACHINE.search(name):
            found[machine[1].lower()][machine[2].lower()] = machine[0]
    return [machine for numbers in found.values() if len(numbers) > 1 for machine in numbers.values()]


def check_channel(written: str, *, time: bool = False) -> str:
    channels = ["time", *FILE_CHANNELS] if time else list(FILE_CHANNELS)
    for channel in channels:
        if key(channel) == key(written):
            return channel
    raise InputError(f"{quoted(written)} is not a channel. The channels are {', '.join(channels)}.")


def survey(path: str | Path, *, name: str, options: ReadOptions) -> Survey:
    """Reads the first rows of a wide file, and the tags of a long one."""
    with open_log(path, name, options) as table:
        layout = find_layout(table, options.drive_tags)
        sources = find_sources(table, layout)
    header = layout.header
    problem = None
    try:
        time = layout.times[0] if layout.paired else choose_time(name, header, layout.times, ())
    except InputError as error:
        time, problem = likeliest(layout.times) or (), error
    described = "\n".join(fold(f"{column.title}|{column.unit}").replace(" ", "") for column in header.columns)
    return Survey(
        name=name,
        options=options,
        sheets=list(table.sheets),
        columns=[column.title for column in header.columns],
        time=() if layout.paired or problem else tuple(column.title for column in time),
        time_samples=[
            " ".join(line.cell(column.index) for column in time) for line in header.data[:5] if time
        ],
        timezone=options.timezone or zone_named(header, time) or options.default_timezone,
        sources=[source for source in sources if source.column not in time],
        signature=hashlib.sha256(described.encode(errors="replace")).hexdigest()[:32],
        time_problem=problem,
        drives=()
        if any(source.tag for source in sources)
        else tuple(drives_throughout(header, options.drive_tags)),
    )
