"""One group of a plant: its answer, its history, and its way to the pages for one part."""

import math

import numpy as np
import pandas as pd

from pmcore.charts.base import Figure
from pmcore.charts.fleet import timeline_chart
from pmcore.fleet import tables
from pmcore.fleet.lives import History
from pmcore.fleet.plan import Plan
from pmcore.life.events import EventLog
from pmcore.reading.options import ReadingOptions
from pmcore.study.answers.effect_case import with_log
from pmcore.study.answers.fleet import instruction, units_of
from pmcore.study.answers.fleet_log import plan_of
from pmcore.study.answers.fleet_notes import KNOWN_AGE
from pmcore.study.answers.fleet_tables import ACTIONS, band
from pmcore.study.answers.parts import Fact
from pmcore.study.edits import with_file
from pmcore.study.inputs.interval import CostsInput, IntervalInput
from pmcore.study.inputs.stored_file import StoredFile
from pmcore.study.model import Study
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
    return timeline_chart(tables.timeline_table(history, _of(group, history.events)), group["name"])


def _of(group: pd.Series, rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["group"] == group.name]


def with_group(study: Study, name: str) -> Study:
    """The study with this group as its one part: its lives, its costs, today's interval and its events."""
    history = (plan := plan_of(study.fleet)).history
    group = chosen(plan, name)
    lives, title = (
        _of(group, history.lives),
        group["name"][:100] + " (simulated)" * (study.fleet.file is None),
    )
    records = lives[["time", "entry"]].assign(status=np.where(lives["failed"], "failure", "suspension"))
    file = StoredFile(name=f"{title}, from the Fleet page", content=records.to_csv(index=False).encode())
    known = {
        field: group[column]
        for field, column in (("repair_cost", "failure_cost"), ("service_cost", "service_cost"))
        if not math.isnan(group[column])
    }
    interval = IntervalInput(
        costs=CostsInput(example=len(known) < 2, **known),
        current=None if math.isinf(group["current"]) else group["current"],
    )
    units = units_of(history, study.units.currency, _of(group, history.parts))
    opened = with_file(study, file).changed("life.reading", ReadingOptions(decimal="."))
    opened = opened.updated(name=title, units=units, interval=interval)
    return with_log(opened, _event_log(history, lives), file.name) if (lives["entry"] == 0).any() else opened


def _event_log(history: History, lives: pd.DataFrame) -> EventLog:
    """Each part's lives end to end. One that entered late is left out, since its failures may be missing."""
    whole = lives[lives["entry"] == 0]
    time, last = whole.groupby("part")["time"].cumsum(), ~whole["part"].duplicated(keep="last")
    ending = np.select([whole["failed"], whole["serviced"] | ~last], ["failure", "service"], "end")
    assets = [history.assets[asset] for asset in whole["asset"]]
    note = "Time counts from each asset's first record of this group, where the part is taken as new."
    return EventLog(assets, time, ending, notes=(note,), unit=history.unit)
