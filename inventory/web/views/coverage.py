"""How much of the plant is rated, and what the rest lacks."""

from collections import Counter
from dataclasses import dataclass, field

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render

from inventory.accounts.access import UserRequest, requires
from inventory.condition.models import Condition
from inventory.condition.models.condition import NOT_RATED
from inventory.inspections.models import Survey
from inventory.plant.models import Area, Drive
from inventory.ui.paging import long_page_of, page_of
from inventory.web.forms.filters import Filter
from inventory.web.views.places import PLACES_A_PAGE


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


@requires("view")
def coverage(request: UserRequest) -> HttpResponse:
    drives = Drive.objects.visible_to(request.user).active()
    totals = dict(drives.order_by().values_list("area").annotate(count=Count("*")))
    area = Filter(request.GET).chosen.get("area")
    names = dict(Area.objects.filter(pk__in=totals).values_list("pk", "name"))
    area_page = page_of(request, list(names), size=PLACES_A_PAGE, name="areas")
    areas = {pk: Tally(names[pk], totals[pk]) for pk in (*area_page, area) if pk in names}
    whole = Tally(total=sum(totals.values()))
    tally = whole if area is None else areas.get(area, Tally())
    # Only the rest are read, in groups that lack the same.
    rest = Condition.objects.filter(NOT_RATED)
    seen = rest.visible_to(request.user).filter(drive__retired_at=None, drive__is_planned=False)
    in_all = Counter[tuple[bool | None, str]]()
    groups = seen.values_list("drive__area", "rated", "lacks").annotate(count=Count("*"))
    for pk, rated, lacking, count in sorted(groups, key=lambda group: (-group[3], group[2])):
        in_all[rated, lacking] += count
        if pk in areas:
            areas[pk].add(rated, lacking, count)
    for (rated, lacking), count in in_all.items():
        whole.add(rated, lacking, count)

    lacks = asked if (asked := request.GET.get("lacks", "")) in tally.missing else ""
    wanted = {lacking: count for lacking, count in tally.groups.items() if lacks in ("", *_gaps(lacking))}
    listed = drives.filter(Q(area=area) if area else Q(), pk__in=rest.filter(lacks__in=wanted))
    page = long_page_of(
        request, listed.order_by("area__name", "tag_key"), "area", "condition", count=sum(wanted.values())
    )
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
