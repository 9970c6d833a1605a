"""How the register of assets and the meter readings were read, with the means to change it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from pmcore.decisions.fleet import edits
from pmcore.decisions.fleet.case import history_of, other_table
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.panels import mapping
from pmcore.errors import InputError
from pmcore.reading.orders.answers import OPTIONS_OF
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.roles import ROLES_OF
from pmcore.study.stored_file import StoredFile
from pmcore.ui import reading_panel, show, visitor
from pmcore.units import counted

_TITLES = {"register": "The register of assets", "meters": "The meter readings"}


def summary(kind: str) -> None:
    """Say what the "register" or the "meters" came to, and what did not fit."""
    fleet = visitor.study(Study).fleet
    history = history_of(fleet)
    if kind == "meters":
        used = history.mapping.clock == "meter"
        show.text(
            f"Time is in {history.unit}" + (" of each asset's meter." if used else ", without the readings.")
        )
    elif (units := history.register) is not None:
        show.text(
            f"The register lists {counted(len(units), 'unit')}, with {(units['place'] >= 0).sum():,} of the "
            f"log's {counted(len(history.assets), 'asset')}. Retired: {units['retired'].count():,}."
        )
    names = [file.name for file in fleet.files_of_kind(kind)]
    show.cautions([caution for caution in history.cautions if any(f"({name}, " in caution for name in names)])


def draw(kinds: Sequence[str] = tuple(_TITLES)) -> None:
    """Draw the columns, format and odd rows of each kind of file that the plant has."""
    fleet, history = visitor.study(Study).fleet, None
    with suppress(InputError):
        history = history_of(fleet)
    for kind in kinds:
        if files := fleet.files_of_kind(kind):
            with st.expander(_TITLES[kind]):
                _controls(kind, files, history)


def _controls(kind: str, files: Sequence[StoredFile], history: History | None) -> None:
    path, table = f"fleet.mapping.{OPTIONS_OF[kind]}", None
    options = visitor.study(Study).at(path)
    with suppress(InputError):
        table = other_table(visitor.study(Study).fleet, kind)
        found = history.other_columns.get(kind, {}) if history else dict(options.columns)
        mapping.column_choices(path, files[-1].name, table, ROLES_OF[kind], found)
    reading_panel.format_controls(path, table)
    if history and len(odd := history.odd_rows[history.odd_rows["file"].isin([f.name for f in files])]):
        show.table(odd.rename(columns=str.capitalize), f"what did not fit in {_TITLES[kind].lower()}")
    elif table is not None:
        st.dataframe(table.preview(), height=220)
    if len(files) > 1:
        show.caption(f"Added so far: {', '.join(file.name for file in files)}.")
    label = "Take back the last file" if len(files) > 1 else "Do without this file"
    st.button(label, key=f"{path}:remove", on_click=partial(_remove, kind))


def _remove(kind: str) -> None:
    visitor.keep(edits.without_last_file(visitor.study(Study), kind))
