"""The dashboard: `streamlit run app.py`."""

from importlib.resources import files

import streamlit as st

from pmcore.shell import streamlit_patches

streamlit_patches.stay_off_the_internet()
streamlit_patches.keep_downloads_until_fetched()

app = st.App(str(files("pmcore") / "shell" / "router.py"))
