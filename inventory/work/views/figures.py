"""The page of maintenance figures."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from inventory.accounts.access import UserRequest, requires
from inventory.work.kept.reading import Kept, reading
from inventory.work.performance import Period, Standing
from inventory.work.periods import PERIODS, RANKINGS
from inventory.work.trends import Trends
from inventory.work.views.shared import area_filter, areas_shown, chosen


@requires("view")
def figures(request: UserRequest) -> HttpResponse:
    with reading() as kept:
        context = _figures(request, kept)
    return render(request, "work/figures.html", context)


def _figures(request: UserRequest, kept: Kept) -> dict[str, Any]:
    context = area_filter(request)
    areas = areas_shown(context)
    standing = Standing(kept, areas)
    kinds = {is_demo for is_demo in (False, True) if standing.count("drives", is_demo)}
    # Simulated drives are never pooled with real ones.
    simulated = kinds == {True} or (True in kinds and request.GET.get("simulated") == "1")
    days, by = chosen(request, "days", PERIODS) or 365, chosen(request, "by", RANKINGS) or "failures"
    period = Period(kept, areas, days, is_demo=simulated, standing=standing)
    trends = Trends(period)
    charts = trends.all()
    return context | {
        "simulated": simulated,
        "has_both": len(kinds) == 2,
        "days": days,
        "periods": PERIODS.items(),
        "by": by,
        "rankings": RANKINGS.items(),
        "since": period.start,
        "inspections": period.inspections_on_time(),
        "closing": period.time_to_close(),
        "failures": period.time_between_failures(),
        "step": trends.step,
        "trends": charts,
        "trend_rows": list(zip(*(trend.bars for trend in charts), strict=True)),
        "totals": period.order_totals(),
        "worst": period.worst_drives(by),
        "unassessed": standing.count("unassessed", simulated),
    }
