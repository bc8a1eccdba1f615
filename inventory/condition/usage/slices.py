"""Summing a stretch of log, sample by sample, into slices of hours, passes and life used."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from drives import wear
from drives.service import Array, Service
from drives.stopwatch import Stopwatch
from inventory.condition.usage.integrator import Integrator
from inventory.condition.usage.log_source import LogLink
from inventory.logs.doubts import Span
from inventory.logs.meters.counters import cycles_counted
from inventory.logs.series import HOUR, Mask, Times
from inventory.logs.timeline import Signals, Timeline, absolute, first_known, is_within
from inventory.plant.models import Drive


class Sum(IntEnum):
    """The columns of a slice of time."""

    START = 0
    END = 1
    COVERED = 2  # hours in which the log tells running from stopped
    RUNNING = 3
    AGED = 4  # running hours, weighted for heat
    UNCOVERED_HEAT = 5  # the extra aging there would be if the hours not covered were all run
    PASSES = 6
    DAMAGE = 7
    BOUND_DAMAGE = 8  # the part of the damage that is reckoned on a lower bound of life
    LOAD_HOURS = 9
    LOAD_ESTIMATED = 10  # running hours whose load is an estimate
    LIFTS = 11  # samples of a rope's cycles or load
    CONTRADICTED = 12  # hours taken out of those covered, since the meter or the schedule speaks against them
    BELT_OFF = 13  # hours in which only the motor ran


class Loads(NamedTuple):
    """The running samples, from which the peak is found."""

    times: Times
    hours: Array
    speed: Array
    load: Array


class Worn(NamedTuple):
    """Sample by sample: the hours or bends, and the life that they used."""

    speed: Array
    load: Array
    amount: Array
    damage: Array


class Stretch(NamedTuple):
    """Part of a log in which the drive, its tension and the source of its samples stay the same."""

    drive: Drive
    service: Service
    tension: float | None
    link: LogLink
    signals: Signals
    timeline: Timeline | None
    worn: list[Worn] | None = None  # to be filled, where the samples' own wear is wanted
    belt_off: Sequence[Span] = ()
    wants_loads: bool = True


class _Running(NamedTuple):
    """The steps of a timeline in which the drive ran."""

    steps: Times
    summed: Integrator
    heat: Array | None


def sum_slices(stretch: Stretch, cuts: Times) -> tuple[Array, Loads | None]:
    """A row of `Sum` for the time between each cut and the next, and the loads carried."""
    slices = np.zeros((len(cuts) - 1, len(Sum)))
    slices[:, Sum.START], slices[:, Sum.END] = cuts[:-1], cuts[1:]
    running = _add_hours(slices, cuts, stretch.timeline, stretch) if stretch.timeline else None
    add_wear = {"running": _add_turning, "cycles": _add_lifts}[stretch.service.wears_by]
    return slices, add_wear(slices, stretch, running)


def motor_hours(slices: Array) -> Array:
    """What an hour meter should have counted in each slice."""
    return slices[:, Sum.RUNNING] + slices[:, Sum.BELT_OFF]


def damage_per_pass(
    service: Service, speed: Array, load: Array, tension: Array | float | None
) -> tuple[Array, Array] | None:
    """The share of life that one pass takes, and that share again where the life is only a lower bound."""
    life = service.life(speed, load, tension)
    if life is None:
        return None
    damage = wear.damage_per_pass(life.passes)
    return damage, damage * life.is_lower_bound


def _add_hours(slices: Array, cuts: Times, timeline: Timeline, stretch: Stretch) -> _Running | None:
    first = max(int(timeline.edges.searchsorted(cuts[0], "right")) - 1, 0)
    last = min(int(timeline.edges.searchsorted(cuts[-1])), len(timeline.edges) - 1)
    if last <= first:
        return None
    edges = timeline.edges[first : last + 1]
    known, turning = timeline.known[first:last], timeline.running[first:last]

    def hours_in(marked: Mask) -> Array:
        reads = cuts.clip(edges[0], edges[-1]) if marked.all() else Stopwatch(edges, marked).reads(cuts)
        return (reads[1:] - reads[:-1]) / HOUR

    slices[:, Sum.COVERED] = hours_in(known)
    temperature = timeline.temperature if stretch.service.ages_with_heat else None
    if temperature is not None and not known.all():
        steps = np.flatnonzero(~known) + first
        extra = wear.heat_aging(temperature[steps]) - 1
        slices[:, Sum.UNCOVERED_HEAT] = Integrator(timeline, steps, cuts)(extra)
    if stretch.belt_off:
        is_off = is_within(np.maximum(edges[:-1], cuts[0]), stretch.belt_off)
        slices[:, Sum.BELT_OFF], turning = hours_in(turning & is_off), turning & ~is_off
    (steps,) = turning.nonzero()
    steps += first
    if not len(steps):
        return None
    summed = Integrator(timeline, steps, cuts)
    heat = None if temperature is None else wear.heat_aging(temperature[steps])
    slices[:, Sum.RUNNING] = hours_in(turning)
    slices[:, Sum.AGED] = slices[:, Sum.RUNNING] if heat is None else summed(heat)
    return _Running(steps, summed, heat)


def _add_turning(slices: Array, stretch: Stretch, running: _Running | None) -> Loads | None:
    """Adds a belt's or chain's passes, each at the speed and power of its moment."""
    drive, service, tension, link, _, timeline, worn, _, wants_loads = stretch
    if not running or not timeline:
        return None
    steps, summed, heat = running
    # Zero stands for a speed or a ratio that is not known, and then the drive's own nameplate serves.
    usual_speed = link.nameplate.speed * link.speed_factor or service.nameplate.speed
    if timeline.speed is None or not link.speed_factor:
        speed = np.full(len(steps), usual_speed, float)
    else:
        speed = first_known(_share(timeline.speed, steps, link.speed_factor), usual_speed)
    load = (
        None
        if timeline.power is None or link.load_share is None
        else _share(timeline.power, steps, link.load_share)
    )
    if load is None or np.isnan(load).any():
        rated_speed, rated_power = service.nameplate
        share = (
            wear.power_at_speed(speed, rated_speed, 1.0, drive.load_law)
            if rated_speed
            else np.ones(len(steps))
        )
        load = first_known(load, share * rated_power)
    if timeline.power_is_logged is None or link.load_share != 1:
        slices[:, Sum.LOAD_ESTIMATED] = slices[:, Sum.RUNNING]
    elif not timeline.power_is_logged.all():
        slices[:, Sum.LOAD_ESTIMATED] = summed(~timeline.power_is_logged[steps])
    slices[:, Sum.LOAD_HOURS] = summed(load)

    passes_per_hour = service.passes_per_radian * 3600  # at 1 rad/s
    slices[:, Sum.PASSES] = summed(speed) * passes_per_hour
    if life := service.life(speed, load, tension):
        rate, is_bound = wear.damage_per_pass(life.passes), life.is_lower_bound
        rate *= speed if heat is None else speed * heat
        slices[:, Sum.DAMAGE] = summed(rate) * passes_per_hour
        if is_bound.any():
            slices[:, Sum.BOUND_DAMAGE] = summed(rate * is_bound) * passes_per_hour
        if worn is not None:
            worn.append(Worn(speed, load, summed.hours, rate * summed.hours * passes_per_hour))
    return Loads(summed.starts, summed.hours, speed, load) if wants_loads else None


def _share(values: Array, steps: Times, share: float) -> Array:
    return values[steps] if share == 1 else values[steps] * share


def _add_lifts(slices: Array, stretch: Stretch, running: _Running | None) -> Loads | None:
    """Adds a rope's bends, each at the load logged with it. Running alone does not wear a rope."""
    drive, service, _, link, signals, _, worn, *_ = stretch
    window = int(slices[0, Sum.START]) + 1, int(slices[-1, Sum.END]) + 1
    loads = signals.get("load")
    forces = np.abs(absolute(loads.series, link.nameplate.force)) if loads else np.zeros(0)
    if loads and loads.doubted:
        forces[is_within(loads.series.times, loads.doubted)] = np.nan
    for name in (one for one in ("cycles", "cycle_counter") if one in signals):
        cycles = signals[name]
        counted = cycles.series if name == "cycles" else cycles_counted(cycles.series)
        counted = counted[slice(*np.searchsorted(counted.times, window))]
        counted = counted[~np.isnan(counted.values) & ~is_within(counted.times, cycles.doubted)]
        per_cycle = drive.bends_per_cycle or service.result("bends_per_cycle") or 1
        bends = np.maximum(counted.values.astype(float), 0) * per_cycle
        load = np.full(len(bends), service.nameplate.load)
        if loads:
            latest = np.searchsorted(loads.series.times, counted.times, "right") - 1
            taken = loads.series.times[latest]
            fresh = (latest >= 0) & ~loads.are_gaps(taken, counted.times - taken)
            load = first_known(np.where(fresh, forces[latest], np.nan), load)
        amounts = {Sum.LIFTS: np.ones(len(bends)), Sum.PASSES: bends}
        if len(bends) and (damage := damage_per_pass(service, np.zeros(len(bends)), load, None)):
            amounts |= {Sum.DAMAGE: bends * damage[0], Sum.BOUND_DAMAGE: bends * damage[1]}
            if worn is not None:
                worn.append(Worn(np.zeros(len(bends)), load, bends, amounts[Sum.DAMAGE]))
        _add_at(slices, counted.times, amounts)
    if not loads:
        return None
    # Every lift counts toward the peak, the last before a pause too.
    times = loads.series.times
    limit = loads.gap_limit or HOUR
    hours = np.minimum(np.diff(times, append=times[-1] + limit / 3), limit) / HOUR
    inside = (times >= window[0]) & (times < window[1]) & (forces > 0)
    _add_at(slices, times[inside], {Sum.LIFTS: np.ones(inside.sum())})
    return Loads(times[inside], hours[inside], np.zeros(inside.sum()), forces[inside])


def _add_at(slices: Array, times: Times, amounts: Mapping[Sum, Array]) -> None:
    """An amount belongs to the time before its sample, so one on a cut goes to the earlier slice."""
    index = np.minimum(np.searchsorted(slices[:, Sum.END], times), len(slices) - 1)
    for column, amount in amounts.items():
        slices[:, column] += np.bincount(index, amount, len(slices))
