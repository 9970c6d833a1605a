"""Where the user says what a log's columns, codes and statuses mean."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from pmcore.decisions.fleet.case import files_of, log_of, mapping_to_save
from pmcore.decisions.fleet.edits import with_answer, with_new_failure_log
from pmcore.decisions.fleet.inputs import FleetInput, Study
from pmcore.errors import InputError
from pmcore.escaping import for_markdown
from pmcore.reading.options import IGNORE
from pmcore.reading.orders.answers import keywords
from pmcore.reading.orders.code_words import known_meaning
from pmcore.reading.orders.codes import LABELS, census, for_reading, meanings_of
from pmcore.reading.orders.log import LogFile
from pmcore.reading.orders.mapping import MAX_WINDOW, LogMapping, mapping_bytes, read_mapping
from pmcore.reading.orders.names import name_key
from pmcore.reading.orders.roles import COST_PARTS, ROLES
from pmcore.reading.orders.statuses import count_as_done, usually_done
from pmcore.reading.tables.headers import Role
from pmcore.reading.tables.table import Table
from pmcore.study.cache import cached
from pmcore.ui import fields, reading_panel, show, visitor

LOG_OPTIONS, FAILURE_LOG_OPTIONS = "fleet.mapping.log", "fleet.mapping.failure_log"
_NO_COLUMN = "(none)"
_census = cached(census)


def draw(fleet: FleetInput, *, unread: bool) -> None:
    """Whatever could be read is drawn, since these controls are also the way out of an error."""
    log, failures = None, None
    with suppress(InputError):
        log = log_of(fleet)
        failures = (*files_of(fleet), None)[1]
    if log is not None:
        with st.expander("Codes and statuses", expanded=unread and "event" in log.columns):
            _codes(log, fleet)
            if "status" in log.columns:
                _statuses(log, fleet.mapping)
            meaning = "Orders for one part within so many days of the first are one event. 0 means one day."
            label = "Merge orders within (days)"
            fields.whole("fleet.mapping.window", label, 0, MAX_WINDOW, help=meaning, width=190)
    with st.expander("Columns and format", expanded=log is None):
        if log is not None:
            _columns(LOG_OPTIONS, log)
        reading_panel.format_controls(LOG_OPTIONS, log.table if log else None)
        if log is not None:
            st.dataframe(log.table.preview(), height=220)
    if fleet.file is not None:
        _later_exports(fleet)
        _failure_log(fleet, failures, wanted=unread and log is not None and "event" not in log.columns)
    _saved_mapping(fleet)


def _shown(code: str) -> str:
    return code or "(empty)"


def _codes(log: LogFile, fleet: FleetInput) -> None:
    if "event" not in log.columns:
        if fleet.failure_file is None:
            fields.toggle("fleet.mapping.only_failures", "Every row of this log is a failure")
        return
    st.markdown("**Which codes mean what?** A failure, a service and an installation each make the part new.")
    codes = _census(log, "event")
    now = dict(zip(codes["code"], meanings_of(list(codes["code"]), fleet.mapping), strict=True))
    for column, (meaning, label) in zip(st.columns(len(LABELS)), LABELS.items(), strict=True):
        key = f"fleet_codes:{meaning}"
        st.session_state[key] = [code for code, its in now.items() if its == meaning]
        store = partial(_store_codes, key, meaning, now)
        column.multiselect(
            label, list(now), format_func=_shown, key=key, on_change=store, placeholder="Codes"
        )
    show.table(for_reading(codes, "Code"), "the codes")


def other_meanings(fleet: FleetInput) -> None:
    """A form for all the codes at once, while the log waits for their meanings."""
    codes = list(_census(log_of(fleet), "event")["code"])

    def store() -> None:
        given = {meaning: tuple(st.session_state[f"fleet_asked:{meaning}"]) for meaning in LABELS}
        visitor.keep(with_answer(visitor.study(Study), keywords("", **given)))

    with st.form("fleet_asked", border=False):
        for column, (meaning, label) in zip(st.columns(len(LABELS)), LABELS.items(), strict=True):
            column.multiselect(
                label, codes, format_func=_shown, key=f"fleet_asked:{meaning}", placeholder="Codes"
            )
        st.form_submit_button("Use these meanings", on_click=store)


def _store_codes(key: str, meaning: str, before: dict[str, str]) -> None:
    """What the codes' own words meant is stored too, since it no longer counts once others are named."""
    own = dict(visitor.study(Study).fleet.mapping.log.meanings)
    keys = set(map(name_key, before))
    kept = {code: its for code, its in own.items() if name_key(code) not in keys}
    kept |= {code: its for code, its in before.items() if its not in ("", meaning)}
    kept |= {code: IGNORE for code, its in before.items() if its == meaning and known_meaning(code)}
    visitor.change(
        f"{LOG_OPTIONS}.meanings", tuple((kept | dict.fromkeys(st.session_state[key], meaning)).items())
    )


def _statuses(log: LogFile, mapping: LogMapping) -> None:
    statuses = _census(log, "status")
    fields.several(
        "fleet.mapping.done",
        "Statuses that count as done",
        [*usually_done(statuses["code"]), *statuses["code"]],
        format_func=_shown,
        accept_new_options=True,
        placeholder="As their words say. Choose others, or type a pattern such as TECO*",
    )
    done = count_as_done(list(statuses["code"]), mapping.done)
    table = for_reading(statuses, "Status")
    table.insert(2, "Counts", ["Yes" if counts else "No" for counts in done])
    show.table(table, "the statuses")


def _columns(path: str, file: LogFile) -> None:
    hidden = ("event",) * (path != LOG_OPTIONS) + COST_PARTS * ("cost" in file.columns)
    column_choices(path, file.name, file.table, [r for r in ROLES if r.name not in hidden], file.columns)


def column_choices(
    path: str, name: str, table: Table, roles: Sequence[Role], found: Mapping[str, str]
) -> None:
    """Draw a list of the table's columns for each role. `path` leads to the file's reading options."""
    st.markdown(f"**The columns of {for_markdown(name)}**")
    with st.container(horizontal=True):
        for role in roles:
            key, column = f"{path}:{role.name}", found.get(role.name)
            st.session_state[key] = column if column in table.names else _NO_COLUMN
            store = partial(_store_column, path, role.name)
            st.selectbox(role.label, [_NO_COLUMN, *table.names], key=key, on_change=store, width=190)


def _store_column(path: str, role: str) -> None:
    name, study = st.session_state[f"{path}:{role}"], visitor.study(Study)
    columns = dict(study.at(path).columns) | {role: "" if name == _NO_COLUMN else name}
    visitor.change(f"{path}.columns", tuple(columns.items()))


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
            _columns(FAILURE_LOG_OPTIONS, failures)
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
