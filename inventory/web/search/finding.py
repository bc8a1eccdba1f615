"""What a search finds, of all that one person may see."""

import re
from collections import Counter
from typing import NamedTuple

from django.db.models import BooleanField, Count, ExpressionWrapper, Q, QuerySet

from inventory.accounts.models import User
from inventory.condition.models import Condition
from inventory.plant.models import Drive, tag_key
from inventory.plant.models.drives import IS_RETIRED
from inventory.web.search.matching import any_of, in_labels, in_text
from inventory.web.search.words import Words
from inventory.work.models import Order, Spare, State, Task
from inventory.work.spares import Part
from reports.models import Revision
from reports.models.report import PREFIXES, Kind
from reports.models.report import State as RevisionState

_NUMBERED = re.compile(r"([a-z]{2})?[-#]?([0-9]{1,18})?", re.I)


class FoundPart(NamedTuple):
    part: Part
    drive_count: int


class Search:
    def __init__(self, text: str, user: User) -> None:
        self.text, self.user = text, user
        self._drives = Drive.objects.visible_to(user)
        self.words = Words(text)

    def drives(self) -> QuerySet[Drive]:
        """The one with that very tag first, and the retired last."""
        found: QuerySet[Drive] = self._drives.filter(self.words.of_drives())
        is_it = Q(tag_key=tag_key(self.text))
        # Only without that one can an index have the order.
        first = [ExpressionWrapper(~is_it, BooleanField())] if Drive.objects.filter(is_it).exists() else []
        return found.order_by(*first, IS_RETIRED, self.words.by_tag)

    def parts(self) -> list[FoundPart]:
        """Those that are fitted or stocked."""
        counts = self._fitted_counts()
        named = self.words.each(lambda word, parts: in_text(word, "item", "location") | Q(item__in=parts))
        is_fitted = any_of(
            Q(is_demo=is_demo, item__in=[item for of_demo, item in counts if of_demo == is_demo])
            for is_demo in (False, True)
        )
        spares = Spare.objects.visible_to(self.user).filter(named | is_fitted)
        stocked = {(spare.is_demo, spare.item): spare for spare in spares}
        return [
            FoundPart(Part(item, is_demo, 0, stocked.get((is_demo, item))), counts.get((is_demo, item), 0))
            for is_demo, item in sorted(counts.keys() | stocked.keys())
        ]

    def _fitted_counts(self) -> Counter[tuple[bool, str]]:
        """Of the drives in service. Where the stock item has every word, an index counts them."""
        retired, demo = (Drive.objects.filter(one) for one in (Q(retired_at__isnull=False), Q(is_demo=True)))
        conditions = Condition.objects.visible_to(self.user).exclude(drive__in=retired)
        by_item = Q(stock_item__in=self.words.items_with_all())
        counted = self._drives.active().filter(self.words.each(self.words.in_part))
        fitted = self.words.fitted_with_any().filter(ended_at=None)
        others = fitted.exclude(drive__in=Condition.objects.filter(by_item).values("pk")).values("drive")
        by_rest = counted.filter(pk__in=others, condition__stock_item__gt="").order_by()
        groups = (
            conditions.filter(by_item).values_list(
                ExpressionWrapper(Q(drive__in=demo), BooleanField()), "stock_item"
            ),
            by_rest.values_list("is_demo", "condition__stock_item"),
        )
        rows = (row for group in groups for row in group.annotate(count=Count("*")))
        return Counter({(is_demo, item): count for is_demo, item, count in rows})

    def orders(self) -> QuerySet[Order]:
        def has_word(word: str) -> Q:
            people = User.objects.filter(in_text(word, "username", "first_name", "last_name"))
            labels = in_labels(word, "task", dict(Task.choices)) | in_labels(
                word, "state", dict(State.choices)
            )
            every = Q(pk__gt=0)
            is_named = (
                every if word.lower() in ("order", "orders", "work") else _numbered(word, "pk", {"WO": every})
            )
            return in_text(word, "instructions", "note") | Q(assignee__in=people) | labels | is_named

        found: QuerySet[Order] = Order.objects.visible_to(self.user).filter(
            self.words.of_drives("drive__", has_word, Drive.with_planned.visible_to(self.user))
        )
        return found.alias(ended=~Q(state=State.OPEN)).order_by("ended", "-pk")

    def reports(self) -> QuerySet[Revision]:
        kinds = {prefix: Q(report__kind=kind) for kind, prefix in PREFIXES.items()}

        def has_word(word: str) -> Q:
            labels = {kind: f"{label} report" for kind, label in Kind.choices}
            return (
                in_text(word, "note", "report__shaft__name", "report__area__name")
                | in_labels(word, "report__kind", labels)
                | in_labels(word, "state", dict(RevisionState.choices))
                | _numbered(word, "report", kinds)
            )

        visible = Revision.objects.visible_to(self.user).exclude(state=RevisionState.SUPERSEDED)
        return visible.filter(self.words.of_drives("report__drive__", has_word)).for_lists()


def _numbered(word: str, field: str, prefixes: dict[str, Q]) -> Q:
    """WO-12, wo12, or either half of it."""
    match = _NUMBERED.fullmatch(word)
    if not match or not any(match.groups()) or (match[1] and match[1].upper() not in prefixes):
        return any_of(())
    return (prefixes[match[1].upper()] if match[1] else Q()) & (
        Q(**{field: int(match[2])}) if match[2] else Q()
    )
