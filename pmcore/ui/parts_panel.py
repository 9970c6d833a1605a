"""The parts of a plant-wide page: their own figures, and a list of them from a file."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from pmcore.reading.options import ReadingOptions
from pmcore.reading.parts_list import TEMPLATES
from pmcore.study.parts_list import Parts, PartsInput, understanding_of
from pmcore.ui import fields, reading_panel, visitor


def question(path: str) -> bool:
    """Ask what the list at `path` leaves open. Returns whether it did."""
    understanding = understanding_of(visitor.study().at(path))
    return understanding is not None and reading_panel.question(f"{path}.reading", understanding)


def file(path: str, label: str) -> None:
    chosen: PartsInput = visitor.study().at(path)
    fields.upload(
        f"{path}.file",
        label,
        then=lambda changed: changed.changed(f"{path}.reading", ReadingOptions()),
        help="A row for each part. A row with only a name and figures adds them to that part of your plant; "
        "one with a life too is a part of its own.",
    )
    reading_panel.templates(TEMPLATES, "list")
    if understanding := understanding_of(chosen):
        st.button("Take the list away", on_click=visitor.change, args=(f"{path}.file", None))
        reading_panel.details(f"{path}.reading", understanding)


def figures(path: str, found: Parts, labels: Mapping[str, str]) -> None:
    """A table in which to type each part's figures. Only the cells that the user changed are stored."""
    shown = {part.name: part.figures for part in found.parts}
    rows = pd.DataFrame([dict(each) for each in shown.values()])[["name", *labels]]

    def stored(edited: pd.DataFrame) -> tuple[dict[str, Any], ...]:
        typed = {each.name: dict(each) for each in visitor.study().at(f"{path}.typed")}
        for name, row in zip(shown, edited.to_dict("records"), strict=True):
            cells = {key: None if pd.isna(row[key]) else row[key] for key in labels}
            if changes := {key: cell for key, cell in cells.items() if cell != shown[name].at(key)}:
                typed[name] = typed.get(name, {"name": name}) | changes
        return tuple(typed.values())

    columns = {
        key: st.column_config.NumberColumn(
            label, min_value=0, max_value=1e12, step=1 if key == "on_hand" else None
        )
        for key, label in labels.items()
    }
    fields.table(
        f"{path}.typed",
        rows.astype(dict.fromkeys(labels, float)),
        stored,
        column_config={"name": st.column_config.TextColumn("Part", disabled=True), **columns},
        placeholder="",
    )
