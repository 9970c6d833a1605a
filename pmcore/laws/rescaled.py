"""A law on another clock, so that parts with different units of time can share one plan."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, Values
from pmcore.laws.base import LifeLaw


@dataclass(frozen=True)
class Rescaled(LifeLaw):
    """One unit of this law's time is `pace` units of the `law`'s."""

    law: LifeLaw
    pace: float

    def __post_init__(self) -> None:
        self.checked("pace", self.pace)

    @property
    def parameters(self) -> dict[str, Values]:
        return {"pace": self.pace}

    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        return self.law.cumulative_rate(np.multiply(age, self.pace))

    def failure_rate(self, age: ArrayLike) -> FloatArray:
        return self.law.failure_rate(np.multiply(age, self.pace)) * self.pace

    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return self.law.age_at(cumulative_rate) / self.pace

    def uptime(self, age: ArrayLike) -> FloatArray:
        return self.law.uptime(np.multiply(age, self.pace)) / self.pace

    def age_at_rate(self, rate: FloatArray) -> FloatArray | None:
        age = self.law.age_at_rate(rate / self.pace)
        return None if age is None else age / self.pace
