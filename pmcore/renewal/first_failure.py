"""The time to the first failure of an asset that is serviced at a fixed interval."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, Values, plain
from pmcore.laws import LifeLaw

_CERTAIN = 700.0
"""A cumulative rate that no unit survives, and that still gives zero when multiplied by zero."""


@dataclass(frozen=True)
class FirstFailure:
    """Its law in calendar time, where each service takes the time `pause`. Laws and intervals broadcast."""

    law: LifeLaw
    interval: Values
    pause: float = 0.0

    @property
    def period(self) -> Values:
        return self.interval + self.pause

    @cached_property
    def rate_per_period(self) -> FloatArray:
        return np.minimum(self.law.cumulative_rate(self.interval), _CERTAIN)

    def periods_begun(self, count: ArrayLike) -> FloatArray:
        """How many of the first `count` periods begin before the failure, on average."""
        rate = np.maximum(self.rate_per_period, 1e-280)
        return np.asarray(np.expm1(-rate * np.asarray(count)) / np.expm1(-rate))

    def cumulative_rate(self, time: ArrayLike) -> FloatArray:
        periods, since = self._split(time)
        return periods * self.rate_per_period + self.law.cumulative_rate(np.minimum(since, self.interval))

    def time_survived(self, time: ArrayLike) -> FloatArray:
        """The mean calendar time until the failure or `time`, whichever comes first."""
        periods, since = self._split(time)
        last = np.exp(-periods * self.rate_per_period) * self._survived_within_period(since)
        return self.periods_begun(periods) * self._survived_of_period + last

    @cached_property
    def _survived_of_period(self) -> FloatArray:
        return self._survived_within_period(self.period)

    def _survived_within_period(self, since: ArrayLike) -> FloatArray:
        running = np.minimum(since, self.interval)
        return self.law.uptime(running) + np.exp(-self.rate_per_period) * (since - running)

    def _split(self, time: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The whole periods in `time`, and the rest."""
        time = np.asarray(time, dtype=np.float64)
        periods = np.floor(time / self.period)
        return periods, np.maximum(time - periods * self.period, 0.0)


def reliability_under_service(law: LifeLaw, interval: float, time: ArrayLike) -> FloatArray:
    """The chance of no failure within the running time `time`."""
    if math.isinf(interval):
        return law.reliability(time)
    if interval == 0:
        return np.asarray(np.exp(-np.fmin(law.failure_rate(0.0), 1e100) * np.asarray(time)))
    return np.exp(-FirstFailure(law, interval).cumulative_rate(time))


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def mean_time_to_first_failure(law: LifeLaw, interval: ArrayLike) -> Values:
    """U/F, in running time; infinite if the service always comes first."""
    mean = law.uptime(interval) / law.cdf(interval)
    return plain(np.where(np.isnan(mean), 1 / law.failure_rate(0.0), mean))
