"""Simulated plants whose services work in a way that none of the plan's accounts does.

A repair only patches, and the machines grow worse over the years whatever is done. So there is no long run,
and an interval is priced over the three years after the log, from each asset's state at its end.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.machines import FACTORS, GROUPS, HABITS, Group
from benchmarks.plants import DAYS, END, TYPICAL_SERVICE
from pmcore.arrays import FloatArray

HORIZON = 3 * 365
Job: TypeAlias = Callable[[FloatArray, FloatArray, float, float], FloatArray]
"""From ages, the ages at service from 0 on, a shape and the share removed, to rates at a scale of 1."""


def kijima1(ages: FloatArray, services: FloatArray, shape: float, share: float) -> FloatArray:
    """A service takes off a share of the age gained since the last one."""
    last = services[np.searchsorted(services, ages) - 1]
    return np.asarray(shape * (ages - share * last) ** (shape - 1))


def rate_cut(ages: FloatArray, services: FloatArray, shape: float, share: float) -> FloatArray:
    """A service takes off a share of the failure rate, which then rises as fast as before."""
    cuts = lfilter([share], [1, share - 1], services ** (shape - 1))
    return np.asarray(shape * (ages ** (shape - 1) - cuts[np.searchsorted(services, ages) - 1]))


@dataclass
class Ageing(Group):
    job: Job
    services: list[FloatArray]
    """Each asset's days of service, from its installation to the first after the log."""

    def rates(self, services: FloatArray, days: FloatArray) -> FloatArray:
        ages, served = ((each - services[0]) / self.scale for each in (days, services))
        if self.shape == 1:
            return np.full(len(days), 1 / self.scale)
        return self.job(ages, served, self.shape, self.service_removes) / self.scale

    @cached_property
    def costs(self) -> FloatArray:
        days, failures = DAYS + 0.5 + np.arange(HORIZON, dtype=float), np.zeros(len(FACTORS))
        for own in self.services:
            for place, factor in enumerate(FACTORS):
                ahead = factor * (own[-1] - DAYS + self.today * np.arange(HORIZON / self.today / factor + 1))
                services = np.append(own[:-1], DAYS + ahead[ahead < HORIZON])
                failures[place] += self.rates(services, days).mean()
        done = len(self.services) / (self.today * FACTORS)
        return np.asarray(365 * (self.repair * failures + self.service * done))


def plant(job: Job, seed: int) -> tuple[pd.DataFrame, list[Ageing]]:
    """Sizes, habits and costs are those of machines.py. Three groups in ten fail at random."""
    rng, groups, rows, days = np.random.default_rng([seed, 77]), [], [], np.arange(DAYS, dtype=float) + 0.5

    def spread(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    for number in range(GROUPS):
        today, count = float(rng.choice(HABITS)), round(spread(4, 30))
        shape, share = rng.uniform(1.7, 3.5) if rng.random() < 0.7 else 1, rng.uniform(0.4, 0.95)
        services = []
        for installed in rng.uniform(-3650, 0, count):
            steps = np.arange(1, (DAYS - installed) / today + 2)
            own = np.append(installed, installed + today * (steps + rng.uniform(0, 0.15, len(steps))))
            services.append(own[: np.searchsorted(own, DAYS) + 1])
        service = TYPICAL_SERVICE * today / 120 * rng.lognormal(0, 0.5)
        costs = service * spread(2, 15), service
        group = Ageing(
            f"Part {number:02}", "", shape, 1, share, 0, np.ones(count), today, *costs, job, services
        )
        a_cycle = today * np.mean([group.rates(own, days) for own in services])
        groups.append(group := replace(group, scale=(a_cycle / spread(0.08, 2)) ** (1 / shape)))
        for asset, own in zip(rng.choice(40, count, replace=False), services, strict=True):
            failures = np.repeat(days, rng.poisson(group.rates(own, days)))
            for code, done, mean, scatter in (
                ("CM", failures, costs[0], 0.8),
                ("PM", own[1:-1], service, 0.3),
            ):
                rows += [
                    (
                        f"M-{asset:02}",
                        group.name,
                        int(day),
                        code,
                        mean * rng.lognormal(-(scatter**2) / 2, scatter),
                    )
                    for day in done[done >= 0]
                ]
    log = pd.DataFrame(rows, columns=["Asset", "Component", "Date", "Type", "Cost"]).sort_values("Date")
    dates = pd.Timestamp(END) + pd.to_timedelta(log["Date"] - (DAYS - 1), "D")
    return log.round(2).assign(Date=dates), groups
