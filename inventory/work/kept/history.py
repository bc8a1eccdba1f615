"""A drive's share in the figures of each period, which ends now."""

from collections.abc import Collection, Mapping
from datetime import timedelta

from inventory.logs.series import DAY, micros
from inventory.work.kept.grounds import Grounds
from inventory.work.kept.share import NEVER, Share, of_kind, rank
from inventory.work.models.kept import TroubleLine
from inventory.work.periods import PERIODS, RANKINGS, bar_of
from inventory.work.records import Records, records_of

PARTS = 10**9  # of an hour of downtime, or of a unit of cost
_SECOND = 10**6


def shares(drive_ids: Collection[int], intervals: Mapping[int, int | None], grounds: Grounds) -> list[Share]:
    now, found = micros(grounds.now), []
    for records in records_of(drive_ids, grounds.now - timedelta(days=max(PERIODS))):
        share = Share(records.drive_id, records.area_id, intervals.get(records.drive_id))
        for days in PERIODS:
            _add_period(share, records, days, now, grounds.offset // timedelta(microseconds=1))
        # A record counts until the period's start has passed it.
        turns = [time + days * DAY + 1 for time in records.times() for days in PERIODS]
        turns += (time for span in records.in_service for time in span)
        share.until = min([NEVER, *(time for time in turns if time > now)])
        found.append(share)
    return found


def _add_period(share: Share, records: Records, days: int, now: int, offset: int) -> None:
    topic, start, sums = of_kind(days, records.is_demo), now - days * DAY, share.sums

    def key(measure: str, time: int) -> str:
        return f"{measure} {bar_of((time + offset) // DAY, days)}"

    for time, is_on_time in records.visits_since(start, share.inspection_days, offset):
        sums.count(topic, key("on_time" if is_on_time else "late", time))
    for time, opened, raised in records.closings:
        for measure, since in (("closed", opened), ("urgent", raised)):
            if time >= start and since is not None:
                sums.count(topic, name := key(measure, time))
                sums.values.setdefault(f"{topic} {name}", []).append(time // _SECOND - since // _SECOND)
    badness = dict.fromkeys(RANKINGS, 0)
    for time, broke in records.failures:
        if time >= start:
            sums.count(topic, key("failures", time))
            sums.count(topic, key("broke", time), broke)
            badness["failures"] += 1
    for time, hours, cost in records.orders:
        if time >= start:
            sums.count(topic, key("orders", time))
            for measure, amount in (("downtime", hours), ("cost", cost)):
                if amount is not None:
                    sums.count(topic, key(f"with_{measure}", time))
                    sums.count(topic, key(measure, time), round(amount * PARTS))
                    badness[measure] += round(amount * PARTS)
    if any(badness.values()):
        ties = rank(*(-amount for amount in badness.values()), share.drive_id)
        share.add_line(TroubleLine, topic=topic, **{by: rank(-badness[by]) + ties for by in RANKINGS})
    # Between its turns, the time in service is a straight line in `now`.
    for since, until in records.in_service:
        if since <= now and start <= until:
            slope = (now < until) - (since < start)
            sums.count(topic, "service_slope 0", slope)
            sums.count(topic, "service_base 0", min(until, now) - max(since, start) - slope * now)
