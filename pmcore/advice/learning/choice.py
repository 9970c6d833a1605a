"""The interval of least expected cost in each group, and whether to change to it.

All money here is for one part and one unit of time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmcore.advice.flat_range import FLAT
from pmcore.advice.learning.costs import Costs
from pmcore.advice.learning.grid import AGE_STEP, AGES, Binned
from pmcore.advice.learning.posterior import DRAWS, NORMAL_DRAWS, Posterior
from pmcore.advice.learning.prior import Prior
from pmcore.arrays import BoolArray, FloatArray, IntArray

LIKELY = 0.7
"""A change needs this chance of saving money."""
_TAIL = 0.05
_POOR_FIT, _USELESS_FIT = 0.3, 1.0  # the first is that of one part's fit
_FINE = 0.05  # practice that costs this much more than the true best is not wrong
_NOT_WORTH_A_SCHEDULE = 0.002  # of the cost of running to failure
_NOT_WORTH_ASKING = 1e-4
_TOWARDS_TODAY = np.array([0.0, 0.3, 0.6])
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(5)


@dataclass(frozen=True)
class Schedule:
    """The intervals that can be planned: the `steps` and multiples of the longest, or else two digits."""

    steps: Sequence[float] = ()
    day: float = 1.0
    """The unit in which to count the digits."""

    def around(self, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The nearest at or below each time, if there is one, and the nearest above it."""
        if not self.steps:
            unit = self.day * 10 ** (np.floor(np.log10(times / self.day) + 1e-9) - 1)
            count = np.floor(times / unit + 1e-9)
            return np.round(count * unit, 10), np.round((count + 1) * unit, 10)
        ladder = np.unique(self.steps)
        place, beyond = np.searchsorted(ladder, times, side="right"), times >= ladder[-1]
        below = np.where(beyond, times // ladder[-1] * ladder[-1], ladder[np.maximum(place - 1, 0)])
        return below, np.where(beyond, below + ladder[-1], ladder[np.minimum(place, len(ladder) - 1)])


@dataclass(frozen=True, eq=False)
class Groups:
    """All that the choice needs to know of some groups. An infinite interval is run to failure."""

    records: Binned
    today: FloatArray
    service_ages: FloatArray
    """Equally likely ages at which parts are serviced today, of which `today` is the median."""
    costs: Costs
    lost_production: FloatArray
    second_opinion: FloatArray
    """Other mean costs, under which a change has to pay too."""
    shape_between: FloatArray
    required: BoolArray
    """Whether today's interval may not be lengthened."""

    def __getitem__(self, groups: IntArray) -> "Groups":
        return Groups(*(column[groups] for column in vars(self).values()))


class _MeanCost:
    """Each group's expected cost rate against its interval. It is linear in the two costs."""

    def __init__(self, groups: Groups, posterior: Posterior) -> None:
        self._failures, self._services = posterior.rates()
        self._groups, self._rows = groups, np.arange(len(groups.today))[:, None]

    def curve(self, costs: FloatArray) -> FloatArray:
        failure = costs[:, :1] + self._groups.lost_production[:, None]
        return np.asarray(failure * self._failures + costs[:, 1:] * self._services + 1e-300)

    def at(self, curve: FloatArray, intervals: FloatArray) -> FloatArray:
        """By group and interval, along a parabola through the logs of the three nearest points."""
        place = (np.log(intervals / self._groups.records.typical[:, None]) - AGES[0]) / AGE_STEP
        near = np.rint(place.clip(1, len(AGES) - 2)).astype(np.int64)
        low, middle, high = (np.log(curve[self._rows, near + side]) for side in (-1, 0, 1))
        off = (place - near).clip(-1, 1)
        between = np.exp(middle + off * (high - low) / 2 + off**2 * (high - 2 * middle + low) / 2)
        return np.where(np.isinf(intervals), curve[:, -1:], between)

    def best(self, curve: FloatArray) -> FloatArray:
        near = curve[:, :-1].argmin(axis=1).clip(1, len(AGES) - 2)[:, None]
        low, middle, high = (np.log(curve[self._rows, near + side])[:, 0] for side in (-1, 0, 1))
        off = ((low - high) / np.maximum(2 * (high - 2 * middle + low), 1e-12)).clip(-1, 1)
        best = self._groups.records.typical * np.exp(AGES[near[:, 0]] + AGE_STEP * off)
        return np.where(np.exp(middle) < (1 - _NOT_WORTH_A_SCHEDULE) * curve[:, -1], best, np.inf)

    def worth_of_knowing(self, stop: int) -> FloatArray:
        """What knowing one of the two costs exactly is expected to save, through a better interval."""
        costs, groups = self._groups.costs, self._groups
        lean = costs.covariance[:, stop] / np.sqrt(np.maximum(costs.covariance[:, stop, stop, None], 1e-12))
        intervals = groups.records.typical[:, None] * np.exp(np.append(AGES, np.inf))
        barred = np.where(groups.required[:, None] & (intervals > groups.today[:, None]), 1e200, 0.0)
        curves = [self.curve(costs.mean * np.exp(lean * node - lean**2 / 2)) + barred for node in _NODES]
        weights = _NODE_WEIGHTS / _NODE_WEIGHTS.sum()
        blind = np.tensordot(weights, curves, 1).min(axis=1)
        gain = blind - weights @ np.array([curve.min(axis=1) for curve in curves])
        return np.where(gain > _NOT_WORTH_ASKING * blind, gain, 0.0)


def _candidates(best: FloatArray, groups: Groups, schedule: Schedule) -> FloatArray:
    """By group: run to failure, and intervals that can be planned on the way from the best to today's."""
    typical = groups.records.typical
    far = np.where(np.isfinite(best), best, 6 * np.where(np.isfinite(groups.today), groups.today, typical))
    near = np.where(np.isfinite(groups.today), groups.today, 1.5 * far)
    targets = far[:, None] * (near / far)[:, None] ** _TOWARDS_TODAY
    return np.column_stack([np.full(len(best), np.inf), *schedule.around(targets)])


def choose(groups: Groups, prior: Prior, schedule: Schedule) -> dict[str, NDArray[Any]]:
    """Columns with an entry a group."""
    posterior = Posterior(groups.records, groups.today, groups.shape_between, prior)
    mean, laws, today = _MeanCost(groups, posterior), posterior.draws(), groups.today[:, None]
    curve, other = mean.curve(groups.costs.mean), mean.curve(groups.second_opinion)
    repair, service = groups.costs.draws(NORMAL_DRAWS)
    failure = repair + groups.lost_production[:, None]

    def rate(interval: FloatArray) -> FloatArray:
        return laws.cost_rate(interval, failure, service)

    # Services at irregular ages cost more than a steady interval does, and it is they that a change replaces.
    drawn_now = laws.mixed_cost_rate(groups.service_ages, failure, service)
    irregularity = (drawn_now.mean(axis=1) / np.maximum(rate(groups.today).mean(axis=1), 1e-300))[:, None]
    best, now = mean.best(curve), irregularity * mean.at(curve, today)
    tried = _candidates(best, groups, schedule)
    saving = now - mean.at(curve, tried)
    saving[:, 0] += np.where(np.isinf(best), _NOT_WORTH_A_SCHEDULE * curve[:, -1], 0.0)
    drawn = drawn_now - np.array([rate(interval) for interval in tried.T])
    chance, misfit = (drawn > 0).mean(axis=2).T, posterior.misfit()
    # A loss counts double, so a safer change wins over a gamble of the same worth.
    merit = saving + np.minimum(drawn, 0).mean(axis=2).T
    obstacles = {
        "poor fit": misfit[:, None] > _USELESS_FIT,
        "free service": groups.costs.mean[:, 1:] <= 0,
        "required": groups.required[:, None] & (tried > today),
        "no better step": (saving < FLAT * now) | (tried == today),
        "no failures": (groups.records.count[:, None] == 0) & (tried < today),
        "cost unknown": mean.at(other, tried) >= irregularity * mean.at(other, today),
        "saving unproven": (chance < LIKELY) | (merit <= 0),
    }
    blocked = np.select(list(np.broadcast_arrays(*obstacles.values())), list(obstacles), "")
    change, rows = (blocked == "").any(axis=1), np.arange(len(best))
    pick = np.where(change, np.where(blocked == "", merit, -np.inf).argmax(axis=1), saving.argmax(axis=1))
    bet, bet_draws = tried[rows, pick], drawn[pick, rows]
    bet_saving, best_saving = (now - mean.at(curve, np.column_stack([bet, best]))).T
    near_best = (best_saving < FLAT * now[:, 0]) & (misfit <= _USELESS_FIT)
    change &= ~near_best

    optima, at_failure = (
        laws.best_intervals(failure / np.maximum(service, 1e-300)),
        rate(np.full_like(best, np.inf)),
    )
    edge = round(_TAIL * DRAWS) - 1
    low, high = np.sort(optima, axis=1)[:, [edge, -edge - 1]].T
    saving_low, saving_high = np.quantile(bet_draws, [_TAIL, 1 - _TAIL], axis=1, method="hazen")
    at_best = rate(best)
    return {
        "interval": best,
        "interval_low": np.minimum(low, best),
        "interval_high": np.maximum(high, best),
        "best_guess_saving": np.maximum(best_saving, bet_saving).clip(0),
        "best_bet": bet,
        "change": change,
        "obstacle": np.where(near_best, "near the best", blocked[rows, pick]),
        "saving": bet_saving,
        "saving_low": np.minimum(saving_low, bet_saving),
        "saving_high": np.maximum(saving_high, bet_saving),
        "rounding_cost": (best_saving - bet_saving).clip(0),
        "chance": chance[rows, pick],
        "chance_service_pays": (at_best < at_failure).mean(axis=1),
        "chance_no_service_pays": np.isinf(optima).mean(axis=1),
        "chance_today_is_fine": (drawn_now < (1 + _FINE) * rate(optima)).mean(axis=1),
        "rejected": misfit > _POOR_FIT,
        "range_overruled": posterior.range_overruled,
        "own_share": posterior.own_share(),
        "likely_shape": posterior.weibull_shape(),
        "expected_failures": posterior.expected_failures(),
        "repair_cost_worth": mean.worth_of_knowing(0),
        "service_cost_worth": mean.worth_of_knowing(1),
    }
