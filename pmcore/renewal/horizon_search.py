"""The best fixed interval until an end date. The value is a saw-tooth, so the search is global."""

import math

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics
from pmcore.renewal.horizon import TOLERANCE, error_scale, horizon_loss, next_teeth, rough_losses
from pmcore.renewal.model import loss_rate, money_stakes
from pmcore.renewal.optimum import least_stake_rate

_ROUNDS = ((6, 8), (4, 8), (4, 4), (3, 0), (2, 0), (2, 0), (1, 0), (1, 0), (1, 0))
"""Each round halves the gaps beside so many of the lowest dips, and so many of the lowest points."""
_FINALISTS = 2
_OUTLIVED_BY_NONE = 14.0
"""A cumulative rate that one unit in a million reaches."""


def least_horizon_loss(
    law: LifeLaw, economics: Economics, time: float, latest: float = math.inf
) -> tuple[float, float, float]:
    """The best interval up to the age `latest`, its loss, and the loss of run to failure."""
    at_failure = horizon_loss(law, economics, time, math.inf)
    long_run = float(least_stake_rate(law, economics, money_stakes(economics)).interval)
    to_beat = horizon_loss(law, economics, time, latest) if latest < time else at_failure
    intervals = _candidates(law, economics, time, long_run, to_beat, latest)
    losses = rough_losses(law, economics, time, intervals)
    for dips, points in _ROUNDS:
        places = [*_lowest_dips(losses, dips), *np.argsort(losses)[:points]]
        added = _around(economics, time, intervals, places)
        added = added[added <= latest]
        intervals, order = np.unique(np.concatenate([intervals, added]), return_index=True)
        losses = np.concatenate([losses, rough_losses(law, economics, time, added)])[order]
    finalists = intervals[_lowest_dips(losses, _FINALISTS)].tolist()
    if (long_run == 0 or losses.argmin() == 0) and loss_rate(law, economics, 0.0) < math.inf:
        finalists.append(0.0)
    loss, interval = min((horizon_loss(law, economics, time, each), each) for each in finalists)
    if interval < time and to_beat - loss > TOLERANCE * error_scale(economics, time, to_beat):
        return interval, loss, at_failure
    return latest, to_beat, at_failure


def _candidates(
    law: LifeLaw, economics: Economics, time: float, long_run: float, to_beat: float, latest: float
) -> FloatArray:
    """Intervals spread by size, by age and by the share that fails, with the teeth among them."""
    longest = min(time, latest, float(law.age_at(_OUTLIVED_BY_NONE))) or time
    shortest = min(longest / 200, long_run / 4 or math.inf)
    spread = np.concatenate(
        [
            np.geomspace(shortest, longest, 24),
            np.linspace(0, longest, 24),
            law.age_at(np.append(np.geomspace(1e-4, 5, 14), 0.0)),
            long_run * np.array([0.8, 0.9, 1, 1.1, 1.2]),
        ]
    )
    spread = spread[(spread > 0) & (spread <= longest)]
    intervals = np.unique(np.concatenate([spread, next_teeth(economics, time, spread)]))
    intervals = intervals[intervals <= latest]
    # Until the end date an interval loses at least its long-run rate, less the one stop that is cut off.
    at_least = loss_rate(law, economics, intervals) * time - max(money_stakes(economics))
    hopeful = np.flatnonzero(at_least <= max(to_beat, at_least.min()))
    return intervals[max(hopeful[0] - 1, 0) : hopeful[-1] + 2]


def _lowest_dips(losses: FloatArray, count: int) -> list[int]:
    """The places of the lowest losses that are no higher than their neighbours."""
    padded = np.concatenate([[math.inf], losses, [math.inf]])
    dips = np.flatnonzero((losses < padded[:-2]) & (losses <= padded[2:]))
    return list(dips[np.argsort(losses[dips], kind="stable")[:count]])


def _around(economics: Economics, time: float, intervals: FloatArray, places: list[int]) -> FloatArray:
    """New intervals half-way from each of the `places` to its neighbours, and the teeth that follow them."""
    padded = np.concatenate([[0.0], intervals, intervals[-1:]])
    halves = (np.concatenate([padded[:-2][places], padded[2:][places]]) + np.tile(intervals[places], 2)) / 2
    return np.setdiff1d(np.concatenate([halves, next_teeth(economics, time, halves)]), intervals)
