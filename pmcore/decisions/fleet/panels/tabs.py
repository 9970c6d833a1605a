"""The Fleet page's results, one function a tab."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pmcore.decisions.fleet import answer as answers
from pmcore.decisions.fleet import exports, group_answer, tables
from pmcore.decisions.fleet import notes as fleet_notes
from pmcore.decisions.fleet.charts import savings_chart
from pmcore.decisions.fleet.edits import with_group
from pmcore.decisions.fleet.forecast import COVER
from pmcore.decisions.fleet.inputs import FleetInput, Study
from pmcore.decisions.fleet.panels import inputs, mapping
from pmcore.decisions.fleet.plan import RISK_DAYS, Plan
from pmcore.decisions.fleet.simulate import RUNS
from pmcore.exports.calendar import CALENDAR_TYPE
from pmcore.exports.spreadsheet import XLSX_TYPE, to_csv, to_workbook
from pmcore.reading.orders.lives import History
from pmcore.ui import fields, navigation, show, visitor
from pmcore.units import Units, counted

_FIRST_TAB = "What to change"
_PAGES_FOR_A_GROUP = {
    "data_and_fit": "Data and Weibull fit",
    "best_interval": "Best interval",
    "maintenance_effect": "Maintenance effect",
}


def draw(fleet: FleetInput, history: History | None, plan: Plan | None, currency: str) -> None:
    """The tabs that there is something to show in. While the log cannot be read, that is its mapping."""
    tabs: dict[str, Callable[[], None]] = {}
    if history is not None:
        units = answers.units_of(history, currency)
        if plan is not None:
            tabs[_FIRST_TAB] = partial(_changes, plan, units)
            tabs["All groups"] = partial(_groups, plan, units)
            tabs["One group"] = partial(_one_group, fleet, plan, units)
            tabs["Due"] = partial(_due, fleet, plan, units)
            tabs["Next year"] = partial(_forecast, plan, units)
        tabs["Pareto"] = partial(_pareto, fleet, history, units)
        tabs["Costs"] = partial(_costs, fleet, plan, history, units)
        tabs["Rows"] = partial(_rows, fleet, history)
    tabs["Mapping"] = partial(_mapping, fleet, plan)
    _keep_place(list(tabs))
    show.open_tab(tabs, key="fleet_tabs")


def _keep_place(names: list[str]) -> None:
    """Streamlit opens the first tab when the set of tabs changes, which would interrupt the mapping."""
    state = st.session_state
    before, state["fleet_tab_names"] = state.get("fleet_tab_names", names), names
    if before != names:
        _open(state["fleet_tabs"] if state.get("fleet_tabs") in names else names[0])


def _open(tab: str) -> None:
    st.session_state["fleet_tabs"] = tab


def _mapping(fleet: FleetInput, plan: Plan | None) -> None:
    """The way out is always drawn, so that no control moves under the user's hand when the plan comes."""
    ready = plan is not None and not fleet_notes.unmapped(plan.history)
    st.button(
        "Done: show what to change",
        on_click=partial(_open, _FIRST_TAB),
        type="primary" if ready else "secondary",
        disabled=plan is None,
    )
    mapping.draw(fleet)


def to_send(fleet: FleetInput, plan: Plan, units: Units) -> None:
    def content() -> bytes:
        return to_workbook(answers.sheets(plan, fleet, units))

    with st.container(gap="xsmall"):
        show.caption("The report is for your boss, the workbook for your planner.")
        with st.container(horizontal=True, gap="xsmall"):
            visitor.desk().report_button("fleet")
            show.download("Excel workbook", content, "maintenance-plan.xlsx", XLSX_TYPE)


def _changes(plan: Plan, units: Units) -> None:
    if plan.changes.empty:
        show.table(
            exports.groups_table(plan, units)[["Group", "What to do", "Failures", "Of known age", "Why"]],
            "the verdicts",
        )
        return
    show.table(exports.changes_table(plan, units), "what to change")
    show.chart(savings_chart(plan.changes, units))
    show.caption(answers.cost_of_rounding(plan, units))


def _groups(plan: Plan, units: Units) -> None:
    show.table(exports.groups_table(plan, units), "all groups", digits=3)
    show.caption(f"{fleet_notes.SURE_CHANGES} {fleet_notes.KNOWN_AGE}")
    content = partial(to_csv, tables.plan_table(plan))
    show.download("Download the plan for scripts (CSV)", content, "plan.csv", "text/csv", type="tertiary")


def _pareto(fleet: FleetInput, history: History, units: Units) -> None:
    fields.radio("fleet.pareto_by", "Rank the groups by", answers.MEASURES, label_visibility="collapsed")
    show.chart(answers.pareto(history, fleet.pareto_by, units))
    show.caption(f"This counts every failure in the log. {fleet_notes.KNOWN_AGE}")


def _one_group(fleet: FleetInput, plan: Plan, units: Units) -> None:
    group = group_answer.chosen(plan, fleet.group)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fields.select("fleet.group", "Group", {name: name for name in plan.groups["name"]})
        for page, title in _PAGES_FOR_A_GROUP.items():
            meaning = "Opens this group there, as a part of its own."
            if st.button(title, help=meaning, disabled=not group["failures"]):
                visitor.open_part(with_group(visitor.study(Study), group["name"]))
                navigation.go(page)
    show.text(group_answer.sentence(group, units))
    show.facts(group_answer.facts(group, units))
    show.chart(group_answer.timeline(plan.history, group))


def _due(fleet: FleetInput, plan: Plan, units: Units) -> None:
    show.caption(
        f"{fleet_notes.plan_day_note(plan.history, fleet)} The risk is the chance that a part fails within "
        f"{RISK_DAYS} days if it is left alone."
    )
    show.table(exports.due_table(plan, units), "what is due")
    content = partial(exports.calendar, plan, units)
    show.download("Download the calendar (.ics)", content, "services-due.ics", CALENDAR_TYPE, type="tertiary")


def _forecast(plan: Plan, units: Units) -> None:
    show.text(answers.year_ahead(plan, units))
    show.caption(f"Each group's spares cover its failures and services in {COVER:.0%} of years.")
    show.table(exports.forecast_table(plan, units), "the next 12 months")
    check = st.expander("Check by simulation", key="fleet_check", on_change="rerun")
    if check.open:
        with check:
            show.caption(
                f"{RUNS:,} random years a group. In a large plant, only the first groups are played out."
            )
            show.table(exports.simulation_table(plan), "the simulation check", digits=6)


def _costs(fleet: FleetInput, plan: Plan | None, history: History, units: Units) -> None:
    inputs.own_figures(fleet, history, units)
    if plan is not None:
        show.caption("The costs in use. Those from the log are medians of the events with a cost above zero.")
        show.table(exports.costs_table(plan, units), "the costs", digits=6)


def _rows(fleet: FleetInput, history: History) -> None:
    account = exports.account_table(history)
    notes = fleet_notes.reading_notes(history, fleet)
    show.text(" ".join([f"All {counted(account['Count'].sum(), 'row')} are accounted for.", *notes]))
    show.table(account, "the account of rows")

    def content() -> bytes:
        return to_csv(tables.rows_table(history))

    show.download("Download each row's reason (CSV)", content, "rows.csv", "text/csv", type="tertiary")
    with st.expander("When each asset's observation ends"):
        inputs.asset_ends(fleet, history)
