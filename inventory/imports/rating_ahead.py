"""Giving a command's helpers drives to rate while the command checks and stores a list."""

from collections.abc import Sequence

from inventory.condition.helpers import Team
from inventory.plant.draft import Draft
from inventory.plant.models import Drive, Installation
from inventory.plant.saving import Entry

_AT_ONCE = 50
_WHILE_STORING = 300  # about as many as can be rated in that time


class RatingAhead:
    """For a register's new drives. The helpers go from the last row back, and the check from the first."""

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


def prepare_to_assess(team: Team, draft: Draft) -> None:
    """A helper remembers what it has rated, and assesses the last drives first."""
    drives, fitted = draft.rows[Drive], draft.rows[Installation]
    if ready := [helper for helper in team.helpers if helper.answer() is not None]:
        last = (drives.get(pk).current_id for pk in sorted(drives.rows)[-_WHILE_STORING:])
        specs = [fitted.get(pk).spec for pk in last if pk]
        for helper in ready:
            helper.rate(specs)
