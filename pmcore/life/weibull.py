"""The Weibull's likelihood fit to exact failures, suspensions and late entries: one group, or many.

With x = ln(age/oldest age), nothing overflows. Let Sₖ = Σ count·xᵏ·e^(shape·x) over the exposure. The
likeliest scale is oldest·(S₀/failures)^(1/shape), which leaves one monotone equation in the shape:
1/shape + (mean x of the failures) − S₁/S₀ = 0.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.laws.paper import Line
from pmcore.life.evidence import Evidence

_LEAST_SHAPE, _GREATEST_SHAPE = 1e-3, 1e9
_TOLERANCE = 1e-7  # of the last Newton step, which leaves an error of about its square
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class GroupFits:
    """One entry a group. Where no finite estimate was `found`, the figures are NaN."""

    shape: FloatArray
    scale: FloatArray
    log_likelihood: FloatArray
    failures: IntArray
    found: BoolArray


def _equation(shape: Any, mean_x: Any, s0: Any, s1: Any, s2: Any) -> tuple[Any, Any]:
    """The shape equation's left side, and its derivative in 1/shape, in which it is nearly straight."""
    centre = s1 / s0
    return 1 / shape + mean_x - centre, 1 + shape**2 * (s2 / s0 - centre**2)


def _log_scale(shape: Any, s0: Any, failures: Any, log_oldest: Any) -> Any:
    return log_oldest + np.log(s0 / failures) / shape


def best_log_scale(evidence: Evidence, shape: ArrayLike) -> FloatArray:
    """The log of the likeliest scale at each shape; with no failure, of the scale that expects one."""
    shapes, oldest = np.asarray(shape, dtype=np.float64), evidence.exposure_age.max()
    s0 = (evidence.exposure_age / oldest) ** shapes[..., None] @ evidence.exposure_count
    return np.asarray(_log_scale(shapes, s0, max(evidence.failures, 1), np.log(oldest)))


def fit_weibull(evidence: Evidence, *, spent: int = 0) -> Line | None:
    """The likeliest Weibull, or None if no finite shape is.

    The small-sample correction counts `spent` failures fewer in the equation's 1/shape.
    """
    x, failures = np.log(evidence.exposure_age), evidence.failures
    log_oldest = float(x.max())
    x -= log_oldest
    mean_x = float(np.log(evidence.failure_age) @ evidence.failure_count) / failures - log_oldest
    if mean_x >= -1 / _GREATEST_SHAPE:
        return None
    weighted = evidence.exposure_count * x
    squared, power = weighted * x, np.empty_like(x)
    shape, low, high = -1 / mean_x, _LEAST_SHAPE, _GREATEST_SHAPE
    for _ in range(_MOST_STEPS):
        np.exp(np.multiply(x, shape, out=power), out=power)
        s0, s1, s2 = (
            float(power.dot(evidence.exposure_count)),
            float(power.dot(weighted)),
            float(power.dot(squared)),
        )
        if s0 <= 0:
            return None
        excess, slope = _equation(shape, mean_x, s0, s1, s2)
        excess, slope = excess - spent / failures / shape, slope - spent / failures
        ratio = 1 - shape * excess / slope if slope > 0 else 0.0
        if abs(ratio - 1) < _TOLERANCE:
            s0 += s1 * (shape / ratio - shape)
            return Line(shape / ratio, float(_log_scale(shape / ratio, s0, failures, log_oldest)))
        low, high = (shape, high) if excess > 0 else (low, shape)
        shape = shape / ratio if low * ratio < shape < high * ratio else math.sqrt(low * high)
    return None


@dataclass(frozen=True, eq=False)
class _Exposure:
    """The terms of the sums Sₖ of many groups."""

    x: FloatArray
    sign: FloatArray
    group: IntArray

    def sums(self, shape: FloatArray) -> list[Any]:
        term = self.sign * np.exp(shape[self.group] * self.x)
        return [
            np.bincount(self.group, values, len(shape)) for values in (term, term * self.x, term * self.x**2)
        ]

    def of(self, groups: BoolArray) -> "_Exposure":
        kept = groups[self.group]
        return _Exposure(self.x[kept], self.sign[kept], self.group[kept])


def _group_shapes(exposure: _Exposure, mean_x: FloatArray) -> FloatArray:
    """The steps of `fit_weibull` on arrays. A group leaves the work when it has its answer."""
    searching = mean_x < -1 / _GREATEST_SHAPE
    shape, answer = -1 / mean_x, np.full(len(mean_x), np.nan)
    low, high = np.full_like(shape, _LEAST_SHAPE), np.full_like(shape, _GREATEST_SHAPE)
    for _ in range(_MOST_STEPS):
        exposure = exposure.of(searching)
        excess, slope = _equation(shape, mean_x, *exposure.sums(shape))
        ratio = np.where(slope > 0, 1 - shape * excess / slope, 0.0)
        solved = searching & (np.abs(ratio - 1) < _TOLERANCE)
        answer[solved] = (shape / ratio)[solved]
        searching &= ~solved
        if not searching.any():
            break
        low, high = np.where(excess > 0, shape, low), np.where(excess > 0, high, shape)
        shape = np.where((low * ratio < shape) & (shape < high * ratio), shape / ratio, np.sqrt(low * high))
    return answer


@np.errstate(divide="ignore", over="ignore", invalid="ignore")
def fit_weibull_groups(
    time: FloatArray,
    failed: BoolArray,
    group: IntArray,
    groups: int,
    *,
    entry: FloatArray | None = None,
    shape: FloatArray | None = None,
) -> GroupFits:
    """A fit for each `group`, numbered from 0; `shape` fixes each one's. Lives of no length are ignored."""
    entry = np.zeros(len(time)) if entry is None else entry
    failed, watched = failed & (time > 0), time > entry
    late = watched & (entry > 0)
    log_age = np.log(np.concatenate([time[watched], entry[late]]))
    owner = np.concatenate([group[watched], group[late]])
    log_oldest = np.full(groups, -np.inf)
    np.maximum.at(log_oldest, owner, log_age)
    exposure = _Exposure(
        log_age - log_oldest[owner], np.repeat([1.0, -1.0], [watched.sum(), late.sum()]), owner
    )

    failures = np.bincount(group[failed], minlength=groups)
    mean_x = np.bincount(group[failed], np.log(time[failed]) - log_oldest[group[failed]], groups) / failures
    shapes = _group_shapes(exposure, mean_x) if shape is None else np.broadcast_to(shape, groups)
    sums = exposure.sums(shapes)
    log_scale = _log_scale(shapes, sums[0], failures, log_oldest)
    likelihood = failures * (
        np.log(shapes) - log_scale + (shapes - 1) * (mean_x + log_oldest - log_scale) - 1
    )
    scale = np.exp(log_scale)
    found = (scale > 0) & (scale < np.inf)
    shapes, scale, likelihood = (np.where(found, each, np.nan) for each in (shapes, scale, likelihood))
    return GroupFits(shapes, scale, likelihood, failures, found)
