"""The best interval for the goals with no end date, on arrays.

Running a little longer pays while the failure rate is below gain/penalty: what a unit of running time
gains, over what a failure loses beyond a service. So an optimum is either the age at which the rate
rises through that ratio, or an edge: the earliest age at which a failure can occur, or run to failure.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, Values
from pmcore.errors import InputError
from pmcore.laws import Exponential, LifeLaw, Lognormal, Normal, Weibull
from pmcore.renewal.economics import Economics
from pmcore.renewal.model import Stakes, failure_penalty, stake_rate, transitions_loss

_ROUNDING = 1e-12
"""A saving below this share of the loss is none."""
_LAST_STEP = 1e-7
"""Newton's steps square their error, so what is left after a step this small is rounding."""
_MOST_STEPS = 200
_LAST_SCORE = 38.0
"""No unit outlives this standard score, in double precision."""
_STANDARD_NORMAL = Normal(0.0, 1.0)

_limits = np.errstate(divide="ignore", over="ignore", invalid="ignore")


class Optimum(NamedTuple):
    interval: FloatArray
    loss: FloatArray
    run_to_failure_loss: FloatArray


@_limits
def least_stake_rate(law: LifeLaw, economics: Economics, stakes: Stakes, discount: float = 0.0) -> Optimum:
    """The interval that loses the least per unit of calendar time.

    This is Dinkelbach's method: price time at the least loss rate found so far, take the interval that
    is best at that price, and repeat. Every step improves on the last, so it needs no bracket or grid.
    """
    extra_stake = stakes.repair - stakes.service
    extra_time = economics.repair.duration - economics.service.duration

    def loss_at(interval: ArrayLike) -> FloatArray:
        return stake_rate(law, economics, stakes, interval, discount)

    def best_at(price: FloatArray) -> FloatArray:
        put_off = discount * (stakes.service - price * economics.service.duration)
        return _turning_age(law, price + put_off, extra_stake - price * extra_time)

    earliest = law.age_at(0.0)
    at_earliest, at_failure = loss_at(earliest), loss_at(math.inf)
    price = np.fmin(np.fmin(at_earliest, at_failure), loss_at(_first_guess(law, stakes)))
    for _ in range(_MOST_STEPS):
        at_turn = loss_at(best_at(price))
        improving = at_turn < price * (1 - _LAST_STEP)
        price = np.fmin(price, at_turn)
        if not improving.any():
            break
    return _least_of(best_at(price), at_turn, earliest, at_earliest, at_failure)


@_limits
def least_transitions_loss(law: LifeLaw, economics: Economics, count: ArrayLike) -> Optimum:
    """The interval with the greatest return over `count` transitions."""
    turn = _turning_age(law, economics.income_rate, failure_penalty(economics, count))
    earliest = law.age_at(0.0)
    at_turn, at_earliest, at_failure = (
        transitions_loss(law, economics, count, interval) for interval in (turn, earliest, math.inf)
    )
    return _least_of(turn, at_turn, earliest, at_earliest, at_failure)


def _least_of(
    turn: FloatArray,
    at_turn: FloatArray,
    earliest: FloatArray,
    at_earliest: FloatArray,
    at_failure: FloatArray,
) -> Optimum:
    loss = np.fmin(at_turn, at_earliest)
    pays = loss < at_failure * (1 - _ROUNDING)
    interval = np.where(pays, np.where(at_turn <= loss, turn, earliest), math.inf)
    return Optimum(interval, np.where(pays, loss, at_failure), at_failure)


def _first_guess(law: LifeLaw, stakes: Stakes) -> FloatArray:
    """The optimum if failures are rare and stops are short. It only saves steps."""
    wear = law.shape - 1 if isinstance(law, Weibull) else 2.0
    return law.age_at(
        np.fmin(np.abs(np.divide(stakes.service, (stakes.repair - stakes.service) * wear)), 1e3)
    )


def _turning_age(law: LifeLaw, gain: Values, penalty: Values) -> FloatArray:
    """The age at which the failure rate rises through gain/penalty; infinite if it never does."""
    rate = np.where(penalty > 0, np.divide(np.maximum(gain, 0.0), penalty), math.inf)
    match law:
        case Weibull(shape, scale, location):
            age = location + scale * (rate * scale / shape) ** np.divide(1, shape - 1)
            return np.where(shape > 1, age, math.inf)
        case Exponential():
            return np.full_like(rate, math.inf)
        case Normal(mu, sigma):
            return np.maximum(mu + sigma * _turning_score(np.log(rate * sigma), 0.0), 0.0)
        case Lognormal(mu, sigma):
            return np.exp(mu + sigma * _turning_score(np.log(rate * sigma) + mu, sigma))
    raise InputError(f"The best interval is not available for the {law.name} law.")


def _turning_score(level: FloatArray, tilt: Values) -> FloatArray:
    """The least z with ln h(z) − tilt·z = level, for the standard normal failure rate h.

    The left side is concave, so Newton's steps from below never pass the root. If they pass the peak,
    there is none.
    """
    score = -tilt - np.sqrt(np.maximum(tilt**2 - 2 * level, 0.0))
    for _ in range(_MOST_STEPS):
        rate = _STANDARD_NORMAL.failure_rate(score)
        slope = rate - score - tilt
        step = np.where(rate > 0, (level - np.log(rate) + tilt * score) / slope, 0.0)
        score = np.where((slope > 0) & (score + step < _LAST_SCORE), score + step, math.inf)
        if not (np.isfinite(score) & (step > _LAST_STEP)).any():
            break
    return score
