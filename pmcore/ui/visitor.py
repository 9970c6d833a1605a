"""The study that this browser tab has open. Widgets only mirror it."""

from typing import Any, Protocol, cast, overload

import streamlit as st

from pmcore.study.model import S, Study


class Desk(Protocol):
    """What the shell does for the pages."""

    def open_part(self, part: Study) -> None: ...

    def report_button(self, page: str) -> None:
        """Offer the report, led by the subject of this page."""


def desk() -> Desk:
    return cast(Desk, st.session_state["desk"])


@overload
def study() -> Study: ...
@overload
def study(kind: type[S]) -> S: ...
def study(kind: type[Study] = Study) -> Study:
    """The chosen part's study or, on a plant-wide page, the plant's. `kind` names the sections in use."""
    return cast(Study, st.session_state["study"])


def open_part(part: Study) -> None:
    """Make a new part the one that the pages work on. It replaces nothing."""
    desk().open_part(part)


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
