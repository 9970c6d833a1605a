"""The failures of a machine that its repairs only patch."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, at_limits, floats
from pmcore.laws.base import LifeLaw

_LOG_DAYS = np.log(np.geomspace(1e-6, 1e9, 4000))


@dataclass(frozen=True)
class Patched(LifeLaw):
    """Failures that no repair renews: their cumulative rate N runs on the days since the last service.

    It is its own `FailureCount`. N is kept as a table of logarithms, so that equal counts share a cache key.
    """

    table: bytes
    until = 1e6
    """So long without a service stands for never, which keeps the cost finite where N has no last slope."""

    @classmethod
    def of(cls, count: Callable[[FloatArray], FloatArray], pace: float, level: float) -> "Patched":
        """`level` times the `count`, on whose clock a day is `pace` long."""
        return cls(np.log(np.maximum(level * floats(count(pace * np.exp(_LOG_DAYS))), 1e-300)).tobytes())

    def checked(self, name: str, value: bytes) -> bytes:
        return value

    @property
    def mean_life(self) -> float:
        """The mean time between failures with no service."""
        return self.until / float(self(self.until))

    @at_limits
    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        return floats(np.exp(np.interp(np.log(age), _LOG_DAYS, np.frombuffer(self.table), left=-math.inf)))

    __call__ = cumulative_rate

    def from_age(self, age: ArrayLike, time: ArrayLike) -> FloatArray:
        return self(np.add(age, time)) - self(age)

    def failure_rate(self, age: ArrayLike) -> FloatArray:
        return self.from_age(age, step := 1e-6 * (1 + floats(age))) / step

    @at_limits
    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return floats(np.exp(np.interp(np.log(cumulative_rate), np.frombuffer(self.table), _LOG_DAYS)))
