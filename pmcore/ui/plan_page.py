"""The screen that the two planners for imperfect maintenance share."""

import streamlit as st

from pmcore.study.answers import plan_case, plans
from pmcore.study.inputs.plans import Planner
from pmcore.ui import plan_panel, plan_tabs, show, simulation_link, visitor


def draw(planner: Planner) -> None:
    study, answered = visitor.study(), False
    show.title(plan_case.TITLES[planner], plans.about(study, planner))
    with st.container(), show.problems():
        if not plan_case.lacks_figures(study):
            plan_case.plan_law(study, planner)
        if missing := plan_case.awaited(study, planner):
            show.note(f"{missing} below.")
        else:
            show.answer(plans.answer(study, planner))
            answered = True

    inputs, charts = st.columns([1, 2], gap="medium")
    with inputs:
        plan_panel.draw(study, planner)
        if answered:
            simulation_link.draw(planner)
    if answered:
        with charts:
            plan_tabs.draw(study, planner)
