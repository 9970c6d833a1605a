"""Save and report: the open study as a report, a file or a link."""

import streamlit as st

from pmcore.shell import share_panel
from pmcore.ui import fields, show, visitor

study = visitor.study()
show.title(
    "Save and report", "A study is everything you entered, on every page: data, choices, units and costs."
)
fields.text("name", "Name of the part or study", max_chars=120, width=420)

report, as_file, as_link = st.columns([3, 4, 5], gap="small", border=True)
with report:
    show.heading("Report")
    show.text("The decision, the money and how sure it is, then the evidence. It opens in any browser.")
    share_panel.download_report(study)
    show.caption("It needs no network, and prints on A4 or to PDF.")
with as_file:
    show.heading("File")
    show.text("Keep the study on your own computer, and open it again here to the same numbers.")
    share_panel.download_study(study)
    share_panel.open_file()
with as_link:
    show.heading("Link")
    show.text("Store a copy on this server. Anyone who has the link can open it, and nobody can change it.")
    share_panel.save_button(study)
    share_panel.links(study)

# Last, so that no button moves away from under the pointer when this appears.
if visitor.has_unsaved_work():
    show.cautions(["You have unsaved work. Download the study or save a link before you close this tab."])
