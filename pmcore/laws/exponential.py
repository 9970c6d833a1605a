"""The exponential law."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import BoolArray, FloatArray, Values, at_limits, floats
from pmcore.laws.base import LifeLaw
from pmcore.laws.paper import Line
from pmcore.laws.weibull import WeibullPaper


class _ExponentialPaper(WeibullPaper):
    slope = 1.0

    def law(self, line: Line, location: Values = 0.0) -> LifeLaw:
        return Exponential(line.scale)


@dataclass(frozen=True)
class Exponential(LifeLaw):
    """A constant failure rate of 1/scale; the scale is the mean life."""

    scale: Values
    key = "exponential"
    name = "Exponential"
    paper = _ExponentialPaper()

    @property
    def line(self) -> Line:
        return Line(1.0, np.log(self.scale))

    @at_limits
    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        return floats(np.maximum(age, 0.0) / self.scale)

    @at_limits
    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return self.scale * floats(cumulative_rate)

    def failure_rate(self, age: ArrayLike) -> FloatArray:
        return floats(np.ones(np.shape(age)) / self.scale)

    def uptime(self, age: ArrayLike) -> FloatArray:
        return self.scale * self.cdf(age)

    def std(self) -> Values:
        return self.scale

    def age_at_rate(self, rate: FloatArray) -> FloatArray:
        return np.full_like(rate, math.inf)

    @property
    def rate_rises(self) -> BoolArray:
        return np.asarray(False)

    wears_out = rate_rises

    def meaning(self) -> str:
        return "Under this law failures strike at random: an old unit is as good as a new one."
