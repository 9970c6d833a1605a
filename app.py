"""The dashboard: `streamlit run app.py`."""

from importlib.resources import files

import streamlit as st

from pmcore.ui import mends

mends.stay_off_the_internet()
mends.keep_downloads_until_fetched()

app = st.App(str(files("pmcore") / "ui" / "router.py"))
