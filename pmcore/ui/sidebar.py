"""What stands under the menu on every page: unsaved work, and the units."""

from typing import get_args

import streamlit as st

from pmcore.ui import fields, navigation, show, visitor
from pmcore.units import TimeUnit

_ASK_BEFORE_LEAVING = """<script>
window.onbeforeunload = (leaving) => {
  if (document.querySelector(".st-key-unsaved a")) leaving.preventDefault();
};
</script>"""


def draw() -> None:
    st.session_state["unsaved_shown"] = visitor.has_unsaved_work()
    with st.container(key="unsaved"):
        if st.session_state["unsaved_shown"]:
            st.page_link(navigation.script("share"), label=":orange-badge[Unsaved work] Save it")
    units = visitor.study().units
    with st.popover("Units and currency", width="stretch"):
        fields.select(
            "units.time",
            "Time unit",
            {name: name for name in get_args(TimeUnit)},
            then=lambda study: study.updated(units=units.with_time(study.units.time)),
            help="The unit of your data. This names the numbers; it does not convert them.",
            in_popover=True,
        )
        fields.number(
            "units.per_year",
            f"Running {units.time} a year",
            help="How much the equipment is in use. Every figure “a year” rests on it.",
            in_popover=True,
        )
        fields.text("units.currency", "Currency", max_chars=12, in_popover=True)
    show.caption(f"A year is {units.span(units.per_year, 6)} of use.")
    st.html(_ASK_BEFORE_LEAVING, unsafe_allow_javascript=True)


def refresh() -> None:
    """For fragments, which redraw only themselves: redraw all when the unsaved-work sign must change."""
    if visitor.has_unsaved_work() != st.session_state["unsaved_shown"]:
        st.rerun()
