"""The dashboard: `streamlit run app.py`."""

from importlib.resources import files

import streamlit as st
from streamlit import net_util

# When a page's origin differs from the Host header, as behind some proxies, Streamlit asks the internet for
# this computer's public address. No option turns that off.
vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)

app = st.App(str(files("pmcore") / "ui" / "router.py"))
