"""An installation's whole life: what was logged, and estimates at nameplate duty for the time that was not."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from drives.service import Array, Service
from drives.wear import Values
from inventory.condition.readings import Tensions
from inventory.condition.usage.periods import Periods
from inventory.condition.usage.slices import Sum, damage_per_pass, motor_hours
from inventory.logs.meters.rule import Meter
from inventory.logs.series import HOUR, Mask, Times

_HOURS_IN_A_WEEK = 168


@dataclass(frozen=True)
class Usage:
    """Running totals at each of `times` (microseconds), from the day of fitting. The first holds the prior hours."""

    times: Array
    logged_hours: Array
    metered_hours: Array
    scheduled_hours: Array
    prior_hours: float
    unaccounted_hours: Array  # clock time of which nothing is known
    aged_hours: Array
    passes: Array
    damage: Array
    bound_damage: Array
    load_hours: Array  # over `logged_hours`, the mean load

    @cached_property
    def hours(self) -> Array:
        return self.prior_hours + self.logged_hours + self.metered_hours + self.scheduled_hours

    def hours_at(self, times: Values) -> Values:
        return np.interp(times, self.times, self.hours)


@lru_cache(maxsize=500)
def nameplate_rates(service: Service, *measured: float | None) -> Array:
    """Rows of the passes, damage and bound damage of one running hour: at the target tension, then at each of these.

    It is kept, so never change it.
    """
    tension = np.array([None, *measured], float)
    speed, load = (np.full(len(tension), value) for value in service.rated_duty)
    passes = speed * service.passes_per_radian * 3600  # none for a rope, which only logged lifts wear
    damage = damage_per_pass(service, speed, load, tension) if passes.any() else None
    return np.array([passes, *(passes * part for part in damage or (0.0, 0.0))])


def build_usage(
    periods: Periods,
    logged: Array,
    span: tuple[int, int],
    *,
    is_first: bool,
    tensions: Tensions,
    prior_hours: float,
) -> Usage:
    start, end = span
    edges = logged[:, Sum.START], logged[:, Sum.END]
    readings = (meter.times for meter in periods.meters)
    times = np.concatenate([*edges, [*span, *tensions.times, *periods.starts[1:]], *readings])
    times.sort()
    is_kept = times <= end
    is_kept[1:] &= times[1:] != times[:-1]
    times = times[is_kept]
    sums = _regrouped(logged, times)

    unknown = (times[1:] - times[:-1]) / HOUR - sums[Sum.COVERED]
    unknown[unknown < 1e-9] = 0
    heat = 1 + np.divide(sums[Sum.UNCOVERED_HEAT], unknown, out=np.zeros(len(unknown)), where=unknown > 0)
    period = periods.index_at(times[:-1])
    weekly_hours = np.array([one.weekly_hours for one in periods.all], float)[period]
    metered = np.zeros(len(unknown))
    if periods.meter_owners:
        metered, unknown = _metered(periods, period, times, unknown, motor_hours(sums.T))
    if any(one.is_stopped for one in periods.all):
        unknown *= np.array([not one.is_stopped for one in periods.all])[period]
    is_unscheduled = np.isnan(weekly_hours)
    scheduled = unknown * np.where(is_unscheduled, 0, weekly_hours) / _HOURS_IN_A_WEEK
    estimated = metered + scheduled
    aged = estimated * heat

    worn = sums[Sum.PASSES : Sum.BOUND_DAMAGE + 1]
    worn_before = [0.0] * 3
    if prior_hours or estimated.any():
        rates = np.array([nameplate_rates(one.service, *tensions.values) for one in periods.all])
        in_force = np.searchsorted(tensions.times, times[:-1], "right") if tensions.times else 0
        worn += np.array([estimated, aged, aged]) * rates[period, :, in_force].T
        worn_before = (prior_hours * rates[-len(periods.of_the_part), :, 0]).tolist()
    amounts = {
        "logged_hours": (sums[Sum.RUNNING], 0.0),
        "metered_hours": (metered, 0.0),
        "scheduled_hours": (scheduled, 0.0),
        "unaccounted_hours": (unknown * is_unscheduled, 0.0),
        "aged_hours": (sums[Sum.AGED] + aged, prior_hours),
        "passes": (worn[0], worn_before[0]),
        "damage": (worn[1], worn_before[1]),
        "bound_damage": (worn[2], worn_before[2]),
        "load_hours": (sums[Sum.LOAD_HOURS], 0.0),
    }
    steps, before = map(np.array, zip(*amounts.values(), strict=True))
    first = int(times.searchsorted(start))
    totals = np.zeros((len(amounts), len(times) - first))
    steps[:, first:].cumsum(axis=1, out=totals[:, 1:])
    totals += before[:, None]
    # Lifts logged at the very moment of the first installation have no earlier one to go to.
    if is_first and first and times[first - 1] == start - 1 and sums[Sum.LIFTS, first - 1]:
        totals += steps[:, first - 1 : first]
    return Usage(times=times[first:], prior_hours=prior_hours, **dict(zip(amounts, totals, strict=True)))


def _regrouped(logged: Array, times: Array) -> Array:
    """The columns of the log's slices, as rows over the steps between `times`, which include the slices' own."""
    sums = np.zeros((len(times) - 1, len(Sum)))
    sums[times.searchsorted(logged[:, Sum.START])] = logged
    return sums.T


def _metered(
    periods: Periods, period: Times, times: Array, unknown: Array, running: Array
) -> tuple[Array, Array]:
    """For each step, the hours that meters add to the log's, and the time that is still unknown.

    What a meter gained between two readings falls in a shutdown only if the rest of that time cannot hold it.
    """
    hours, left = np.zeros(len(unknown)), unknown.copy()
    for owner in periods.meter_owners:
        serves: Mask = np.array([one.metered_by == owner for one in periods.all])[period]
        stood = [one.is_shut_down or (one.is_retired and one.metered_by == owner) for one in periods.all]
        is_stopped: Mask = np.array(stood)[period]
        # While the drive went by another meter, its log tells nothing of this one's hours.
        room, metered = np.where(serves, unknown, np.diff(times) / HOUR), np.zeros(len(unknown))
        for meter in periods.meters_of(owner):
            for part in (room * ~is_stopped, room * is_stopped) if any(stood) else (room,):
                share = _metered_share(meter, times, part, running * serves + metered)
                metered += np.nan_to_num(share) * part
            room = room * np.isnan(share)
        hours[serves], left[serves] = metered[serves], room[serves]
    return hours, left


def _metered_share(meter: Meter, times: Array, unknown: Array, counted: Array) -> Array:
    """For each step, the share of its unknown time that the meter shows to have been run; NaN if it cannot say."""
    at_readings = np.minimum(np.searchsorted(times, meter.times), len(times) - 1)
    room, already = (np.diff(np.append(0, np.cumsum(hours))[at_readings]) for hours in (unknown, counted))
    shares = np.clip((meter.gains - already) / np.maximum(room, 1e-9), 0, 1)
    return np.concatenate([[np.nan], shares, [np.nan]])[np.searchsorted(meter.times, times[:-1], "right")]
