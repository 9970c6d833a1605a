"""From the advice on each group to what the plant should change."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pmcore.advice.flat_range import FLAT
from pmcore.advice.groups import GroupAdvice
from pmcore.arrays import BoolArray, FloatArray

SURE = 0.9
CHANGES = ("start", "shorten", "lengthen", "stop")
_WORTH_A_STEP = 1.2
_WHY_KEPT = {
    "already the best": " That is today's practice.",
    "near the best": f" Today's practice costs within {FLAT:.0%} of the best, so it stays.",
    "no better step": " But the rounded interval is no cheaper than today's practice, so that stays.",
    "saving unproven": f" But a change has under a {SURE:.0%} chance of saving money, so none is planned.",
}
_TOO_SOON = " Wear or not, today's interval is shorter than any that the records support."


def decide(advice: GroupAdvice, steps: Sequence[float], wear_open: BoolArray) -> pd.DataFrame:
    """A change is proposed only if the verdict backs it and it beats today with the chance `SURE`.

    Where the wear is open, no verdict is needed to see that today's interval lies below the whole band. It is
    then lengthened to the band's near end. Savings are for one part and one unit of time.
    """
    current, best = advice.current, advice.saving_at(advice.interval).rate
    rounded = _best_step(advice, steps) if steps else advice.round_interval
    proposed = np.where(advice.verdict == "service", rounded, np.inf)
    undecided, cautious = advice.verdict == "too_little_evidence", _rounded_down(advice.low, steps)
    too_soon = undecided & wear_open & (cautious > _WORTH_A_STEP * current)
    proposed = np.where(too_soon, cautious, proposed)
    saving = advice.saving_at(proposed)
    near_enough = (advice.flat_low <= current) & (current <= advice.flat_high)
    change = (too_soon | ~undecided) & ~near_enough & (saving.rate > 0) & (saving.chance >= SURE)
    action = np.select(
        [undecided & ~change, ~change, np.isinf(current), np.isinf(proposed), proposed < current],
        ["wait", "keep", "start", "stop", "shorten"],
        "lengthen",
    )
    grounds = [proposed == current, near_enough, saving.rate <= 0, saving.chance < SURE]
    kept = np.select([(action == "keep") & ground for ground in grounds], list(_WHY_KEPT), "")
    addition = np.where(too_soon & change, _TOO_SOON, [_WHY_KEPT.get(why, "") for why in kept])
    return pd.DataFrame(
        {
            "verdict": advice.verdict,
            "reason": advice.reason + addition,
            "kept": kept,
            "interval": advice.interval,
            "interval_low": advice.low,
            "interval_high": advice.high,
            "action": action,
            "planned_interval": np.where(change, proposed, current),
            "saving": np.where(change, saving.rate, 0.0),
            "saving_low": np.where(change, saving.low, np.nan),
            "saving_high": np.where(change, saving.high, np.nan),
            "chance": np.where(change, saving.chance, np.nan),
            "rounding_cost": np.where(change & ~too_soon, np.maximum(best - saving.rate, 0.0), np.nan),
            "best_guess_saving": best,
        }
    )


def _rounded_down(times: FloatArray, steps: Sequence[float]) -> FloatArray:
    """To a step, or else to two digits. Zero where there is no such interval."""
    usable = np.isfinite(times) & (times > 0)
    times = np.where(usable, times, 1.0)
    if not steps:
        unit = 10 ** (np.floor(np.log10(times)) - 1)
        return np.where(usable, np.floor(times / unit) * unit, 0.0)
    ladder = np.unique([0.0, *steps])
    step = ladder[np.searchsorted(ladder, times, side="right") - 1]
    return np.where(usable, np.maximum(step, np.floor(times / ladder[-1]) * ladder[-1]), 0.0)


def _best_step(advice: GroupAdvice, steps: Sequence[float]) -> FloatArray:
    """The cheaper of the steps on either side of the optimum. Beyond the longest step come its multiples."""
    ladder, best = np.unique(steps), advice.interval
    place = np.searchsorted(ladder, best)
    beyond = best > ladder[-1]
    below = np.where(beyond, np.floor(best / ladder[-1]) * ladder[-1], ladder[np.maximum(place - 1, 0)])
    above = np.where(beyond, below + ladder[-1], ladder[np.minimum(place, len(ladder) - 1)])
    return np.where(advice.saving_at(above).rate >= advice.saving_at(below).rate, above, below)
