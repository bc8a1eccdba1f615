"""Having a command's helpers rate a register's new drives, from the last row back, while it checks from the first."""

from collections.abc import Sequence

from inventory.condition.helpers import Team
from inventory.plant.draft import Draft
from inventory.plant.models import Drive
from inventory.plant.saving import Entry

_AT_ONCE = 50


class RatingAhead:
    def __init__(self, team: Team, draft: Draft, entries: Sequence[Entry]) -> None:
        self._team, self._draft, self._entries = team, draft, entries
        self._handed_from = len(entries)

    def keep_busy(self, share_checked: float) -> None:
        """Takes what is ready, and hands out more. It never waits: the check rates whatever has not come."""
        for helper in self._team.helpers:
            if (ratings := helper.answer()) is None:
                continue
            self._draft.ratings.update(ratings)
            start = self._handed_from - _AT_ONCE
            if start > share_checked * len(self._entries) + _AT_ONCE // 2:
                some, self._handed_from = self._entries[start : self._handed_from], start
                known = self._draft.rows[Drive].ids_with
                helper.rate([one.written for one in some if not known(tag_key=one.tag_key)])
