"""A drive's log as slices of at most a day, computed a month at a time and only where something changed."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from drives.service import Array, Duty
from inventory.condition.facts import Facts, StoredMonth
from inventory.condition.readings import Tensions
from inventory.condition.usage import peaks
from inventory.condition.usage.daily import Daily, LoggedDay, by_day, day_peaks
from inventory.condition.usage.doubting import peak_is_doubted
from inventory.condition.usage.log_source import LogLink
from inventory.condition.usage.month import Month, Recency, Settled, Sums, recency
from inventory.condition.usage.periods import Periods
from inventory.condition.usage.reader import Reader, digest
from inventory.condition.usage.resuming import resumed
from inventory.condition.usage.slices import Sum, Worn
from inventory.condition.usage.watch import Watch
from inventory.logs.doubts import Doubt, joined
from inventory.logs.series import DAY, month_bounds
from inventory.plant.models import Installation

_NO_SUMS = Sums().unpacked()


class Logged(NamedTuple):
    slices: Array  # in time order, with the columns of `Sum`
    peak_candidates: Array
    doubts: list[Doubt]


def logged_days(slices: Array) -> Array:
    """The numbers of the UTC days that the log says anything about."""
    if not len(slices):
        return np.zeros(0)
    is_logged = slices[:, Sum.COVERED] + slices[:, Sum.LIFTS] + slices[:, Sum.CONTRADICTED] != 0
    days = np.floor(slices[:, Sum.START][is_logged] / DAY)
    return np.concatenate([days[:1], days[1:][days[1:] != days[:-1]]])


class MonthlyUsage:
    """Sums a drive's log by months. While the recent days reach back to earlier installations, their samples
    are read as if this one had been in place: new belts do not change what the machine asks of them.
    """

    def __init__(
        self,
        facts: Facts,
        fitted: Installation,
        links: list[LogLink],
        tensions: Tensions,
        periods: Periods,
    ) -> None:
        self.watch = Watch(facts, fitted, links)
        self._given = facts, fitted, links, tensions, periods
        self._has_log = bool(facts.logs[fitted.drive_id].headers) or any(link.channels for link in links)
        self._rows = facts.months[fitted.drive_id]
        self._months: dict[date, Month] = {}
        self._changed: set[date] = set()

    @cached_property
    def _reader(self) -> Reader:
        return Reader(*self._given, self.watch.off_times)

    def collect(self, since: int, until: int) -> Logged:
        """Gathers the slices from `since` on, and earlier ones as far back as the recent days go."""
        if not self._has_log:
            return Logged(*_NO_SUMS, [])
        slices, candidates, days = [], [], 0
        spikes: list[Doubt] = []
        doubting = self._reader.doubting
        since = doubting.looks_back_to(since)
        months = list(self._reader.months_backward(until))
        self._watch(months, since)
        for month, start, end in months:
            room = peaks.RECENT_DAYS - days
            if end <= since and room <= 0:
                break
            recent = recency(start, end, room)
            stored = self._summed(month, start, end, recent)
            slices.append(stored.sums.slices)
            spikes += stored.spikes
            if recent:
                candidates.append(stored.sums.candidates)
                days += len(logged_days(stored.sums.unpacked()[0]))
        self._reader.close()
        whole, highest = Sums(b"".join(reversed(slices)), b"".join(candidates)).unpacked()
        whole = whole.copy()  # what is contradicted is taken out of it
        doubts = joined([*spikes, *doubting.hold_against(whole, since, until)])
        if doubts and peak_is_doubted(doubts, logged_days(whole)[-peaks.RECENT_DAYS :]):
            highest = highest[:0]
        return Logged(whole, highest, doubts)

    @property
    def recomputed(self) -> dict[date, StoredMonth]:
        return {month: self._months[month].stored() for month in self._changed}

    def wear(self, since: int, until: int) -> Iterator[Worn]:
        """Reads the log again, for the wear of each sample."""
        for month, start, end in self._reader.months_backward(until):
            if end <= since:
                break
            worn: list[Worn] = []
            self._reader.read(month, max(start, since), end, worn, loads=False)
            yield from worn
        self._reader.close()

    def daily_peaks(self, until: int) -> Iterator[tuple[date, list[Duty]]]:
        """The peak as it stood at the end of each logged day, the latest first. Call `collect` before it.

        A month's are kept until it or an earlier one changes, since its first days look back into those.
        """
        reader = self._reader
        months = list(reader.months_backward(until))
        facts = ((self._key(*one), reader.doubting.contradicted(*one[1:])) for one in reversed(months))
        keys = list(accumulate(facts, digest, initial=""))

        @cache
        def days_of(index: int) -> list[LoggedDay]:
            slices, loads = reader.read(*months[index], worn=[])
            return by_day(logged_days(slices), loads)

        for index, (month, _, _) in enumerate(months):
            stored, key = self._stored(month), keys[-1 - index]
            if stored.daily.key != key:
                earlier = chain.from_iterable(map(days_of, range(index + 1, len(months))))
                days = day_peaks(days_of(index), earlier, keys[-2 - index], stored.daily.days)
                self._keep(month, stored._replace(daily=Daily(key, days)))
                reader.close()
            yield from ((one.day, one.duties) for one in self._stored(month).daily.days)

    def _key(self, month: date, start: int, end: int) -> str:
        return digest(self._reader.believed(month, start, end), self._reader.rests_on(start, end))

    def _stored(self, month: date) -> Month:
        if month not in self._months:
            self._months[month] = Month.read(self._rows[month]) if month in self._rows else Month()
        return self._months[month]

    def _keep(self, month: date, kept: Month) -> None:
        self._months[month] = kept
        self._changed.add(month)

    def _watch(self, months: Sequence[tuple[date, int, int]], since: int) -> None:
        """Goes before the sums, since the time that a belt was off wears nothing."""
        reader, watch = self._reader, self.watch
        watched = (one for one in reversed(months) if watch.has_work and one[2] > watch.begins)
        for (month, start, end), believed in [(one, reader.believed(*one)) for one in watched]:
            key = digest(believed, watch.rests_on(start, end))
            stored = self._stored(month)
            if stored.watched.key == key:
                watch.add(stored.watched)
                continue
            parts = ((*part, reader.open(month, part[-1])) for part in reader.links_in(start, end))
            watch.add(watch.watch(key, parts))
            self._keep(month, stored._replace(watched=watch.last))
            # It is summed while it is open, on the guess that every day since is logged. A wrong one costs only time.
            room = peaks.RECENT_DAYS - ((months[0][2] - 1) // DAY - (end - 1) // DAY)
            if end > since or room > 0:
                self._summed(month, start, end, recency(start, end, room))

    def _summed(self, month: date, start: int, end: int, recent: Recency) -> Month:
        key, stored = self._key(month, start, end), self._stored(month)
        if stored.key == key and stored.recent == recent:
            return stored
        if stored.key == key and not recent:
            self._keep(month, stored._replace(recent=recent, sums=Sums(stored.sums.slices), settled=None))
        else:
            sums, settled = self._read(month, start, end, recent)
            spikes = self._reader.spikes(month, start, end)
            self._keep(month, Month(key, recent, sums, spikes, stored.watched, settled, stored.daily))
        return self._months[month]

    def _read(self, month: date, start: int, end: int, recent: Recency) -> tuple[Sums, Settled | None]:
        may_grow = recent == "whole" and end < month_bounds(month)[1]
        if may_grow and (found := resumed(self._reader, month, start, end, self._stored(month))):
            return found
        slices, loads = self._reader.read(month, start, end, loads=bool(recent))
        return Sums.packed(slices, peaks.candidates(loads, is_whole=recent == "whole")), None
