"""The dashboard: `streamlit run app.py`."""

from importlib.resources import files

import streamlit as st

app = st.App(str(files("pmcore") / "ui" / "router.py"))
