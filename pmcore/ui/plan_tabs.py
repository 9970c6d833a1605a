"""The tabs of the two planners for imperfect maintenance."""

from functools import partial

import streamlit as st

from pmcore.charts import plans as charts
from pmcore.exports.calendar import CALENDAR_TYPE
from pmcore.exports.spreadsheet import XLSX_TYPE
from pmcore.policies.reliability_plan import AgeAndWearModel
from pmcore.study.answers import (
    plan_case,
    plan_comparison,
    plan_schedule,
    plan_sensitivity,
    plans,
    subsystems,
)
from pmcore.study.answers.plan_comparison import comparison_of
from pmcore.study.inputs.plans import EARLIEST_START, LATEST_START, Planner
from pmcore.study.model import Study
from pmcore.ui import fields, show, subsystem_panel
from pmcore.units import percent


def draw(study: Study, planner: Planner) -> None:
    tabs = {
        "Cost": _cost,
        "Cycles": _cycles,
        "Compare": _compare,
        "Dates": _dates,
        "Sensitivity": _sensitivity,
    }
    contents = {name: partial(tab, study, planner) for name, tab in tabs.items()}
    if planner == "reliability":
        contents["Subsystems"] = partial(subsystem_panel.draw, study)
    show.open_tab(contents, key=f"{planner}_tabs")


def _cost(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    show.chart(plan_comparison.cost_chart(compared))
    if isinstance(model := compared.case.model(), AgeAndWearModel):
        show.chart(plan_comparison.cost_map(compared, model))


def _cycles(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    if isinstance(model := compared.case.model(), AgeAndWearModel):
        show.chart(charts.reliability_chart(model, compared.plan, compared.units))
    show.chart(charts.failure_rate_chart(model, compared.plan, compared.units))


def _compare(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    show.table(plan_comparison.comparison_table(compared), "the comparison")
    show.chart(plan_comparison.comparison_chart(compared))
    show.table(plan_comparison.spending_table(compared), "the costs by kind")


def _calendar(study: Study, planner: Planner) -> None:
    """What turns running time into dates."""
    label, times = plan_schedule.daily_use(plan_case.units_of(study, planner))
    start, use = st.columns(2)
    with start:
        fields.bound(
            st.date_input,
            "plans.start",
            "The machine is new on",
            shown=lambda _: plan_schedule.start_of(study),
            value=None,
            min_value=EARLIEST_START,
            max_value=LATEST_START,
            format="YYYY-MM-DD",
            help="For a machine that is already running, give the day on which it started.",
        )
    if (fitted := plan_case.fitted_law(study, planner)) and fitted.dated:
        return
    with use:
        fields.number(
            f"{plan_case.units_path(study, planner)}.per_year",
            label,
            times=times,
            format="%.4g",
            help="The average over all days of the year. Every figure “a year” follows it too.",
        )


def _dates(study: Study, planner: Planner) -> None:
    _calendar(study, planner)
    compared, answer = comparison_of(study, planner), plans.answer(study, planner)
    work = subsystems.work_at_stops(study, planner)
    schedule = plan_schedule.schedule_table(compared, plan_schedule.start_of(study), work)
    plan_schedule.require_dates(schedule)
    workbook = partial(plan_schedule.workbook, compared, schedule, answer, plans.basis(study, planner))
    calendar = partial(plan_schedule.calendar, schedule, answer, plans.machine_name(study, planner))
    with st.container(horizontal=True):
        show.download("Download for Excel", workbook, "maintenance-plan.xlsx", XLSX_TYPE)
        show.download("Download as a calendar (.ics)", calendar, "maintenance-plan.ics", CALENDAR_TYPE)
    show.table(schedule, "the schedule", digits=3)
    show.chart(charts.dates_chart(schedule["Date"].tolist(), plan_schedule.start_of(study)))


def _sensitivity(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    for chart in plan_sensitivity.sensitivity_charts(compared):
        show.chart(chart)
    show.caption(
        f"Each input is moved by {percent(plan_sensitivity.SWING)} in turn, and the best plan is found again."
    )
    show.table(plan_sensitivity.sensitivity_table(compared), "the sensitivity", digits=3)
