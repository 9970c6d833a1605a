"""A log's format, the files that go with it, and its saved mapping."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from pmcore.decisions.fleet.case import files_of, lacks_failures, log_of, mapping_to_save
from pmcore.decisions.fleet.edits import with_new_failure_log
from pmcore.decisions.fleet.inputs import FleetInput, Study
from pmcore.decisions.fleet.panels import review
from pmcore.errors import InputError
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import MAX_WINDOW, mapping_bytes, read_mapping
from pmcore.reading.orders.roles import ROLES
from pmcore.reading.question import Choice
from pmcore.reading.tables.headers import Role
from pmcore.reading.tables.table import Table
from pmcore.ui import fields, reading_panel, show, visitor

LOG_OPTIONS, FAILURE_LOG_OPTIONS = "fleet.mapping.log", "fleet.mapping.failure_log"


def draw(fleet: FleetInput) -> None:
    """Whatever could be read is drawn, since these controls are also the way out of an error."""
    log, failures = None, None
    with suppress(InputError):
        log = log_of(fleet)
        failures = (*files_of(fleet), None)[1]
    with st.expander("Format and rows", expanded=log is None):
        meaning = "Orders for one part within so many days of the first are one event. 0 means one day."
        label = "Merge orders within (days)"
        fields.whole("fleet.mapping.window", label, 0, MAX_WINDOW, help=meaning, width=190)
        reading_panel.format_controls(LOG_OPTIONS, log.table if log else None)
        if log is not None:
            st.dataframe(log.table.preview(), height=220)
    if fleet.file is not None:
        _later_exports(fleet)
        _failure_log(fleet, failures, wanted=lacks_failures(fleet))
    _saved_mapping(fleet)


def column_choices(
    path: str, name: str, table: Table, roles: Sequence[Role], found: Mapping[str, str]
) -> None:
    """Draw the columns of a file beside the log. `path` leads to the file's reading options."""

    def store(choice: Choice) -> None:
        visitor.change(path, visitor.study(Study).at(path).answered(choice))

    review.columns(f"{path}.columns", name, table, roles, found, store)


def _later_exports(fleet: FleetInput) -> None:
    if fleet.later_files:
        with st.expander("Later exports"):
            show.caption(f"Added so far: {', '.join(file.name for file in fleet.later_files)}.")
            take_back = partial(visitor.change, "fleet.later_files", fleet.later_files[:-1])
            st.button("Take back the last one", on_click=take_back)


def _failure_log(fleet: FleetInput, failures: LogFile | None, *, wanted: bool) -> None:
    with st.expander("Failures in a second file", expanded=wanted or fleet.failure_file is not None):
        meaning = "Every row of it is a failure. A failure that both files list counts once."
        fields.upload("fleet.failure_file", "File of failures", then=with_new_failure_log, help=meaning)
        if fleet.failure_file is None:
            return
        if failures is not None:
            roles = [role for role in ROLES if role.name != "event"]
            column_choices(FAILURE_LOG_OPTIONS, failures.name, failures.table, roles, failures.columns)
        reading_panel.format_controls(FAILURE_LOG_OPTIONS, failures.table if failures else None)
        st.button("Do without this file", on_click=partial(visitor.change, "fleet.failure_file", None))


def _saved_mapping(fleet: FleetInput) -> None:
    with st.expander("Keep these choices in a file"):
        with suppress(InputError):
            content = mapping_bytes(mapping_to_save(fleet))
            show.download("Download the mapping", lambda: content, "mapping.json", "application/json")
        if fleet.file is not None:
            st.file_uploader("Use a saved mapping", "json", key="fleet_mapping", on_change=_open_mapping)


def _open_mapping() -> None:
    if (file := st.session_state["fleet_mapping"]) is not None:
        try:
            visitor.change("fleet.mapping", read_mapping(file.getvalue()))
        except InputError as problem:
            st.session_state["refused_entry"] = str(problem)
