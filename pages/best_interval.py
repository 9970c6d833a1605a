"""Best interval: when to service one part, what that saves, and how sure it is."""

import streamlit as st

from pmcore.decisions.best_interval import details
from pmcore.decisions.best_interval.answer import answer, footing
from pmcore.decisions.semi_markov import answer as transitions
from pmcore.renewal.goals import Horizon
from pmcore.study.part.costs import MAX_TRANSITIONS_SHOWN
from pmcore.study.part.interval import Case
from pmcore.study.part.law import about
from pmcore.study.part.recommendation import recommendation
from pmcore.ui import fields, interval_panel, navigation, show, sidebar, simulation_link, visitor

study = visitor.study()
choices = study.interval


def cost_tab(case: Case) -> None:
    show.chart(details.cost_chart(case))
    show.caption(" ".join(("Costs are for one unit, and include the income lost in stops.", *footing(case))))
    title, table = details.policies(case)
    show.text(f"{title}:")
    show.table(table, title.lower())


def goals_tab(case: Case) -> None:
    show.text(
        "The papers count transitions, not time, which favours long intervals. The last column is what "
        "each goal's interval costs against the best one per calendar time."
    )
    show.table(details.goals_table(case, choices.horizon(study.units), choices.transitions), "the goals")
    show.caption("The papers' goal needs an income, and availability needs the stops' durations.")
    if isinstance(case.goal, Horizon):
        sentence, chart = details.replanning(case, case.goal.time)
        show.text(sentence)
        show.chart(chart)


@st.fragment
def sliders(case: Case) -> None:
    now = visitor.study()
    if Case.of(now) != case:
        st.rerun()
    sidebar.refresh()
    count, (step, end) = now.interval.transitions, transitions.slider_range(case)
    tried = transitions.tried_interval(case, count, now.interval.trial)
    left, right = st.columns(2)
    with left:
        meaning = "A run and the stop that ends it are two transitions."
        fields.slider("interval.transitions", "Transitions m", 1, MAX_TRANSITIONS_SHOWN, help=meaning)
    with right:
        label = f"Interval τ ({now.units.time})"
        fields.slider("interval.trial", label, step, end, step=step, format="%g", shown=lambda _: tried)
    sentence, *charts = transitions.returns(case, count, tried)
    show.text(sentence)
    for column, chart in zip(st.columns(2), charts, strict=True):
        with column:
            show.chart(chart)


def sliders_tab(case: Case) -> None:
    show.caption(
        "The source papers' view, which the advice does not need: income less costs over m transitions "
        "(a run and its stop are two). It peaks only with an income."
    )
    sliders(case)
    if choices.costs.form == "short" and choices.goal != "transitions":
        interval_panel.income(study)


def returns_tab(case: Case) -> None:
    count = choices.transitions
    if (chart := transitions.optimum_by_count(case, count)) is not None:
        show.chart(chart)
    show.caption(f"The return v₁(m; τ) in {study.units.currency}, around where the sliders stand.")
    tried = transitions.tried_interval(case, count, choices.trial)
    show.table(transitions.return_table(case, count, tried), "the return table", digits=7)


def states_tab(case: Case) -> None:
    sentence, diagram, table = transitions.states(case)
    show.chart(diagram)
    show.caption(sentence)
    show.table(table, "the states")


def sensitivity_tab(case: Case) -> None:
    fields.slider("interval.swing", "Move each input by (%)", 1, 50)
    for chart in details.tornadoes(case, choices.swing / 100):
        show.chart(chart)


def reliability_tab(case: Case) -> None:
    sentence, chart = details.protection(case)
    show.text(sentence)
    show.chart(chart)


show.title("Best interval", about(study))
solved = None
with st.container(), show.problems():
    show.answer(card := answer(study))
    if not card.asks and recommendation(posed := Case.of(study)).action != "undecided":
        solved = posed

inputs, charts = st.columns([1, 2], gap="medium")
with inputs:
    if study.life.example:
        navigation.link("data_and_fit", "This is an example. Bring your own data")
    interval_panel.goal(study)
    interval_panel.today(study)
    interval_panel.costs(study)
    interval_panel.in_service(study)
    if choices.costs.form == "short" and choices.goal == "transitions":
        interval_panel.income(study)
    simulation_link.draw("interval")
    navigation.link("share", "Save it, or get the report")
if (case := solved) is not None:
    with charts:
        tabs = {
            "Cost": lambda: cost_tab(case),
            "Sensitivity": lambda: sensitivity_tab(case),
            "By shape": lambda: show.chart(details.by_shape(case)),
            "Reliability": lambda: reliability_tab(case),
            "Goals": lambda: goals_tab(case),
            "Sliders": lambda: sliders_tab(case),
            "Returns": lambda: returns_tab(case),
            "States": lambda: states_tab(case),
        }
        show.open_tab(tabs, key="interval_tabs")

show.method(r"""
The part runs until it fails or reaches the age $\tau$; a repair or a service then makes it new. With
$p = F(\tau)$ the chance of failing first and $U(\tau)$ the mean running time:

- a run returns $a = \text{income} \cdot U - p \cdot \text{failure cost} - (1-p) \cdot \text{service cost}$;
- a stop returns $b$, which is minus its mean labour and parts;
- a cycle lasts $L = U$ plus the mean duration of a stop.

The **long run** maximises $(a+b)/L$ and **availability** $U/L$. **Transitions** maximises
$v_1(m) = \lceil m/2 \rceil a + \lfloor m/2 \rfloor b$. An **end date** is solved with the renewal equation,
from a new part; a stop that begins before the end is charged in full.

A service is advised when the records show wear (a one-sided 5% test) and it cuts the cost by 0.1% or more.
The band, the verdict and the chance come from the records' likelihood, whichever method drew the line. They
take your costs as exact; the Sensitivity tab shows what an error there would do.

Sources: Sánchez-Herguedas and others, 2021 and 2022; Legát and others, 2017.
""")
