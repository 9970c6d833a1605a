"""The fit, the advice and the forecast of one batch of groups. A group's result depends on no other group."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmcore.advice.groups import advise_groups
from pmcore.advice.verdict import WEAR_PROVEN
from pmcore.arrays import BoolArray, FloatArray
from pmcore.decisions.fleet.decision import decide
from pmcore.decisions.fleet.forecast import DAYS_AHEAD, forecast
from pmcore.decisions.fleet.merging import MERGED_WEAR, really_wearing
from pmcore.laws import Weibull
from pmcore.life.data import LifeData
from pmcore.life.positions import plot_points
from pmcore.life.repairable.trend import trend_test
from pmcore.life.weibull import fit_weibull_groups
from pmcore.renewal.economics import Economics, Stop

FEWEST_FAILURES_FOR_AGEING = 5
"""With fewer, a fitted shape is mostly luck, so risks and forecasts take a constant failure rate."""
_FEWEST_SERVICES = 3
_NEVER = 1e9  # intervals
_TREND_LEVEL = 0.01
_MONEY_RATES = ["saving", "saving_low", "saving_high", "rounding_cost", "best_guess_saving"]
_Columns: TypeAlias = dict[Any, list[NDArray[Any]]]


@dataclass(frozen=True, eq=False)
class Batch:
    """Consecutive groups: their rows of `group_figures`, and of a history's `lives` and `parts`."""

    figures: pd.DataFrame
    lives: pd.DataFrame
    parts: pd.DataFrame
    steps: tuple[float, ...]


def analyse(batch: Batch) -> pd.DataFrame:
    """One row a group. Money is for all its parts in service, and for a year."""
    lives = _by_group(batch.lives, "time", "failed", "serviced", "entry")
    groups = batch.figures.join(_fits(batch))
    logged = {
        group: _logged_interval(time, serviced, entry) for group, (time, _, serviced, entry) in lives.items()
    }
    groups["current"] = groups["current"].fillna(pd.Series(logged, dtype=float)).fillna(np.inf)
    groups["failure_cost"] = groups["repair_cost"] + groups["lost_production"]

    ready = groups.dropna(subset=["shape", "failure_cost", "service_cost"])
    if len(ready):
        groups = groups.join(_decisions(ready, lives, batch))
    groups = _with_gaps_explained(groups)

    paces = batch.parts.groupby("group")["pace"]
    groups["parts"] = paces.size().reindex(groups.index, fill_value=0)
    groups["time_a_year"] = DAYS_AHEAD * paces.sum().reindex(groups.index, fill_value=0.0)
    groups[_MONEY_RATES] = groups[_MONEY_RATES].mul(groups["time_a_year"], axis=0)
    return groups.join(_forecasts(groups, batch.parts))


def _by_group(rows: pd.DataFrame, *names: str) -> _Columns:
    columns = [rows[name].to_numpy() for name in names]
    return {
        group: [column[own] for column in columns] for group, own in rows.groupby("group").indices.items()
    }


def _decisions(ready: pd.DataFrame, lives: _Columns, batch: Batch) -> pd.DataFrame:
    law = Weibull(ready["shape"].to_numpy(), ready["scale"].to_numpy())
    economics = Economics(0.0, Stop(ready["failure_cost"].to_numpy()), Stop(ready["service_cost"].to_numpy()))
    records = [
        LifeData(time, failed, entry=entry) for time, failed, _, entry in map(lives.__getitem__, ready.index)
    ]
    advice = advise_groups(law, records, economics, current=ready["current"].to_numpy())
    to_service = advice.verdict == "service"
    unproven = to_service & ~ready.index.isin(really_wearing(batch.lives, list(ready.index[to_service])))
    verdict = np.where(unproven, "too_little_evidence", advice.verdict)
    reason = np.where(unproven, MERGED_WEAR, advice.reason)
    enough = ready["failures"].to_numpy() >= FEWEST_FAILURES_FOR_AGEING
    wear_open = enough & (unproven | (advice.bands.wear < WEAR_PROVEN))
    return decide(replace(advice, verdict=verdict, reason=reason), batch.steps, wear_open).set_axis(
        ready.index
    )


def _fits(batch: Batch) -> pd.DataFrame:
    lives, count = batch.lives, len(batch.figures)
    time, failed, entry = (lives[name].to_numpy() for name in ("time", "failed", "entry"))
    group = lives["group"].to_numpy() - batch.figures.index[0]
    fits = fit_weibull_groups(time, failed, group, count, entry=entry)
    steady = fit_weibull_groups(time, failed, group, count, entry=entry, shape=np.ones(count))
    ageing = fits.found & (fits.failures >= FEWEST_FAILURES_FOR_AGEING)
    clock = lives.groupby("part")["time"].cumsum().to_numpy()
    trend = trend_test(clock[failed], lives["part"].to_numpy()[failed], group[failed], count)
    figures = {
        "failures": fits.failures,
        "suspensions": np.bincount(group, minlength=count) - fits.failures,
        "shape": fits.shape,
        "scale": fits.scale,
        "forecast_shape": np.where(ageing, fits.shape, steady.shape),
        "forecast_scale": np.where(ageing, fits.scale, steady.scale),
        "oldest": lives.groupby("group")["time"].max(),
        "trend": np.where(trend.p_value < _TREND_LEVEL, trend.direction, 0),
    }
    return pd.DataFrame(figures, index=batch.figures.index)


def _logged_interval(time: FloatArray, serviced: BoolArray, entry: FloatArray) -> float:
    """The age by which half of the parts that do not fail first have been serviced; infinite if none is."""
    if serviced.sum() < _FEWEST_SERVICES:
        return np.inf
    services = plot_points(LifeData(time, serviced, entry=entry))
    median = float(np.min(services.time[services.share >= 0.5], initial=np.inf))
    return median if (time >= median).sum() >= _FEWEST_SERVICES else np.inf


def _with_gaps_explained(groups: pd.DataFrame) -> pd.DataFrame:
    """Groups that got no advice stay as they are today, and say why."""
    reason = np.select(
        [groups["failures"] == 0, groups["shape"].isna()],
        ["The log has no failure of known age.", "There are too few different lives to fit a law."],
        "The cost of a repair or of a service is not known, so there is no advice.",
    )
    unknown = ["interval", "interval_low", "interval_high", "chance", *_MONEY_RATES]
    unadvised = pd.DataFrame(np.nan, groups.index, unknown).assign(
        verdict="too_little_evidence",
        reason=reason,
        action="wait",
        kept="",
        saving=0.0,
        planned_interval=groups["current"],
    )
    return groups.assign(
        **{name: groups.get(name, unadvised[name]).fillna(unadvised[name]) for name in unadvised.columns}
    )


def _forecasts(groups: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """A group that never failed has no law, but its services are still to come."""
    laws = groups[["forecast_shape", "forecast_scale", "planned_interval"]]
    unfailing = {"forecast_shape": 1.0, "forecast_scale": _NEVER * laws["planned_interval"]}
    laws = laws.fillna(unfailing).query("forecast_scale < inf")
    years, in_service = {}, _by_group(parts, "age", "pace")
    for group, shape, scale, interval in laws[laws.index.isin(in_service)].itertuples():
        ages, paces = in_service[group]
        years[group] = forecast(Weibull(shape, scale), interval, ages, DAYS_AHEAD * paces)
    return pd.DataFrame(
        list(years.values()), list(years), ["next_failures", "next_services", "spares"], float
    )
