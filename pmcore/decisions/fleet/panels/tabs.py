"""The Fleet page's results, one function a tab."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from pmcore.decisions.fleet import answer as answers
from pmcore.decisions.fleet import exports, group_answer
from pmcore.decisions.fleet.case import year_of
from pmcore.decisions.fleet.charts import backtest_chart, savings_chart
from pmcore.decisions.fleet.inputs import FleetInput, Study
from pmcore.decisions.fleet.panels import inputs, reading
from pmcore.decisions.fleet.part import part_study
from pmcore.errors import InputError
from pmcore.exports.calendar import CALENDAR_TYPE
from pmcore.exports.spreadsheet import XLSX_TYPE, to_csv, to_workbook
from pmcore.planning import notes, tables
from pmcore.planning.forecast import COVER, RISK_DAYS
from pmcore.planning.model import FleetPlan
from pmcore.planning.plan import Plan, units_of
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.notes import plan_day_note
from pmcore.ui import fields, long_work, navigation, show, visitor
from pmcore.units import Units, counted

_BARS_ON_THE_FIRST_SCREEN = 9
_PAGES_FOR_A_GROUP = {
    "data_and_fit": "Data and Weibull fit",
    "best_interval": "Best interval",
    "maintenance_effect": "Maintenance effect",
}


def draw(fleet: FleetInput, history: History | None, plan: FleetPlan | None, currency: str) -> None:
    """The tabs that there is something to show in. While the log cannot be read, that is its mapping."""
    tabs: dict[str, Callable[[], None]] = {}
    if history is not None:
        units = units_of(history, currency)
        if plan is not None:
            tabs["What to change"] = partial(_changes, fleet, plan, units)
            tabs["Due and forecast"] = partial(_ahead, fleet, plan, units)
        tabs["Costs"] = partial(_costs, fleet, plan, history, units)
    tabs["Your log"] = partial(_log, fleet, history)
    _keep_place(list(tabs))
    show.open_tab(tabs, key="fleet_tabs")


def _keep_place(names: list[str]) -> None:
    """Streamlit opens the first tab when the set of tabs changes, which would interrupt the mapping."""
    state = st.session_state
    before, state["fleet_tab_names"] = state.get("fleet_tab_names", names), names
    if before != names:
        state["fleet_tabs"] = state["fleet_tabs"] if state.get("fleet_tabs") in names else names[0]


def first_chart(plan: Plan, units: Units) -> None:
    """What explains the card: the savings or, without any, where the failures are."""
    if len(plan.proposed):
        show.chart(savings_chart(plan.proposed, units, _BARS_ON_THE_FIRST_SCREEN))
        return
    with suppress(InputError):
        show.chart(answers.pareto(plan.history, "failures", units))


def to_send(fleet: FleetInput, plan: FleetPlan, units: Units) -> None:
    def content() -> bytes:
        return to_workbook(answers.sheets(plan, fleet, units))

    with st.container(horizontal=True, gap="xsmall"):
        visitor.report_button()
        show.download("Excel workbook", content, "maintenance-plan.xlsx", XLSX_TYPE)


def _changes(fleet: FleetInput, plan: FleetPlan, units: Units) -> None:
    show.caption(answers.tally(plan))
    if len(plan.changes):
        show.table(exports.changes_table(plan.changes, units), "what to change")
    if len(plan.trials):
        show.caption(f"Try these on some assets first. {answers.trials_in_words(plan, units)}")
        show.table(exports.changes_table(plan.trials, units), "what to try")
    if len(plan.proposed) < len(plan.groups):
        show.table(exports.unchanged_table(plan, units), "what stays as it is")
    _one_group(fleet, plan, units)
    with st.expander("Every figure of every group"):
        show.table(exports.groups_table(plan, units).drop(columns="Why"), "all groups", digits=3)
        content = partial(to_csv, plan.table)
        show.download("Download the plan for scripts (CSV)", content, "plan.csv", "text/csv", type="tertiary")


def _one_group(fleet: FleetInput, plan: Plan, units: Units) -> None:
    group = group_answer.chosen(plan, fleet.group)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fields.select("fleet.group", "Look at one group", {name: name for name in plan.groups["name"]})
        inputs.wear(fleet.planning, group["key"])
        inputs.renewal(fleet.planning, group["key"])
    show.answer(group_answer.card(plan, group, units))
    if chart := group_answer.evidence(plan, group, units):
        show.chart(chart)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.caption("Open it as a part of its own in")
        for page, title in _PAGES_FOR_A_GROUP.items():
            if st.button(title, disabled=not group["failures"]):
                visitor.open_part(part_study(visitor.study(Study), group["name"]), group["name"])
                navigation.go(page)
    show.chart(group_answer.timeline(plan.history, group))


def _ahead(fleet: FleetInput, plan: FleetPlan, units: Units) -> None:
    st.subheader("What is due", anchor=False)
    show.caption(
        f"{plan_day_note(plan.history)} A longer interval is at its first step, a trial on its own assets. "
        f"The risk is the chance that a part fails within {RISK_DAYS} days if it is left alone."
    )
    show.table(exports.due_table(plan, units), "what is due")
    content = partial(exports.calendar, plan, units)
    show.download("Download the calendar (.ics)", content, "services-due.ics", CALENDAR_TYPE, type="tertiary")

    st.subheader("The next 12 months", anchor=False)
    long_work.result("Forecasting the next 12 months", year_of, fleet)
    spares = f"Each group's spares cover its failures and services in {COVER:.0%} of years."
    show.text(f"{answers.year_ahead(plan, units)} {spares}")
    show.table(exports.forecast_table(plan, units), "the next 12 months")
    check = st.expander("Check by simulation", key="fleet_check", on_change="rerun")
    if check.open:
        with check:
            show.caption(
                "The failures that the advice counts on in the long run, beside those of parts played out "
                "job by job. In a large plant, only the first groups are."
            )
            show.table(exports.simulation_table(plan), "the simulation check", digits=6)

    st.subheader("Would it have been right last year?", anchor=False)
    show.text(answers.looking_back(plan))
    if plan.backtest:
        show.chart(backtest_chart(plan.backtest.table))
        content = partial(to_csv, exports.backtest_table(plan.backtest))
        show.download(
            "Download the last 12 months (CSV)", content, "backtest.csv", "text/csv", type="tertiary"
        )


def _costs(fleet: FleetInput, plan: Plan | None, history: History, units: Units) -> None:
    if plan is not None:
        pooled = (
            "" if plan.planning.alone else " A mean of few orders is drawn towards the plant's usual costs."
        )
        show.caption(f"The costs in use are means, since a budget pays for the dear failures too.{pooled}")
        if repricing := notes.repricing(plan):
            show.caption(repricing)
        show.table(exports.costs_table(plan, units), "the costs", digits=6)
    inputs.own_figures(fleet, history, units)
    fields.radio("fleet.pareto_by", "Rank the groups by", answers.MEASURES)
    show.chart(answers.pareto(history, fleet.pareto_by, units))


def _log(fleet: FleetInput, history: History | None) -> None:
    reading.details()
    if history is None:
        return
    account = exports.account_table(history)
    rows = f"All {counted(account['Count'].sum(), 'row')} are accounted for."
    show.text(" ".join([rows, *history.notes, notes.KNOWN_AGE]))
    show.table(account, "the account of rows")

    def content() -> bytes:
        return to_csv(tables.rows_table(history))

    show.download("Download each row's reason (CSV)", content, "rows.csv", "text/csv", type="tertiary")
    with st.expander("When each asset's observation ends"):
        inputs.asset_ends(fleet, history)
