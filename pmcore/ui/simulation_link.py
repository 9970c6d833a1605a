"""The way from an answer to its Monte Carlo check."""

import streamlit as st

from pmcore.ui import navigation, visitor


def draw(subject: str) -> None:
    if st.button("Check by simulation →", type="tertiary"):
        study = visitor.study().entering("simulation.subject", subject)
        visitor.keep(study.updated(simulation=study.simulation.on_advice(subject)))
        navigation.go("monte_carlo")
