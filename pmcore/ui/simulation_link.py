"""The way from an answer to its Monte Carlo check."""

import streamlit as st

from pmcore.study.inputs.simulation import Subject
from pmcore.ui import places, visitor


def draw(subject: Subject) -> None:
    if st.button("Check by simulation →", type="tertiary"):
        visitor.change("simulation.subject", subject)
        places.go("monte_carlo")
