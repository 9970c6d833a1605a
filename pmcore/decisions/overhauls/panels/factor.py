"""What a service does, entered as a percentage where the models take a factor."""

from typing import Literal, NamedTuple

import pandas as pd
import streamlit as st

from pmcore.decisions.overhauls import case
from pmcore.decisions.overhauls.inputs import FactorInput, Planner, Study
from pmcore.ui import fields, planner_fields, show

_FORMS = {"constant": "The same each time", "list": "A list, service by service", "ratio": "A ratio"}


class _Words(NamedTuple):
    """A factor as the user sees it: the percentage by which it lies below or above 1."""

    title: str
    percentage: str
    paper: str
    symbol: str
    sign: int

    def shown(self, factor: float | None) -> float | None:
        return None if factor is None else round(100 * self.sign * (factor - 1), 8) + 0.0

    def stored(self, percentage: float | None) -> float | None:
        if percentage is None or pd.isna(percentage):
            return None
        return round(1 + self.sign * percentage / 100, 12)


_WORDS = {
    ("failure_rate", "kept"): _Words(
        "What a service removes", "Failure rate removed (%)", "67%, falling to 50%", "the share left, ρ", -1
    ),
    ("reliability", "kept"): _Words(
        "What a service removes", "Wear removed (%)", "about 86%", "the share left, a", -1
    ),
    ("reliability", "wear"): _Words(
        "Faster wear after a service", "Wear gets faster by (%)", "about 9%", "the multiple, b", 1
    ),
}


def draw(study: Study, planner: Planner, name: Literal["kept", "wear"]) -> None:
    path, words = f"plans.{planner}.{name}", _WORDS[planner, name]
    given: FactorInput = study.at(path)
    forms = {"paper": f"The paper's: {words.paper}"} | _FORMS
    if (fitted := case.fitted_law(study, planner)) and fitted.kept is not None:
        measured = words.shown(fitted.kept if name == "kept" else fitted.wear_factor)
        assumed = name == "wear" and not measured
        forms = {
            "fitted": "None in the log's fit" if assumed else f"As fitted to the log: {measured:.0f}%"
        } | forms
    meaning = f"The papers give {words.symbol}, for the i-th service. Maintenance effect fits it to a log."
    fields.select(f"{path}.form", words.title, forms, help=meaning)
    if given.form == "constant":
        fields.bound(
            st.number_input,
            f"{path}.constant",
            words.percentage,
            shown=words.shown,
            stored=words.stored,
            value=None,
            format="%.10g",
            step=1.0,
        )
    elif given.form == "list":
        fields.table(
            f"{path}.listed",
            pd.DataFrame({words.percentage: [words.shown(factor) for factor in given.listed]}, dtype=float),
            lambda edited: tuple(map(words.stored, edited[words.percentage])),
            num_rows="dynamic",
            placeholder="",
        )
        show.caption("A row for each service in turn. The plan has no more services than rows.")
    elif given.form == "ratio":
        show.caption(f"For the i-th service, {words.symbol} = (p·i + q)/(r·i + s)")
        with planner_fields.row():
            for letter in "pqrs":
                fields.number(f"{path}.ratio.{letter}", letter)
