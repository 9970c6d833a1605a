"""The best interval for a goal, and the value of any other."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmcore.arrays import FloatArray, Values, plain
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.renewal import model
from pmcore.renewal.assets import checked_interval, checked_shape, one_of
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import Availability, Goal, Horizon, LongRun, Transitions
from pmcore.renewal.horizon import horizon_loss
from pmcore.renewal.horizon_search import least_horizon_loss
from pmcore.renewal.optimum import Optimum, least_stake_rate, least_transitions_loss
from pmcore.renewal.reasons import reasons


@dataclass(frozen=True)
class BestInterval:
    """The optimum of one asset, or arrays of them."""

    interval: Values
    """The running time after which to service; infinite for run to failure."""
    value: Values
    """What the goal maximises: income less costs, or availability."""
    run_to_failure_value: Values
    reason: str | NDArray[np.object_]
    """Why the answer is run to failure, an edge or of little worth; empty for an ordinary optimum."""


def best_interval(law: LifeLaw, economics: Economics, goal: Goal) -> BestInterval:
    """The interval that serves the goal best. The law's parameters and the costs may be arrays."""
    shape = checked_shape(law, economics, goal)
    best = _optimum(law, economics, goal, shape)
    if shape:
        best = Optimum(*(np.broadcast_to(part, shape).copy() for part in best))
    full = _full_value(law, economics, goal)
    value, run_to_failure_value = plain(full - best.loss), plain(full - best.run_to_failure_loss)
    reason = reasons(law, economics, goal, best, value)
    return BestInterval(plain(best.interval), value, run_to_failure_value, reason)


def interval_value(law: LifeLaw, economics: Economics, goal: Goal, interval: ArrayLike) -> Values:
    """The goal's value when servicing at `interval`; math.inf is run to failure. Arrays broadcast."""
    if isinstance(goal, Transitions):
        interval = checked_interval(interval)
        shape = checked_shape(law, economics, goal, interval)
        return _filled(model.transitions_return(law, economics, goal.count, interval), shape)
    loss = interval_loss(law, economics, goal, interval)
    return plain(_full_value(law, economics, goal) - loss)


def interval_loss(law: LifeLaw, economics: Economics, goal: Goal, interval: ArrayLike) -> Values:
    """What costs and stops take from the goal's full value: from all the income, or from all the time."""
    interval = checked_interval(interval)
    shape = checked_shape(law, economics, goal, interval)
    if isinstance(goal, LongRun | Horizon):
        _check_services_end(economics, interval)
    match goal:
        case LongRun():
            loss = model.loss_rate(law, economics, interval)
        case Availability():
            loss = model.downtime_share(law, economics, interval)
        case Transitions(count):
            loss = model.transitions_loss(law, economics, count, interval)
        case Horizon(time):
            loss = _each_asset(horizon_loss, law, economics, shape, time, interval)
    return _filled(loss, shape)


def _optimum(law: LifeLaw, economics: Economics, goal: Goal, shape: tuple[int, ...]) -> Optimum:
    match goal:
        case LongRun():
            return least_stake_rate(law, economics, model.money_stakes(economics))
        case Availability():
            if np.any(economics.repair.duration + economics.service.duration == 0):
                raise InputError(
                    "Availability depends on how long the stops take. Enter the duration of a repair and "
                    "of a service, or choose another goal."
                )
            return least_stake_rate(law, economics, model.time_stakes(economics))
        case Transitions(count):
            if np.any(economics.income_rate == 0):
                raise InputError(
                    "A goal of so many transitions needs an income: without one, it is cheapest never to "
                    "run. Enter the income per unit of running time, or choose the long run."
                )
            return least_transitions_loss(law, economics, count)
        case Horizon(time):
            parts = _each_asset(least_horizon_loss, law, economics, shape, time).reshape(*shape, 3)
            return Optimum(*np.moveaxis(parts, -1, 0))


def _full_value(law: LifeLaw, economics: Economics, goal: Goal) -> Values:
    """The value if stops were free and took no time."""
    match goal:
        case LongRun():
            return economics.income_rate
        case Availability():
            return 1.0
        case Transitions(count):
            return model.full_transitions_return(law, economics, count)
        case Horizon(time):
            return economics.income_rate * time


def _each_asset(
    work: Callable[..., ArrayLike], law: LifeLaw, economics: Economics, shape: tuple[int, ...], *more: Values
) -> FloatArray:
    """`work` for one asset at a time."""
    arguments = [np.broadcast_to(argument, shape) for argument in more]
    results = [
        work(one_of(law, shape, at), one_of(economics, shape, at), *(float(each[at]) for each in arguments))
        for at in np.ndindex(shape)
    ]
    stacked = np.array(results, dtype=np.float64)
    return stacked.reshape(shape + stacked.shape[1:])


def _filled(values: FloatArray, shape: tuple[int, ...]) -> Values:
    """One value for each asset, even where a goal ignores the inputs in which they differ."""
    return plain(values if np.shape(values) == shape else np.broadcast_to(values, shape).copy())


def _check_services_end(economics: Economics, interval: Values) -> None:
    if np.any((interval == 0) & (economics.service.duration == 0) & (economics.service.cost > 0)):
        raise InputError("An interval of zero means endless services. Enter an interval above zero.")
