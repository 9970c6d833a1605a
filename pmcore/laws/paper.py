"""Probability paper: the axes on which a law is a straight line.

Across runs the age, or its log. Up runs a score z, which has a standard law of its own.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, Values

if TYPE_CHECKING:
    from pmcore.laws.base import LifeLaw

LARGEST_LOG = 700.0


@dataclass(frozen=True)
class Line:
    """z = slope · (x − centre)."""

    slope: Values
    centre: Values

    @property
    def scale(self) -> Values:
        """The age at the centre, on logarithmic paper."""
        return np.exp(np.minimum(np.maximum(self.centre, -LARGEST_LOG), LARGEST_LOG))


class Paper(ABC):
    logarithmic = True
    slope: float | None = None
    """The slope of every law on this paper, if they share one."""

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
    def law(self, line: Line, location: Values = 0.0) -> "LifeLaw":
        """The law that this line stands for."""
