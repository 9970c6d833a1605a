"""How the plant's log was read, and its open questions, one at a time."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from pmcore.decisions.fleet.case import history_of
from pmcore.decisions.fleet.edits import with_answer
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.panels import mapping
from pmcore.errors import InputError
from pmcore.escaping import for_markdown
from pmcore.reading.orders.answers import LogQuestion
from pmcore.reading.orders.notes import summary
from pmcore.reading.question import Choice, Question
from pmcore.ui import show, visitor

_MOST_BUTTONS = 12


def draw() -> bool:
    """The next question or else a summary, above the means to change the reading. True if all is settled."""
    if settled := questions():
        show.text(summary(history_of(visitor.study(Study).fleet)))
    box = st.expander("How the log was read", key="fleet_reading", on_change="rerun")
    if box.open:
        with box:
            details()
    return settled


def questions() -> bool:
    """The next open question, or why the log cannot be read. True if there is neither."""
    with st.container():
        try:
            with st.spinner("Reading the work orders"):
                doubts = history_of(visitor.study(Study).fleet).doubts
        except Question as question:
            _ask(question)
        except InputError as problem:
            show.error(str(problem))
        else:
            if doubts:
                _ask(doubts[0].question, len(doubts) - 1)
            return not doubts
    return False


def details() -> None:
    mapping.draw(visitor.study(Study).fleet)


def _ask(question: Question, more: int = 0) -> None:
    with st.container(border=True, gap="small"):
        st.markdown(f"**{for_markdown(question.ask)}**")
        if words := " ".join(filter(None, (question.effect, f"{more} more after this one." * bool(more)))):
            show.caption(words)
        if isinstance(question, LogQuestion) and question.shown is not None:
            st.dataframe(question.shown, hide_index=True, height=min(38 + 35 * len(question.shown), 213))
        _buttons(question.choices, question.recommends)


def _buttons(choices: Sequence[Choice], recommends: bool) -> None:
    with st.container(horizontal=True):
        for number, choice in enumerate(choices[:_MOST_BUTTONS]):
            first = recommends and not number
            st.button(
                for_markdown(choice.words) + " (recommended)" * first,
                key=f"fleet_answer:{number}",
                type="primary" if first else "secondary",
                on_click=partial(_answer, choice),
            )


def _answer(choice: Choice) -> None:
    visitor.keep(with_answer(visitor.study(Study), choice))
