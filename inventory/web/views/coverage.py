"""How much of the plant is rated, and what the rest lacks."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate

from django.db.models import Count, QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from inventory.accounts.access import UserRequest, requires
from inventory.accounts.models import User
from inventory.condition.models import Condition
from inventory.condition.models.condition import NOT_RATED
from inventory.inspections.models import Survey
from inventory.plant.models import Area, Drive
from inventory.ui.paging import page_of
from inventory.web.forms.filters import Filter
from inventory.web.views.places import PLACES_A_PAGE
from inventory.work.kept.reading import Sliced

_Group = tuple[int, bool | None, str, int]  # an area, `rated`, `lacks` and a count


def _gaps(lacking: str) -> dict[str, str]:
    """The labels by field, from `Verdict.lacks`."""
    return dict(line.split("=", 1) for line in lacking.splitlines())


@dataclass
class Tally:
    name: str = ""
    total: int = 0
    unrated: int = 0
    unassessed: int = 0
    groups: Counter[str] = field(default_factory=Counter)
    missing: Counter[str] = field(default_factory=Counter)
    labels: dict[str, str] = field(default_factory=dict)

    def add(self, rated: bool | None, lacking: str, count: int) -> None:
        self.unrated += count * (rated is False)
        self.unassessed += count * (rated is None)
        for name, label in _gaps(lacking).items():
            self.missing[name] += count
            self.labels[name] = "Part" if name == "part" else label
        if lacking:
            self.groups[lacking] += count

    @property
    def rated(self) -> int:
        return self.total - self.unrated - self.unassessed

    @property
    def percent(self) -> int:
        """Rounded down, so that 100% means all."""
        return 100 * self.rated // max(self.total, 1)

    @property
    def most_missed(self) -> list[tuple[str, str, int]]:
        return [(name, self.labels[name], count) for name, count in self.missing.most_common()]


def _groups(user: User) -> list[_Group]:
    """Only the drives that are not rated are read, in groups that lack the same. The largest come first."""
    rest = Condition.objects.visible_to(user).filter(
        NOT_RATED, drive__retired_at=None, drive__is_planned=False
    )
    groups = rest.values_list("drive__area", "rated", "lacks").annotate(count=Count("*"))
    return sorted(groups, key=lambda group: (-group[3], group[2]))


def _read(listed: QuerySet[Drive], counts: dict[int, int], start: int, stop: int) -> list[Drive]:
    """A slice of the list, from only the areas that it reaches. Their `counts` are in the order of their names."""
    ends = dict(zip(counts, accumulate(counts.values()), strict=True))
    reached = [pk for pk, count in counts.items() if count and start < ends[pk] and ends[pk] - count < stop]
    before = ends[reached[0]] - counts[reached[0]]
    in_order = ("area__name", "tag_key")
    ids = listed.filter(area__in=reached).order_by(*in_order).values("pk")[start - before : stop - before]
    return list(Drive.objects.filter(pk__in=ids).select_related("area", "condition").order_by(*in_order))


@requires("view")
def coverage(request: UserRequest) -> HttpResponse:
    drives = Drive.objects.visible_to(request.user).active()
    totals = dict(drives.order_by().values_list("area").annotate(count=Count("*")))
    groups = _groups(request.user)
    area = Filter(request.GET).chosen.get("area")
    names = dict(Area.objects.filter(pk__in=totals).values_list("pk", "name"))
    area_page = page_of(request, list(names), size=PLACES_A_PAGE, name="areas")
    areas = {pk: Tally(names[pk], totals[pk]) for pk in (*area_page, area) if pk in names}
    whole = Tally(total=sum(totals.values()))
    tally = whole if area is None else areas.get(area, Tally())
    in_all = Counter[tuple[bool | None, str]]()
    for pk, rated, lacking, count in groups:
        in_all[rated, lacking] += count
        if pk in areas:
            areas[pk].add(rated, lacking, count)
    for (rated, lacking), count in in_all.items():
        whole.add(rated, lacking, count)

    lacks = asked if (asked := request.GET.get("lacks", "")) in tally.missing else ""
    wanted = {lacking for lacking in tally.groups if lacks in ("", *_gaps(lacking))}
    listed_in = dict.fromkeys(names, 0)
    for pk, _, lacking, count in groups:
        if lacking in wanted and area in (None, pk) and pk in names:
            listed_in[pk] += count
    listed = drives.filter(pk__in=Condition.objects.filter(NOT_RATED, lacks__in=wanted))
    page = page_of(request, Sliced(sum(listed_in.values()), partial(_read, listed, listed_in)))
    surveys = Survey.objects.waiting().filter(drive__in=page.object_list)
    context = {
        "plant_tally": whole,
        "area_page": area_page,
        "areas": [(pk, areas[pk]) for pk in area_page],
        "tally": tally,
        "lacks": tally.labels.get(lacks, ""),
        "page": page,
        "rows": [(drive, Condition.verdict_on(drive)) for drive in page],
        "surveyed": set(surveys.values_list("drive", flat=True)),
    }
    return render(request, "web/coverage.html", context)
