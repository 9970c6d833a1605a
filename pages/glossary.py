"""Glossary: the terms of every page, by subject, with a search."""

import streamlit as st

from pmcore.escaping import for_markdown
from pmcore.ui import show
from pmcore.workshop.glossary import look_up

show.title("Glossary", "The terms of every page, in plain words.")
typed = st.text_input("Find a term", placeholder="Such as: suspension", max_chars=80, width=360)
found = look_up(typed)
if not found:
    show.note(f"Nothing mentions “{typed.strip()}”. Try a shorter word, or empty the box to see every term.")
for heading, terms in found.items():
    show.heading(heading)
    entries = (f"**{for_markdown(term)}**  \n{for_markdown(meaning)}" for term, meaning in terms.items())
    st.markdown("\n\n".join(entries), width=760)
