"""Inputs bound to the open study by a dotted path, which is also the widget's key unless one is given.

A change reaches the study before the page runs again, so a page can put its answer above its inputs.
Labels, help and options are plain text. `then` makes any follow-up change to the study.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd
import streamlit as st
from pydantic import ValidationError

from pmcore.escaping import for_markdown
from pmcore.study.model import Study
from pmcore.study.stored_file import StoredFile
from pmcore.ui import visitor

FollowUp: TypeAlias = Callable[[Any], Study] | None
TABLE_FILES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")
_LARGEST = 1e15  # Beside larger entries, ordinary ones are lost in rounding.


def _store(path: str, label: str, value: Any, then: FollowUp) -> None:
    if isinstance(value, float) and value and not 1 / _LARGEST <= abs(value) <= _LARGEST:
        st.session_state["refused_entry"] = f"“{label}” was not changed: no real case has such a number."
        return
    try:
        changed = visitor.study().entering(path, value)
        visitor.keep(then(changed) if then else changed)
    except ValidationError as error:
        reason = "it needs a value" if value is None else error.errors()[0]["msg"].lower()
        st.session_state["refused_entry"] = f"“{label}” was not changed: {reason}."


def bound(
    widget: Callable[..., Any],
    path: str,
    label: str,
    *,
    key: str = "",
    then: FollowUp = None,
    shown: Callable[[Any], Any] = lambda stored: stored,
    stored: Callable[[Any], Any] = lambda shown: shown,
    in_popover: bool = False,
    **options: Any,
) -> None:
    """Draw any Streamlit widget for `path`; `shown` and `stored` convert the value each way."""
    # A popover's field may be on the page too, and two widgets cannot share a key.
    key = key or (f"popover:{path}" if in_popover else path)
    value, state = shown(visitor.study().at(path)), st.session_state
    # The browser learns a value only from a run that sets it, and makes its widgets anew on each page and
    # whenever a popover opens. Setting it in every run would undo an entry that is still on its way.
    if in_popover or state.get(f"{key}:page") != state["page"] or key not in state or state[key] != value:
        state[key], state[f"{key}:page"] = value, state["page"]
    if options.get("help"):
        options["help"] = for_markdown(options["help"])
    widget(
        for_markdown(label),
        key=key,
        on_change=lambda: _store(path, label, stored(st.session_state[key]), then),
        **options,
    )


def number(path: str, label: str, *, times: float = 1.0, **options: Any) -> None:
    """A number, which may be empty if the study allows it. `times=100` shows a share as a percentage."""
    bound(
        st.number_input,
        path,
        label,
        shown=lambda value: None if value is None else float(f"{value * times:.15g}"),
        stored=lambda value: None if value is None else value / times,
        **{"value": None, "format": "%.10g", "step": 1.0, **options},
    )


def whole(path: str, label: str, least: int, most: int, **options: Any) -> None:
    def within(value: int | None) -> int | None:
        return None if value is None else min(max(value, least), most)

    bound(st.number_input, path, label, shown=within, value=None, min_value=least, max_value=most, **options)


def slider(path: str, label: str, least: float, most: float, **options: Any) -> None:
    options.setdefault("shown", lambda value: min(max(value, least), most))
    bound(st.slider, path, label, min_value=least, max_value=most, **options)


def text(path: str, label: str, **options: Any) -> None:
    bound(st.text_input, path, label, **options)


def toggle(path: str, label: str, **options: Any) -> None:
    bound(st.checkbox, path, label, **options)


def radio(path: str, label: str, choices: Mapping[Any, str], **options: Any) -> None:
    """One of a few `choices`, given as stored value: words."""
    options.setdefault("horizontal", True)
    bound(
        st.radio,
        path,
        label,
        options=list(choices),
        format_func=lambda v: for_markdown(choices[v]),
        **options,
    )


def select(path: str, label: str, choices: Mapping[Any, str], **options: Any) -> None:
    """One of many `choices`, given as stored value: words. None may be among the values."""
    values = {words: value for value, words in choices.items()}
    options.setdefault("shown", lambda value: choices.get(value, next(iter(values), None)))
    bound(st.selectbox, path, label, options=list(values), stored=values.get, **options)


def several(path: str, label: str, choices: Iterable[str], **options: Any) -> None:
    """Any number of `choices`, stored as a tuple."""
    listed = list(dict.fromkeys([*choices, *visitor.study().at(path)]))
    bound(st.multiselect, path, label, options=listed, shown=list, stored=tuple, **options)


def upload(path: str, label: str, *, then: FollowUp = None, help: str | None = None) -> None:
    """A table file, kept in the study as a `StoredFile`."""

    def store() -> None:
        if (file := st.session_state[path]) is not None:
            _store(path, label, StoredFile(name=file.name[-300:], content=file.getvalue()), then)

    st.file_uploader(for_markdown(label), TABLE_FILES, key=path, on_change=store, help=help)


def table(
    path: str,
    rows: pd.DataFrame,
    stored: Callable[[pd.DataFrame], Any],
    *,
    then: FollowUp = None,
    **options: Any,
) -> None:
    """An editable table. `rows` shows the study's value, and `stored` turns an edited table into one."""
    # Streamlit keeps edits apart from the table they apply to, so that table must stay as it was
    # until the study changes by some other route.
    state, value = st.session_state, visitor.study().at(path)
    base, mirrored, edition = state.get(f"{path}:base", (rows, None, 0))
    if f"{path}:{edition}" not in state or mirrored != value or not base.columns.equals(rows.columns):
        base, edition = rows, edition + 1
    key = f"{path}:{edition}"
    state[f"{path}:base"] = (base, value, edition)

    def store() -> None:
        _store(path, "The table", stored(_edited(base, state[key])), then)
        state[f"{path}:base"] = (base, visitor.study().at(path), edition)

    st.data_editor(base, key=key, on_change=store, hide_index=True, **options)


def _edited(base: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    rows = [
        {**row, **edits["edited_rows"].get(place, {})}
        for place, row in enumerate(base.to_dict("records"))
        if place not in edits["deleted_rows"]
    ]
    return pd.DataFrame([*rows, *edits["added_rows"]], columns=base.columns)
