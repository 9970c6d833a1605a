"""One group of a plant: its answer and its history."""

import math

import numpy as np
import pandas as pd

from pmcore.charts.base import Figure
from pmcore.decisions.fleet import tables
from pmcore.decisions.fleet.answer import instruction
from pmcore.decisions.fleet.charts import timeline_chart
from pmcore.decisions.fleet.exports import ACTIONS, band
from pmcore.decisions.fleet.notes import KNOWN_AGE
from pmcore.decisions.fleet.plan import Plan
from pmcore.reading.orders.lives import History
from pmcore.study.answer import Fact
from pmcore.units import Units, number


def chosen(plan: Plan, name: str) -> pd.Series:
    """The group's row of the plan; the first if there is no such group."""
    return plan.groups.iloc[int(np.argmax(plan.groups["name"] == name))]


def sentence(group: pd.Series, units: Units) -> str:
    advice = instruction(group, units).capitalize() if group["saving"] > 0 else ACTIONS[group["action"]]
    trend = f" {tables.TRENDS[group['trend']]}, so the lives are not alike." if group["trend"] else ""
    return f"{advice}. {group['reason']}{trend}"


def facts(group: pd.Series, units: Units) -> list[Fact]:
    figures = [
        Fact("Failures of known age", f"{group['failures']:,} of {group['logged_failures']:,}", KNOWN_AGE),
        Fact("Suspensions", f"{group['suspensions']:,}", "Lives of parts that were removed or still run."),
    ]
    if not math.isnan(group["shape"]):
        figures.append(Fact("Shape", number(group["shape"]), "Above 1, the part wears with age."))
    if likely := band(group["interval_low"], group["interval_high"], units):
        figures.append(Fact("Best interval, 90% band", likely))
    if group["rounding_cost"] > 0:
        meaning = "What the planned interval costs against the exact optimum."
        figures.append(Fact("Rounding costs", f"{units.money(group['rounding_cost'], 2)} a year", meaning))
    return figures


def timeline(history: History, group: pd.Series) -> Figure:
    return timeline_chart(tables.timeline_table(history, rows_of(group, history.events)), group["name"])


def rows_of(group: pd.Series, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["group"] == group.name]
