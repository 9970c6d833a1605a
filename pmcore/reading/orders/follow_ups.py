"""Follow-up orders: a burst of repairs, or of services, within days is one job."""

import numpy as np
from scipy.special import bdtrc

from pmcore.arrays import FloatArray, IntArray
from pmcore.reading.orders.orders import mean_by

_WINDOWS = (1, 2, 3, 7, 14)
_REACH = 4  # windows, over which the gaps are compared
_EARLY_SHAPE, _MEAN_OVER_SCALE = 0.6, 1.5
_UNLIKELY = 0.002


def follow_up_days(group: IntArray, gaps: IntArray, groups: int, merged: int) -> IntArray:
    """By group, the days within which a job only follows up the last; 0 where the log shows no bursts.

    `gaps` are the days between a part's jobs of one kind, and those up to `merged` are one job already.
    A burst is more short gaps, in one group or in the plant, than even a part that fails early would have.
    """
    usual = np.nan_to_num(mean_by(group, gaps, groups), nan=1.0).clip(1)

    def sooner_than(days: int) -> FloatArray:
        return np.asarray(-np.expm1(-((_MEAN_OVER_SCALE * (days + 0.5) / usual) ** _EARLY_SHAPE)))

    found, lowest = np.zeros(groups, np.int64), _UNLIKELY
    for days in (days for days in _WINDOWS if days > merged):
        telling = usual >= _REACH * days
        short, near = (
            np.bincount(group[gaps <= n], minlength=groups) * telling for n in (days, _REACH * days)
        )
        if not short.any():
            continue
        share = (sooner_than(days) - sooner_than(merged)) / (
            sooner_than(_REACH * days) - sooner_than(merged) + 1e-12
        )
        own = bdtrc(short - 1, near, share) * np.count_nonzero(short)
        plant = bdtrc(short.sum() - 1, near.sum(), near @ share / near.sum())
        # Chances too small for a float are equal, and then the longer window wins.
        if (chance := min(plant, own.min())) <= lowest:
            concerned = (own < _UNLIKELY) | (plant < _UNLIKELY)
            found, lowest = concerned * np.minimum(days, usual // 2).astype(np.int64), chance
    return found
