"""Condition limit: whether monitoring a signal pays, and at which reading to service."""

from dataclasses import replace

import streamlit as st

from pmcore.decisions.condition_limit import answer as answers
from pmcore.decisions.condition_limit import panel
from pmcore.decisions.condition_limit.case import understanding_of
from pmcore.decisions.condition_limit.inputs import Study
from pmcore.ui import reading_panel, show, simulation_link, visitor

study = visitor.study(Study)
understanding = understanding_of(study.signal)


def cost_tab() -> None:
    show.chart(answers.cost_figure(study))
    show.facts(answers.answer(study).facts)
    show.caption(answers.variants(study))


def policies_tab() -> None:
    show.chart(answers.policies_figure(study))
    show.table(answers.policy_table(study), "the policies")
    show.caption(answers.variants(study))


def time_left_tab() -> None:
    panel.unit_in_service(study)
    with show.problems():
        show.text(answers.outlook(study))
    show.chart(answers.units_figure(study))


show.title("Condition limit", answers.about(study))
answered = False
with st.container():
    if not reading_panel.question("signal.reading", understanding):
        with show.problems():
            show.answer(replace(answers.answer(study), facts=()))
            answered = True

charts, inputs = st.columns([2, 1], gap="medium")
with charts:
    if answered:
        tabs = {"Cost": cost_tab, "Compare": policies_tab, "Time left": time_left_tab}
        show.open_tab(tabs, key="signal_tabs")
    show.cautions(understanding.notes)
    reading_panel.details("signal.reading", understanding)
with inputs:
    panel.units_and_costs(study)
    panel.laws(study)
    if answered:
        simulation_link.draw("signal")

show.method(r"""
Each unit's signal is taken to move in a straight line from $s_0$ when new to $s_i$ when it failed at
age $t_i$. Servicing at a limit $S$ gives a mean running time
$\bar t(S) = \text{mean}\left(t_i \min\left(1, \frac{S - s_0}{s_i - s_0}\right)\right)$ and costs

$$\frac{C_\text{service} + (C_\text{failure} - C_\text{service})\,F(S)}{\bar t(S)} + \text{monitoring}$$

per unit of time. $F(S)$ is the share of units that fail before the limit. **By the laws**, it comes from a
Weibull law fitted to the signals' distances from $s_0$, and that picks the limit. **On these units**, it is
simply counted. If stops have durations, they lengthen $\bar t$, and the income they lose adds to their costs.

The **break-even** is what the limit saves, before monitoring, against the best fixed interval or run to
failure. Its range comes from repeating everything on 200 resamples of the units. A unit of age $t$ and signal
$s$ has $t\,(S - s)/(s - s_0)$ left.

Source: Legát and others, 2017. The paper prints a limit of 3.4 that beats the fixed interval, but its
costs do not follow from its own fitted law. It does not print $s_0$; 2.75 matches its mean times.
""")
