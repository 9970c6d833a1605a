"""Workshop: seven lessons and an exercise. Its widgets live in the session, and never in the study."""

import math
from functools import partial

import streamlit as st

from pmcore.charts.base import Figure
from pmcore.escaping import for_markdown
from pmcore.ui import fields, show
from pmcore.workshop.course import LESSONS
from pmcore.workshop.exercise import Exercise, exercise_for
from pmcore.workshop.history import plain_code

STEPS = [*LESSONS, "Exercise"]
PROJECTOR = """<style>
.st-key-lesson :is(p, li, input) { font-size: 1.3rem; line-height: 1.35; }
.st-key-lesson [data-testid="stAlertContainer"] p { font-size: 1.2rem; }
.st-key-lesson [data-testid="stCaptionContainer"] p { font-size: 1.05rem; }
</style>"""


def large(chart: Figure) -> None:
    fonts = {"title_font_size": 17, "tickfont_size": 16}
    chart = chart.update_layout(height=350, title_font_size=20, legend_font_size=16)
    show.chart(chart.update_xaxes(**fonts).update_yaxes(**fonts))


def lesson_step(name: str) -> None:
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
            large(view.chart)


def choose(code: str, *, run_to_failure: bool) -> None:
    with fields.refusing("Your interval"):
        typed = st.session_state["workshop:interval"]
        st.session_state[f"workshop:choice:{code}"] = (
            math.inf if run_to_failure else fields.read_number(typed, 1, 1_000_000, whole=True)
        )


def ask(exercise: Exercise, code: str) -> None:
    show.text(exercise.task())
    choice, records, picture = st.columns([7, 5, 12], gap="medium")
    with choice, st.form("workshop:choice", border=False):
        st.text_input("Your interval (hours)", key="workshop:interval")
        st.form_submit_button(
            "Show the truth", type="primary", on_click=partial(choose, code, run_to_failure=False)
        )
        st.form_submit_button(
            "I would run it to failure", on_click=partial(choose, code, run_to_failure=True)
        )
    with records:
        show.table(exercise.records_table(), "the records", digits=6, height="content", row_height=28)
    with picture:
        large(exercise.records_chart())


def reveal(exercise: Exercise, chosen: float) -> None:
    show.answer(exercise.outcome(chosen))
    truth, more_data = st.columns(2, gap="medium")
    with truth:
        large(exercise.truth_chart(chosen))
    with more_data:
        large(exercise.more_data_chart())
    show.table(exercise.more_data_table(), "the effect of more data")


def exercise_step() -> None:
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


def move(by: int) -> None:
    place = STEPS.index(st.session_state["workshop:step"]) + by
    st.session_state["workshop:step"] = STEPS[min(max(place, 0), len(STEPS) - 1)]


show.title("Workshop", "Guess first, then move the slider. Nothing here changes your plant.")
st.html(PROJECTOR)
with st.container(horizontal=True, vertical_alignment="bottom"):
    step = st.selectbox("Lesson", STEPS, key="workshop:step", width=280, persist_state="session")
    st.button("Back", on_click=move, args=(-1,), disabled=step == STEPS[0])
    st.button("Next", on_click=move, args=(1,), disabled=step == STEPS[-1], type="primary")
with st.container(key="lesson"), show.problems():
    if step in LESSONS:
        lesson_step(step)
    else:
        exercise_step()
