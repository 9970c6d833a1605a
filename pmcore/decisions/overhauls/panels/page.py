"""The screen that the two overhaul planners share."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pmcore.decisions.overhauls import answer as plans
from pmcore.decisions.overhauls import (
    case,
    charts,
    comparison,
    edits,
    sensitivity,
    subsystems_answer,
)
from pmcore.decisions.overhauls import schedule as plan_schedule
from pmcore.decisions.overhauls.comparison import Comparison, comparison_of
from pmcore.decisions.overhauls.inputs import Planner, Study
from pmcore.decisions.overhauls.panels import inputs, subsystems
from pmcore.decisions.overhauls.reliability_plan import AgeAndWearModel
from pmcore.exports.calendar import CALENDAR_TYPE
from pmcore.exports.spreadsheet import XLSX_TYPE
from pmcore.study.answer import Answer
from pmcore.study.machine.effect import fit_all
from pmcore.ui import fields, long_work, show, simulation_link, visitor
from pmcore.units import day_in_words, percent


def draw(planner: Planner) -> None:
    study, heading, tabs = visitor.study(Study), st.container(), {}
    with st.container(), show.problems():
        if case.waits_for_log(study, planner):
            long_work.result("Fitting the log", fit_all, study.effect)
            edits.planner_fit(study.effect, planner)
            visitor.keep(edits.with_fitted_effect(study, planner, looking=not study.plans.law_source))
            study = visitor.study(Study)
        card = plans.answer(study, planner)
        show.answer(replace(card, facts=()))
        if card.facts:
            compared = comparison_of(study, planner)
            tabs = {
                "Cost": partial(_cost, compared, card),
                "Schedule": partial(_schedule, study, compared, card),
                "Sensitivity": partial(_sensitivity, compared),
            }
            if planner == "reliability":
                tabs["Subsystems"] = partial(subsystems.draw, study)
    with heading:
        show.title(case.TITLES[planner], plans.about(study, planner))

    left, right = st.columns([2, 1], gap="medium")
    if tabs:
        with left:
            show.open_tab(tabs, key=f"{planner}_tabs")
    with right:
        inputs.draw(study, planner)
        if tabs:
            simulation_link.draw(planner)


def _cost(compared: Comparison, card: Answer) -> None:
    show.chart(comparison.cost_chart(compared))
    show.facts(card.facts)
    show.table(comparison.comparison_table(compared), "the comparison")
    show.chart(comparison.comparison_chart(compared))
    show.table(comparison.spending_table(compared), "the costs by kind")


def _schedule(study: Study, compared: Comparison, card: Answer) -> None:
    planner, units, start = compared.case.planner, compared.units, plan_schedule.start_of(study)
    if not ((fitted := case.fitted_law(study, planner)) and fitted.dated):
        label, times = plan_schedule.daily_use(units)
        meaning = "The average over all days of the year. Every figure “a year” follows it too."
        path = f"{case.units_path(study, planner)}.per_year"
        fields.number(path, label, times=times, digits=4, width=200, help=meaning)
    schedule = plan_schedule.schedule_table(compared, start, subsystems_answer.work_at_stops(study, planner))
    workbook = partial(plan_schedule.workbook, compared, schedule, card, plans.basis(study, planner))
    if start:
        plan_schedule.require_dates(schedule)
        show.caption(f"For a machine that is new on {day_in_words(start)}.")
    with st.container(horizontal=True):
        show.download("Download for Excel", workbook, "maintenance-plan.xlsx", XLSX_TYPE)
        if start:
            calendar = partial(plan_schedule.calendar, schedule, card, plans.machine_name(study, planner))
            show.download("Download as a calendar (.ics)", calendar, "maintenance-plan.ics", CALENDAR_TYPE)
    show.table(schedule.drop(columns="Subsystems", errors="ignore"), "the schedule", digits=3)
    if start:
        show.chart(charts.dates_chart(schedule["Date"].tolist(), start))
    if isinstance(model := compared.case.model(), AgeAndWearModel):
        show.chart(charts.reliability_chart(model, compared.followed_plan, units))
    show.chart(charts.failure_rate_chart(model, compared.followed_plan, units))


def _sensitivity(compared: Comparison) -> None:
    for chart in sensitivity.sensitivity_charts(compared):
        show.chart(chart)
    show.caption(f"Each input is moved by {percent(sensitivity.SWING)}, and the best plan is found again.")
    show.table(sensitivity.sensitivity_table(compared), "the sensitivity", digits=3)
    if isinstance(model := compared.case.model(), AgeAndWearModel):
        show.chart(comparison.cost_map(compared, model))
