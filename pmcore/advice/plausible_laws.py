"""The laws that the records leave open, and the test for wear.

A line on paper is given by its steepness, the log of its slope, and by its height at the oldest age. Neither
depends on the unit of time. Lines are weighed by their likelihood alone, evenly in both.

Each uncertain parameter is mapped to a normal score, given those before it. The laws at a distance `radius`
from the origin of the scores form a ring, and a figure's range over that ring is its band.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy  # which loads its interpolation only if a band needs it
from scipy import special

from pmcore.advice.quantiles import SCORES, Tabulated, tabulate
from pmcore.arrays import FloatArray, Values
from pmcore.laws import LifeLaw
from pmcore.laws.paper import Line, Paper
from pmcore.laws.weibull import WEIBULL
from pmcore.life.any_law import laws_at
from pmcore.life.bounds import contour_points
from pmcore.life.evidence import Evidence
from pmcore.life.likelihood import line_likelihood
from pmcore.life.result import LifeFit

_FLATTEST, _STEEPEST = math.log(0.05), math.log(1e6)
_HIGHEST = 30.0
_FARTHEST = 100.0  # from the oldest age to the line's centre; keeps hopeless laws finite
_DEGREES_PER_FAILURE = 2.5  # of Student's law, which widens the rings; set by benchmarks/coverage.py
_RULED_OUT = 2.0  # a fall in the log-likelihood
_FINE_SCORES = np.linspace(SCORES[0], SCORES[-1], 401)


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


def _circle(points: int) -> FloatArray:
    angle = np.arange(points) * 2 * math.pi / points
    return np.column_stack([np.cos(angle), np.sin(angle)])


def _sphere(latitudes: int, points: int) -> FloatArray:
    tilts = np.linspace(0, math.pi, latitudes + 2)[1:-1]
    circles = [np.insert(math.sin(tilt) * _circle(points), 0, math.cos(tilt), axis=1) for tilt in tilts]
    return np.vstack([*circles, [[1, 0, 0], [-1, 0, 0]]])


_DIRECTIONS = {2: _circle(24), 3: _sphere(5, 16)}
_SPARSE_DIRECTIONS = {2: _circle(12), 3: _sphere(3, 8)}


def _on_ring(table: FloatArray, radius: FloatArray, sparse: bool) -> FloatArray:
    """The table's rows at each group's `radius`, by direction and group."""
    dimensions, groups = table.ndim - 2, np.arange(len(radius))
    directions = (_SPARSE_DIRECTIONS if sparse else _DIRECTIONS)[dimensions]
    lookup = scipy.interpolate.RegularGridInterpolator((groups, *[SCORES] * dimensions), table)
    return lookup((groups, *(directions.T[..., None] * radius)))


@dataclass(frozen=True, eq=False)
class PlausibleLaws(ABC):
    """The laws that one or more groups of records leave open. Groups run along every result's last axis."""

    failures: FloatArray
    shape_known: bool

    @abstractmethod
    def ring(self, radius: Values, *, sparse: bool = False) -> LifeLaw:
        """The laws by direction and group. A `sparse` ring is for figures that are slow to compute."""

    def radius(self, level: float) -> FloatArray:
        """The ring whose bands hold the truth in a share `level` of studies."""
        return np.asarray(special.stdtrit(self._degrees, (1 + level) / 2), dtype=np.float64)

    def chance_short_of(self, radius: FloatArray) -> FloatArray:
        """The chance that the truth lies on the near side of a boundary `radius` away."""
        return special.stdtr(self._degrees, radius)

    @property
    def _degrees(self) -> FloatArray:
        # With a known shape the height's gamma law is exact, and needs no widening.
        return np.full_like(self.failures, 1e9) if self.shape_known else _DEGREES_PER_FAILURE * self.failures


@dataclass(frozen=True, eq=False)
class PlausibleContours(PlausibleLaws):
    """For one fit of any law: a ring is where the log-likelihood has fallen by radius²/2."""

    fit: LifeFit

    def ring(self, radius: Values, *, sparse: bool = False) -> LifeLaw:
        summit = self.fit.summit
        points = contour_points(summit, self.fit.evidence, np.asarray(radius).item(), 12 if sparse else 32)
        return laws_at(summit.family, points)


