"""Workshop: six lessons and an exercise. Its widgets live in the session, and never in the study."""

import math
from functools import partial

import streamlit as st

from pmcore.escaping import for_markdown
from pmcore.ui import show
from pmcore.workshop.course import LESSONS
from pmcore.workshop.exercise import Exercise, exercise_for
from pmcore.workshop.history import plain_code


def lesson_tab(name: str) -> None:
    lesson = LESSONS[name]()
    show.text(lesson.question)
    words, picture = st.columns([2, 3], gap="medium")
    with words:
        guess = st.radio(
            "Your guess",
            lesson.options,
            index=None,
            format_func=for_markdown,
            key=f"workshop:{name}:guess",
            persist_state="session",
        )
        if guess is not None:
            (st.success if guess == lesson.right else st.info)(for_markdown(lesson.response(guess)))
            show.text(lesson.control.hint)
        show.caption(lesson.source)
    with picture:
        label, least, most, step, start, _ = lesson.control
        key, waiting = f"workshop:{name}:control", guess is None
        if not waiting:
            start = st.slider(label, least, most, start, step, "%g", key, persist_state="session")
        view = lesson.view(start)
        show.text("Make your guess first. Then a slider appears here." if waiting else view.sentence)
        if lesson.chart_first or not waiting:
            show.chart(view.chart.update_layout(height=350))


def choose(code: str, *, run_to_failure: bool) -> None:
    st.session_state[f"workshop:choice:{code}"] = (
        math.inf if run_to_failure else st.session_state["workshop:interval"]
    )


def ask(exercise: Exercise, code: str) -> None:
    show.text(exercise.task())
    choice, records, picture = st.columns([5, 5, 13], gap="medium")
    with choice, st.form("workshop:choice", border=False):
        st.number_input("Your interval (hours)", 1, 1_000_000, None, 100, key="workshop:interval")
        st.form_submit_button(
            "Show the truth", type="primary", on_click=partial(choose, code, run_to_failure=False)
        )
        st.form_submit_button(
            "I would run it to failure", on_click=partial(choose, code, run_to_failure=True)
        )
    with records:
        show.table(exercise.records_table(), "the records", digits=6, height="content", row_height=28)
    with picture:
        show.chart(exercise.records_chart())


def reveal(exercise: Exercise, chosen: float) -> None:
    show.answer(exercise.outcome(chosen))
    truth, more_data = st.columns(2, gap="medium")
    with truth:
        show.chart(exercise.truth_chart(chosen))
    with more_data:
        show.chart(exercise.more_data_chart())
    show.table(exercise.more_data_table(), "the effect of more data")


def exercise_tab() -> None:
    top = st.container(horizontal=True, vertical_alignment="bottom")
    with top:
        typed = st.text_input(
            "Workshop code", "practice", max_chars=40, key="workshop:code", width=220, persist_state="session"
        )
        show.caption("The same code gives everyone the same history. Another code gives a new one.")
    code = plain_code(typed)
    chosen = st.session_state.get(f"workshop:choice:{code}")
    if chosen is not None:
        top.button("Choose again", on_click=lambda: st.session_state.pop(f"workshop:choice:{code}", None))
        reveal(exercise_for(code), chosen)
        return
    if f"workshop:choice:{code}" in st.session_state:
        show.error("Enter an interval first, or choose run to failure.")
    ask(exercise_for(code), code)


show.title("Workshop", "Guess first, then move the slider. Nothing here changes your own study.")
show.open_tab(
    {name: partial(lesson_tab, name) for name in LESSONS} | {"Exercise": exercise_tab}, key="workshop:tab"
)
