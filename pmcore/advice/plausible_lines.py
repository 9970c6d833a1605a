"""Which lines on probability paper the records support.

A line is given by its steepness, the log of its slope, and by its height at the oldest age. Neither depends
on the unit of time. Lines are weighed by their likelihood alone, evenly in both.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from pmcore.advice.quantiles import SCORES, Tabulated, tabulate
from pmcore.arrays import FloatArray, Values
from pmcore.laws.paper import Line, Paper
from pmcore.laws.weibull import WEIBULL
from pmcore.life.evidence import Evidence
from pmcore.life.likelihood import line_likelihood

_FLATTEST, _STEEPEST = math.log(0.05), math.log(1e6)
_HIGHEST = 30.0
_FARTHEST = 100.0  # from the oldest age to the line's centre; keeps hopeless laws finite


def line_through(paper: Paper, oldest: Values, steepness: FloatArray, height: FloatArray) -> Line:
    unit = 1.0 if paper.logarithmic else oldest
    slope = np.exp(steepness)
    return Line(slope / unit, paper.across(oldest) - unit * np.clip(height / slope, -_FARTHEST, _FARTHEST))


class Support(ABC):
    """What one group's records say about the line."""

    @abstractmethod
    def log_weight(self, steepness: FloatArray) -> FloatArray:
        """The log of the likelihood, summed over all heights."""

    @abstractmethod
    def heights(self, steepness: FloatArray) -> FloatArray:
        """The height's quantiles at each steepness."""


class _WeibullSupport(Support):
    """In closed form: at any shape, the failures that the exposure should bring follow a gamma law."""

    def __init__(self, evidence: Evidence) -> None:
        oldest = evidence.exposure_age.max()
        self.x, self.count = np.log(evidence.exposure_age / oldest), evidence.exposure_count
        self.failures = evidence.failures
        self.failure_x = np.log(evidence.failure_age / oldest) @ evidence.failure_count
        self.log_ages = np.log(evidence.failure_age) @ evidence.failure_count

    def _log_exposure(self, steepness: FloatArray) -> FloatArray:
        powers = np.exp(np.maximum(np.exp(steepness)[:, None] * self.x, -_FARTHEST))
        return np.asarray(np.log(powers @ self.count))

    def log_weight(self, steepness: FloatArray) -> FloatArray:
        spread = np.exp(steepness) * self.failure_x - self.log_ages
        return np.asarray(self.failures * (steepness - self._log_exposure(steepness)) + spread)

    def heights(self, steepness: FloatArray) -> FloatArray:
        return _log_gamma_quantiles(max(self.failures, 1)) - self._log_exposure(steepness)[:, None]


@lru_cache(maxsize=1024)
def _log_gamma_quantiles(failures: float) -> FloatArray:
    return np.log(special.gammaincinv(failures, special.ndtr(SCORES)))


class _AnySupport(Support):
    """By quadrature, for the other laws and for failures between inspections."""

    def __init__(self, paper: Paper, evidence: Evidence) -> None:
        self.paper, self.evidence = paper, evidence

    def _over_heights(self, steepness: FloatArray) -> Tabulated:
        oldest = self.evidence.exposure_age.max()

        def log_likelihood(height: FloatArray) -> FloatArray:
            line = line_through(self.paper, oldest, steepness[:, None], height)
            return line_likelihood(self.paper, line, self.evidence)

        return tabulate(log_likelihood, np.full(len(steepness), -_HIGHEST), _HIGHEST)

    def log_weight(self, steepness: FloatArray) -> FloatArray:
        return self._over_heights(steepness).log_mass

    def heights(self, steepness: FloatArray) -> FloatArray:
        return self._over_heights(steepness).quantiles


def support_of(paper: Paper, evidence: Evidence) -> Support:
    if paper is WEIBULL and not evidence.has_intervals:
        return _WeibullSupport(evidence)
    return _AnySupport(paper, evidence)


def steepness_of(supports: Sequence[Support], shape: float | None = None) -> Tabulated:
    """Each group's quantiles of the steepness, and its likelihood summed over all lines."""

    def log_weights(steepness: FloatArray) -> FloatArray:
        return np.array([support.log_weight(row) for support, row in zip(supports, steepness, strict=True)])

    if shape is None:
        return tabulate(log_weights, np.full(len(supports), _FLATTEST), _STEEPEST)
    known = np.full((len(supports), len(SCORES)), math.log(shape))
    return Tabulated(known, log_weights(known[:, :1])[:, 0])


def line_table(supports: Sequence[Support], steepness: FloatArray) -> FloatArray:
    """Steepness and height by group, score of the steepness and score of the height."""
    heights = np.array([support.heights(row) for support, row in zip(supports, steepness, strict=True)])
    return np.stack(np.broadcast_arrays(steepness[..., None], heights), axis=-1)
