"""The life law that a study's data gives, and what it says in words."""

import pandas as pd

from pmcore.charts.life import reliability_chart
from pmcore.charts.life_paper import probability_plot
from pmcore.errors import InputError
from pmcore.laws import LifeLaw, Weibull
from pmcore.life.compare import compare_laws
from pmcore.life.meaning import shape_meaning
from pmcore.life.options import LAWS, METHODS
from pmcore.life.result import LifeFit, has_bounds
from pmcore.life.tables import bounds_table, mode_table, rank_table
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact, about_part
from pmcore.study.cache import cached
from pmcore.study.model import Study
from pmcore.study.part.inputs import LifeInput
from pmcore.study.part.law import about, described, fit_of, law_of
from pmcore.study.part.records import data_of, unit_assumed, unit_clash
from pmcore.units import Units, chance, number, percent, rounded

_PARAMETERS = {
    "shape": ("Shape", "Above 1 the part wears out, at 1 it fails at random, below 1 it fails early."),
    "scale": ("Scale", "By this age, counted from the location, 63% of the units have failed."),
    "location": ("Location", "No unit fails before this age."),
}


@cached
def answer(life: LifeInput, name: str, units: Units) -> Answer:
    fit, law = fit_of(life), law_of(life)
    notes = tuple(
        filter(None, (unit_clash(life, units), unit_assumed(life, units), *(fit.notes if fit else ())))
    )
    if fit is not None and fit.lower_bound:
        headline = f"nothing has failed, so the mean life is probably over {units.span(law.mean(), 2)}."
        return Answer(about_part(name, headline), "This is a lower bound for the shape you gave.", (), notes)
    if fit is not None and fit.doubtful:
        headline = f"one {law.name} law does not describe these records."
        return Answer(
            about_part(name, headline), "No life figures are given, as they would mislead.", (), notes
        )
    early, half = units.span(law.quantile(0.1)), units.span(law.quantile(0.5))
    condition = "if it wears as assumed, " if fit is not None and fit.data.assumed else ""
    headline = f"{condition}one in ten fails by {early}, and half by {half}."
    return Answer(about_part(name, headline), shape_meaning(law, fit), _facts(law, units), notes)


def _facts(law: LifeLaw, units: Units) -> tuple[Fact, ...]:
    facts = [
        Fact("Mean life", units.span(law.mean()), "The average running time until failure, with no service."),
        Fact(
            "Spread",
            units.span(law.std()),
            "The standard deviation: how far lives typically lie from the mean.",
        ),
        Fact("B10 life", units.span(law.quantile(0.1)), "The age by which one unit in ten has failed."),
    ]
    if not isinstance(law, Weibull):
        return tuple(facts)
    for name, value in law.parameters.items():
        label, meaning = _PARAMETERS[name]
        if value:
            facts.append(Fact(label, number(value) if name == "shape" else units.span(value, 4), meaning))
    return tuple(facts)


def outlook(life: LifeInput, units: Units) -> str:
    """The chance that a unit in service lasts a further period."""
    fit, law = fit_of(life), law_of(life)
    if fit is not None and fit.doubtful:
        raise InputError("The records do not support this law, so no chance is given.")
    age = rounded(law.quantile(0.1), 2) if life.outlook.age is None else life.outlook.age
    further = rounded(law.mean() / 5, 1) if life.outlook.further is None else life.outlook.further
    if min(age, further) < 0:
        raise InputError("An age or a period cannot be negative.")
    lasts = float(law.survival(age, further))
    sentence = (
        f"The chance that a unit aged {units.span(age, 6)} lasts another {units.span(further, 6)} "
        f"is {chance(lasts)}"
    )
    if fit is None or not has_bounds(fit):
        return f"{sentence}."
    low, high = fit.survival_bounds(age, further, CONFIDENCE)
    return f"{sentence} ({percent(CONFIDENCE)} sure: {chance(float(low))} to {chance(float(high))})."


@cached
def compared(life: LifeInput) -> tuple[LifeFit, ...]:
    fit = fit_of(life)
    return () if fit is None else compare_laws(fit.data, fit.method)


@cached
def modes(life: LifeInput) -> pd.DataFrame:
    return mode_table(data_of(life))


def tests_of_fit(fit: LifeFit) -> str:
    tests = {"Goodness of fit": fit.goodness, "Chi-square test": fit.chi_square}
    results = [f"{name}: p = {number(test.p_value, 2)}." for name, test in tests.items() if test is not None]
    if not results:
        return "These records are too few, or of the wrong kind, to test the fit."
    return " ".join([*results, "A p below 0.05 speaks against the law."])


def chapter(study: Study) -> Chapter:
    life, units = study.life, study.units
    fit, law = fit_of(life), law_of(life)
    tables, assumptions = {}, [f"{about(study)}.", f"The life law is {described(law)}."]
    if fit is not None:
        assumptions.append(f"Fit: {LAWS[fit.law_name]}; {METHODS[fit.method]}. {tests_of_fit(fit)}")
        if has_bounds(fit):
            tables["How sure the fit is"] = bounds_table(fit, CONFIDENCE, life.bounds)
        tables["The records"] = rank_table(fit)
    charts = (
        probability_plot(law, units, fit, level=CONFIDENCE),
        reliability_chart(law, units, fit, level=CONFIDENCE),
    )
    return Chapter(
        "Data and Weibull fit", answer(life, study.part_name, units), charts, tables, tuple(assumptions)
    )
