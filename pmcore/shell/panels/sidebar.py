"""What every page shares: the chosen part, its units, and whether the work is saved."""

from collections import Counter
from functools import partial
from typing import get_args

import streamlit as st

from pmcore.catalog import Study
from pmcore.escaping import for_markdown
from pmcore.plant import costs, life_tables
from pmcore.shell import visit
from pmcore.ui import fields, show, visitor
from pmcore.units import TimeUnit

_ASK_BEFORE_LEAVING = """<script>
window.onbeforeunload = (leaving) => {
  if (document.querySelector(".st-key-unsaved")) leaving.preventDefault();
};
</script>"""


def draw() -> None:
    opened = visit.desk().open
    st.session_state["state_shown"] = _state()
    with st.sidebar:
        _chooser()
        with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
            _units()
            colour, word, meaning = _state()
            with st.container(key="unsaved" if opened.trouble else "saved", width="content"):
                st.badge(word, color=colour, help=meaning)  # type: ignore[arg-type]
        with st.container(key="scripts"):
            st.html(_ASK_BEFORE_LEAVING, unsafe_allow_javascript=True)
            visit.redraw_on_reconnect()
    with st.container(key="notices"):
        if opened.trouble:
            show.error(opened.trouble)
        show.cautions(dict.fromkeys(opened.news))
        opened.news.clear()
        if opened.role == "view" and opened.unsaved:
            show.note("This link is for viewing. What you change stays on your screen, and is not saved.")
    while visit.desk().notices:
        st.toast(for_markdown(visit.desk().notices.pop(0)))


def outdated() -> bool:
    return bool(visit.desk().open.news) or _state() != st.session_state["state_shown"]


def _state() -> tuple[str, str, str]:
    desk = visit.desk()
    if desk.open.trouble:
        return "red", "Not saved", "Download your plant from Save and report."
    if desk.open.role == "view":
        return "blue", "View only", "Your changes are not saved. Save and report offers a copy of your own."
    if not desk.open.version or (desk.side == "part" and desk.part() is None):
        return "gray", "Example", "Examples are not saved. Your own data is, as you work."
    return "green", "Saved", "Your work is on the server. Save and report says what is stored."


def _chooser() -> None:
    desk, seen, ids = visit.desk(), Counter[str](), {}
    for key, name in desk.choices().items():
        seen[name] += 1
        ids[name if seen[name] == 1 else f"{name} ({seen[name]})"] = key
    current = desk.current
    st.session_state["chosen_part"] = next(name for name, key in ids.items() if key == current)

    def choose() -> None:
        desk.chosen = ids.get(st.session_state["chosen_part"], desk.chosen)

    st.selectbox("Part", list(ids), key="chosen_part", on_change=choose, label_visibility="collapsed")


def _units() -> None:
    units, logged = visitor.study().units, bool(visitor.study().component or visitor.study().machines)
    with st.popover("Units and currency", type="tertiary"):
        fields.select(
            "units.time",
            "Time unit (names the numbers, converts nothing)",
            {name: name for name in get_args(TimeUnit)},
            then=lambda study: _pass_on("units.time", study.updated(units=units.with_time(study.units.time))),
            disabled=logged,
            in_popover=True,
        )
        fields.number(
            "units.per_year",
            f"Running {units.time} a year",
            help="How much the equipment is in use. Every figure “a year” rests on it.",
            then=partial(_pass_on, "units.per_year"),
            disabled=logged,
            in_popover=True,
        )
        fields.text(
            "units.currency",
            "Currency",
            max_chars=12,
            then=partial(_pass_on, "units.currency"),
            in_popover=True,
        )


def _pass_on(path: str, study: Study) -> Study:
    """The next new part starts with this entry. An example passes nothing on to a plant that has work."""
    desk = visit.desk()
    if desk.side == "sheet":
        # Add data went on to its table's parts after it had drawn the site's units here.
        plant, value = desk.plant, study.at(path)
        parts = life_tables.parts_from(plant, study.life.file) if study.life.file else []
        same = [part for part in parts if part.study.units.time == plant.site.units.time]
        site = plant.site.entering(path, value)
        if path == "units.time":
            site, parts = site.updated(units=study.units), []
        ids = {part.id for part in (same if path == "units.per_year" else parts)}
        desk.open.change(costs.with_entry(plant, ids, path, value).updated(site=site))
        return desk.study()
    if desk.side == "part" and (desk.part() or not desk.plant.has_work):
        desk.open.change(costs.with_units_for_new_parts(desk.plant, study, path))
    return study
