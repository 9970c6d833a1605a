"""The one search for an optimum: the lowest point of a cost curve, whatever its valleys and corners."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import BoolArray, FloatArray

_MOST_PASSES = 60
_TIE = 1e-13
"""Costs that differ by less than this share differ by rounding alone."""


class Lowest(NamedTuple):
    at: FloatArray
    cost: FloatArray


def lowest(
    cost: Callable[[FloatArray], ArrayLike],
    candidates: ArrayLike,
    *,
    valleys: int = 4,
    points: int = 8,
    tolerance: float = 1e-7,
) -> Lowest:
    """Where `cost` is least, from the smallest of the `candidates` to the largest.

    The candidates, in any order, must lie close enough to show every valley. Put corners and edges among
    them, and infinity for "never": one that wins is returned exactly, and infinity wins a tie. The deepest
    `valleys` are narrowed, by so many `points` a side in each pass, to the relative `tolerance`.

    `cost` takes an array and returns one of that shape; NaN counts as infinite. The candidates run along the
    first axis. Further axes hold separate curves, which are searched together.
    """

    def costs_at(x: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            found = np.asarray(cost(x), dtype=np.float64)
        return np.where(np.isnan(found), np.inf, found)

    tried = np.sort(np.asarray(candidates, dtype=np.float64), axis=0)
    costs = costs_at(tried)
    before, best, after, least = _deepest(tried, costs, valleys)
    shares = np.linspace(0, 1, points + 1)[1:-1].reshape(-1, *[1] * best.ndim)
    enough = tolerance * np.maximum(np.abs(best), 1e-3 * (after - before))
    for _ in range(_MOST_PASSES):
        if np.all(after - before <= enough):
            break
        x = np.concatenate([before + shares * (best - before), best + shares * (after - best)])
        found = costs_at(x.reshape(-1, *tried.shape[1:])).reshape(x.shape)
        place, lower = found.argmin(axis=0)[None], _clearly_below(found.min(axis=0), least)
        x = np.concatenate([x, [before, best, after]])
        best = np.where(lower, np.take_along_axis(x, place, 0)[0], best)
        least = np.where(lower, found.min(axis=0), least)
        before, after = _beside(x, best)
    winner = (~_clearly_below(least.min(axis=0), least)).argmax(axis=0)[None]
    best, least = (np.take_along_axis(each, winner, 0)[0] for each in (best, least))
    never = np.isposinf(tried[-1]) & ~_clearly_below(least, costs[-1])
    return Lowest(np.where(never, np.inf, best), np.where(never, costs[-1], least))


def _clearly_below(cost: FloatArray, other: FloatArray) -> BoolArray:
    return np.asarray(cost < other * (1 - np.copysign(_TIE, other)))


def _beside(x: FloatArray, middle: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The nearest finite x on each side of `middle`; at an edge, `middle` itself."""
    before, after = np.where(x < middle, x, -np.inf).max(axis=0), np.where(x > middle, x, np.inf).min(axis=0)
    return np.where(np.isinf(before), middle, before), np.where(np.isinf(after), middle, after)


def _deepest(tried: FloatArray, costs: FloatArray, valleys: int) -> tuple[FloatArray, ...]:
    """For each of the deepest valleys: the candidate before it, its own, the one after, and its cost."""
    costs = np.where(np.isinf(tried), np.inf, costs)
    wall = np.full_like(costs[:1], np.inf)
    # A repeated candidate is compared with the next one that differs.
    places = np.arange(1, len(tried) + 1).reshape(-1, *[1] * (tried.ndim - 1))
    following = np.where(np.concatenate([tried[1:], wall]) > tried, places, len(tried))
    following = np.minimum.accumulate(following[::-1], axis=0)[::-1]
    next_costs = np.take_along_axis(np.concatenate([costs, wall]), following, 0)
    dips = (costs < np.concatenate([wall, costs[:-1]])) & (costs <= next_costs)
    count = np.clip(dips.sum(axis=0).max(), 1, valleys)
    deepest = np.argsort(np.where(dips, costs, np.inf), axis=0, kind="stable")[:count]
    best = np.nan_to_num(np.take_along_axis(tried, deepest, 0))
    before, after = _beside(tried[:, None], best)
    return before, best, after, np.take_along_axis(costs, deepest, 0)
