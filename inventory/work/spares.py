"""Where each part is used, how many will be needed within its lead time, and what to reorder."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone

from inventory.accounts.models import User
from inventory.plant.models import Area
from inventory.work.kept import ahead
from inventory.work.kept.reading import Kept, Sliced
from inventory.work.kept.share import kind_of, of_kind
from inventory.work.models import Spare
from inventory.work.models.kept import UseLine
from inventory.work.uses import Use

_NAMED = 3


@dataclass
class Part:
    item: str
    is_demo: bool
    lead_days: int
    spare: Spare | None = None
    need: int = 0
    visible_need: int = 0
    visible_uses: int = 0
    first_tags: list[str] = field(default_factory=list)  # once `Store.name_drives` has given them

    @property
    def key(self) -> str:
        return of_kind(self.item, self.is_demo)

    @property
    def unnamed(self) -> int:
        return self.visible_uses - len(self.first_tags)

    @property
    def minimum(self) -> int:
        return self.spare.minimum if self.spare else 0

    @property
    def on_hand(self) -> int:
        """A ledger below zero is an empty shelf."""
        return max(self.spare.on_hand, 0) if self.spare else 0

    @property
    def on_order(self) -> int:
        return self.spare.on_order if self.spare else 0

    @property
    def _terms(self) -> dict[str, int]:
        """So that the minimum is still on the shelf when the delivery comes."""
        return {
            "{} needed": self.need,
            "+ {} minimum": self.minimum,
            "− {} on hand": -self.on_hand,
            "− {} on order": -self.on_order,
        }

    @property
    def to_order(self) -> int:
        return max(sum(self._terms.values()), 0)

    @property
    def working(self) -> str:
        total = sum(self._terms.values())
        terms = " ".join(text.format(f"{abs(count):,}") for text, count in self._terms.items())
        return f"{terms} = " + (f"{total:,} to order" if total >= 0 else f"−{-total:,}, so none to order")

    @property
    def runs_out(self) -> bool:
        return self.need > self.on_hand + self.on_order

    @property
    def is_late(self) -> bool:
        return bool(self.spare and self.spare.expected and self.spare.expected < timezone.localdate())

    @property
    def url(self) -> str:
        if self.spare:
            return self.spare.get_absolute_url()
        return f"{reverse('work:part')}?{urlencode({'item': self.item, 'simulated': int(self.is_demo)})}"


class Store:
    """It serves the whole plant, so a need counts every drive, also those that the user may not see."""

    def __init__(self, kept: Kept, user: User) -> None:
        self._kept, self._user, self.areas = kept, user, Area.objects.ids_seen_by(user)

    def parts(self, item: str | None = None) -> list[Part]:
        """Those that are stocked or fitted, or only `item`. Simulated ones are kept apart, and come last."""
        spares = Spare.objects.visible_to(self._user)
        spares = spares if item is None else spares.filter(item=item)
        stocked = (Part(one.item, one.is_demo, one.lead_days, one) for one in spares)
        found = {part.key: part for part in stocked}
        for key, count in self._kept.counts(ahead.USES, self.areas).items():
            name, is_demo = kind_of(key)
            if item in (None, name):
                found.setdefault(key, Part(name, is_demo, self._kept.grounds.usual_lead)).visible_uses = count
        needs = {topic: self._needs(topic) for topic in (ahead.NEED, ahead.USUAL_NEED)}
        for key, part in found.items():
            every, visible = needs[ahead.NEED if part.spare else ahead.USUAL_NEED]
            part.need, part.visible_need = every[key], visible[key]
        return sorted(found.values(), key=lambda part: (part.is_demo, part.item))

    def _needs(self, topic: str) -> tuple[Counter[str], Counter[str]]:
        every = self._kept.counts(topic, None)
        return every, every if self.areas is None else self._kept.counts(topic, self.areas)

    def uses(self, part: Part) -> Sequence[Use]:
        """Those that the user may see, the first to be replaced first."""

        def read(start: int, stop: int) -> list[Use]:
            lines = self._kept.lines(UseLine, start, stop, part=[part.key], area_id=self.areas)
            return [ahead.use_from(line).within(part.lead_days, self._kept.grounds.today) for line in lines]

        return Sliced(part.visible_uses, read)

    def name_drives(self, parts: Iterable[Part]) -> None:
        """Gives each the tags of its first few uses."""
        used = {part.key: part for part in parts if part.visible_uses}
        wanted = {key: min(part.visible_uses, _NAMED) for key, part in used.items()}
        for line in self._kept.firsts(UseLine, "part", wanted, area_id=self.areas):
            used[line["part"]].first_tags.append(ahead.use_from(line).tag)

    def most_in_a_set(self, part: Part) -> int:
        by_size = self._kept.counts(ahead.SETS, self.areas)
        return max(int(size) for size, key in (one.split(" ", 1) for one in by_size) if key == part.key)
