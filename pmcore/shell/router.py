"""The script that Streamlit runs for every page: the menu, what all pages share, then the page."""

from pathlib import Path

import streamlit as st

from pmcore.shell import desk, sharing
from pmcore.shell.menu import PAGES
from pmcore.ui import navigation, show, sidebar

HERE = Path(__file__).parent

st.set_page_config(page_icon=str(HERE / "icon.svg"), layout="wide")
st.html(HERE / "style.css")

menu: dict[str, list[st.Page]] = {}
for name, page in PAGES.items():
    link = st.Page(navigation.script(name), title=page.title, url_path=page.address, default=name == "start")
    menu.setdefault(page.group, []).append(link)
chosen = st.navigation(menu, expanded=True)
st.session_state["page"] = chosen.title

desk.prepare()
sharing.open_linked_study()
with st.sidebar:
    sidebar.draw()
with show.problems():
    chosen.run()
