"""The pages, and the ways from one to another. Their addresses are public and must stay."""

from typing import NamedTuple, NoReturn

import streamlit as st

from pmcore.samples import APP_FOLDER


class Place(NamedTuple):
    group: str
    title: str
    address: str


PLACES = {
    "start": Place("", "Start", "start"),
    "data_and_fit": Place("One part", "Data and fit", "data"),
    "best_interval": Place("One part", "Best interval", "interval"),
    "condition_limit": Place("One part", "Condition limit", "condition-limit"),
    "monte_carlo": Place("One part", "Monte Carlo check", "monte-carlo"),
    "maintenance_effect": Place("Overhauls", "Maintenance effect", "maintenance-effect"),
    "failure_rate_limit": Place("Overhauls", "Failure-rate limit", "failure-rate-limit"),
    "reliability_limit": Place("Overhauls", "Reliability limit", "reliability-limit"),
    "fleet": Place("Whole plant", "Fleet", "fleet"),
    "share": Place("Share and learn", "Save and report", "share"),
    "workshop": Place("Share and learn", "Workshop", "workshop"),
    "glossary": Place("Share and learn", "Glossary", "glossary"),
}


def script(name: str) -> str:
    return str(APP_FOLDER / "pages" / f"{name}.py")


def link(name: str, label: str) -> None:
    st.page_link(script(name), label=f"{label} →")


def go(name: str) -> NoReturn:
    st.switch_page(script(name))


def next_step(name: str, label: str, *, disabled: bool = False) -> None:
    if st.button(label, type="primary", width="stretch", disabled=disabled):
        go(name)
