"""Spares: how many of each part to hold, for a fill rate or at the least cost."""

from contextlib import suppress

import streamlit as st

from pmcore.decisions.spares import answer as answers
from pmcore.decisions.spares import charts
from pmcore.decisions.spares.inputs import Study
from pmcore.decisions.spares.manifest import CHECK
from pmcore.decisions.spares.stocks import (
    figure_of,
    found_parts,
    left_out,
    shown_stock,
    stocks_of,
    without_lead_time,
)
from pmcore.errors import InputError
from pmcore.study.check import outcome_of
from pmcore.ui import fields, parts_panel, planner_fields, show, visitor

study = visitor.study(Study)
chosen, found, answered = study.spares, None, False
with suppress(InputError):
    found = found_parts(study)
currency = found.currency if found else study.units.currency


def choose_part() -> None:
    if len(stocks := stocks_of(study)) > 1:
        fields.select(
            "spares.shown", "Part", {stock.part.name: stock.part.name for stock in stocks}, width=320
        )


def list_tab() -> None:
    stocks = stocks_of(study)
    several = len(stocks) > 1
    show.chart(
        charts.all_parts(stocks) if several else charts.one_part(stocks[0], chosen.fill_rate, currency)
    )
    show.table(answers.spares_list(study), "the spares list", digits=3)


def part_tab() -> None:
    choose_part()
    show.chart(charts.one_part(shown_stock(study), chosen.fill_rate, currency))
    show.text(answers.part_in_words(shown_stock(study)))


def figures_tab() -> None:
    if found and found.parts:
        labels = {"lead_days": "Lead time (days)", "price": f"Price ({currency})", "on_hand": "In stock"}
        parts_panel.figures("spares.parts", found, labels)
        show.caption("Type what you know. A part with no lead time of its own takes the general one.")


def check_tab() -> None:
    choose_part()
    outcome = outcome_of(CHECK, study)
    show.answer(outcome.answer)
    show.chart(outcome.histogram)


show.title("Spares", found.about if found else "")
with st.container(), show.problems():
    if not parts_panel.question("spares.parts"):
        show.answer(answers.answer(study))
        answered = True

results, inputs = st.columns([2, 1], gap="medium")
with results:
    if answered:
        tabs = {"Spares list": list_tab, "One part": part_tab, "Each part": figures_tab, "Check": check_tab}
        show.open_tab(tabs, key="spares_tabs")
    else:
        figures_tab()
    if found:
        parts_panel.left_out(left_out(study, found))
    if found and answered:
        parts_panel.ask("spares.parts", without_lead_time(study, found), "lead_days", "lead time (days)")
with inputs:
    fields.radio("spares.aim", "Aim", {"fill_rate": "A fill rate", "cheapest": "The cheapest stock"})
    with planner_fields.row():
        planner_fields.known_number(
            "spares.lead_days",
            "Lead time (days)",
            figure_of(study, "lead_days"),
            placeholder="Needed",
            help="From the order to the shelf, in calendar days.",
        )
        meaning = "The share of failures that are to find a spare on the shelf."
        if chosen.aim == "cheapest":
            meaning += " It holds for required parts, and for parts with no price."
        fields.number("spares.fill_rate", "Fill rate (%)", times=100, help=meaning)
    with planner_fields.row():
        planner_fields.known_number(
            "spares.waiting_cost",
            f"Waiting ({currency} a day)",
            figure_of(study, "waiting_cost"),
            placeholder="Needed" if chosen.aim == "cheapest" else "Optional",
            help="What you lose for each day that one unit waits for its part.",
        )
        meaning = "What a year on the shelf costs, as a share of the part's price. 20 to 30% is usual."
        fields.number("spares.holding_share", "Holding (% a year)", times=100, help=meaning)
    with st.expander(
        "Your own list of parts", expanded=chosen.parts.file is not None and not (found and found.parts)
    ):
        parts_panel.file("spares.parts", "Parts, lead times and prices (CSV or Excel)")

show.method(
    r"""
Each failure takes a spare and orders another, so the parts on order are the failures of the last lead time.
A unit's failures follow from its life law and its service interval. With $X$ the failures of all units in a
lead time seen from any moment, and $X'$ the same seen from a failure, a stock $s$ has

$$\text{fill rate} = P(X' < s), \qquad \text{units waiting} = E(X - s)^+ .$$

The cheapest has the least $\text{holding} \cdot s + \text{waiting} \cdot E(X - s)^+$, which may be at 0.

"""
    + " ".join(answers.LIMITS)
)
