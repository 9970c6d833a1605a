"""The tabs of the two planners for imperfect maintenance."""

from functools import partial

import streamlit as st

from pmcore.decisions.overhauls import answer as plans
from pmcore.decisions.overhauls import (
    case,
    charts,
    comparison,
    sensitivity,
    subsystems_answer,
)
from pmcore.decisions.overhauls import schedule as plan_schedule
from pmcore.decisions.overhauls.comparison import comparison_of
from pmcore.decisions.overhauls.inputs import EARLIEST_START, LATEST_START, Planner, Study
from pmcore.decisions.overhauls.panels import subsystems
from pmcore.decisions.overhauls.reliability_plan import AgeAndWearModel
from pmcore.exports.calendar import CALENDAR_TYPE
from pmcore.exports.spreadsheet import XLSX_TYPE
from pmcore.ui import fields, show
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
        contents["Subsystems"] = partial(subsystems.draw, study)
    show.open_tab(contents, key=f"{planner}_tabs")


def _cost(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    show.chart(comparison.cost_chart(compared))
    if isinstance(model := compared.case.model(), AgeAndWearModel):
        show.chart(comparison.cost_map(compared, model))


def _cycles(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    if isinstance(model := compared.case.model(), AgeAndWearModel):
        show.chart(charts.reliability_chart(model, compared.plan, compared.units))
    show.chart(charts.failure_rate_chart(model, compared.plan, compared.units))


def _compare(study: Study, planner: Planner) -> None:
    compared = comparison_of(study, planner)
    show.table(comparison.comparison_table(compared), "the comparison")
    show.chart(comparison.comparison_chart(compared))
    show.table(comparison.spending_table(compared), "the costs by kind")


def _calendar(study: Study, planner: Planner) -> None:
    """What turns running time into dates."""
    label, times = plan_schedule.daily_use(case.units_of(study, planner))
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
    if (fitted := case.fitted_law(study, planner)) and fitted.dated:
        return
    with use:
        fields.number(
            f"{case.units_path(study, planner)}.per_year",
            label,
            times=times,
            format="%.4g",
            help="The average over all days of the year. Every figure “a year” follows it too.",
        )


def _dates(study: Study, planner: Planner) -> None:
    _calendar(study, planner)
    compared, answer = comparison_of(study, planner), plans.answer(study, planner)
    work = subsystems_answer.work_at_stops(study, planner)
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
    for chart in sensitivity.sensitivity_charts(compared):
        show.chart(chart)
    show.caption(
        f"Each input is moved by {percent(sensitivity.SWING)} in turn, and the best plan is found again."
    )
    show.table(sensitivity.sensitivity_table(compared), "the sensitivity", digits=3)
