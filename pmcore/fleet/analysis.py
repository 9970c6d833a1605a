"""The fit, the advice and the forecast of one batch of groups. A group's result depends on no other group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pmcore.arrays import BoolArray
from pmcore.fleet.decision import decide
from pmcore.fleet.forecast import DAYS_AHEAD, forecast
from pmcore.life.data import LifeData
from pmcore.life.laws import Weibull
from pmcore.life.positions import median_ranks
from pmcore.life.trend import trend_test
from pmcore.life.weibull import GroupFits, fit_weibull_groups
from pmcore.policies.advice_groups import advise_groups
from pmcore.policies.advice_verdict import WEAR_PROVEN
from pmcore.policies.economics import Economics, Stop

FEWEST_FAILURES_FOR_AGEING = 5
"""With fewer, a fitted shape is mostly luck, so risks and forecasts take a constant failure rate."""
_FEWEST_SERVICES = 3
_TREND_LEVEL = 0.01
_MATERIAL_SCORE = 0.1
_MERGED_WEAR = (
    "The records do not prove wear. Orders close together count as one event, which hides the shortest "
    "lives, and that alone can explain how these look."
)
_MONEY_RATES = ["saving", "saving_low", "saving_high", "rounding_cost", "best_guess_saving"]


@dataclass(frozen=True, eq=False)
class Batch:
    """Consecutive groups: their rows of `group_figures`, and of a history's `lives` and `parts`."""

    figures: pd.DataFrame
    lives: pd.DataFrame
    parts: pd.DataFrame
    steps: tuple[float, ...]


def analyse(batch: Batch) -> pd.DataFrame:
    """One row a group. Money is for all its parts in service, and for a year."""
    lives = dict(iter(batch.lives.groupby("group")))
    groups = batch.figures.join(_fits(batch))
    logged = {group: _logged_interval(own) for group, own in lives.items()}
    groups["current"] = groups["current"].fillna(pd.Series(logged, dtype=float)).fillna(np.inf)
    groups["failure_cost"] = groups["repair_cost"] + groups["lost_production"]

    ready = groups.dropna(subset=["shape", "failure_cost", "service_cost"])
    if len(ready):
        groups = groups.join(_decisions(ready, lives, batch.steps))
    groups = _with_gaps_explained(groups)

    paces = batch.parts.groupby("group")["pace"]
    groups["parts"] = paces.size().reindex(groups.index, fill_value=0)
    groups["time_a_year"] = DAYS_AHEAD * paces.sum().reindex(groups.index, fill_value=0.0)
    groups[_MONEY_RATES] = groups[_MONEY_RATES].mul(groups["time_a_year"], axis=0)
    return groups.join(_forecasts(groups, batch.parts))


def _decisions(
    ready: pd.DataFrame, lives: Mapping[Any, pd.DataFrame], steps: Sequence[float]
) -> pd.DataFrame:
    law = Weibull(ready["shape"].to_numpy(), ready["scale"].to_numpy())
    economics = Economics(0.0, Stop(ready["failure_cost"].to_numpy()), Stop(ready["service_cost"].to_numpy()))
    records = [
        LifeData(own["time"], own["failed"], entry=own["entry"])
        for own in map(lives.__getitem__, ready.index)
    ]
    advice = advise_groups(law, records, economics, current=ready["current"].to_numpy())
    unproven = (advice.verdict == "service") & ready["merged_wear"].to_numpy()
    verdict, reason = (
        np.where(unproven, "too_little_evidence", advice.verdict),
        np.where(unproven, _MERGED_WEAR, advice.reason),
    )
    return decide(replace(advice, verdict=verdict, reason=reason), steps).set_axis(ready.index)


def _fits(batch: Batch) -> pd.DataFrame:
    lives, count = batch.lives, len(batch.figures)
    time, failed, entry = (lives[name].to_numpy() for name in ("time", "failed", "entry"))
    group = lives["group"].to_numpy() - batch.figures.index[0]
    fits = fit_weibull_groups(time, failed, group, count, entry=entry)
    steady = fit_weibull_groups(time, failed, group, count, entry=entry, shape=np.ones(count))
    ageing = fits.found & (fits.failures >= FEWEST_FAILURES_FOR_AGEING)
    clock = lives.groupby("part")["time"].cumsum().to_numpy()
    trend = trend_test(clock[failed], lives["part"].to_numpy()[failed], group[failed], count)
    merge_aware = fit_weibull_groups(
        time, failed, group, count, entry=np.maximum(entry, lives["merge_age"].to_numpy())
    )
    figures = {
        "failures": fits.failures,
        "suspensions": np.bincount(group, minlength=count) - fits.failures,
        "shape": fits.shape,
        "scale": fits.scale,
        "forecast_shape": np.where(ageing, fits.shape, steady.shape),
        "forecast_scale": np.where(ageing, fits.scale, steady.scale),
        "merged_wear": _wear_from_merging(fits, merge_aware),
        "oldest": lives.groupby("group")["time"].max(),
        "trend": np.where(trend.p_value < _TREND_LEVEL, trend.direction, 0),
    }
    return pd.DataFrame(figures, index=batch.figures.index)


def _wear_from_merging(fits: GroupFits, merge_aware: GroupFits) -> BoolArray:
    """Merging hides the shortest lives, which looks like wear where failures are only days apart."""
    score, fair_score = (np.log(fit.shape) / fit.log_shape_error for fit in (fits, merge_aware))
    return np.asarray((score - fair_score > _MATERIAL_SCORE) & (fair_score < special.ndtri(WEAR_PROVEN)))


def _logged_interval(lives: pd.DataFrame) -> float:
    """The age by which half of the parts that do not fail first have been serviced; infinite if none is."""
    time, serviced = lives["time"].to_numpy(), lives["serviced"].to_numpy()
    if serviced.sum() < _FEWEST_SERVICES:
        return np.inf
    services = median_ranks(LifeData(time, serviced))
    median = float(np.min(services.time[services.share >= 0.5], initial=np.inf))
    return median if (time >= median).sum() >= _FEWEST_SERVICES else np.inf


def _with_gaps_explained(groups: pd.DataFrame) -> pd.DataFrame:
    """Groups that got no advice stay as they are today, and say why."""
    reason = np.select(
        [groups["failures"] == 0, groups["shape"].isna()],
        ["No life in the log ended in a failure.", "There are too few different lives to fit a law."],
        "The cost of a repair or of a service is not known. Enter it to get advice.",
    )
    unadvised = groups[[]].assign(
        **dict.fromkeys(["interval", "interval_low", "interval_high", "chance", *_MONEY_RATES], np.nan)
        | {"verdict": "too_little_evidence", "reason": reason, "action": "wait", "saving": 0.0},
        planned_interval=groups["current"],
    )
    return groups.assign(**{name: groups.get(name, gap).fillna(gap) for name, gap in unadvised.items()})


def _forecasts(groups: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    laws = groups[["forecast_shape", "forecast_scale", "planned_interval"]].dropna()
    years = {}
    for group, own in parts[parts["group"].isin(laws.index)].groupby("group"):
        shape, scale, interval = laws.loc[group]
        horizons = DAYS_AHEAD * own["pace"].to_numpy()
        years[group] = forecast(Weibull(shape, scale), interval, own["age"].to_numpy(), horizons)
    return pd.DataFrame(
        list(years.values()), list(years), ["next_failures", "next_services", "spares"], float
    )
