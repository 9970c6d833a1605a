"""The screen that the two planners for imperfect maintenance share."""

import streamlit as st

from pmcore.decisions.overhauls import answer, case
from pmcore.decisions.overhauls.inputs import Planner, Study
from pmcore.decisions.overhauls.panels import inputs, tabs
from pmcore.ui import show, simulation_link, visitor


def draw(planner: Planner) -> None:
    study, answered = visitor.study(Study), False
    show.title(case.TITLES[planner], answer.about(study, planner))
    with st.container(), show.problems():
        if not case.lacks_figures(study):
            case.plan_law(study, planner)
        if missing := case.missing_input(study, planner):
            show.note(f"{missing} below.")
        else:
            show.answer(answer.answer(study, planner))
            answered = True

    left, charts = st.columns([1, 2], gap="medium")
    with left:
        inputs.draw(study, planner)
        if answered:
            simulation_link.draw(planner)
    if answered:
        with charts:
            tabs.draw(study, planner)
