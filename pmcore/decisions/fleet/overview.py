"""A log's plan as the rest of the plant sees it: a row, a card and an `Equipment` a group, and its dates."""

import datetime
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.advice.evidence import EvidenceGrade, grade_evidence
from pmcore.decisions.fleet import notes, tables
from pmcore.decisions.fleet.answer import instruction, units_of
from pmcore.decisions.fleet.case import plan_of
from pmcore.decisions.fleet.decision import CHANGES
from pmcore.decisions.fleet.edits import with_group
from pmcore.decisions.fleet.exports import ACTIONS
from pmcore.decisions.fleet.forecast import DAYS_AHEAD
from pmcore.decisions.fleet.group_answer import chosen, facts
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.simulate import simulate_year
from pmcore.laws import Weibull
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.read import date_of, day_of
from pmcore.renewal.economics import Economics, Stop
from pmcore.study.answer import Answer, Saving
from pmcore.study.decision import Due
from pmcore.study.equipment import Equipment
from pmcore.units import counted


class Overview(NamedTuple):
    table: pd.DataFrame
    """A row a group, the largest saving first: name, decision, change, today, advised, unit, evidence (an
    `EvidenceGrade`), saving, saving_low, saving_high, due (a date or None) and asks (a sentence or "")."""
    saving: Saving | None


class Outcome(NamedTuple):
    """The failures since a day, beside a 90% range for those of the practice before it."""

    failures: int
    expected: float
    bounds: tuple[int, int]
    too_early: bool
    sentence: str


def _evidence(group: pd.Series) -> EvidenceGrade:
    return grade_evidence(group["failures"], chance=None if math.isnan(group["chance"]) else group["chance"])


def overview(study: Study) -> Overview:
    plan = plan_of(study.fleet)
    groups, units = plan.groups, units_of(plan.history, study.units.currency)
    rows = [group for _, group in groups.iterrows()]
    due = plan.due.dropna(subset="due").groupby("group")["due"].min()
    change = groups["action"].isin(CHANGES)
    columns = {
        "name": groups["name"],
        "decision": [
            f"{instruction(row, units).capitalize() if row['action'] in CHANGES else ACTIONS[row['action']]}."
            for row in rows
        ],
        "change": change,
        "today": groups["current"],
        "advised": groups["planned_interval"],
        "unit": plan.history.unit,
        "evidence": [_evidence(row) for row in rows],
        **{name: groups[name] for name in ("saving", "saving_low", "saving_high")},
        "due": [date_of(due[place]) if place in due.index else None for place in groups.index],
        "asks": np.where(groups.index.isin(plan.unpriced.index), "Enter its costs.", ""),
    }
    changes = plan.changes
    total = changes["saving"].sum()
    low = total - np.linalg.norm(changes["saving"] - changes["saving_low"])
    high = total + np.linalg.norm(changes["saving_high"] - changes["saving"])
    return Overview(
        pd.DataFrame(columns), Saving(total, (low, high), units.currency) if len(changes) else None
    )


def group_card(study: Study, name: str) -> Answer:
    plan = plan_of(study.fleet)
    group = chosen(plan, name)
    row, units = overview(study).table.loc[group.name], units_of(plan.history, study.units.currency)
    saving = Saving(row["saving"], (row["saving_low"], row["saving_high"]), units.currency)
    return Answer(
        row["asks"] or row["decision"],
        group["reason"],
        tuple(facts(group, units)),
        name=group["name"],
        evidence=row["evidence"],
        saving=saving if row["change"] else None,
        due=row["due"],
        asks=bool(row["asks"]),
    )


def missing(study: Study) -> str:
    """What the user has yet to give before there is a plan, or nothing."""
    return (notes.missing_input(plan_of(study.fleet)) or ("",))[0]


def equipment(study: Study) -> Iterator[Equipment]:
    """The groups in service that have a life law."""
    plan = plan_of(study.fleet)
    history, parts = plan.history, plan.history.parts.groupby("group")
    for place, group in plan.groups[plan.groups["parts"] > 0].dropna(subset="forecast_shape").iterrows():
        own, costs = parts.get_group(place), group[["failure_cost", "service_cost"]]
        yield Equipment(
            name=group["name"],
            units=units_of(history, study.units.currency, own),
            law=Weibull(group["forecast_shape"], group["forecast_scale"]),
            economics=None if costs.isna().any() else Economics(0.0, *map(Stop, costs)),
            interval=group["planned_interval"],
            ages=own["age"].to_numpy(),
            day=date_of(history.plan_day),
            assets=tuple(history.assets[asset] for asset in own["asset"]),
        )


def dates(study: Study) -> Iterator[Due]:
    """Each part's next service."""
    due = tables.due_table(plan_of(study.fleet)).dropna(subset="due_date")
    for asset, group, day in due[["asset", "group", "due_date"]].itertuples(index=False):
        what = f"Service {group} on {asset}" if group != asset else f"Service {asset}"
        yield Due(day, what, f"service/{group}/{asset}")


def outcome_since(study: Study, name: str, day: datetime.date) -> Outcome:
    """Whether a change that was made on `day` has changed the failures."""
    then = plan_of(study.fleet.changed("observation.end", day).changed("observation.today", day))
    history, group = plan_of(study.fleet).history, chosen(then, name)
    events = history.events[history.events["group"] == history.groups.index(name)]
    failures = int(((events["kind"] == Kind.FAILURE) & (events["day"] > day_of(day))).sum())
    days, parts = history.end - day_of(day), then.history.parts.query("group == @group.name")
    if days <= 0 or math.isnan(group["forecast_shape"]):
        return Outcome(failures, 0.0, (0, 0), True, "It is too early to tell.")
    law = Weibull(group["forecast_shape"], group["forecast_scale"])
    ages, horizons = parts["age"].to_numpy(), days * parts["pace"].to_numpy()
    drawn, _ = simulate_year(law, group["current"], ages, horizons, 400, np.random.default_rng(1))
    low, high = map(int, np.quantile(drawn, [0.05, 0.95], method="inverted_cdf"))
    words = f"{counted(failures, 'failure')} since then. The old practice would have given {low} to {high}."
    return Outcome(failures, drawn.mean(), (low, high), low <= failures <= high and days < DAYS_AHEAD, words)


def part_study(study: Study, name: str) -> Study:
    """The group as a part of its own, for the other pages."""
    return with_group(study, name)
