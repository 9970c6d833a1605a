"""Probability paper: the axes on which a law is a straight line.

Across runs the age, or its log. Up runs a score z, which has a standard law of its own.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pmcore.arrays import FloatArray, Values
from pmcore.errors import InputError
from pmcore.laws import Exponential, LifeLaw, Lognormal, Normal, Weibull

LARGEST_LOG = 700.0


@dataclass(frozen=True)
class Line:
    """z = slope · (x − centre)."""

    slope: Values
    centre: Values


class Paper(ABC):
    logarithmic = True

    def across(self, age: ArrayLike) -> FloatArray:
        ages = np.asarray(age, dtype=np.float64)
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(ages, 0.0)) if self.logarithmic else ages

    @abstractmethod
    def up(self, share: ArrayLike) -> FloatArray:
        """The score below which a `share` of the units fail."""

    @abstractmethod
    def cumulative_rate(self, z: FloatArray) -> FloatArray:
        """H of the score."""

    @abstractmethod
    def log_rate(self, z: FloatArray) -> FloatArray:
        """ln h of the score."""

    @abstractmethod
    def log_rate_slopes(self, z: FloatArray, rate: FloatArray) -> tuple[Values, Values]:
        """The first two derivatives of ln h, given h."""

    @abstractmethod
    def law(self, line: Line, location: Values = 0.0) -> LifeLaw:
        """The law that this line stands for."""


class _WeibullPaper(Paper):
    def up(self, share: ArrayLike) -> FloatArray:
        return np.log(-np.log1p(-np.asarray(share, dtype=np.float64)))

    def cumulative_rate(self, z: FloatArray) -> FloatArray:
        return np.exp(z)

    def log_rate(self, z: FloatArray) -> FloatArray:
        return z

    def log_rate_slopes(self, z: FloatArray, rate: FloatArray) -> tuple[Values, Values]:
        return 1.0, 0.0

    def law(self, line: Line, location: Values = 0.0) -> LifeLaw:
        return Weibull(line.slope, _scale(line), location)


class _ExponentialPaper(_WeibullPaper):
    def law(self, line: Line, location: Values = 0.0) -> LifeLaw:
        return Exponential(_scale(line))


class _LognormalPaper(Paper):
    def up(self, share: ArrayLike) -> FloatArray:
        return special.ndtri(np.asarray(share, dtype=np.float64))

    def cumulative_rate(self, z: FloatArray) -> FloatArray:
        return -special.log_ndtr(-z)

    def log_rate(self, z: FloatArray) -> FloatArray:
        return self.cumulative_rate(z) - (z**2 + math.log(2 * math.pi)) / 2

    def log_rate_slopes(self, z: FloatArray, rate: FloatArray) -> tuple[Values, Values]:
        return rate - z, rate * (rate - z) - 1

    def law(self, line: Line, location: Values = 0.0) -> LifeLaw:
        return Lognormal(line.centre, 1 / line.slope)


class _NormalPaper(_LognormalPaper):
    logarithmic = False

    def law(self, line: Line, location: Values = 0.0) -> LifeLaw:
        return Normal(line.centre, 1 / line.slope)


def _scale(line: Line) -> Values:
    return np.exp(np.minimum(np.maximum(line.centre, -LARGEST_LOG), LARGEST_LOG))


WEIBULL: Paper = _WeibullPaper()
EXPONENTIAL: Paper = _ExponentialPaper()
LOGNORMAL: Paper = _LognormalPaper()
NORMAL: Paper = _NormalPaper()


def on_paper(law: LifeLaw) -> tuple[Paper, Line, Values]:
    """The paper on which `law` is straight, its line there, and the location from which ages count."""
    match law:
        case Weibull():
            return WEIBULL, Line(law.shape, np.log(law.scale)), law.location
        case Exponential():
            return EXPONENTIAL, Line(1.0, np.log(law.scale)), 0.0
        case Lognormal():
            return LOGNORMAL, Line(1 / law.sigma, law.mu), 0.0
        case Normal():
            return NORMAL, Line(1 / law.sigma, law.mu), 0.0
    raise InputError("The law must be a Weibull, Lognormal, Normal or Exponential.")
