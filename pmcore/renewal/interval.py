"""The best interval for a goal, and the value of any other."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmcore.arrays import FloatArray, Values, plain, share
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.renewal import model
from pmcore.renewal.assets import checked_interval, checked_shape, one_of
from pmcore.renewal.cap import cap_age, failure_chance, within_cap
from pmcore.renewal.discount import discounted_stops
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import Availability, Goal, Horizon, LongRun, Transitions
from pmcore.renewal.horizon import horizon_loss, least_horizon_loss
from pmcore.renewal.optimum import Optimum, least_stake_rate, least_transitions_loss
from pmcore.renewal.reasons import cap_reasons, reasons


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
    failure_chance: Values = math.nan
    """That a new part fails before its service."""
    cap_cost: Values = 0.0
    """The value that is given up to keep `max_failure_chance`."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Each reason once."""
        return tuple(dict.fromkeys(str(reason) for reason in np.ravel(self.reason) if reason))


def best_interval(
    law: LifeLaw, economics: Economics, goal: Goal, *, max_failure_chance: ArrayLike | None = None
) -> BestInterval:
    """The interval that serves the goal best, if at most the share `max_failure_chance` may fail before it.

    The law's parameters, the costs and that cap may be arrays.
    """
    cap = None if max_failure_chance is None else share(max_failure_chance, "The cap (max_failure_chance)")
    shape = checked_shape(law, economics, goal, cap=0.0 if cap is None else cap)
    if law.paper is None and not isinstance(goal, Horizon) and np.isinf(law.mean()).any():
        raise InputError(
            f"Under this {law.name.lower()} law the mean life is infinite, so there is no long run to advise "
            "on. Choose another law, or give an end date."
        )
    best = free = _optimum(law, economics, goal, shape)
    if shape:
        best = free = Optimum(*(np.broadcast_to(part, shape).copy() for part in best))
    if cap is not None:
        best = _capped(free, cap_age(law, goal, cap), law, economics, goal)
    full = _full_value(law, economics, goal)
    value, run_to_failure_value = plain(full - best.loss), plain(full - best.run_to_failure_loss)
    chance = plain(failure_chance(law, goal, best.interval))
    reason = reasons(law, economics, goal, best, value)
    if cap is not None:
        reason = cap_reasons(law, free, best, reason, unmet=np.greater(chance, cap))
    cap_cost = plain(np.maximum(best.loss - free.loss, 0.0))
    return BestInterval(plain(best.interval), value, run_to_failure_value, reason, chance, cap_cost)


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
    if isinstance(goal, Horizon):
        return _filled(_each_asset(horizon_loss, law, economics, shape, goal.time, interval), shape)
    return _filled(_loss(law, economics, goal, interval), shape)


def _loss(
    law: LifeLaw, economics: Economics, goal: LongRun | Availability | Transitions, interval: ArrayLike
) -> FloatArray:
    match goal:
        case LongRun(discount):
            return model.loss_rate(law, economics, interval, discount)
        case Availability():
            return model.downtime_share(law, economics, interval)
        case Transitions(count):
            return model.transitions_loss(law, economics, count, interval)


def _capped(free: Optimum, latest: FloatArray, law: LifeLaw, economics: Economics, goal: Goal) -> Optimum:
    if not isinstance(goal, Horizon):
        return within_cap(free, latest, law, partial(_loss, law, economics, goal))
    binds = free.interval > latest
    if not binds.any():
        return free
    parts = _each_asset(least_horizon_loss, law, economics, binds.shape, goal.time, latest)
    return Optimum(*np.where(binds, np.moveaxis(parts, -1, 0), free))


def _optimum(law: LifeLaw, economics: Economics, goal: Goal, shape: tuple[int, ...]) -> Optimum:
    match goal:
        case LongRun(discount):
            economics = discounted_stops(economics, discount)
            return least_stake_rate(law, economics, model.money_stakes(economics), discount)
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
