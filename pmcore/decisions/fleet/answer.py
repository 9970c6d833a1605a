"""What to change first in a plant, what that saves, and what is due."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from pmcore.charts.base import Figure
from pmcore.charts.pareto import pareto_chart
from pmcore.decisions.fleet import exports, notes, tables
from pmcore.decisions.fleet.case import plan_of
from pmcore.decisions.fleet.charts import savings_chart
from pmcore.decisions.fleet.forecast import COVER, DAYS_AHEAD
from pmcore.decisions.fleet.inputs import FleetInput, Measure, Study
from pmcore.decisions.fleet.plan import RISK_DAYS, Plan
from pmcore.errors import InputError
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.read import date_of
from pmcore.study.answer import Answer, Chapter, Fact
from pmcore.units import Units, counted, number

MEASURES: dict[Measure, str] = {"failures": "Failures", "cost": "Cost", "downtime": "Downtime"}
_MOST_DUE_REPORTED = 25
_FEW_FAILURES = 5
_BROADER_GROUPS = (
    "Most groups have only a few failures. A component column that puts more parts of one kind together "
    "would show more."
)
_ASSUMPTIONS = (
    "A repair or a service makes a part as good as new, and the parts of a group are alike.",
    notes.KNOWN_AGE,
    f"{notes.SURE_CHANGES} Costs are taken as exact.",
    "The plan weighs money alone. Keep any service that safety, the law or a warranty demands.",
    f"The spares are enough in {COVER:.0%} of years. They do not cover an error in the fitted laws.",
)


def about(fleet: FleetInput) -> str:
    if fleet.file is None:
        return "Worked example: six years of simulated work orders from a made-up plant."
    return "Your data: " + " and ".join(file.name for file in (fleet.file, fleet.failure_file) if file)


def units_of(history: History, currency: str, parts: pd.DataFrame | None = None) -> Units:
    """The plant's own time unit, with the year of its average part, or of these `parts`."""
    paces = (history.parts if parts is None or parts.empty else parts)["pace"]
    pace = paces.mean() if len(paces) else 1.0
    return Units(time=history.unit, currency=currency, per_year=DAYS_AHEAD * pace)


def instruction(group: pd.Series, units: Units) -> str:
    """A group's change, to follow its name."""
    if group["action"] == "stop":
        return f"stop servicing it every {units.span(group['current'], 4)}, and run it to failure"
    today = (
        "running it to failure" if group["action"] == "start" else f"every {units.span(group['current'], 4)}"
    )
    return f"service it every {units.span(group['planned_interval'], 4)} instead of {today}"


def answer(plan: Plan, units: Units) -> Answer:
    changes, actions = plan.changes, plan.groups["action"]
    counts = {
        "to change": len(changes),
        "to keep as today": (actions == "keep").sum(),
        "with a cost missing": len(plan.unpriced),
        "with too little evidence": (actions == "wait").sum() - len(plan.unpriced),
        "with no part in service": (actions == "retired").sum(),
    }
    tally = f"{counted(len(actions), 'component group')}: " + ", ".join(
        f"{n:,} {words}" for words, n in counts.items() if n
    )
    if missing := notes.missing_input(plan):
        return Answer(missing[0], f"{missing[1]} {tally}.", (), notes.cautions(plan, units))
    if changes.empty:
        scattered = len(actions) > 1 and plan.groups["failures"].median() < _FEW_FAILURES
        headline = "The log supports no change of interval."
        detail = f"{tally}. {_BROADER_GROUPS}" if scattered else f"{tally}."
    else:
        first = changes.iloc[0]
        headline = f"Start with {first['name']}: {instruction(first, units)}."
        saving, assets = units.money(first["saving"]), counted(first["parts"], "asset")
        detail = f"That saves {saving} a year on {assets}. {tally}."
    return Answer(headline, detail, _facts(plan, units), notes.cautions(plan, units))


def _facts(plan: Plan, units: Units) -> tuple[Fact, ...]:
    changes, days_left = plan.changes, plan.due["due"] - plan.history.plan_day
    total, day = changes["saving"].sum(), date_of(plan.history.plan_day)
    low = total - np.linalg.norm(changes["saving"] - changes["saving_low"])
    high = total + np.linalg.norm(changes["saving_high"] - changes["saving"])
    facts = (
        Fact("Total saving a year", units.money(total), "Only the changes that the evidence supports."),
        Fact("Likely range", f"{number(low, 2)} to {units.money(high, 2)}", "About a 90% band on the total."),
        Fact(f"Overdue on {day}", f"{(days_left < 0).sum():,}", "Parts older than their planned interval."),
        Fact(
            f"Due in {RISK_DAYS} days", f"{days_left.between(0, RISK_DAYS).sum():,}", f"Counted from {day}."
        ),
    )
    return facts if len(changes) else facts[2:]


