"""The search for the maxima of a log's likelihood, of which there can be several."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from pmcore.arrays import FloatArray
from pmcore.life.repairable.likelihood import Likelihood, Parameters

STEEPEST_SHAPE = 200.0
FLATTEST_SHAPE = 0.02
FLATTEST_TO_CUT = 1.001  # a rate that does not grow would fall below zero after a cut
_STRETCH = 3.5
_STEP = 1e-7
_MOST_STARTS = 5


class Axis(NamedTuple):
    """A parameter as the search sees it: a coordinate on which the likelihood changes evenly."""

    low: float
    high: float
    value: Callable[[float], float] = math.exp
    coordinate: Callable[[float], float] = math.log


class Peak(NamedTuple):
    log_likelihood: float
    parameters: Parameters


# Over many actions, keeping 1% differs from keeping 0% as much as 50% from 30%, so both ends are stretched.
_SHARE = Axis(
    -_STRETCH,
    _STRETCH,
    value=lambda at: (1 + math.tanh(at) / math.tanh(_STRETCH)) / 2,
    coordinate=lambda share: math.atanh((2 * share - 1) * math.tanh(_STRETCH)),
)


def axis_of(name: str, likelihood: Likelihood) -> Axis:
    match name:
        case "shape":
            flattest = FLATTEST_TO_CUT if likelihood.model.cuts_rate else FLATTEST_SHAPE
            return Axis(math.log(flattest), math.log(STEEPEST_SHAPE))
        case "scale":
            longest = math.log(likelihood.stretches.length.max())
            return Axis(longest - 40, longest + 40)
        case "wear_factor":
            return Axis(0.0, math.log(10))
        case _:
            return _SHARE


def climb(likelihood: Likelihood, start: Parameters, held: Parameters | None = None) -> Peak:
    """The nearest maximum from `start`, over the parameters that are not `held`."""
    held = held or {}
    axes = {name: axis_of(name, likelihood) for name in start if name not in held}

    def parameters(point: FloatArray) -> Parameters:
        return {name: axes[name].value(at) for name, at in zip(axes, point.tolist(), strict=True)} | {**held}

    def depth_and_slope(point: FloatArray) -> tuple[float, FloatArray]:
        height = likelihood(parameters(point))
        steps = np.where(point > 0, -_STEP, _STEP)
        steps[point + steps < lows] = _STEP
        nearby = np.array([likelihood(parameters(point + step)) for step in np.diag(steps)])
        return -height, (height - nearby) / steps

    lows, highs = (np.array([axis[end] for axis in axes.values()]) for end in (0, 1))
    point = np.clip([axis.coordinate(start[name]) for name, axis in axes.items()], lows, highs)
    if axes:
        point = optimize.minimize(
            depth_and_slope,
            point,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(lows, highs),
            options={"ftol": 1e-13, "gtol": 1e-5, "maxfun": 200},
        ).x
    return Peak(likelihood(parameters(point)), parameters(point))


def peaks_of(likelihood: Likelihood, held: Parameters | None = None) -> list[Peak]:
    """The distinct maxima, best first: a climb from each hilltop of a grid over the kept shares."""
    held = held or {}
    shares = [name for name in likelihood.model.factors if name != "wear_factor" and name not in held]
    size = 15 if len(shares) == 1 else 9
    grid = [_SHARE.value(at) for at in np.linspace(_SHARE.low, _SHARE.high, size)]
    scanned = [
        _rough_peak(likelihood, {**dict(zip(shares, point, strict=True)), **held})
        for point in itertools.product(grid, repeat=len(shares))
    ]
    heights = np.reshape([peak.log_likelihood for peak in scanned], [size] * len(shares) or [1])
    starts = sorted((scanned[at] for at in _hilltops(heights)), key=_depth)[:_MOST_STARTS]
    peaks = sorted((climb(likelihood, start.parameters, held) for start in starts), key=_depth)
    return peaks[:1] + [low for high, low in itertools.pairwise(peaks) if _depth(low) - _depth(high) > 1e-4]


def _rough_peak(likelihood: Likelihood, held: Parameters) -> Peak:
    """The best shape and wear factor at a point of the grid, closely enough to choose where to climb from."""
    if "shape" in held or (likelihood.model.faster_wear and "wear_factor" not in held):
        start = {"shape": 2.0} | dict.fromkeys(likelihood.model.factors, 1.0)
        return climb(likelihood, start, held)
    sums = likelihood.sums_by_shape(held)
    best = optimize.minimize_scalar(
        lambda at: -likelihood.value(sums(math.exp(at)), math.exp(at), held.get("scale")),
        bounds=axis_of("shape", likelihood)[:2],
        method="bounded",
        options={"xatol": 0.1 / math.sqrt(likelihood.failures + 100)},
    )
    return Peak(-float(best.fun), {"shape": math.exp(best.x), **held})


def _depth(peak: Peak) -> float:
    return -peak.log_likelihood


def _hilltops(heights: FloatArray) -> list[int]:
    """The flat indices of the points that no neighbour along an axis exceeds."""
    padded = np.pad(heights, 1, constant_values=-np.inf)
    inner = (slice(1, -1),) * heights.ndim
    neighbours = [np.roll(padded, step, axis)[inner] for axis in range(heights.ndim) for step in (-1, 1)]
    return list(np.flatnonzero(heights >= np.max(neighbours, axis=0)))
