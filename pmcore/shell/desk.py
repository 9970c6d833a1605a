"""What the shell does for the pages."""

import streamlit as st

from pmcore.plant.examples import first_example
from pmcore.shell import share_panel
from pmcore.study.model import Study
from pmcore.ui import visitor


class Desk:
    def open_part(self, part: Study) -> None:
        names = ("name", "units", "entered", "life", "interval", "effect")
        visitor.keep(visitor.study().updated(**{name: getattr(part, name) for name in names}))

    def report_button(self, page: str) -> None:
        share_panel.download_report(visitor.study(), page)


def prepare() -> None:
    if "study" not in st.session_state:
        visitor.open_study(first_example())
    st.session_state["desk"] = Desk()
