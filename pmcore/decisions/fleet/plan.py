"""The plan for a whole plant: what to change in each group, and what is due."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pmcore.advice.evidence import grade_evidence
from pmcore.advice.learning.choice import Schedule
from pmcore.decisions.fleet.actions import CHANGES
from pmcore.decisions.fleet.alone import advice_alone
from pmcore.decisions.fleet.batches import Work, results
from pmcore.decisions.fleet.care import with_care
from pmcore.decisions.fleet.costs import STOPS, group_costs
from pmcore.decisions.fleet.figures import given_figures
from pmcore.decisions.fleet.fits import own_fits
from pmcore.decisions.fleet.forecast import DAYS_AHEAD, forecast_groups
from pmcore.decisions.fleet.pooled import pooled_advice
from pmcore.decisions.fleet.practice import practice_in
from pmcore.decisions.fleet.settings import Planning
from pmcore.laws import Weibull
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.lives import History
from pmcore.units import Units

Progress: TypeAlias = Callable[[float], object]
"""Takes the share of the work that is done."""
RISK_DAYS = 30
_LATEST_DUE_DAYS = 36_500
_SHARED_ERROR = 0.05  # the correlation of two groups' errors, which lean on the same plant and the same model
_MONEY = ["saving", "saving_low", "saving_high", "rounding_cost", "best_guess_saving", "waiting_cost"]
_MONEY += [f"{stop}_cost_worth" for stop in STOPS]
_ADVICE = [*_MONEY, "interval", "interval_low", "interval_high", "chance", "sureness", "best_bet"]
_LAW = ["forecast_shape", "forecast_scale", "own_share"]


@dataclass(frozen=True, eq=False)
class Plan:
    history: History
    planning: Planning
    groups: pd.DataFrame
    """A row a group, the largest saving first. Money is for all its parts in service, and for a year."""

    @cached_property
    def changes(self) -> pd.DataFrame:
        return self.groups[self.groups["action"].isin(CHANGES)]

    @cached_property
    def unpriced(self) -> pd.DataFrame:
        """The groups in service that would get advice if their costs were known."""
        fitted = self.groups[(self.groups["parts"] > 0) & ~self.groups["mixed"]].dropna(subset="shape")
        return fitted[fitted[["repair_cost", "service_cost"]].isna().any(axis=1)]

    @property
    def saving(self) -> float:
        """What all the changes are expected to save in a year."""
        return float(self.changes["saving"].sum())

    @property
    def saving_bounds(self) -> tuple[float, float]:
        """A 90% band on the `saving`."""
        off = self.changes[["saving_low", "saving_high"]].sub(self.changes["saving"], axis=0).abs().to_numpy()
        below, above = np.sqrt(
            (1 - _SHARED_ERROR) * (off**2).sum(axis=0) + _SHARED_ERROR * off.sum(axis=0) ** 2
        )
        return float(self.saving - below), float(self.saving + above)

    @cached_property
    def parts(self) -> pd.DataFrame:
        """The history's parts with their `interval`, `due` day and `risk`, the most urgent first.

        The risk is that of a part that is left alone, whether or not it is due.
        """
        history = self.history
        parts = history.parts.join(self.groups[[*_LAW, "first_step"]], on="group")
        days_left = np.floor((parts["first_step"] - parts["age"]) / parts["pace"] + 1e-9)
        known = parts.dropna(subset="forecast_scale")
        law = Weibull(known["forecast_shape"].to_numpy(), known["forecast_scale"].to_numpy())
        risk = 1 - law.survival(known["age"].to_numpy(), RISK_DAYS * known["pace"].to_numpy())
        due = history.parts.assign(
            interval=parts["first_step"],
            due=history.plan_day + days_left.where(days_left < _LATEST_DUE_DAYS),
            risk=pd.Series(risk, known.index),
        )
        return due.sort_values(["due", "risk"], ascending=[True, False], kind="stable")

    @cached_property
    def year(self) -> pd.DataFrame:
        """The groups with the `next_failures`, `next_services`, `spares` and `next_cost` of 12 months."""
        year = self.groups.join(forecast_groups(self.groups, self.history.parts))
        # An unknown price does not matter for a stop that will not happen.
        failures, services = (
            (year[f"next_{stop}s"] * year[f"{stop}_cost"]).mask(year[f"next_{stop}s"] < 1e-3, 0.0)
            for stop in ("failure", "service")
        )
        return year.assign(next_cost=failures + services)


def units_of(history: History, currency: str = "€", parts: pd.DataFrame | None = None) -> Units:
    """The plant's own time unit, with the year of its average part, or of these `parts`.

    A currency that the log names wins.
    """
    paces = (history.parts if parts is None or parts.empty else parts)["pace"]
    pace = paces.mean() if len(paces) else 1.0
    return Units(time=history.unit, currency=history.currency or currency, per_year=DAYS_AHEAD * pace)


def planned_groups(
    history: History, planning: Planning, jobs: int | None, scheduler: str | None, progress: Progress | None
) -> pd.DataFrame:
    def run(work: Work, batches: list[Any]) -> Iterator[pd.DataFrame]:
        for done, result in enumerate(results(work, batches, jobs, scheduler), 1):
            if progress:
                progress(done / len(batches))
            yield result

    groups = given_figures(history, planning).join(own_fits(history.lives, len(history.groups)))
    logged = practice_in(history.lives, len(groups), history.end)
    groups["current"], ages = logged.overruled(groups["current"].to_numpy())
    groups["irregular"] = (ages[:, 0] < ages[:, -1]) & np.isfinite(groups["current"])
    costs = group_costs(history, planning, groups)
    for column, stop in enumerate(STOPS):
        groups[f"{stop}_cost"] = costs.costs.mean[:, column]
        groups[f"{stop}_cost_from"] = costs.source[:, column]
        groups[f"{stop}s_booked"] = costs.booked[:, column].astype(int)
        groups[f"{stop}_cost_rise"] = np.expm1(costs.rises[column])
    groups["failure_cost"] = groups["repair_cost"] + groups["lost_production"]

    mapping = history.mapping
    schedule = Schedule(planning.steps, mapping.hours_per_day if mapping.clock == "hours" else 1.0)
    advice = pooled_advice(history.lives, groups, costs, ages, schedule, run, learn=not planning.alone)
    if planning.alone:
        alone = advice_alone(history.lives, groups, planning.steps, run)
        advice = pd.concat([advice, alone.drop(advice.index, errors="ignore")]) if len(advice) else alone
    groups = _with_advice(_with_counts(groups, history), advice)
    groups[_MONEY] = groups[_MONEY].mul(groups["time_a_year"], axis=0)
    groups = _graded(with_care(groups, schedule, history.plan_day))
    return groups.sort_values(["saving", "failures"], ascending=False, kind="stable")


def _with_counts(groups: pd.DataFrame, history: History) -> pd.DataFrame:
    parts, group, kind = history.parts, history.events["group"].to_numpy(), history.events["kind"].to_numpy()
    return groups.assign(
        name=history.groups,
        parts=np.bincount(parts["group"], minlength=len(groups)),
        time_a_year=DAYS_AHEAD * np.bincount(parts["group"], parts["pace"], len(groups)),
        logged_failures=np.bincount(group[kind == Kind.FAILURE], minlength=len(groups)),
        logged_services=np.bincount(group[kind == Kind.SERVICE], minlength=len(groups)),
    )


def _with_advice(groups: pd.DataFrame, advice: pd.DataFrame) -> pd.DataFrame:
    """Groups that can get no advice stay as they are today, and say why."""
    words = ["verdict", "reason", "action", "kept", "planned_interval", "rejected"]
    advice = advice.reindex(groups.index, columns=[*_ADVICE, *words, *_LAW])
    unadvised, unpriced = advice["action"].isna(), groups[["repair_cost", "service_cost"]].isna().any(axis=1)
    gaps = {
        "A question about its orders is still open, so there is no advice yet.": groups["held"],
        "It mixes several kinds of part, so there is no advice. Split it, or rename it.": groups["mixed"],
        "The log has no failure of known age.": (unadvised | unpriced) & (groups["failures"] == 0),
        "The cost of a repair or of a service is not known, so there is no advice.": unpriced,
        "There are too few different lives to fit a law.": unadvised,
    }
    reason = pd.Series(np.select(list(gaps.values()), list(gaps), ""))
    advised = reason == ""
    advice[_ADVICE] = advice[_ADVICE].astype(float).where(advised)
    blank: list[Any] = ["too_little_evidence", reason, "wait", "", groups["current"], False]
    for name, value in zip(words, blank, strict=True):
        advice[name] = np.where(advised, advice[name], value)
    advice = advice.astype({"rejected": bool, "planned_interval": float}).fillna({"saving": 0.0})
    retired = groups["parts"] == 0
    advice.loc[retired, ["action", "kept"]] = "retired", ""
    advice.loc[retired, ["planned_interval", "best_bet"]] = np.nan
    return groups.join(advice)


def _graded(groups: pd.DataFrame) -> pd.DataFrame:
    rows = groups[["failures", "sureness", "rejected"]].itertuples(index=False)
    grades = [
        grade_evidence(count, chance=None if np.isnan(sure) else sure, rejected=rejected)
        for count, sure, rejected in rows
    ]
    return groups.assign(evidence=np.array(grades, object))
