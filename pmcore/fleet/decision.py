"""From the advice on each group to what the plant should change."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pmcore.arrays import FloatArray
from pmcore.policies.advice_groups import GroupAdvice

SURE = 0.9
CHANGES = ("start", "shorten", "lengthen", "stop")


def decide(advice: GroupAdvice, steps: Sequence[float]) -> pd.DataFrame:
    """A change is proposed only if the verdict backs it and it beats today with the chance `SURE`.

    Savings are for one part and one unit of time.
    """
    current, best = advice.current, advice.saving_at(advice.interval).rate
    rounded = _best_step(advice, steps) if steps else advice.round_interval
    proposed = np.where(advice.verdict == "service", rounded, np.inf)
    saving = advice.saving_at(proposed)
    undecided = advice.verdict == "too_little_evidence"
    near_enough = (advice.flat_low <= current) & (current <= advice.flat_high)
    change = ~undecided & ~near_enough & (saving.rate > 0) & (saving.chance >= SURE)
    action = np.select(
        [undecided, ~change, np.isinf(current), np.isinf(proposed), proposed < current],
        ["wait", "keep", "start", "stop", "shorten"],
        "lengthen",
    )
    return pd.DataFrame(
        {
            "verdict": advice.verdict,
            "reason": advice.reason,
            "interval": advice.interval,
            "interval_low": advice.low,
            "interval_high": advice.high,
            "action": action,
            "planned_interval": np.where(change, proposed, current),
            "saving": np.where(change, saving.rate, 0.0),
            "saving_low": np.where(change, saving.low, np.nan),
            "saving_high": np.where(change, saving.high, np.nan),
            "chance": np.where(change, saving.chance, np.nan),
            "rounding_cost": np.where(change, np.maximum(best - saving.rate, 0.0), np.nan),
            "best_guess_saving": best,
        }
    )


def _best_step(advice: GroupAdvice, steps: Sequence[float]) -> FloatArray:
    """The cheaper of the steps on either side of the optimum. Beyond the longest step come its multiples."""
    ladder, best = np.unique(steps), advice.interval
    place = np.searchsorted(ladder, best)
    beyond = best > ladder[-1]
    below = np.where(beyond, np.floor(best / ladder[-1]) * ladder[-1], ladder[np.maximum(place - 1, 0)])
    above = np.where(beyond, below + ladder[-1], ladder[np.minimum(place, len(ladder) - 1)])
    return np.where(advice.saving_at(above).rate >= advice.saving_at(below).rate, above, below)
