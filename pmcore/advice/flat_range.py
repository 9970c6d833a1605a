"""The intervals that are nearly as good as the best, and a round one close to it. One entry a group."""

import math
from typing import NamedTuple

import numpy as np

from pmcore.advice.losses import Losses
from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw

FLAT = 0.01
"""An interval is nearly as good as the best if it loses at most this share more."""

_ROUNDING = 0.03  # the farthest that the round number may be from the best interval, as a share of it
_SAVING_GIVEN_UP = 0.25  # the most that rounding may cost, as a share of what the best interval saves
_LOG_DISTANCES = np.append(0.0, np.geomspace(1e-3, 14, 40))
_PRECISION = 2**16
_STEPS = np.array([1, 0.5, 0.1, 0.05, 0.01, 0.005, 0.001, 0.0001])[:, None]


class FlatRange(NamedTuple):
    low: FloatArray
    high: FloatArray
    round_interval: FloatArray


def flat_range(law: LifeLaw, losses: Losses, best: FloatArray) -> FlatRange:
    """The unbroken range around `best`. A best interval of zero or infinity is its own range."""
    ordinary = (best > 0) & (best < math.inf)
    if not ordinary.any():
        return FlatRange(best, best, best)
    start = np.where(ordinary, best, 1.0)
    least, at_failure = losses.at(law, np.array([start, start + math.inf]))
    low, high = _edges(law, losses, start, least * (1 + FLAT))
    allowed = least + np.minimum(FLAT * least, _SAVING_GIVEN_UP * (at_failure - least))
    tried = _round_numbers(start)
    close = (tried >= low) & (tried <= high) & (np.abs(tried / start - 1) <= _ROUNDING)
    good = close & (losses.at(law, np.where(close, tried, start)) <= allowed)
    roundest = np.where(good.any(axis=0), tried[good.argmax(axis=0), np.arange(len(best))], start)
    roundest = np.array([float(f"{value:.14g}") for value in roundest]).clip(low, high)
    return FlatRange(*(np.where(ordinary, part, best) for part in (low, high, roundest)))


def _edges(law: LifeLaw, losses: Losses, start: FloatArray, limit: FloatArray) -> FloatArray:
    """Where the loss first passes the `limit`, going down and going up from `start`."""
    side = np.array([[-1.0], [1.0]])
    beyond = losses.at(law, start * np.exp(side * _LOG_DISTANCES[:, None, None])) > limit
    first = np.maximum(beyond.argmax(axis=0), 1)
    near, width = _LOG_DISTANCES[first - 1], np.diff(_LOG_DISTANCES)[first - 1]
    parts = 2 if len(start) > 1 else 7  # one asset's time goes into the calls, not into their size
    for _ in range(math.ceil(math.log(_PRECISION, parts))):
        width = width / parts
        inside = (
            losses.at(law, start * np.exp(side * (near + width * np.arange(1, parts)[:, None, None])))
            <= limit
        )
        near = near + width * inside.cumprod(axis=0).sum(axis=0)
    return np.where(beyond.any(axis=0), start * np.exp(side * near), [[0.0], [math.inf]])


def _round_numbers(value: FloatArray) -> FloatArray:
    """The round numbers on either side of `value`: the roundest first, and of each pair the nearer."""
    step = _STEPS * 10 ** np.floor(np.log10(value))
    nearer = np.maximum(np.round(value / step), 1) * step
    other = nearer + np.where(nearer < value, step, -step)
    return np.stack([nearer, np.where(other > 0, other, nearer)], axis=1).reshape(-1, len(value))
