"""Start: what pmcore answers, and where to begin."""

import streamlit as st

from pmcore.plant.examples import examples
from pmcore.study.model import Study
from pmcore.study.part import edits
from pmcore.ui import navigation, show, visitor

QUESTIONS = (
    ("How often should we change this part?", "data_and_fit", "Bring a failure history"),
    ("We only know how many failures we had.", "data_and_fit", "Enter a count"),
    ("Our contract ends soon. Does that matter?", "best_interval", "Set an end date"),
    ("When do we stop overhauling and buy new?", "reliability_limit", "Plan overhauls"),
    ("Is condition monitoring worth its cost?", "condition_limit", "Weigh monitoring"),
    ("What do we change first in the whole plant?", "fleet", "Bring work orders"),
)


def prepared(study: Study, action: str) -> Study:
    """The study, set so that the next page opens on the right form."""
    if action == "Enter a count":
        return edits.with_source(study, "count")
    if action == "Set an end date":
        return study.changed("interval.goal", "horizon")
    if action == "Bring a failure history" and study.life.source in ("count", "law"):
        return edits.with_source(study, "file")
    return study


show.title("When should we service it?")
show.text(
    "From the failures that you have on record, pmcore tells you when to service or replace equipment, what "
    "that saves, and how sure the answer is. You need no statistics, and a spreadsheet will do as it is."
)

show.heading("Start with your question")
for row in (QUESTIONS[:3], QUESTIONS[3:]):
    for column, (question, page, action) in zip(st.columns(3, border=True), row, strict=True):
        with column:
            show.text(question)
            if st.button(action, type="primary" if question == QUESTIONS[0][0] else "secondary", wrap=True):
                visitor.keep(prepared(visitor.study(), action))
                navigation.go(page)

show.heading("Or look at a worked example")
if not visitor.study().life.example:
    show.caption("An example takes the place of your failure history and costs. Save first if you need them.")
with st.container(horizontal=True):
    for name, example in examples().items():
        if st.button(name):
            visitor.open_example(edits.with_example(visitor.study(), example))
            navigation.go("best_interval")
show.caption("They come from published papers: marine engines' valves and O-rings, and 44 simulated units.")
navigation.link("share", "Open a saved study")
navigation.link("workshop", "Learn the ideas in six short lessons")