def cost_of_rounding(plan: Plan, units: Units) -> str:
    return f"Rounding the intervals costs {units.money(plan.changes['rounding_cost'].sum(), 2)} a year."


def year_ahead(plan: Plan, units: Units) -> str:
    groups = plan.groups.dropna(subset="spares")
    if groups.empty:
        return "No part in service has a failure of known age, so there is nothing to forecast from."
    unpriced = groups["next_cost"].isna()
    cost = "" if unpriced.all() else f", costing {units.money(groups['next_cost'].sum())}"
    cost += " with lost production" if cost and groups["lost_production"].any() else ""
    cost += (
        f", not counting {counted(unpriced.sum(), 'group')} of unknown cost"
        if cost and unpriced.any()
        else ""
    )
    failures, services = (round(groups[name].sum()) for name in ("next_failures", "next_services"))
    return (
        f"Under this plan, expect {counted(failures, 'failure')} and {counted(services, 'service')} "
        f"in the 12 months from {date_of(plan.history.plan_day)}{cost}."
    )


def pareto(history: History, measure: Measure, units: Units) -> Figure:
    amounts = tables.failure_totals(history)[measure]
    if not (amounts > 0).any():
        raise InputError(f"The log shows no {measure} to rank. Check its columns and codes.")
    axis = {
        "failures": "Failures",
        "cost": f"Repair cost ({units.currency})",
        "downtime": "Downtime (as logged)",
    }
    amounts = amounts[amounts > 0]
    return pareto_chart(
        list(amounts.index), amounts, f"Groups by {measure} in the log", "Group", axis[measure]
    )


def assumptions(plan: Plan, fleet: FleetInput) -> tuple[str, ...]:
    return (about(fleet), *notes.reading_notes(plan.history, fleet), *_ASSUMPTIONS)


def sheets(plan: Plan, fleet: FleetInput, units: Units) -> dict[str, pd.DataFrame]:
    """The workbook. Its sheet "Plan" is for scripts."""
    given = answer(plan, units)
    summary = [
        ("First", given.headline),
        ("In all", given.detail),
        *((fact.label, fact.value) for fact in given.facts),
        ("Next 12 months", year_ahead(plan, units)),
        *(("Caution", sentence) for sentence in given.cautions),
        *(("Basis", sentence) for sentence in assumptions(plan, fleet)),
    ]
    return {
        "Summary": pd.DataFrame(summary, columns=["Maintenance plan", "In short"]),
        "What to change": exports.changes_table(plan, units),
        "All groups": exports.groups_table(plan, units),
        "Due": exports.due_table(plan, units),
        "Next 12 months": exports.forecast_table(plan, units),
        "Costs": exports.costs_table(plan, units),
        "Rows": exports.account_table(plan.history),
        "Plan": tables.plan_table(plan).replace(math.inf, "inf"),
    }


def chapter(study: Study) -> Chapter:
    plan = plan_of(study.fleet)
    units = units_of(plan.history, study.units.currency)
    charts = [savings_chart(plan.changes, units)] if len(plan.changes) else []
    if tables.failure_totals(plan.history)[study.fleet.pareto_by].any():
        charts.append(pareto(plan.history, study.fleet.pareto_by, units))
    shown = [
        "Group",
        "What to do",
        "Today",
        "Planned",
        "Best interval",
        "90% band",
        "Failures",
        "Of known age",
    ]
    listed = {
        "What to change": exports.changes_table(plan, units),
        "All groups (only failures of known age are fitted)": exports.groups_table(plan, units)[shown],
        "Costs": exports.costs_table(plan, units),
        "The most urgent parts": exports.due_table(plan, units).head(_MOST_DUE_REPORTED),
        "The next 12 months": exports.forecast_table(plan, units),
        "The rows of the log": exports.account_table(plan.history).drop(columns="Rows"),
    }
    filled = {title: table for title, table in listed.items() if len(table)}
    given = answer(plan, units)
    in_full = replace(given, detail=f"{given.detail} {year_ahead(plan, units)}")
    return Chapter("The plant", in_full, tuple(charts), filled, assumptions(plan, study.fleet))
