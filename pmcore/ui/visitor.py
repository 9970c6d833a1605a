"""The study that this browser tab has open. Widgets only mirror it."""

from typing import Any, cast

import streamlit as st

from pmcore.study.examples import first_example
from pmcore.study.model import Study


def study() -> Study:
    if "study" not in st.session_state:
        open_study(first_example())
    return cast(Study, st.session_state["study"])


def keep(changed: Study) -> None:
    """Make `changed` the open study."""
    st.session_state["study"] = changed


def change(path: str, value: Any) -> None:
    keep(study().changed(path, value))


def open_study(opened: Study) -> None:
    """Put a saved study or an example in place of the open one."""
    keep(opened)
    mark_saved(opened)


def mark_saved(saved: Study) -> None:
    st.session_state["saved_study"] = saved


def has_unsaved_work() -> bool:
    return bool(study() != st.session_state["saved_study"])


def open_example(changed: Study) -> None:
    """Looking at an example is no work to be saved, though other work may still be."""
    if has_unsaved_work():
        keep(changed)
    else:
        open_study(changed)
