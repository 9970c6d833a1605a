"""How the plant's log was read, and its open questions, one at a time."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from pmcore.decisions.fleet.case import as_read, history_of, read_history
from pmcore.decisions.fleet.edits import with_answer, with_renewing_jobs
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.panels import components, mapping, register
from pmcore.errors import InputError
from pmcore.escaping import for_markdown
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.orders import described, jobs
from pmcore.reading.orders.answers import LogQuestion
from pmcore.reading.orders.codes import CodesQuestion
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.notes import summary
from pmcore.reading.orders.orders import KEEP
from pmcore.reading.question import Choice, Question
from pmcore.ui import long_work, show, visitor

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
            history = long_work.result(
                "Reading the work orders", read_history, as_read(visitor.study(Study).fleet)
            )
        except Question as question:
            with st.container(border=True):
                _ask(question)
                if isinstance(question, CodesQuestion):
                    with st.expander("They mean something else"):
                        mapping.other_meanings(visitor.study(Study).fleet)
            return False
        except InputError as problem:
            show.error(str(problem))
            return False
        if history.doubts:
            with st.container(border=True):
                _ask(history.doubts[0].question, len(history.doubts) - 1)
                if history.doubts[0].key == described.QUESTION:
                    with st.expander("Merge, split, rename or drop some first"):
                        components.editor(history, "asked")
                elif history.doubts[0].key == jobs.QUESTION:
                    with st.expander("Some of them do renew the part"):
                        _renewing_jobs(history, "asked")
    return not history.doubts


def details() -> None:
    """Everything that the user can change about the reading."""
    fleet, history = visitor.study(Study).fleet, None
    with suppress(InputError):
        history = history_of(fleet)
    with st.expander("Components"):
        components.draw(fleet, history)
    if history is not None and len(history.jobs):
        with st.expander("Small jobs"):
            names = {"job": "Kind of job", "group": "Component", "orders": "Orders", "renews": "Renews it"}
            table = history.jobs.assign(job=history.jobs["job"].map(jobs.JOBS))
            show.table(table.sort_values("orders", ascending=False).rename(columns=names), "the small jobs")
            _renewing_jobs(history, "details")
    if fleet.mapping.log.answers or (history is not None and history.weighed):
        with st.expander("Your answers, and what was taken for granted"):
            _answers(history.weighed if history else (), dict(fleet.mapping.log.answers))
    mapping.draw(fleet, unread=history is None)
    register.draw()


def _renewing_jobs(history: History, place: str) -> None:
    table, key = history.jobs, f"fleet_jobs:{place}"
    labels = {jobs.answer_key(job): f"{jobs.JOBS[job]}: on every part" for job in table["job"].unique()}
    for job, group in table.sort_values("orders", ascending=False)[["job", "group"]].to_numpy():
        labels[jobs.answer_key(job, group)] = f"{jobs.JOBS[job]}: {group}"
    answers = dict(visitor.study(Study).fleet.mapping.log.answers)
    every = [jobs.answer_key(job) for job in table["job"].unique() if answers.get(jobs.QUESTION) == KEEP]
    with st.form(f"{key}:form", border=False):
        st.multiselect(
            "Small jobs that make the part as good as new",
            list(labels),
            every or [its for its in labels if answers.get(its) == KEEP],
            format_func=labels.__getitem__,
            key=(key := f"{key}:{hash(tuple(answers.items()))}"),
            placeholder="Such as the cleaning of a filter",
        )
        st.form_submit_button(
            "The others renew nothing",
            on_click=lambda: visitor.keep(with_renewing_jobs(visitor.study(Study), st.session_state[key])),
        )


def _answers(doubts: Sequence[Doubt], given: Mapping[str, str]) -> None:
    for number, doubt in enumerate(doubts):
        ways = {way.name: way.words for way in doubt.ways if isinstance(way, Way)}
        if len(ways) > 1:
            key = f"fleet_doubt:{number}"
            st.session_state[key] = given.get(doubt.key, None if doubt.matters else next(iter(ways)))
            store = partial(_change_answer, key, doubt.key)
            st.selectbox(
                for_markdown(doubt.cause), list(ways), format_func=ways.__getitem__, key=key, on_change=store
            )
    if given:
        st.button("Forget my answers", on_click=partial(visitor.change, "fleet.mapping.log.answers", ()))


def _change_answer(widget: str, doubt: str) -> None:
    _answer(Choice("", f"answers.{doubt}", st.session_state[widget]))


def _ask(question: Question, more: int = 0) -> None:
    st.markdown(f"**{for_markdown(question.ask)}**")
    if words := " ".join(filter(None, (question.effect, f"{more} more after this one." * bool(more)))):
        show.caption(words)
    if isinstance(question, LogQuestion) and question.shown is not None:
        st.dataframe(
            question.shown, hide_index=True, height=min(37 + 35 * len(question.shown), 283), placeholder=""
        )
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
