"""The way from an answer to its Monte Carlo check."""

import streamlit as st

from pmcore.ui import navigation, visitor


def draw(subject: str) -> None:
    if st.button("Check by simulation →", type="tertiary"):
        visitor.change("simulation.subject", subject)
        navigation.go("monte_carlo")
