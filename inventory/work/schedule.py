"""The plan of some areas, read a page at a time."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

from inventory.work import plan
from inventory.work.kept import ahead
from inventory.work.kept.reading import Kept, Sliced
from inventory.work.models.kept import JobLine


class Schedule:
    """`areas` gives their names by id. With a `task`, no other counts."""

    def __init__(self, kept: Kept, areas: Mapping[int, str], task: str | None = None) -> None:
        self._kept, self._areas, self._tasks = kept, areas, [task] if task else None
        self.horizon = plan.Horizon(kept.grounds.today)
        weeks = {ahead.week_key(week, self.horizon): week for week in range(plan.WEEKS + 1)}
        self._groups: Counter[tuple[int, str, str]] = Counter()  # by week and area, with their lines' key
        for area, counts in kept.counts_by_area(ahead.WEEKS, areas).items():
            for key, count in counts.items():
                week, of_task = key.split()
                if task in (None, of_task):
                    self._groups[weeks[week], areas[area], ahead.in_area(week, area)] += count

    def counts(self) -> Counter[int]:
        """By week."""
        total: Counter[int] = Counter()
        for (week, _, _), count in self._groups.items():
            total[week] += count
        return total

    def jobs(self, week: int | None = None) -> Sequence[plan.Job]:
        groups = {
            key: count for (of_week, _, key), count in sorted(self._groups.items()) if week in (None, of_week)
        }
        return Sliced(sum(groups.values()), partial(self._read, groups))

    def _read(self, groups: dict[str, int], start: int, stop: int) -> list[plan.Job]:
        lines, whole, first = [], set(), 0
        for key, count in groups.items():
            if start <= first and first + count <= stop:
                whole.add(key)
            elif start < first + count and first < stop:
                lines += self._kept.lines(
                    JobLine, max(start - first, 0), stop - first, week=[key], task=self._tasks
                )
            first += count
        lines += self._kept.lines(JobLine, week=whole, task=self._tasks)
        stored = ahead.stored_jobs(lines, self.horizon, self._areas)
        return ahead.jobs_from([job for job, _ in stored], self.horizon, self._areas)
