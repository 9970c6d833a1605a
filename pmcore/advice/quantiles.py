"""Quantiles of many one-dimensional densities at once, each known only up to a factor."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy  # which loads its interpolation only if a band needs it
from numpy.typing import ArrayLike
from scipy import special

from pmcore.arrays import FloatArray

SCORES = np.linspace(-4.0, 4.0, 25)
"""The normal scores at which quantiles are tabulated."""

_NODES = np.linspace(0.0, 1.0, 17)
_EDGES = np.linspace(0.0, 1.0, 193)
_NEGLIGIBLE = 12.0  # a log density this far below its peak
_MOST_ZOOMS = 12


class Tabulated(NamedTuple):
    quantiles: FloatArray  # the last axis follows SCORES
    log_mass: FloatArray


@cache
def _to_cells() -> FloatArray:
    spline = scipy.interpolate.make_interp_spline(_NODES, np.eye(len(_NODES)), k=5)
    return np.asarray(spline((_EDGES[1:] + _EDGES[:-1]) / 2).T)


def tabulate(log_density: Callable[[FloatArray], FloatArray], low: ArrayLike, high: ArrayLike) -> Tabulated:
    """The densities between `low` and `high`. `log_density` gets each one's points along a last axis."""
    start, width, heights = _zoom(log_density, *np.broadcast_arrays(low, high))
    peak = heights.max(axis=-1, keepdims=True)
    smooth = np.maximum(heights - peak, -10 * _NEGLIGIBLE) @ _to_cells()
    # A spline overshoots beside a cliff; a smooth peak lies only a little above the highest node.
    summed = np.cumsum(np.exp(np.minimum(smooth, 1.0)), axis=-1)
    mass = summed[..., -1:]
    shares = np.concatenate([np.zeros_like(mass), summed / mass], axis=-1)
    wanted = special.ndtr(SCORES)
    places = np.array([np.interp(wanted, row, _EDGES) for row in shares.reshape(-1, len(_EDGES))])
    quantiles = start + width * places.reshape(*shares.shape[:-1], len(SCORES))
    return Tabulated(quantiles, (peak + np.log(mass * width * _EDGES[1]))[..., 0])


def _zoom(
    log_density: Callable[[FloatArray], FloatArray], low: FloatArray, high: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Narrow each range until its density fills most of it: its start, width and log density at the nodes."""
    start, width = low[..., None], (high - low)[..., None]
    step = _NODES[1]
    for zooms_left in reversed(range(_MOST_ZOOMS)):
        heights = np.fmax(log_density(start + width * _NODES), -1e300)
        matters = heights >= heights.max(axis=-1, keepdims=True) - _NEGLIGIBLE
        first = np.maximum(np.where(matters, _NODES, 1.0).min(axis=-1, keepdims=True) - step, 0.0)
        last = np.minimum(np.where(matters, _NODES, 0.0).max(axis=-1, keepdims=True) + step, 1.0)
        loose = last - first < 0.75
        if not (loose.any() and zooms_left):
            break
        start, width = start + loose * first * width, np.where(loose, last - first, 1.0) * width
    return start, width, heights
