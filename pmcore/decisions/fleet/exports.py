"""A plant's plan as tables and files for people."""

import math

import pandas as pd

from pmcore.decisions.fleet import tables
from pmcore.decisions.fleet.forecast import COVER, DAYS_AHEAD
from pmcore.decisions.fleet.plan import RISK_DAYS, Plan
from pmcore.decisions.fleet.simulate import check_forecast
from pmcore.exports.calendar import Appointment, to_calendar
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.read import date_of
from pmcore.study.cache import cached
from pmcore.units import Units, chance, rounded

ACTIONS = {
    "start": "Start servicing",
    "shorten": "Service sooner",
    "lengthen": "Service later",
    "stop": "Stop servicing",
    "keep": "Keep as it is",
    "wait": "No change yet",
    "retired": "None in service",
}
VERDICTS = {
    "service": "Service",
    "run_to_failure": "Run to failure",
    "too_little_evidence": "Too little evidence",
}


def _intervals(times: pd.Series, units: Units) -> list[str]:
    return ["" if math.isnan(time) else units.interval(time, 4 if time.is_integer() else 3) for time in times]


def _money(amounts: pd.Series) -> pd.Series:
    return amounts.map(rounded)


def _price(amounts: pd.Series) -> pd.Series:
    return amounts.round(2).mask(amounts >= 100, amounts.round())


def band(low: float, high: float, units: Units) -> str:
    return units.between(low, high) if math.isfinite(low) else ""


def changes_table(plan: Plan, units: Units) -> pd.DataFrame:
    changes = plan.changes
    columns = {
        "Group": changes["name"],
        "Today": _intervals(changes["current"], units),
        "Change to": _intervals(changes["planned_interval"], units),
        f"Saves ({units.currency} a year)": _money(changes["saving"]),
        "Chance that it saves": changes["chance"].map(chance),
    }
    return pd.DataFrame(columns)


def groups_table(plan: Plan, units: Units) -> pd.DataFrame:
    groups, yearly = plan.groups, f"({units.currency} a year)"
    bands = zip(groups["interval_low"], groups["interval_high"], strict=True)
    columns = {
        "Group": groups["name"],
        "What to do": groups["action"].map(ACTIONS).mask(groups["kept"] != "", "Keep: " + groups["kept"]),
        "Verdict": groups["verdict"].map(VERDICTS),
        "Today": _intervals(groups["current"], units),
        "Planned": _intervals(groups["planned_interval"], units),
        "Best interval": _intervals(groups["interval"], units),
        "90% band": [band(low, high, units) for low, high in bands],
        f"Saves {yearly}": _money(groups["saving"]),
        f"Cost of rounding {yearly}": _money(groups["rounding_cost"]),
        "Failures": groups["logged_failures"],
        "Of known age": groups["failures"],
        "Suspensions": groups["suspensions"],
        "Shape": groups["shape"],
        f"Scale ({units.time})": groups["scale"],
        "Trend": groups["trend"].map(tables.TRENDS),
        "Why": groups["reason"],
    }
    return pd.DataFrame(columns)


def costs_table(plan: Plan, units: Units) -> pd.DataFrame:
    groups = plan.groups
    columns = {
        "Group": groups["name"],
        f"Repair ({units.currency})": _price(groups["repair_cost"]),
        "Repair cost from": groups["repair_cost_from"],
        f"Lost production ({units.currency})": groups["lost_production"],
        f"Service ({units.currency})": _price(groups["service_cost"]),
        "Service cost from": groups["service_cost_from"],
    }
    return pd.DataFrame(columns)


def due_table(plan: Plan, units: Units) -> pd.DataFrame:
    due = tables.due_table(plan)
    columns = {
        "Asset": due["asset"],
        "Group": due["group"],
        "Due": due["due_date"],
        "Days overdue": due["days_overdue"],
        f"Risk in {RISK_DAYS} days (%)": (100 * due["risk_30_days"]).round(1),
        f"Age ({units.time})": due["age"],
        "Interval": _intervals(due["planned_interval"], units),
        "Last renewed": due["last_renewed"],
    }
    return pd.DataFrame(columns)


def forecast_table(plan: Plan, units: Units) -> pd.DataFrame:
    year = tables.forecast_table(plan)
    columns = {
        "Group": year["group"],
        "In service": year["parts_in_service"],
        "Failures": year["expected_failures"].round(1),
        "Services": year["expected_services"].round(1),
        f"Cost ({units.currency})": _money(year["expected_cost"]),
        f"Spares ({COVER:.0%})": year["spares"],
        "Rests on": year["basis"],
    }
    return pd.DataFrame(columns)


@cached
def simulation_table(plan: Plan) -> pd.DataFrame:
    simulated = check_forecast(plan)
    groups = plan.groups.loc[simulated.index]
    columns = {
        "Group": groups["name"],
        "Failures": groups["next_failures"],
        "Simulated failures": simulated["failures"],
        "Services": groups["next_services"],
        "Simulated services": simulated["services"],
        "Years with enough spares (%)": 100 * simulated["covered"],
    }
    return pd.DataFrame(columns).round(1)


def account_table(history: History) -> pd.DataFrame:
    account = tables.account_table(history)
    shown = account[["outcome", "count", "reason", "rows", *["file"] * (len(history.files) > 1)]]
    return shown.rename(columns=str.capitalize)


def calendar(plan: Plan, units: Units) -> bytes:
    """Each part's next service in the coming year. What is overdue stands on the plan's first day."""
    first, last = date_of(plan.history.plan_day), date_of(plan.history.plan_day + DAYS_AHEAD)
    due = tables.due_table(plan).dropna(subset="due_date")
    rows = due[["asset", "group", "due_date", "planned_interval", "last_renewed"]].itertuples(index=False)
    return to_calendar(
        Appointment(
            max(day, first),
            f"Service {group} on {asset}" if group != asset else f"Service {asset}",
            f"Due on {day}. The interval is {units.span(interval, 4)}; last renewed on {renewed}.",
        )
        for asset, group, day, interval, renewed in rows
        if day < last
    )
