"""The plan for a whole plant: what to change in each group, and what is due."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import pandas as pd

from pmcore.arrays import positive
from pmcore.decisions.fleet.analysis import Batch
from pmcore.decisions.fleet.batches import analysed
from pmcore.decisions.fleet.costs import group_figures
from pmcore.decisions.fleet.decision import CHANGES
from pmcore.decisions.fleet.settings import Planning
from pmcore.laws import Weibull
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.lives import History

Progress: TypeAlias = Callable[[int, int], object]
"""Takes the number of groups done, and of all groups."""
RISK_DAYS = 30
_GROUPS_IN_A_BATCH = 50
_LATEST_DUE_DAYS = 36_500


@dataclass(frozen=True, eq=False)
class Plan:
    history: History
    groups: pd.DataFrame
    """The rows of `analyse` with each group's `name`, the largest saving first."""
    due: pd.DataFrame
    """The history's parts with their `interval`, `due` day and `risk`, the most urgent first."""

    @property
    def changes(self) -> pd.DataFrame:
        return self.groups[self.groups["action"].isin(CHANGES)]

    @property
    def unpriced(self) -> pd.DataFrame:
        """The groups in service that would get advice if their costs were known."""
        fitted = self.groups[self.groups["parts"] > 0].dropna(subset="shape")
        return fitted[fitted[["repair_cost", "service_cost"]].isna().any(axis=1)]


def make_plan(
    history: History,
    planning: Planning,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Plan:
    positive(planning.steps, "Each of the plant's intervals")
    results = []
    for result in analysed(_batches(history, planning), jobs, scheduler):
        results.append(result)
        if progress:
            progress(sum(map(len, results)), len(history.groups))
    groups = pd.concat(results).assign(name=history.groups)
    failures = history.events.loc[history.events["kind"] == Kind.FAILURE, "group"]
    groups["logged_failures"] = np.bincount(failures, minlength=len(groups))
    groups["next_cost"] = _cost(groups, "failure") + _cost(groups, "service")
    _leave_retired_groups_alone(groups)
    due = _due(history, groups)
    ranked = groups.sort_values(["saving", "failures"], ascending=False, kind="stable")
    return Plan(history, ranked, due)


def _cost(groups: pd.DataFrame, stop: str) -> pd.Series:
    """An unknown price does not matter for a stop that will not happen."""
    return (groups[f"next_{stop}s"] * groups[f"{stop}_cost"]).mask(groups[f"next_{stop}s"] < 1e-3, 0.0)


def _leave_retired_groups_alone(groups: pd.DataFrame) -> None:
    retired = groups["parts"] == 0
    groups.loc[retired, ["action", "kept"]] = "retired", ""
    groups.loc[retired, "planned_interval"] = np.nan


def _batches(history: History, planning: Planning) -> list[Batch]:
    figures = group_figures(history, planning)
    edges = [*range(0, len(figures), _GROUPS_IN_A_BATCH), len(figures)]

    def split(rows: pd.DataFrame) -> list[pd.DataFrame]:
        return [rows.iloc[low:high] for low, high in pairwise(np.searchsorted(rows["group"], edges))]

    shares = zip(pairwise(edges), split(history.lives), split(history.parts), strict=True)
    return [
        Batch(figures.iloc[low:high], lives, parts, planning.steps) for (low, high), lives, parts in shares
    ]


def _due(history: History, groups: pd.DataFrame) -> pd.DataFrame:
    """The risk is that of a part that is left alone, whether or not it is due."""
    parts = history.parts.join(groups[["forecast_shape", "forecast_scale", "planned_interval"]], on="group")
    days_left = np.floor((parts["planned_interval"] - parts["age"]) / parts["pace"] + 1e-9)
    known = parts.dropna(subset="forecast_shape")
    law = Weibull(known["forecast_shape"].to_numpy(), known["forecast_scale"].to_numpy())
    risk = 1 - law.survival(known["age"].to_numpy(), RISK_DAYS * known["pace"].to_numpy())
    due = history.parts.assign(
        interval=parts["planned_interval"],
        due=history.plan_day + days_left.where(days_left < _LATEST_DUE_DAYS),
        risk=pd.Series(risk, known.index),
    )
    return due.sort_values(["due", "risk"], ascending=[True, False], kind="stable")
