"""The script that Streamlit runs for every page: the menu, what all pages share, then the page."""

from pathlib import Path

import streamlit as st

from pmcore.shell import sharing
from pmcore.ui import navigation, show, sidebar

HERE = Path(__file__).parent

st.set_page_config(page_icon=str(HERE / "icon.svg"), layout="wide")
st.html(HERE / "style.css")

menu: dict[str, list[st.Page]] = {}
for name, place in navigation.PLACES.items():
    page = st.Page(
        navigation.script(name), title=place.title, url_path=place.address, default=name == "start"
    )
    menu.setdefault(place.group, []).append(page)
chosen = st.navigation(menu, expanded=True)
st.session_state["page"] = chosen.title

sharing.open_linked_study()
with st.sidebar:
    sidebar.draw()
with show.problems():
    chosen.run()
