"""The advice on each group, from its own records and from what is usual in the plant.

Money is for one part and one unit of time.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pmcore.advice.flat_range import FLAT
from pmcore.advice.learning.choice import LIKELY, Groups, Schedule, choose
from pmcore.advice.learning.costs import Costs
from pmcore.advice.learning.grid import Lives
from pmcore.advice.learning.prior import Prior, learn_prior, start_prior
from pmcore.arrays import FloatArray
from pmcore.decisions.fleet.actions import action_of
from pmcore.decisions.fleet.costs import GroupCosts
from pmcore.decisions.fleet.merging import visible_lives

Run: TypeAlias = Callable[[Callable[[Any], pd.DataFrame], list[Any]], Iterable[pd.DataFrame]]
_GROUPS_IN_A_BATCH = 100
_FINDINGS = {
    "service": "It wears, so a planned service pays.",
    "run_to_failure": "It shows too little wear to repay a planned service.",
    "too_little_evidence": "The records leave open whether a planned service pays.",
}
_OBSTACLES = {
    "near the best": f" Today's practice costs within {FLAT:.0%} of the best, so it stays.",
    "no better step": " No interval that the plant can plan is clearly cheaper than today's practice.",
    "free service": " A service that costs nothing has no best interval. Enter what one really costs.",
    "no failures": " Nothing has failed at a known age, so no further service is planned.",
    "cost unknown": " Whether a change pays depends on a cost that is only assumed.",
    "saving unproven": " A change could too easily lose money, so none is planned.",
}
_POOR_FIT = (
    "No life law fits these records, so no interval should rest on one. Look for two kinds of part, or for "
    "orders that are not failures."
)
_ROUGH_FIT = " The life law is a poor fit to the records, so the figures are rougher than their bands say."
_OVERRULED = " The records speak against what was said about its wear."


def pooled_advice(
    lives: pd.DataFrame,
    figures: pd.DataFrame,
    costs: GroupCosts,
    service_ages: FloatArray,
    schedule: Schedule,
    run: Run,
    *,
    learn: bool,
) -> pd.DataFrame:
    """A row for each group that was watched. Unless told to `learn`, only those with a shape range."""
    seen, today = visible_lives(lives, len(figures)), figures["current"].to_numpy()
    records = seen.binned()
    priced = ~np.isnan(costs.costs.mean).any(axis=1, keepdims=True)
    groups = Groups(
        records,
        today,
        service_ages,
        Costs(np.where(priced, costs.costs.mean, 1.0), costs.costs.covariance),
        figures["lost_production"].to_numpy(),
        np.where(priced, costs.second_opinion, 1.0),
        figures[["shape_low", "shape_high"]].to_numpy(),
        figures["required"].to_numpy(),
    )
    places = np.flatnonzero(records.watched & (learn | figures["shape_low"].notna().to_numpy()))
    if not len(places):
        return pd.DataFrame()
    if learn:
        sound = np.flatnonzero(~figures["held"] & ~figures["mixed"])
        prior = learn_prior(records[sound], today[sound])
        shares = np.split(places, range(_GROUPS_IN_A_BATCH, len(places), _GROUPS_IN_A_BATCH))
        batches = [(groups[share], prior, schedule) for share in shares]
    else:
        batches = [(groups[one], start_prior(records[one], today[one]), schedule) for one in places[:, None]]
    chosen = pd.concat(run(_chosen, batches)).set_axis(places)
    return _in_words(chosen, figures.loc[places]).join(_likely_laws(chosen, seen))


def _chosen(batch: tuple[Groups, Prior, Schedule]) -> pd.DataFrame:
    return pd.DataFrame(choose(*batch))


def _in_words(chosen: pd.DataFrame, figures: pd.DataFrame) -> pd.DataFrame:
    change, bet, today, unfit = (
        chosen["change"],
        chosen["best_bet"],
        figures["current"],
        chosen["obstacle"] == "poor fit",
    )
    to_service = np.isfinite(chosen["interval"]) & (figures["failures"] > 0)
    verdict = np.select(
        [
            unfit,
            change & np.isinf(bet),
            to_service & ((chosen["chance_service_pays"] >= LIKELY) | (change & (bet < today))),
            np.isinf(chosen["interval"]) & (chosen["chance_no_service_pays"] >= LIKELY),
        ],
        ["too_little_evidence", "run_to_failure", "service", "run_to_failure"],
        "too_little_evidence",
    )
    obstacle = chosen["obstacle"].mask(change, "")
    settled = obstacle.isin(["near the best", "no better step"]) & (verdict != "too_little_evidence")
    keep = settled | (obstacle == "required")
    reason = pd.Series(verdict, chosen.index).map(_FINDINGS) + obstacle.map(_OBSTACLES).fillna("")
    reason = reason.mask(unfit, _POOR_FIT) + np.where(chosen["range_overruled"], _OVERRULED, "")
    reason += np.where(chosen["rejected"] & ~unfit, _ROUGH_FIT, "")
    worth_a_bet = ~unfit & (change | obstacle.isin(["saving unproven", "cost unknown", "no failures"]))
    return chosen[["interval", "interval_low", "interval_high", "best_guess_saving", "own_share"]].assign(
        verdict=verdict,
        reason=reason,
        kept=obstacle.where(keep, ""),
        action=np.where(change, action_of(today, bet), np.where(keep, "keep", "wait")),
        planned_interval=bet.where(change, today),
        saving=chosen["saving"].where(change, 0.0),
        **{name: chosen[name].where(change) for name in ("saving_low", "saving_high", "chance")},
        rounding_cost=chosen["rounding_cost"].where(change),
        best_bet=bet.where(worth_a_bet, today),
        waiting_cost=chosen["saving"].where(worth_a_bet, 0.0),
        sureness=chosen["chance"].where(change, chosen["chance_today_is_fine"]),
        rejected=chosen["rejected"],
        **{name: chosen[name] for name in ("repair_cost_worth", "service_cost_worth")},
    )


def _likely_laws(chosen: pd.DataFrame, seen: Lives) -> pd.DataFrame:
    """For forecasts: the Weibull law of the likely shape that gives the failures that are to be expected."""
    shape = chosen["likely_shape"].reindex(range(seen.groups), fill_value=1.0).to_numpy()
    typical, power = seen.typical[seen.group], shape[seen.group]
    exposure = seen.total((seen.time / typical) ** power - (seen.entry / typical) ** power)[chosen.index]
    scale = seen.typical[chosen.index] * (exposure / chosen["expected_failures"]) ** (
        1 / chosen["likely_shape"]
    )
    return pd.DataFrame({"forecast_shape": chosen["likely_shape"], "forecast_scale": scale})
