"""Add data: one way in for every kind of file."""

import streamlit as st

from pmcore.shell import visit
from pmcore.shell.menu import PAGES
from pmcore.shell.panels import add_data, share
from pmcore.ui import navigation, show

desk = visit.desk()
kind, file = desk.file_in_hand()
dropped = desk.dropped

show.title("Add data", "Next month's export goes here too")
add_data.drop()
if file is None:
    add_data.by_hand()
    share.what_is_stored()
    st.stop()

with st.container(border=True), show.problems():
    if dropped:
        add_data.kind(dropped)
    else:
        show.text(f"You left off at {file.name}.")
    if dropped and dropped.held_back:
        add_data.second_log(dropped)
    elif dropped and dropped.added.page:
        navigation.button(dropped.added.page, f"Go on to {PAGES[dropped.added.page].title}", type="primary")
    elif kind == "unknown":
        show.note("Nothing was added. If you know what kind it is, choose that above.")
    elif kind in ("register", "meters"):
        if add_data.asset_file(kind):
            navigation.button("fleet", "See the assets", type="primary")
    elif add_data.work_orders() if kind == "orders" else add_data.lives(file):
        navigation.button("start", "See the decisions", type="primary")
add_data.by_hand()
