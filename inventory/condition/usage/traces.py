"""What the rules for a belt that is off, and for slip, need of a log's signals."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from drives.belt_off.baseline import Gauge
from drives.belt_off.trace import Trace
from drives.service import Array
from inventory.logs.channels import CHANNELS
from inventory.logs.drive_log import NO_SETTINGS, ChannelMonth
from inventory.logs.series import DAY, HOUR, Series
from inventory.logs.timeline import Nameplate, Signals, Steps, Timeline

# Shares of nameplate. A motor that turns draws more than the first two, so less is a dead sensor or a dead motor.
_LEAST_POWER, _LEAST_CURRENT = 0.003, 0.15
_STANDBY = 0.015  # of nameplate power: what controls may draw with the motor off
_LONGEST_GAP = 30 * DAY  # a channel that may be silent for longer is written on change
_DRIVEN_TURNS = 0.2  # of its usual ratio to the motor; less is a belt that is off, not one that slips

Lack = Literal["speed", "idle_current"]


def trace_of(
    steps: Steps, signals: Signals, timeline: Timeline, nameplate: Nameplate, *, is_variable: bool
) -> Trace | None:
    """By the best gauge of the load that there is. None if nothing shows a load, or that the motor turns.

    A motor that `is_variable` in speed may have been slowed, so it is judged only while its speed is known.
    """
    speed = timeline.speed / nameplate.speed if timeline.speed is not None and nameplate.speed else None
    if not (gauged := _gauged(steps, signals, timeline, nameplate, speed)):
        return None
    gauge, name, load = gauged
    # Speed and state must agree: a speed may be only a command to a motor that is locked out.
    told = [(known, running) for _, known, running in steps.states(of_loads=False)]
    if told:
        turning = told[0][1]
        if len(told) > 1:
            turning = np.any([running for _, running in told], axis=0)
            turning &= ~np.any([known & ~running for known, running in told], axis=0)
    elif steps.settings.running_above is not None or (gauge == "driven_speed" and "current" in steps.sizes):
        turning = timeline.running
    elif gauge in ("power", "current"):
        turning = load > _STANDBY if gauge == "power" else ~np.isnan(load)
    else:
        return None
    if is_variable and speed is not None:
        turning = turning & ~np.isnan(speed)
    signal = signals[name]
    is_on_change = signal.holds_from < timeline.edges[-1] or signal.gap_limit > _LONGEST_GAP
    sampled = None if is_on_change else signal.series.times
    return Trace(timeline.edges, turning, speed, load, gauge, sampled, is_load_alone=not told)


def lack_of(trace: Trace, nameplate: Nameplate, *, is_variable: bool, may_guess: bool = False) -> Lack | None:
    """What it would take to tell a thrown belt from a sound machine by this trace, if it cannot.

    Motors differ so in their no-load current that one's, bare, is another's behind a shut damper.
    """
    if is_variable and trace.speed is None:
        return "speed"
    return (
        "idle_current"
        if trace.gauge == "current" and nameplate.idle_current is None and not may_guess
        else None
    )


def latest_trace(channels: Mapping[str, Series], nameplate: Nameplate) -> Trace | None:
    """Its last step holds each channel's latest value."""
    signals = {name: ChannelMonth(_as_last_step(name, series), np.inf) for name, series in channels.items()}
    steps = Steps(signals, nameplate, NO_SETTINGS)
    timeline = steps.timeline()
    return trace_of(steps, signals, timeline, nameplate, is_variable=False) if timeline else None


def _as_last_step(name: str, series: Series) -> Series:
    """One step that ends at time zero, so that all channels line up. A rate needs the last two samples as they are."""
    if CHANNELS[name].form in ("amount", "meter"):
        last = series[-2:]
        return Series(last.times - last.times[-1], last.values, last.relative)
    last = series[np.array([-1, -1])]
    return Series(np.array([-1, 0]), last.values, last.relative)


def with_last_sample(trace: Trace, signals: Signals, nameplate: Nameplate) -> Trace:
    """A log's last sample holds for no time yet, but it shows that the load was still missing, or still back."""
    end = trace.edges[-1]
    live = {name: one.series for name, one in signals.items() if end - one.series.times[-1] <= one.gap_limit}
    last = latest_trace(live, nameplate) if len(trace.load) and not np.isnan(trace.load[-1]) else None
    if not last or last.gauge != trace.gauge or (last.speed is None) != (trace.speed is None):
        return trace
    return trace._replace(
        edges=np.append(trace.edges, end + 1),
        turning=np.append(trace.turning, last.turning[-1]),
        speed=None if trace.speed is None or last.speed is None else np.append(trace.speed, last.speed[-1]),
        load=np.append(trace.load, last.load[-1]),
    )


def _gauged(
    steps: Steps, signals: Signals, timeline: Timeline, nameplate: Nameplate, speed: Array | None
) -> tuple[Gauge, str, Array] | None:
    """The gauge, its channel, and the load by it."""
    power, is_logged = timeline.power, timeline.power_is_logged
    if power is not None and is_logged is not None and is_logged.any():
        name = next(one for one in steps.sizes if CHANNELS[one].rating in ("power", "torque"))
        load = power / (nameplate.power or 1.0)
        if name != "torque":  # which an inverter may well give as zero
            is_logged = is_logged & (load > _LEAST_POWER)
        np.copyto(load, np.nan, where=~is_logged)
        return "power" if nameplate.power else "watts", name, load
    is_best = nameplate.idle_current is not None or timeline.driven_speed is None
    if power is not None and nameplate.power and "current" in steps.sizes and is_best:
        is_live = steps.sizes["current"] > _LEAST_CURRENT * nameplate.of("current")
        return "current", "current", np.where(is_live, power / nameplate.power, np.nan)
    if timeline.driven_speed is not None:
        return (
            "driven_speed",
            "driven_speed",
            timeline.driven_speed / (1.0 if speed is None else np.fmax(speed, 0.05)),
        )
    return None


def hourly_speeds(timeline: Timeline, rated_speed: float, begin: int, end: int) -> Array:
    """For each clock hour in which both shafts turned: the time, the mean driven speed and the motor's, or NaN.

    The motor must be at half speed or more, since a sensor's own error counts for more the slower it turns.
    """
    edges, driven, motor = timeline.edges, timeline.driven_speed, timeline.speed
    if driven is None:
        return np.zeros((0, 3))
    turns = (timeline.running | ~timeline.known) & (driven > 0)
    if motor is None:
        motor = np.full(len(driven), np.nan)
    else:
        turns &= motor >= max(0.5 * rated_speed, 1e-9)
    # The steps beside a start or a stop may have caught the ramp, in one shaft's sample and not the other's.
    turns &= np.append(turns[1:], True) & np.append(True, turns[:-1])
    steps = np.flatnonzero(turns & (edges[:-1] >= begin) & (edges[:-1] < end))
    if not len(steps):
        return np.zeros((0, 3))
    ratios = driven[steps] / np.nan_to_num(motor[steps], nan=1.0)
    steps = steps[ratios > _DRIVEN_TURNS * np.quantile(ratios[:: len(ratios) // 500 + 1], 0.9)]
    firsts = np.flatnonzero(np.diff(edges[steps] // HOUR, prepend=-1))
    lengths = (edges[steps + 1] - edges[steps]).astype(float)
    means = (
        np.add.reduceat(one[steps] * lengths, firsts) / np.add.reduceat(lengths, firsts)
        for one in (driven, motor)
    )
    return np.column_stack([edges[steps[firsts]], *means])
