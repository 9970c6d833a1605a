"""A cap on the chance that a part fails before its service."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, Values
from pmcore.laws import LifeLaw
from pmcore.renewal.goals import Goal, Horizon
from pmcore.renewal.optimum import Optimum
from pmcore.renewal.search import lowest

_SHARES = np.concatenate([[0.0], np.geomspace(1e-6, 0.05, 9), np.linspace(0.1, 1, 19)])


def cap_age(law: LifeLaw, goal: Goal, chance: Values | None) -> FloatArray:
    """The longest interval that keeps the cap.

    It is infinite if there is no cap, if the end date comes first, or if no interval can keep it.
    """
    if chance is None:
        return np.asarray(math.inf)
    age = law.quantile(chance * (1 - 1e-12))
    return np.where((age > 0) & (age < _end(goal)), age, math.inf)


def failure_chance(law: LifeLaw, goal: Goal, interval: ArrayLike) -> FloatArray:
    """The chance that a new part fails before its service, or before the end date if that comes first."""
    return law.cdf(np.minimum(interval, _end(goal)))


def within_cap(
    free: Optimum, latest: FloatArray, law: LifeLaw, loss: Callable[[FloatArray], ArrayLike]
) -> Optimum:
    """The optimum up to the age `latest`. To clip the `free` one would miss an earlier valley of the loss."""
    binds = free.interval > latest
    if not binds.any():
        return free
    limit = np.where(binds, latest, law.mean())
    shares = _SHARES.reshape(-1, *[1] * limit.ndim)
    by_failures = np.minimum(law.quantile(shares * law.cdf(limit)), limit)
    found = lowest(loss, np.concatenate([shares * limit, by_failures]))
    return free._replace(
        interval=np.where(binds, found.at, free.interval), loss=np.where(binds, found.cost, free.loss)
    )


def _end(goal: Goal) -> float:
    return goal.time if isinstance(goal, Horizon) else math.inf
