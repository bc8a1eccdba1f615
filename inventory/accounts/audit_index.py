"""Which stretches of the audit trail a search for words can pass over.

A worker notes the words in each block of ids once the block is complete, so writing an entry costs nothing more.
A search reads the blocks that have its words, and whatever is not noted yet.
"""

import json
import math
import re
from collections.abc import Iterable
from datetime import timedelta
from time import monotonic

from django.db.models import Max, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from inventory.accounts.models import AuditBlock, AuditEntry

SEARCHED = ("label", "subject", "action", "username", "text")
TEXT = Cast("changes", TextField())
_SIZE = 256  # ids in a block; the stored blocks rest on it
_MOST_STRETCHES = 100  # in one query
_LONGEST_TRANSACTION = timedelta(days=1)
_RUNS = {"letters": re.compile(r"[^\W\d_]+"), "digits": re.compile(r"\d+")}


def may_have(words: Iterable[str]) -> Q:
    """Picks every entry that has all the words, and some others."""
    runs = _runs_in(" ".join(words))
    having = Q(*((f"{column}__contains", run) for column in runs for run in sorted(runs[column])))
    if not having:
        return Q()
    lacking = AuditBlock.objects.exclude(having).order_by("number").values_list("number", flat=True)
    longest = sorted(_stretches(lacking), key=len)[-_MOST_STRETCHES:]
    edges = sorted(edge * _SIZE for stretch in longest for edge in (stretch.start, stretch.stop))
    *between, last = [0, *edges]
    left = [(start, stop) for start, stop in zip(between[::2], between[1::2], strict=True) if start < stop]
    found = Q(pk__gte=last)
    for start, stop in left:
        found |= Q(pk__gte=start, pk__lt=stop)
    # Said once more by itself, the lowest id can be tried within the index of times.
    return Q(pk__gte=left[0][0]) & found if left else found


def catch_up(seconds: float = math.inf) -> None:
    """For so long at most. It is safe to run twice, or twice at once."""
    deadline = monotonic() + seconds
    latest = AuditEntry.objects.aggregate(id=Max("pk"))["id"] or 0
    # A missing id may be that of an entry which is yet to be committed, unless a later one is old.
    old = AuditEntry.objects.filter(time__lt=timezone.now() - _LONGEST_TRANSACTION)
    settled = old.values_list("pk", flat=True).first() or 0
    noted = AuditBlock.objects.values_list("number", flat=True)
    for number in sorted(set(range(latest // _SIZE)).difference(noted)):
        ids = range(max(number * _SIZE, 1), (number + 1) * _SIZE)
        entries = AuditEntry.objects.filter(pk__gte=ids.start, pk__lt=ids.stop).order_by()
        if ids.stop <= settled or entries.count() == len(ids):
            AuditBlock.objects.bulk_create([_block_of(number, entries)], ignore_conflicts=True)
        if monotonic() > deadline:
            return


def _block_of(number: int, entries: QuerySet[AuditEntry]) -> AuditBlock:
    rows = list(entries.annotate(text=TEXT).values_list(*SEARCHED))
    # SQLite keeps other scripts as escapes, and a search finds them either way.
    plain = [json.dumps(json.loads(text), ensure_ascii=False) for *_, text in rows if "\\u" in text]
    runs = _runs_in(" ".join([*map(" ".join, rows), *plain]))
    return AuditBlock(number=number, **{column: " ".join(sorted(runs[column])) for column in runs})


def _runs_in(text: str) -> dict[str, set[str]]:
    """If a word is in a text, each run of the word is within a run of the text."""
    folded = text.upper().casefold()  # so that no letters differ which a database takes for the same
    return {column: set(run.findall(folded)) for column, run in _RUNS.items()}


def _stretches(numbers: Iterable[int]) -> list[range]:
    """Of consecutive numbers, which must be in order."""
    found: list[range] = []
    for number in numbers:
        start = found.pop().start if found and found[-1].stop == number else number
        found.append(range(start, number + 1))
    return found