@dataclass(frozen=True, eq=False)
class PlausibleLines(PlausibleLaws):
    """For laws that are straight on a paper."""

    paper: Paper
    tables: tuple[FloatArray, ...]  # by group and two or three scores: steepness, height and location
    oldest: FloatArray

    def ring(self, radius: Values, *, sparse: bool = False) -> LifeLaw:
        scores = np.minimum(radius, SCORES[-1]) * np.ones(len(self.oldest))
        rows = np.concatenate([_on_ring(table, scores, sparse) for table in self.tables])
        steepness, height, location = np.moveaxis(rows, -1, 0)
        return self.paper.law(line_through(self.paper, self.oldest - location, steepness, height), location)

    def chance_of_wear(self) -> FloatArray:
        """The chance that a Weibull's shape exceeds 1, under the prior 1/(shape·scale).

        One minus this is an exact p-value for a constant failure rate when there are no suspensions.
        """
        steepness = np.array([np.interp(_FINE_SCORES, SCORES, row) for row in self.tables[0][:, :, 0, 0]])
        weight = np.exp(-(_FINE_SCORES**2) / 2 - steepness)
        cells, rise = weight[:, 1:] + weight[:, :-1], np.maximum(np.diff(steepness), 1e-12)
        return np.asarray((cells * np.clip(steepness[:, 1:] / rise, 0, 1)).sum(axis=1) / cells.sum(axis=1))


def plausible_laws(
    groups: Sequence[Evidence], paper: Paper = WEIBULL, *, shape: float | None = None, location: float = 0.0
) -> PlausibleLines:
    """For laws whose location is known."""
    table = _table(paper, groups, np.full(len(groups), location), shape)
    return _described(paper, (table,), groups, shape)


def plausible_laws_with_location(evidence: Evidence, *, shape: float | None = None) -> PlausibleLines:
    """For the three-parameter Weibull, whose location may be anywhere from zero to the first failure."""
    first = evidence.first_failure
    # The likelihood has no limit at the first failure, so stay a little before it.
    spacing = evidence.failed_by[evidence.failed_by > first].min(initial=2 * first) - first
    least_gap = min(spacing, first) / 50

    def locations(log_gap: FloatArray) -> FloatArray:
        return np.maximum(first - np.exp(log_gap), 0.0)

    def log_likelihood(log_gap: FloatArray) -> FloatArray:
        supports = [support_of(WEIBULL, evidence.shifted(location)) for location in locations(log_gap)]
        return steepness_of(supports, shape).log_mass

    log_gaps = tabulate(lambda at: log_likelihood(at) + at, math.log(least_gap), math.log(first)).quantiles
    tables = [_table(WEIBULL, [evidence] * len(SCORES), locations(log_gaps), shape)[None]]
    # No quantile reaches a location of zero, so its laws are added for as long as the records allow them.
    at_zero, at_median = log_likelihood(np.array([math.log(first), np.median(log_gaps)]))
    if at_zero > at_median - _RULED_OUT:
        tables.append(_table(WEIBULL, [evidence], np.zeros(1), shape))
    return _described(WEIBULL, tuple(tables), [evidence], shape)


def _table(
    paper: Paper, groups: Sequence[Evidence], locations: FloatArray, shape: float | None
) -> FloatArray:
    supports = [support_of(paper, group.shifted(at)) for group, at in zip(groups, locations, strict=True)]
    lines = line_table(supports, steepness_of(supports, shape).quantiles)
    return np.concatenate(
        [lines, np.broadcast_to(locations[:, None, None, None], lines[..., :1].shape)], axis=-1
    )


def _described(
    paper: Paper, tables: tuple[FloatArray, ...], groups: Sequence[Evidence], shape: float | None
) -> PlausibleLines:
    oldest, failures = np.array([(group.exposure_age.max(), group.failures) for group in groups]).T
    return PlausibleLines(failures, shape is not None, paper, tables, oldest)
