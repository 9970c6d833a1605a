"""Data and Weibull fit: from a failure history to a life law."""

from contextlib import suppress

import streamlit as st

from pmcore.charts.life import comparison_chart, density_chart, failure_rate_chart, reliability_chart
from pmcore.charts.life_paper import probability_plot, shift_plot
from pmcore.decisions.data_and_fit import answer as answers
from pmcore.decisions.data_and_fit import panel
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.life.result import LifeFit, has_bounds
from pmcore.life.tables import bounds_table, comparison_table, rank_table
from pmcore.study.answer import CONFIDENCE
from pmcore.study.part import edits
from pmcore.study.part.law import about, fit_of, law_of
from pmcore.study.part.records import data_of, missing_input, understanding_of
from pmcore.ui import fields, navigation, reading_panel, show, visitor

study = visitor.study()
life, units = study.life, study.units
understanding = understanding_of(life)
reading = edits.reading_path(life)
modes: tuple[str, ...] = ()
with suppress(InputError):
    modes = () if life.source == "law" else data_of(life).modes


def plot_tab(law: LifeLaw, fit: LifeFit | None) -> None:
    show.chart(probability_plot(law, units, fit, level=CONFIDENCE))
    if fit is not None:
        show.caption(answers.tests_of_fit(fit))
        if fit.curvature is not None:
            show.chart(shift_plot(fit, units))


def curves_tab(law: LifeLaw, fit: LifeFit | None) -> None:
    show.chart(reliability_chart(law, units, fit, level=CONFIDENCE))
    show.chart(density_chart(law, units, fit))
    show.chart(failure_rate_chart(law, units, fit))


def outlook_tab() -> None:
    age, further = st.columns(2)
    with age:
        fields.number(
            "life.outlook.age", f"Age of the unit now ({units.time})", placeholder="For example, B10"
        )
    with further:
        fields.number(
            "life.outlook.further", f"It should last another ({units.time})", placeholder="A period"
        )
    show.text(answers.outlook(life, units))


def laws_tab() -> None:
    fits = answers.compared(life)
    show.caption(
        "The best fit comes first. RMSE is the typical gap between curve and points; AICc and BIC "
        "weigh fit against the number of parameters. For all three, lower is better."
    )
    show.table(comparison_table(fits), "the comparison")
    show.chart(comparison_chart(fits, units))


def bounds_tab(fit: LifeFit) -> None:
    methods = {"likelihood": "Likelihood ratio (better with few failures)", "wald": "Wald"}
    fields.radio("life.bounds", "Kind of bounds", methods)
    show.table(bounds_table(fit, CONFIDENCE, life.bounds), "the bounds")


def details(law: LifeLaw, fit: LifeFit | None) -> None:
    tabs = {"Weibull plot": lambda: plot_tab(law, fit), "Curves": lambda: curves_tab(law, fit)}
    tabs["Will it last?"] = outlook_tab
    if fit is not None:
        tabs["Rank table"] = lambda: show.table(rank_table(fit), "the rank table")
        tabs["Other laws"] = laws_tab
        if has_bounds(fit):
            tabs["Bounds"] = lambda: bounds_tab(fit)
    if modes:
        tabs["Failure modes"] = lambda: show.table(answers.modes(life), "the fit of each mode")
    show.open_tab(tabs, key="life_tabs")


show.title("Data and Weibull fit", about(study))
fitted = False
with st.container():
    if missing := missing_input(life):
        show.note(f"{missing} below.")
    elif understanding is None or not reading_panel.question(
        reading, understanding, then=edits.with_unit_of_data
    ):
        with show.problems():
            show.answer(answers.answer(life, study.part_name, units))
            fitted = True

inputs, charts = st.columns([1, 2], gap="medium")
with inputs:
    panel.source(study)
    navigation.next_step("best_interval", "Next: the best interval", disabled=not fitted)
    fields.text("name", "Name of the part", max_chars=120, placeholder="Such as: pump seal")
    if life.source != "law":
        panel.fitting(study, modes)
    if life.source in ("file", "paste"):
        panel.templates()
with charts:
    if life.source == "table":
        panel.records(study)
    if fitted:
        details(law_of(life), fit_of(life))
    if understanding is not None:
        reading_panel.details(reading, understanding, then=edits.with_unit_of_data)

show.method(r"""
A **life law** gives the share $F(t)$ of units that have failed by age $t$. Weibull's is
$F(t) = 1 - \exp\left(-\left(\frac{t - \text{location}}{\text{scale}}\right)^\text{shape}\right)$,
a straight line on the axes of the Weibull plot, with the shape as its slope.

A **suspension** is a unit that was removed in working order or is still running. Its life was at
least that long, and leaving it out would make lives look shorter than they are.

**Maximum likelihood** picks the law under which the records are most probable. **Rank regression** draws a
least-squares line through the points, set at $(\text{rank} - 0.3)/(N + 0.4)$ with ranks adjusted for
suspensions. **Coria's formula** approximates maximum likelihood when every unit has failed. Bounds always
come from the likelihood, whichever method drew the line.

With **only a count**, the failures are spread evenly around their mean. The shape that results is an
assumption, not evidence of wear.

Sources: Sánchez-Herguedas and others, 2021 and 2022; Kocer Ozturk and Khaniyev, 2024.
""")
