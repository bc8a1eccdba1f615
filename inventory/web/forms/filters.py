"""Narrowing a list from its query string. What makes no sense there is ignored."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import F, Q, QuerySet

from inventory.condition.models import Condition
from inventory.condition.models.condition import negated
from inventory.plant.models import Drive
from inventory.web.forms.spec import kind_choices
from inventory.web.search.words import Words

_STATUSES = [status for status in Condition.Status if status != Condition.Status.RETIRED]
_ORDERS: dict[str, tuple[str, tuple[Any, ...]]] = {
    "tag": ("Tag", ()),
    "status": ("Worst first", ("condition__status",)),
    "life": ("Most worn first", (negated("condition__life_used").asc(nulls_last=True),)),
    "replace": ("First to replace", (F("condition__replace_by").asc(nulls_last=True),)),
    "inspect": ("Next to inspect", (F("condition__next_inspection").asc(nulls_last=True),)),
    "area": ("Area", ("area__name",)),
}


class Filter(forms.Form):
    area = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.is_valid()
        self.chosen = {name: value for name, value in self.cleaned_data.items() if value}


class DriveFilter(Filter):
    q = forms.CharField(required=False, max_length=200)
    shaft = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)
    kind = forms.ChoiceField(required=False, choices=kind_choices)
    status = forms.ChoiceField(
        required=False,
        choices=[
            *((status.name.lower(), status.label) for status in _STATUSES),
            ("retired", "Retired"),
            ("all", "In service and retired"),
        ],
    )
    sort = forms.ChoiceField(required=False, choices=[(key, label) for key, (label, _) in _ORDERS.items()])

    @property
    def narrows(self) -> bool:
        return bool(self.chosen.keys() - {"sort"})

    @cached_property
    def _words(self) -> Words:
        return Words(self.chosen.get("q", ""))

    def apply(self, drives: QuerySet[Drive]) -> QuerySet[Drive]:
        return self.in_order(self.narrow(drives))

    def narrow(self, drives: QuerySet[Drive]) -> QuerySet[Drive]:
        chosen, status = self.chosen, self.chosen.get("status")
        if status != "all":
            drives = drives.filter(retired_at__isnull=status != "retired")
        if status == "failed":
            drives = drives.filter(Q(condition__status=Condition.Status.FAILED) | Q(condition__stale=True))
        elif status not in (None, "all", "retired"):
            drives = drives.filter(condition__status=Condition.Status[str(status).upper()])
        if "area" in chosen:
            drives = drives.filter(area=chosen["area"])
        if "shaft" in chosen:
            drives = drives.filter(Q(line_shaft=chosen["shaft"]) | Q(feeds=chosen["shaft"]))
        if "kind" in chosen:
            drives = drives.filter(current__spec__kind=chosen["kind"])
        if "q" in chosen:
            drives = drives.filter(self._words.of_drives())
        return drives

    def in_order(self, drives: QuerySet[Drive]) -> QuerySet[Drive]:
        sort = self.chosen.get("sort", "tag")
        if sort not in ("tag", "area"):  # every drive has one; told so, the database can go by its indexes
            drives = drives.filter(condition__isnull=False)
        return drives.order_by(*_ORDERS[sort][1], self._words.by_tag)
