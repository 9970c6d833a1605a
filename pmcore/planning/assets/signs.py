"""Which assets fail more than their class does, and which more and more often, beyond chance."""

import numpy as np
from scipy import special

from pmcore.arrays import BoolArray, FloatArray, IntArray
from pmcore.life.repairable.trend import trend_test

_BAD_ACTOR_LEVEL, _TREND_LEVEL = 0.05, 0.1
_FEWEST_FOR_A_SHAPE = 5


def discoveries(chances: FloatArray, level: float) -> BoolArray:
    """Benjamini and Hochberg's rule: what stands out, with at most this share false. NaN is no test."""
    tested = np.sort(chances[~np.isnan(chances)])
    passed = tested[tested <= level * np.arange(1, len(tested) + 1) / max(len(tested), 1)]
    return np.asarray(chances <= passed.max(initial=-1.0))


def bad_actors(failures: IntArray, days: FloatArray, kind: IntArray) -> BoolArray:
    """The assets with a larger share of their class's failures than their days in use explain."""
    total, share = np.bincount(kind, failures)[kind], days / (np.bincount(kind, days)[kind] + 1e-9)
    chances = special.bdtrc(failures - 1, total.astype(np.int64), share.clip(0, 1))
    return discoveries(np.where(days > 0, chances, np.nan), _BAD_ACTOR_LEVEL)


def trends(asset: IntArray, day: IntArray, assets: int) -> IntArray:
    """By asset, from its failures: 1 if they come faster and faster, −1 if they slow down, else 0."""
    trend = trend_test(day.astype(float), asset, asset, assets)
    return np.where(discoveries(trend.p_value, _TREND_LEVEL), np.sign(trend.score), 0).astype(np.int64)


def growth_shapes(asset: IntArray, age: FloatArray, young: FloatArray, old: FloatArray) -> FloatArray:
    """Crow's power-law shape of each asset's failures between the ages `young` and `old`, or NaN."""
    count = np.bincount(asset, minlength=len(old))
    known = (count >= _FEWEST_FOR_A_SHAPE) & (old > young.clip(1))
    old, young = np.where(known, old, 2.0), np.where(known, young.clip(1e-9), 1.0)
    mean = np.bincount(asset, np.log(np.nan_to_num(age).clip(0.5) / old[asset]), len(old)) / count.clip(1)
    low, high, entry = np.full(len(old), 0.02), np.full(len(old), 50.0), np.log(young / old)
    for _ in range(24):
        shape = np.sqrt(low * high)
        rising = mean + 1 / shape - entry * np.exp(shape * entry) / np.expm1(shape * entry) > 0
        low, high = np.where(rising, shape, low), np.where(rising, high, shape)
    return np.where(known, low, np.nan)
