"""The advice on each group from its own records alone, by the rules for a single part.

Money is for one part and one unit of time.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from pmcore.advice.flat_range import FLAT
from pmcore.advice.groups import GroupAdvice, advise_groups
from pmcore.advice.verdict import WEAR_PROVEN
from pmcore.arrays import BoolArray, FloatArray
from pmcore.decisions.fleet.actions import action_of
from pmcore.decisions.fleet.merging import MERGED_WEAR, really_wearing
from pmcore.decisions.fleet.pooled import Run
from pmcore.laws import Weibull
from pmcore.life.data import LifeData
from pmcore.renewal.economics import Economics, Stop

SURE = 0.9
FEWEST_FAILURES_FOR_AGEING = 5
"""With fewer, a fitted shape is mostly luck, so risks and forecasts take a constant failure rate."""
_GROUPS_IN_A_BATCH = 50
_WORTH_A_STEP = 1.2
_WHY_KEPT = {
    "already the best": " That is today's practice.",
    "near the best": f" Today's practice costs within {FLAT:.0%} of the best, so it stays.",
    "no better step": " But the rounded interval is no cheaper than today's practice, so that stays.",
    "saving unproven": f" But a change has under a {SURE:.0%} chance of saving money, so none is planned.",
}
_TOO_SOON = " Wear or not, today's interval is shorter than any that the records support."


def advice_alone(
    lives: pd.DataFrame, figures: pd.DataFrame, steps: Sequence[float], run: Run
) -> pd.DataFrame:
    """A row for each group that has a failure of known age."""
    ready = figures.dropna(subset=["shape", "failure_cost", "service_cost"])
    edges = [*range(0, len(ready), _GROUPS_IN_A_BATCH), len(ready)]
    rows = np.searchsorted(lives["group"], np.append(ready.index, len(figures))[edges])
    shares = zip(pairwise(edges), pairwise(rows), strict=True)
    batches = [(ready.iloc[slice(*own)], lives.iloc[slice(*their)], steps) for own, their in shares]

    failing = figures[figures["failures"] > 0]
    ageing = failing["shape"].notna() & (failing["failures"] >= FEWEST_FAILURES_FOR_AGEING)
    mean_life = (lives["time"] - lives["entry"]).groupby(lives["group"]).sum() / failing["failures"]
    laws = failing[[]].assign(
        forecast_shape=failing["shape"].where(ageing, 1.0),
        forecast_scale=failing["scale"].where(ageing, mean_life.where(mean_life > 0)),
        own_share=1.0,
    )
    return laws.join(pd.concat(run(_advised, batches))) if batches else laws


def _advised(batch: tuple[pd.DataFrame, pd.DataFrame, Sequence[float]]) -> pd.DataFrame:
    ready, lives, steps = batch
    law = Weibull(ready["shape"].to_numpy(), ready["scale"].to_numpy())
    economics = Economics(0.0, Stop(ready["failure_cost"].to_numpy()), Stop(ready["service_cost"].to_numpy()))
    time, failed, entry = (lives[name].to_numpy() for name in ("time", "failed", "entry"))
    rows = map(lives.groupby("group").indices.__getitem__, ready.index)
    records = [LifeData(time[own], failed[own], entry=entry[own]) for own in rows]
    advice = advise_groups(law, records, economics, current=ready["current"].to_numpy())
    to_service = advice.verdict == "service"
    unproven = to_service & ~ready.index.isin(really_wearing(lives, list(ready.index[to_service])))
    verdict = np.where(unproven, "too_little_evidence", advice.verdict)
    reason = np.where(unproven, MERGED_WEAR, advice.reason)
    enough = ready["failures"].to_numpy() >= FEWEST_FAILURES_FOR_AGEING
    wear_open = enough & (unproven | (advice.bands.wear < WEAR_PROVEN))
    return _decided(replace(advice, verdict=verdict, reason=reason), steps, wear_open).set_axis(ready.index)


def _decided(advice: GroupAdvice, steps: Sequence[float], wear_open: BoolArray) -> pd.DataFrame:
    """A change is proposed only if the verdict backs it and it beats today with the chance `SURE`.

    Where the wear is open, no verdict is needed to see that today's interval lies below the whole band. It is
    then lengthened to the band's near end.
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
    action = np.where(change, action_of(current, proposed), np.where(undecided, "wait", "keep"))
    grounds = [proposed == current, near_enough, saving.rate <= 0, saving.chance < SURE]
    kept = np.select([(action == "keep") & ground for ground in grounds], list(_WHY_KEPT), "")
    addition = np.where(too_soon & change, _TOO_SOON, [_WHY_KEPT.get(why, "") for why in kept])
    open_bet = (undecided & ~advice.rejected) | (kept == "saving unproven")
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
            "best_bet": np.where(change, proposed, np.where(open_bet, advice.interval, current)),
            "waiting_cost": np.where(change, saving.rate, np.where(open_bet, best, 0.0)),
            "sureness": np.where(change, saving.chance, np.where(open_bet, 0.5, 1.0)),
            "rejected": advice.rejected,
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
