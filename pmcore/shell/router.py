"""The script that Streamlit runs for every page: the menu, what all pages share, then the page."""

from pathlib import Path

import streamlit as st

from pmcore.shell import visit
from pmcore.shell.menu import PAGES
from pmcore.shell.panels import sidebar
from pmcore.ui import navigation, show

HERE = Path(__file__).parent

st.set_page_config(page_icon=str(HERE / "icon.svg"), layout="wide")
st.logo(str(HERE / "logo.svg"), icon_image=str(HERE / "icon.svg"), size="large")
st.html(HERE / "style.css")

menu: dict[str, list[st.Page]] = {}
for name, page in PAGES.items():
    link = st.Page(navigation.script(name), title=page.title, url_path=page.address, default=name == "start")
    menu.setdefault(page.group, []).append(link)
chosen = st.navigation(menu, expanded=True)
name = next(name for name, page in PAGES.items() if page.title == chosen.title)
st.session_state.update(page=chosen.title, page_name=name, needs_redraw=sidebar.outdated)

visit.prepare()
with show.problems():
    visit.turn_to(name)
    sidebar.draw()
    visit.keep_address()
    chosen.run()
