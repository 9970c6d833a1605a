"""Inputs that the overhaul planners and the condition limit share."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pmcore.study.model import Study
from pmcore.ui import fields, life_panel
from pmcore.units import Units

LAW_SOURCES = {"life": "From Data and fit", "typed": "A law that I type", "alpha_beta": "Lee's α and β"}


def row() -> DeltaGenerator:
    """Fields side by side. Unlike columns, they wrap on a tablet before their figures are cut off."""
    return st.container(horizontal=True, vertical_alignment="bottom")


def known_number(path: str, label: str, known: float | None, **options: Any) -> None:
    """A number that another page, or the example, supplies until the user enters one."""
    fields.bound(
        st.number_input, path, label, shown=lambda _: known, value=None, format="%.10g", step=1.0, **options
    )


def typed_law(path: str, source: str, study: Study, units: Units) -> None:
    """The fields of the TypedLawInput at `path`, if `source` is one that is typed."""
    if source == "typed":
        life_panel.law_fields(f"{path}.typed", study.updated(units=units))
    elif source == "alpha_beta":
        meaning = f"The failure rate is α·β·t^(β − 1), with t in {units.time}."
        with row():
            for name, symbol in ("alpha", "α"), ("beta", "β"):
                fields.number(f"{path}.{name}", symbol, step=0.1, help=meaning)
