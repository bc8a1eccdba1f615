"""Reading one month of the logs that a drive goes by, and telling whether that would give anything new."""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import chain, pairwise

import numpy as np
from msgspec import msgpack

from drives.service import Array
from inventory.condition.facts import Facts
from inventory.condition.readings import Tensions
from inventory.condition.usage.code_digest import CODE_DIGEST
from inventory.condition.usage.doubting import Doubting, spikes_within
from inventory.condition.usage.log_source import LogLink
from inventory.condition.usage.periods import Periods
from inventory.condition.usage.slices import Loads, Stretch, Worn, sum_slices
from inventory.condition.usage.watch import Opened
from inventory.logs.doubts import Doubt, Span
from inventory.logs.drive_log import DriveLog
from inventory.logs.series import DAY, micros, moment, month_bounds, month_of
from inventory.logs.timeline import Steps
from inventory.plant.models import Installation

_PACK = msgpack.Encoder(enc_hook=repr).encode


def digest(*values: object) -> str:
    return hashlib.blake2b(_PACK(values), digest_size=16).hexdigest()


class Reader:
    """`off_times` gives the spells between two times in which the belt was off."""

    def __init__(
        self,
        facts: Facts,
        fitted: Installation,
        links: list[LogLink],
        tensions: Tensions,
        periods: Periods,
        off_times: Callable[[int, int], list[Span]],
    ) -> None:
        self._facts, self._fitted, self._tensions, self._off_times = facts, fitted, tensions, off_times
        self._links, self._link_starts = links, [link.start for link in links]
        self._changes = sorted({*self._link_starts, *tensions.times, micros(fitted.started_at)})
        self.doubting = Doubting(facts, fitted.drive, links, periods)
        readings = [int(time) for meter in periods.meters for time in meter.times.tolist()]
        self._cuts = sorted([*readings, *periods.starts[1:], *self.doubting.cuts])
        self._logs = {link: self._logs_of(link) for link in links}
        self._described: dict[LogLink, str] = {}
        self._believed: dict[date, str] = {}
        self._spikes: dict[tuple[date, LogLink], list[Doubt]] = {}
        self._opened: dict[tuple[date, LogLink, bool], Opened] = {}
        self._asked: list[date] = []

    def months_backward(self, until: int) -> Iterator[tuple[date, int, int]]:
        spans = [span for link in self._links for log, names in self._logs[link] if (span := log.span(names))]
        if not spans:
            return
        # One microsecond early, so that cycles logged with the very first sample have a slice to fall in.
        first = max(min(span[0] for span in spans), self._links[0].start) - 1
        end = min(max(span[1] for span in spans), until)
        while end > first:
            month = month_of(end - 1)
            start = max(month_bounds(month)[0], first)
            yield month, start, end
            end = start

    def links_in(self, start: int, end: int) -> list[tuple[int, int, LogLink]]:
        spans = pairwise([start, *_between(self._link_starts, start, end), end])
        return [(begin, stop, self._link_at(begin)) for begin, stop in spans]

    def believed(self, month: date, start: int, end: int) -> str:
        """Changes whenever the samples that are believed would. Give a month the same bounds each time."""
        if month not in self._believed:
            self._believed[month] = digest(
                [
                    (
                        begin,
                        stop,
                        self._describe(link),
                        [log.fingerprint(month, names) for log, names in self._logs[link]],
                        self.doubting.key(link, begin, stop),
                    )
                    for begin, stop, link in self.links_in(start, end)
                ]
            )
        return self._believed[month]

    def rests_on(self, start: int, end: int) -> object:
        """All that the sums of this time rest on, but the samples."""
        stretches = [
            (begin, self._describe(link), tension) for begin, _, link, tension in self._stretches(start, end)
        ]
        return stretches, end, _between(self._cuts, start, end), self._off_times(start, end)

    def open(self, month: date, link: LogLink, for_wear: bool = False) -> Opened:
        """The last one is kept until `close`."""
        if (key := (month, link, for_wear)) not in self._opened:
            self._opened = {}
            self._asked.append(month)
            for log, names in self._logs[link]:
                log.blocks.read_ahead(self._asked, names)
            signals, self._spikes[month, link] = self.doubting.signals(
                link, self._logs[link], month, for_wear
            )
            steps = Steps(signals, link.nameplate, self._facts.logs[link.source_id].settings)
            self._opened = {key: Opened(signals, steps, steps.timeline())}
        return self._opened[key]

    def open_alone(self, month: date, start: int, end: int) -> Opened | None:
        """None unless the sums of this time rest on one timeline and no other samples, as a rope's do not."""
        (*_, link), *others = self.links_in(start, end)
        is_alone = not others and self._facts.service(self._fitted).wears_by == "running"
        return self.open(month, link) if is_alone else None

    def close(self) -> None:
        self._opened, self._asked = {}, []
        for log, _ in chain.from_iterable(self._logs.values()):
            log.blocks.release()

    def read(
        self, month: date, start: int, end: int, worn: list[Worn] | None = None, *, loads: bool = True
    ) -> tuple[Array, list[Loads]]:
        """The slices of some time within a month, and perhaps its `loads`."""
        parts, found = [], []
        for begin, stop, link, tension in self._stretches(start, end):
            signals, _, timeline = self.open(month, link, worn is not None)
            then = self._facts.past.part_at(self._fitted, moment(begin))
            service, off_times = self._facts.service(then), self._off_times(begin, stop)
            stretch = Stretch(then.drive, service, tension, link, signals, timeline, worn, off_times, loads)
            midnights = range((begin // DAY + 1) * DAY, stop, DAY)
            cuts = sorted({begin, *midnights, *_between(self._cuts, begin, stop), stop})
            slices, carried = sum_slices(stretch, np.array(cuts))
            parts.append(slices)
            found += [carried] if carried and loads else []
        return np.concatenate(parts), found

    def spikes(self, month: date, start: int, end: int) -> list[Doubt]:
        """Of a month that has been read."""
        stretches = self._stretches(start, end) if any(self._spikes.values()) else ()
        return [
            one
            for begin, stop, link, _ in stretches
            for one in spikes_within(self._spikes[month, link], begin, stop)
        ]

    def cuts_at(self, time: int) -> bool:
        """Whether a slice always ends there."""
        return not time % DAY or time in self._changes or bool(_between(self._cuts, time - 1, time + 1))

    def _describe(self, link: LogLink) -> str:
        if link not in self._described:
            fitted, log = self._fitted, self._facts.logs[link.source_id]
            drive, spec = fitted.drive, repr(sorted(fitted.full_spec.items()))
            settings = (self._facts.service(fitted).setting, drive.load_law, drive.bends_per_cycle)
            threshold = log.settings.running_above, log.settings.running_above_dimension
            self._described[link] = digest(CODE_DIGEST, spec, settings, link, threshold)
        return self._described[link]

    def _logs_of(self, link: LogLink) -> list[tuple[DriveLog, tuple[str, ...]]]:
        source, own = self._facts.logs[link.source_id], self._facts.logs[self._fitted.drive_id]
        besides = tuple(own.channels(["temperature", "driven_speed"]))
        if own is source:
            return [(own, (*link.channels, *besides))]
        borrowed = () if "temperature" in besides else source.channels(["temperature"])
        return [(source, (*link.channels, *borrowed)), *([(own, besides)] if besides else [])]

    def _stretches(self, start: int, end: int) -> Iterator[tuple[int, int, LogLink, float | None]]:
        """The parts of a month in which neither the link nor the tension changes."""
        for begin, stop in pairwise([start, *_between(self._changes, start, end), end]):
            yield begin, stop, self._link_at(begin), self._tensions.at(begin)

    def _link_at(self, time: int) -> LogLink:
        return self._links[max(bisect_right(self._link_starts, time) - 1, 0)]


def _between(ordered: Sequence[int], start: int, end: int) -> Sequence[int]:
    return ordered[bisect_right(ordered, start) : bisect_left(ordered, end)]
