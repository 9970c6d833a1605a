"""The best fixed interval until an end date. The value is a saw-tooth, so the search is global."""

import math
from functools import partial

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics
from pmcore.renewal.horizon import TOLERANCE, error_scale, horizon_loss, next_teeth, rough_losses
from pmcore.renewal.model import loss_rate, money_stakes
from pmcore.renewal.optimum import least_stake_rate
from pmcore.renewal.search import lowest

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
    rough = partial(rough_losses, law, economics, time)
    finalists = [float(lowest(rough, intervals, valleys=3, points=3, tolerance=1e-3).at)]
    if (long_run == 0 or finalists[0] == intervals[0]) and loss_rate(law, economics, 0.0) < math.inf:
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
    shortest = min(longest / 200, long_run / 4 or math.inf) or longest
    pause = float(economics.service.duration)
    periods = np.round((time + pause) / (max(min(long_run, longest), 1e-12 * time) + pause)) + np.arange(
        -4, 5, 0.5
    )
    spread = np.concatenate(
        [
            np.geomspace(shortest, longest, 24),
            np.linspace(0, longest, 24),
            law.age_at(np.append(np.geomspace(1e-4, 5, 14), 0.0)),
            long_run * np.array([0.8, 0.9, 1, 1.1, 1.2]),
            (time + pause) / periods[periods >= 1] - pause,
        ]
    )
    spread = spread[(spread > 0) & (spread <= longest)]
    intervals = np.unique(np.concatenate([spread, next_teeth(economics, time, spread)]))
    intervals = intervals[(intervals <= latest) & (np.diff(intervals, append=math.inf) > 1e-12 * intervals)]
    # Until the end date an interval loses at least its long-run rate, less the one stop that is cut off.
    at_least = loss_rate(law, economics, intervals) * time - max(money_stakes(economics))
    hopeful = np.flatnonzero(at_least <= max(to_beat, at_least.min()))
    return intervals[max(hopeful[0] - 1, 0) : hopeful[-1] + 2]
