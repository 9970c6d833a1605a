"""A case's plan, and the same again with every life at the short and at the long end of its bounds."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.decisions.shutdowns.case import Case, Kind
from pmcore.decisions.shutdowns.jobs import jobs_of
from pmcore.decisions.shutdowns.model import (
    ShutdownPlan,
    Shutdowns,
    best_shutdown_plan,
    cost_of_services,
    forced_times,
)
from pmcore.decisions.shutdowns.rhythm import SharedStops, best_shared_stops, rhythm_rate
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics
from pmcore.study.cache import cached

_SHARE_FOR_A_BOUND = 0.15
_FEWEST_STOPS, _MOST_STOPS = 6, 24


@dataclass(frozen=True, eq=False)
class Planned:
    case: Case
    best: ShutdownPlan
    at_bounds: tuple[ShutdownPlan, ...]

    @cached_property
    def times(self) -> FloatArray:
        return np.array(self.case.shutdowns.times if self.case.shutdowns else ())

    @cached_property
    def services(self) -> list[list[float]]:
        """For each unit, in and between the shutdowns."""
        times = [self.times[row].tolist() for row in self.best.serviced]
        for unit, time in self.best.own_stops:
            times[unit].append(time)
        return [sorted(each) for each in times]

    @property
    def setups(self) -> list[tuple[float, float]]:
        costs = np.ravel(self.case.shutdowns.setup_cost if self.case.shutdowns else ())
        return [(self.times[at], costs[at]) for at in np.flatnonzero(self.best.serviced.any(axis=0))]

    @cached_property
    def savings(self) -> list[float]:
        """Until the end, against no job in any shutdown: on the best guess, then at the bounds."""
        saving, others = self.best.no_service_cost - self.best.cost, list(_bounds(self.case))
        if not others:
            return [saving]
        idle = [
            forced_times(kind.longest, kind.ages[at], np.empty(0), self.case.end)
            for kind, at in self.case.units
        ]
        guess, *ends = (cost_of(case, idle) - cost_of(case, self.services) for case in (self.case, *others))
        return [saving, *(saving + each - guess for each in ends)]

    @cached_property
    def too_long(self) -> list[tuple[Kind, float]]:
        """The parts whose job fits no shutdown, and what each would save until the end if it did."""
        assert self.case.shutdowns
        longest, ample = np.max(self.case.shutdowns.hours), Shutdowns(self.case.shutdowns.times)
        kinds = [kind for kind in self.case.kinds if kind.economics.service.duration > longest * (1 + 1e-9)]
        plans = [_search(replace(self.case, kinds=(kind,), shutdowns=ample)) for kind in kinds]
        return [(kind, plan.no_service_cost - plan.cost) for kind, plan in zip(kinds, plans, strict=True)]


@dataclass(frozen=True, eq=False)
class Rhythm:
    case: Case
    best: SharedStops
    at_bounds: tuple[SharedStops, ...]
    savings: list[float]
    """A day, against each job in a stop of its own: on the best guess, then at the bounds."""

    @property
    def days(self) -> float:
        """The period, rounded down, which keeps any required interval."""
        steps = 1 if self.best.period >= 3 else 100
        return float(np.floor(steps * self.best.period + 1e-6) / steps)

    @property
    def stops(self) -> FloatArray:
        """The first stops: enough to show the pattern."""
        count = np.clip(max(self.best.multiples) + 1, _FEWEST_STOPS, _MOST_STOPS)
        return self.best.period * np.arange(1.0, count + 1) if self.best.period < math.inf else np.empty(0)


def cost_of(case: Case, services: Sequence[Sequence[float]]) -> float:
    """Of the jobs and the failures until the end, with these times of service for each unit."""
    times, total = iter(services), 0.0
    for kind in case.kinds:
        own = [next(times) for _ in kind.ages]
        total += float(cost_of_services(kind.law, kind.economics, np.array(kind.ages), own, case.end).sum())
    return total


@cached
def planned(case: Case, progress: Callable[[float], None] = lambda share: None) -> Planned:
    """The searches at the bounds share the time limit."""
    others = list(_bounds(case))
    shares = [1 - _SHARE_FOR_A_BOUND * len(others), *[_SHARE_FOR_A_BOUND] * len(others)]

    def search(each: Case, before: float, share: float) -> ShutdownPlan:
        return _search(
            replace(each, seconds=share * each.seconds), lambda done: progress(before + share * done)
        )

    best, *at_bounds = map(search, [case, *others], np.cumsum([0.0, *shares]), shares)
    return Planned(case, best, tuple(at_bounds))


def _search(case: Case, progress: Callable[[float], None] = lambda share: None) -> ShutdownPlan:
    assert case.shutdowns
    laws, economics, required = _lists(case)
    return best_shutdown_plan(
        laws,
        economics,
        case.shutdowns,
        ages=[age for kind in case.kinds for age in kind.ages],
        end=case.end,
        required=required,
        goes_on=case.goes_on,
        time_limit=case.seconds,
        progress=progress,
    )


@cached
def rhythm_of(case: Case, progress: Callable[[float], None] = lambda share: None) -> Rhythm:
    found: list[SharedStops] = []
    savings = []
    for each in (case, *_bounds(case)):
        progress(len(found) / 3)
        laws, economics, required = _lists(each)
        found.append(own := best_shared_stops(laws, economics, case.setup_cost, required=required))
        jobs = jobs_of(laws, economics, required)
        savings.append(
            own.alone_rate - rhythm_rate(jobs, case.setup_cost, found[0].period, found[0].multiples)
        )
    return Rhythm(case, found[0], tuple(found[1:]), savings)


def _lists(case: Case) -> tuple[list[LifeLaw], list[Economics], list[float]]:
    kinds = [kind for kind, _ in case.units]
    return [kind.law for kind in kinds], [kind.economics for kind in kinds], [kind.longest for kind in kinds]


def _bounds(case: Case) -> Iterator[Case]:
    if any(kind.bounds for kind in case.kinds):
        for side in (0, 1):
            kinds = (kind._replace(law=kind.bounds[side]) if kind.bounds else kind for kind in case.kinds)
            yield replace(case, kinds=tuple(kinds))
