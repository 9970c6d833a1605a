"""Random lives of a machine under a plan of imperfect services.

Each failure is drawn from the failure rate of its moment. Of the plan only the times of its stops are used,
and none of its expected values, so the mean is a check on the planner's formula.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from pmcore.arrays import FloatArray, IntArray
from pmcore.decisions.overhauls.plans import CyclePlan, FailureRatePlan, ReliabilityPlan
from pmcore.errors import InputError
from pmcore.simulation.result import (
    FAN_HISTORIES,
    Event,
    History,
    Simulation,
    checked_runs,
    fan_of,
    generator,
    summarise,
)
from pmcore.units import number

MOST_FAILURES = 500_000_000
_MOST_IN_ONE_LIFE = 100_000
_FAN_POINTS = 161

Failures: TypeAlias = Iterator[tuple[IntArray, FloatArray]]
"""Batches of failures: the lives that they fall in, in rising order and none twice, and their times."""


def simulate_cycles(plan: CyclePlan, *, runs: int, seed: int | None) -> Simulation:
    runs, rng = checked_runs(runs), generator(seed)
    if isinstance(plan, FailureRatePlan):
        failures = _under_rate_cuts(plan, runs, rng)
    elif isinstance(plan, ReliabilityPlan):
        failures = _under_age_and_wear(plan, runs, rng)
    else:
        raise InputError(
            "Only a failure-rate plan, a reliability plan or a signal limit can be simulated here."
        )
    if plan.failures > min(_MOST_IN_ONE_LIFE, MOST_FAILURES / runs):
        raise InputError(
            f"This plan has about {number(plan.failures)} failures in a life, too many to draw {runs:,} "
            "times. Simulate fewer histories, or a shorter plan."
        )
    return _tally(plan, failures, runs)


def _under_rate_cuts(plan: FailureRatePlan, runs: int, rng: np.random.Generator) -> Failures:
    """Thinning: candidates come at a cycle's highest rate, and are kept in proportion to the true rate."""
    law, ends, cut = plan.law, plan.intervals.cumsum(), 0.0
    for start, end, kept in zip([law.age_at(0.0), *ends[:-1]], ends, [*plan.rate_kept, 0.0], strict=True):
        highest = float(law.failure_rate(end)) - cut
        lives, times = np.arange(runs), np.full(runs, start)
        while lives.size and highest > 0:
            times = times + rng.exponential(1 / highest, lives.size)
            lives, times = lives[times < end], times[times < end]
            real = rng.uniform(0, highest, lives.size) < law.failure_rate(times) - cut
            yield lives[real], times[real]
        cut += (1 - kept) * highest


def _under_age_and_wear(plan: ReliabilityPlan, runs: int, rng: np.random.Generator) -> Failures:
    """A repair leaves the age as it was, so each next failure is a life drawn from that age on."""
    law, start, first_age, speed = plan.law, 0.0, 0.0, 1.0
    for length, kept, wear in zip(plan.intervals, [*plan.age_kept, 0], [*plan.wear_factor, 1], strict=True):
        lives, worn = np.arange(runs), np.full(runs, law.cumulative_rate(first_age))
        while lives.size:
            worn = worn + rng.exponential(1 / speed, lives.size)
            elapsed = law.age_at(worn) - first_age
            inside = elapsed < length
            lives, worn = lives[inside], worn[inside]
            yield lives, start + elapsed[inside]
        start, first_age, speed = start + length, first_age + kept * length, speed * wear


def _tally(plan: CyclePlan, failures: Failures, runs: int) -> Simulation:
    ends = plan.intervals.cumsum()
    times = np.linspace(0, ends[-1], _FAN_POINTS)
    counts, by_time = np.zeros(runs), np.zeros((min(runs, FAN_HISTORIES), _FAN_POINTS))
    events = [*(Event("service", float(end)) for end in ends[:-1]), Event("replacement", float(ends[-1]))]
    for lives, moments in failures:
        counts[lives] += 1
        shown = np.searchsorted(lives, len(by_time))
        by_time[lives[:shown], np.searchsorted(times[:-1], moments[:shown])] += 1
        if lives.size and lives[0] == 0:
            events.append(Event("failure", float(moments[0])))
    repair, planned = plan.costs.repair + plan.costs.stoppage, _planned_costs(plan, times)
    return summarise(
        planned[-1] + repair * counts,
        plan.life,
        fan=fan_of(times, planned + repair * by_time.cumsum(axis=1)),
        history=History(tuple(sorted(events, key=lambda event: event.time)), float(ends[-1])),
        jolt=repair,
    )


def _planned_costs(plan: CyclePlan, times: FloatArray) -> FloatArray:
    """What the planned stops and the running have cost by each of `times`."""
    costs, running = plan.costs, plan.costs.running
    spent, start = np.zeros_like(times), 0.0
    for cycle, end in enumerate(plan.intervals.cumsum(), start=1):
        elapsed = np.clip(times, start, end) - start
        clock = start if isinstance(plan, FailureRatePlan) else 0.0
        spent += (running.base + running.per_cycle * cycle) * elapsed
        spent += running.per_time * ((clock + elapsed) ** 2 - clock**2) / 2
        spent += (times >= end) * (
            costs.stoppage + (costs.service if cycle < plan.cycles else costs.replacement)
        )
        start = end
    return spent
