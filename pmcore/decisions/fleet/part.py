"""One group of a plant as a part of its own, for the pages that work on one part."""

import math

import numpy as np
import pandas as pd

from pmcore.decisions.fleet.case import plan_of
from pmcore.decisions.fleet.group_answer import chosen, rows_of
from pmcore.decisions.fleet.inputs import Study
from pmcore.life.repairable.events import EventLog
from pmcore.planning.plan import units_of
from pmcore.planning.wording import decision
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.lives import History
from pmcore.study.machine.edits import with_log
from pmcore.study.part.costs import CostsInput, IntervalInput
from pmcore.study.part.edits import with_file
from pmcore.study.stored_file import StoredFile
from pmcore.units import rounded

_DIFFERENCE = (
    "It learns what the jobs do, and allows for doubt about the costs. This page takes each job as a new "
    "part, and the costs as exact, so it may differ."
)


def part_study(study: Study, name: str) -> Study:
    """Its lives, its costs, today's interval and its events."""
    history = (plan := plan_of(study.fleet)).history
    group = chosen(plan, name)
    lives, parts = rows_of(group, history.lives), rows_of(group, history.parts)
    title = group["name"][:100] + " (simulated)" * (study.fleet.file is None)
    records = lives[["time", "entry"]].assign(status=np.where(lives["failed"], "failure", "suspension"))
    file = StoredFile(name=f"{title}, from the work-order log", content=records.to_csv(index=False).encode())
    known = {
        field: group[column] if group[f"{field}_from"] == "table" else rounded(group[column], 4)
        for field, column in (("repair_cost", "failure_cost"), ("service_cost", "service_cost"))
        if not math.isnan(group[column])
    }
    units = units_of(history, study.units.currency, parts)
    interval = IntervalInput(
        costs=CostsInput.model_validate(known),
        current=None if math.isinf(group["current"]) else group["current"],
        required=group["required"],
        shape_between=plan.planning.of_group(group["key"]).shape_between,
        installed=max(len(parts), 1),
        origin=f"The plant's plan said: {decision(dict(group), units)} {_DIFFERENCE}",
    )
    opened = with_file(type(study)(), file).changed("life.reading", ReadingOptions(decimal="."))
    entered = [f"interval.costs.{name}" for name in known]
    opened = opened.updated(name=title, units=units, interval=interval, entered=entered)
    return with_log(opened, _event_log(history, lives), file.name) if (lives["entry"] == 0).any() else opened


def _event_log(history: History, lives: pd.DataFrame) -> EventLog:
    """Each part's lives end to end. One that entered late is left out, since its failures may be missing."""
    whole = lives[lives["entry"] == 0]
    time, last = whole.groupby("part")["time"].cumsum(), ~whole["part"].duplicated(keep="last")
    ending = np.select([whole["failed"], whole["serviced"] | ~last], ["failure", "service"], "end")
    assets = [history.assets[asset] for asset in whole["asset"]]
    note = "Time counts from each asset's first record of this group, where the part is taken as new."
    return EventLog(assets, time, ending, notes=(note,), unit=history.unit)
