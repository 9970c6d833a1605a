"""Random histories under a condition limit, drawn from the observed units. No law and no mean is used."""

import numpy as np

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.decisions.condition_limit.limit import SignalLimit
from pmcore.simulation.result import (
    FAN_HISTORIES,
    Event,
    Fan,
    History,
    Simulation,
    checked_runs,
    fan_of,
    generator,
    summarise,
)

LIVES = 10
"""The units that follow one another in one history."""

_FAN_TIMES = 60


def simulate_signal_limit(limit: SignalLimit, *, runs: int = 100_000, seed: int | None = None) -> Simulation:
    """Each history's cost per unit of calendar time. The mean checks `limit.observed_cost_rate`."""
    runs, rng = checked_runs(runs), generator(seed)
    failed, running = _fates(limit)
    repair, service = limit.economics.repair, limit.economics.service
    stopped = np.where(failed, repair.duration, service.duration)
    stop_cost = np.where(failed, repair.cost, service.cost) + limit.economics.income_rate * stopped
    length = running + stopped

    costs, lengths, first_draws = np.zeros(runs), np.zeros(runs), []
    for _ in range(LIVES):
        drawn = rng.integers(len(failed), size=runs)
        costs += stop_cost[drawn]
        lengths += length[drawn]
        first_draws.append(drawn[:FAN_HISTORIES].copy())
    units = np.column_stack(first_draws)
    stops = length[units].cumsum(axis=1) - stopped[units]
    return summarise(
        costs + limit.monitoring_rate * lengths,
        lengths,
        fan=_fan(stops, stop_cost[units], limit.monitoring_rate),
        history=_history(units[0], stops[0], failed, stopped),
        jolt=float(np.ptp(stop_cost)),
    )


def _fates(limit: SignalLimit) -> tuple[BoolArray, FloatArray]:
    """Follow each unit's straight line: whether it fails before it passes the limit, and when it stops."""
    reached, allowed = abs(limit.signals - limit.start), abs(limit.limit - limit.start)
    failed = reached <= allowed
    running = limit.times.copy()
    running[~failed] *= allowed / reached[~failed]
    return failed, running


def _fan(stops: FloatArray, stop_costs: FloatArray, monitoring_rate: float) -> Fan:
    """The cost so far, for as long as every history lasts."""
    times = np.linspace(0, stops[:, -1].min(), _FAN_TIMES)
    spent = np.column_stack([(stop_costs * (stops <= time)).sum(axis=1) for time in times])
    return fan_of(times, spent + monitoring_rate * times)


def _history(units: IntArray, stops: FloatArray, failed: BoolArray, stopped: FloatArray) -> History:
    events = tuple(
        Event("failure" if failed[unit] else "service", float(time), float(stopped[unit]))
        for unit, time in zip(units, stops, strict=True)
    )
    return History(events, events[-1].time + events[-1].duration)
