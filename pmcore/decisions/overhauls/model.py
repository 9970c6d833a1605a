"""Failures and costs of any schedule of imperfect services, with minimal repairs between them.

`intervals` holds the cycles' lengths along its last axis; any axes before that hold other schedules.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmcore.arrays import FloatArray, single
from pmcore.decisions.overhauls.terms import CycleCosts
from pmcore.errors import InputError
from pmcore.laws import LifeLaw


def before(values: FloatArray) -> FloatArray:
    """The sum of the values that come before each one."""
    sums = np.zeros_like(values)
    np.cumsum(values[..., :-1], axis=-1, out=sums[..., 1:])
    return sums


class Spending(NamedTuple):
    """What is spent in one life, for a replacement at the end of each cycle in turn."""

    repairs: FloatArray
    services: FloatArray
    replacement: float
    running: FloatArray

    def per_time(self, intervals: FloatArray) -> FloatArray:
        total = self.repairs + self.services + self.replacement + self.running
        return np.asarray(total / intervals.cumsum(axis=-1))


@dataclass(frozen=True, eq=False)
class CycleModel(ABC):
    law: LifeLaw
    costs: CycleCosts
    kept: FloatArray
    """The share that each service leaves."""

    def __post_init__(self) -> None:
        if not isinstance(self.law, LifeLaw):
            raise InputError("The law must be a life law, such as Weibull(shape, scale) or a fit's `law`.")
        if not isinstance(self.costs, CycleCosts):
            raise InputError("The costs must be a CycleCosts(repair, service, replacement).")
        for name, value in self.law.parameters.items():
            single(value, f"The law's {name}")

    @property
    def most_cycles(self) -> int:
        """The number of cycles that the factors are known for."""
        return len(self.kept) + 1

    @abstractmethod
    def failures(self, intervals: FloatArray) -> FloatArray:
        """The expected failures in each cycle."""

    @abstractmethod
    def failure_rate(self, intervals: FloatArray, elapsed: FloatArray) -> FloatArray:
        """The rate at `elapsed` time into each cycle."""

    @abstractmethod
    def clock(self, intervals: FloatArray) -> FloatArray:
        """The time that the running cost has reached when each cycle starts."""

    def spending(self, intervals: FloatArray, failures: FloatArray) -> Spending:
        costs, running = self.costs, self.costs.running
        cycle = np.arange(1.0, intervals.shape[-1] + 1)
        midway = self.clock(intervals) + intervals / 2
        mean_running_cost = running.base + running.per_cycle * cycle + running.per_time * midway
        return Spending(
            repairs=(costs.repair + costs.stoppage) * failures.cumsum(axis=-1),
            services=(costs.service + costs.stoppage) * (cycle - 1),
            replacement=costs.replacement + costs.stoppage,
            running=(mean_running_cost * intervals).cumsum(axis=-1),
        )

    def cost_rates(self, intervals: FloatArray) -> FloatArray:
        """The cost per unit time, for a replacement at the end of each cycle in turn."""
        return self.spending(intervals, self.failures(intervals)).per_time(intervals)
