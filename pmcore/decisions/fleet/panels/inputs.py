"""The Fleet page's inputs: the log, the costs, the plant's intervals and the dates."""

import datetime
import re
from functools import partial
from typing import Any, get_args

import pandas as pd
import streamlit as st

from pmcore.decisions.fleet.case import plan_of
from pmcore.decisions.fleet.edits import with_new_log, without_typed_intervals
from pmcore.decisions.fleet.inputs import FleetInput, Study
from pmcore.decisions.fleet.settings import GroupFigures
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.names import name_key
from pmcore.reading.orders.observation import AssetEnd
from pmcore.reading.orders.read import date_of
from pmcore.ui import fields, show
from pmcore.units import TimeUnit, Units

_CLOCKS = {"days": "Calendar days", "hours": "Running hours", "meter": "A meter column"}
# As in 100,000, 1,250 and 12,500.
_THOUSANDS_MARK = re.compile(
    r"(?<=\d),(?=0\d\d\b)|(?<=(?<![\d.])\d),(?=\d{3}\b)|(?<=(?<![\d.,])\d\d),(?=500\b)"
)
_DATE_RANGE = {"min_value": datetime.date(1900, 1, 1), "max_value": datetime.date(2199, 12, 31)}


def log(fleet: FleetInput) -> None:
    fresh = partial(with_new_log, before=fleet, today=datetime.date.today())
    meaning = "An export from SAP PM, Maximo or a spreadsheet, with a row for each work order."
    fields.upload("fleet.file", "Work orders", then=fresh, help=meaning)


def costs(currency: str, *, wanted: bool) -> None:
    meaning = "What a failure costs beyond its repair. The Costs tab takes a figure for each group."
    fields.number("fleet.planning.lost_production", f"Lost production per failure ({currency})", help=meaning)
    with st.expander("Default costs", expanded=wanted):
        fields.number("fleet.planning.repair_cost", f"Cost of a repair ({currency})")
        fields.number("fleet.planning.service_cost", f"Cost of a service ({currency})")
        choices = {True: "Where the log has no costs", False: "For every group"}
        fields.radio("fleet.planning.log_costs_first", "Use them", choices, horizontal=False)


def ask_costs(study: Study) -> None:
    """Only what a plan needs and the log does not hold."""
    currency, unpriced = study.units.currency, plan_of(study.fleet).unpriced
    for stop in ("repair", "service"):
        path = f"fleet.planning.{stop}_cost"
        if unpriced[f"{stop}_cost"].isna().any() or study.at(path) is not None:
            fields.number(path, f"Usual cost of a {stop} ({currency})")
    meaning = "What a failure costs beyond its repair."
    fields.number("fleet.planning.lost_production", f"Lost production per failure ({currency})", help=meaning)
    if study.fleet.mapping.clock == "hours":
        fields.number("fleet.mapping.hours_per_day", "Running hours a day")


def timing(fleet: FleetInput) -> None:
    mapping = fleet.mapping
    with st.expander("Intervals, time and dates"):
        fields.text(
            "fleet.planning.steps",
            f"The plant's own intervals ({mapping.unit})",
            shown=lambda steps: ", ".join(f"{step:.10g}" for step in steps),
            stored=_steps,
            placeholder="Such as 30, 90, 180, 365",
            help="Each change is rounded to one of these, or to a multiple of the longest.",
        )
        meaning = "Changing this clears the intervals that you typed, here and in the Costs tab."
        fields.select(
            "fleet.mapping.clock", "Count time in", _CLOCKS, then=without_typed_intervals, help=meaning
        )
        if mapping.clock == "hours":
            fields.number("fleet.mapping.hours_per_day", "Running hours a day")
        if mapping.clock == "meter":
            fields.select("fleet.mapping.meter_unit", "The meter counts", {u: u for u in get_args(TimeUnit)})
        _date("today", "Today", "Later dates are left out. A saved study keeps this day, and so its numbers.")
        _date("end", "The log is complete until", "If empty, until its last date.")
        _date("failures_from", "Failures were recorded from", "If empty, this is taken from the log.")
        fields.toggle("fleet.observation.keep_silent", "Assets that fell silent are still running")


def _steps(text: str) -> tuple[str, ...]:
    """Commas part the intervals, as in 250,500, except those that mark thousands."""
    return tuple(filter(None, re.split(r"[\s,;]+", _THOUSANDS_MARK.sub("", text))))


def _date(field: str, label: str, meaning: str) -> None:
    options: dict[str, Any] = {"value": None, "format": "YYYY-MM-DD", **_DATE_RANGE}
    fields.bound(st.date_input, f"fleet.observation.{field}", label, help=meaning, **options)


def _given(value: Any) -> Any:
    return None if pd.isna(value) else value


def own_figures(fleet: FleetInput, history: History, units: Units) -> None:
    """An editable table. It is drawn without a plan too, since a figure in it may be what is wrong."""
    headings = {
        "repair_cost": f"Repair ({units.currency})",
        "lost_production": f"Lost production ({units.currency})",
        "service_cost": f"Service ({units.currency})",
        "current": f"Today's interval ({units.time})",
    }
    own = {name_key(given.group): given for given in fleet.planning.groups}
    rows = [dict(own.get(name_key(name), GroupFigures(group=name))) for name in history.groups]

    def stored(edited: pd.DataFrame) -> tuple[GroupFigures, ...]:
        filled = edited.dropna(subset=list(headings), how="all").to_dict("records")
        return tuple(GroupFigures.model_validate({k: _given(v) for k, v in row.items()}) for row in filled)

    show.caption("Your own figures win over all others. For run to failure, give today's interval as 0.")
    table = pd.DataFrame(rows)[["group", *headings]].astype(dict.fromkeys(headings, float))
    config = {"group": "Group", **headings}
    fields.table(
        "fleet.planning.groups", table, stored, disabled=["group"], column_config=config, placeholder=""
    )


def asset_ends(fleet: FleetInput, history: History) -> None:
    own = {name_key(given.asset): given.day for given in fleet.observation.asset_ends}
    silent = set(history.silent)
    rows = pd.DataFrame(
        {
            "asset": history.assets,
            "found": [
                f"Silent since {date_of(day)}" if place in silent else ""
                for place, day in enumerate(history.asset_ends)
            ],
            "day": pd.to_datetime(pd.Series([own.get(name_key(name)) for name in history.assets])),
        }
    ).sort_values("found", key=lambda found: found == "", kind="stable", ignore_index=True)

    def stored(edited: pd.DataFrame) -> tuple[AssetEnd, ...]:
        days = edited.dropna(subset="day")[["asset", "day"]].itertuples(index=False)
        return tuple(AssetEnd(asset=asset, day=pd.Timestamp(day).date()) for asset, day in days)

    show.caption(
        f"Assets are observed until {date_of(history.end)}. Give an earlier day for one that was sold or "
        "scrapped, or this day for a silent one that is still running."
    )
    config = {"asset": "Asset", "found": "In the log", "day": st.column_config.DateColumn("Its own end")}
    fields.table(
        "fleet.observation.asset_ends",
        rows,
        stored,
        disabled=["asset", "found"],
        column_config=config,
        placeholder="",
    )
