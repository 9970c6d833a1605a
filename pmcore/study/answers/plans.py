"""When to service a machine that services do not make new, and when to replace it, in words."""

import math
from collections.abc import Iterator

import numpy as np

from pmcore.charts.plans import failure_rate_chart
from pmcore.life.laws import Weibull
from pmcore.policies.cycle_plans import CyclePlan
from pmcore.study.answers import plan_comparison
from pmcore.study.answers.life import described, fit_of
from pmcore.study.answers.parts import Answer, Chapter, Fact
from pmcore.study.answers.plan_case import (
    UNTOUCHED,
    case_of,
    costs_of,
    entries,
    fitted_for,
    fitted_law,
    law_source,
    own_costs,
    solved,
    units_of,
)
from pmcore.study.answers.plan_comparison import ALONE, BEST, EQUAL, TODAY, Comparison, comparison_of
from pmcore.study.answers.plan_schedule import schedule_table, start_of
from pmcore.study.answers.subsystems import work_at_stops
from pmcore.study.inputs.life import LawInput
from pmcore.study.inputs.plans import FittedInput, Planner
from pmcore.study.model import Study
from pmcore.units import Units, counted, number, percent

__all__ = ["about", "answer", "basis", "chapter", "in_use", "plan_of", "units_of", "with_fitted_effect"]

TITLES = {"failure_rate": "Failure-rate limit", "reliability": "Reliability limit"}
_EXAMPLES = {
    "failure_rate": "the machine of Lee (2018), in years. Its costs are the paper's times 1,000; "
    "today's plan is made up",
    "reliability": "the CNC machine of Kocer Ozturk (2024), in days. Its costs and today's age at "
    "replacement are made up",
}
_NEARLY = 1.01


def with_fitted_effect(
    study: Study,
    planner: Planner,
    law: Weibull,
    kept: float,
    *,
    wear_factor: float = 1.0,
    example: str = "",
    units: Units | None = None,
) -> Study:
    """The study with a fitted law and effect in a planner. A worked example gives its name and units."""
    typed = LawInput(shape=float(law.shape), scale=float(law.scale), location=float(law.location))
    given = entries(study, planner)
    given = given.updated(
        fitted=FittedInput(law=typed, example=example, units=units),
        kept=given.kept.updated(form="constant", constant=kept),
    )
    if planner == "reliability":
        given = given.updated(
            wear=study.plans.reliability.wear.updated(form="constant", constant=wear_factor)
        )
    return without_own_plans(study.changed(f"plans.{planner}", given).changed("plans.law_source", "effect"))


def without_own_plans(study: Study) -> Study:
    """The study with both planners free to choose again, as they must be for another machine."""
    for planner in TITLES:
        study = study.changed(f"plans.{planner}.cycles", None).changed(f"plans.{planner}.threshold", None)
    return study


def plan_of(study: Study, planner: Planner) -> CyclePlan:
    """The best plan, or the user's own where they fixed a choice."""
    given = entries(study, planner)
    return solved(case_of(study, planner), given.cycles, given.threshold)


def in_use(study: Study, planner: Planner) -> bool:
    """Whether the user entered something that this planner uses."""
    others = {other: getattr(UNTOUCHED, other) for other in TITLES if other != planner}
    only_fitted_for_the_other = fitted_law(study, planner) and fitted_for(study, planner) != planner
    return study.plans.updated(**others) != UNTOUCHED and not only_fitted_for_the_other


def example_name(study: Study, planner: Planner) -> str:
    """The worked example that the law belongs to; empty for the user's own law."""
    if fitted := fitted_law(study, planner):
        return fitted.example
    return {"example": _EXAMPLES[planner], "life": study.life.example}.get(law_source(study), "")


def machine_name(study: Study, planner: Planner) -> str:
    if example_name(study, planner):
        return "Worked example"
    return "" if study.life.example else study.name


def about(study: Study, planner: Planner) -> str:
    """Whose law the page shows."""
    source = law_source(study)
    if source == "example":
        untouched = not own_costs(study) and entries(study, planner) == getattr(UNTOUCHED, planner)
        changed = "" if untouched else ", with your changes"
        return f"Worked example{changed}: {_EXAMPLES[planner]}."
    origin = {"life": "the law from Data and fit", "effect": "the law from Maintenance effect"}
    words = origin.get(source, "the law that you typed")
    if example := example_name(study, planner):
        return f"Worked example: {example}, with {words}."
    return f"{machine_name(study, planner) or 'Your machine'}, with {words}."


def answer(study: Study, planner: Planner) -> Answer:
    compared = comparison_of(study, planner)
    capped = entries(study, planner).cycles is None and compared.plan.cycles == compared.case.max_cycles
    cautions = (
        *_input_cautions(study, planner),
        *compared.plan.notes,
        *compared.notes,
        *_plan_cautions(compared),
    )
    return Answer(_headline(compared, capped), " ".join(_details(compared)), _facts(compared), cautions)


def _headline(compared: Comparison, capped: bool) -> str:
    plan, life = compared.plan, compared.units.span(compared.plan.life)
    services, yours = counted(plan.cycles - 1, "service"), "Your plan: " if compared.own else ""
    if plan.cycles == 1:
        return f"{yours}Do no service. Replace the machine after {life}."
    if capped:
        return f"{yours}Keep servicing up to the cap of {services}, then replace after {life}."
    return f"{yours}Stop after {services} (overhauls). Replace the machine after {life}."


def _details(compared: Comparison) -> Iterator[str]:
    plan, units, rate = compared.plan, compared.units, compared.outcome.cost_rate
    if plan.cycles > 1:
        first, last = units.span(plan.intervals[0]), units.span(plan.intervals[-1])
        yield f"The first interval is {first} and the last {last}."
    savings = [
        f"{_against(rate, compared.outcomes[name].cost_rate, units)} {words}"
        for name, words in ((BEST, "the best plan"), (TODAY, "today's plan"), (ALONE, "replacement alone"))
        if name in compared.outcomes and (name != BEST or compared.own) and (name != ALONE or plan.cycles > 1)
    ]
    if savings:
        yield f"That costs {', and '.join(savings[:2])}."


def _against(rate: float, other: float, units: Units) -> str:
    if math.isclose(rate, other, rel_tol=1e-6):
        return "the same as"
    return f"{units.yearly(abs(other - rate))} {'less' if rate < other else 'more'} than"


def _facts(compared: Comparison) -> tuple[Fact, ...]:
    plan, units = compared.plan, compared.units
    near = np.flatnonzero(plan_comparison.cost_by_cycles(compared.case) <= _NEARLY * compared.best.cost_rate)
    services = counted(near[-1], "service")
    return (
        Fact(
            "Cost", units.yearly(plan.cost_rate), "Repairs, services, the replacement and any running costs."
        ),
        Fact(
            "Failures",
            f"{number(compared.outcome.failures * units.per_year)} a year",
            "The mean over a life.",
        ),
        _limit_fact(compared),
        Fact(
            "Within 1% of the best",
            services if len(near) == 1 else f"{near[0]} to {services}",
            "These numbers of services cost nearly the same, each at the limit that suits it.",
        ),
    )


def _limit_fact(compared: Comparison) -> Fact:
    limit = compared.plan.threshold
    if compared.case.planner == "failure_rate":
        meaning = "Stop whenever failures have become this frequent (θ)."
        return Fact("Limit", f"{number(limit * compared.units.per_year)} failures a year", meaning)
    if limit < 0.05:
        meaning = f"So many are expected between two stops. That is a reliability (R) of {percent(limit)}."
        return Fact("Limit", f"{number(-math.log(limit))} failures a cycle", meaning)
    meaning = "Stop when the chance of having had no failure since the last stop has fallen to this (R)."
    return Fact("Limit", f"{percent(limit, 3)} reliability", meaning)


def _input_cautions(study: Study, planner: Planner) -> Iterator[str]:
    source, own = law_source(study), own_costs(study)
    if source == "example":
        if own:
            yield "The law is still the example's. Choose your own under “How the machine fails”."
        return
    borrowed = [f"the cost of a {name}" for name in costs_of(study, planner) if name not in own]
    if entries(study, planner).kept.form == "paper":
        borrowed.append("what a service removes")
    if planner == "reliability" and study.plans.reliability.wear.form == "paper":
        borrowed.append("how much faster the wear gets")
    if borrowed:
        yield f"Still the example's, not yours: {', '.join(borrowed)}. Enter your own before you decide."
    if source == "life" and (fit := fit_of(study.life)):
        yield from fit.notes
    if source == "life" and (study.life.source != "law" or study.life.example):
        yield (
            "This law was fitted to parts that are new after each failure. This plan assumes instead that a "
            "repair leaves the machine as worn as it was. If so, fit its log on Maintenance effect."
        )
    if source == "effect" and fitted_for(study, planner) != planner:
        yield (
            f"This law was fitted for the {TITLES[fitted_for(study, planner)]} page, where a service works "
            "in another way. Pass on this planner's own fit from Maintenance effect."
        )


def _plan_cautions(compared: Comparison) -> Iterator[str]:
    rate, units = compared.outcome.cost_rate, compared.units
    if compared.case.accounting == "published":
        yield (
            f"The paper's accounting counts fewer repairs than occur. With all of them this plan costs "
            f"{units.yearly(rate)}, which is the figure that the comparisons use."
        )
    equal = compared.outcomes.get(EQUAL)
    if equal and not compared.own and equal.cost_rate * _NEARLY < rate:
        cycles, interval = len(equal.intervals), units.span(equal.intervals[0])
        how = f"{cycles} equal intervals of {interval}" if cycles > 1 else f"a replacement every {interval}"
        yield f"A simpler plan costs {units.yearly(rate - equal.cost_rate)} less: {how}. See Compare."


def basis(study: Study, planner: Planner) -> tuple[str, ...]:
    """What the plan rests on."""
    case, units = case_of(study, planner), units_of(study, planner)
    costs = ", ".join(f"{name} {units.money(cost, 6)}" for name, cost in costs_of(study, planner).items())
    return (
        about(study, planner),
        f"The law, in {units.time}: {described(case.law)}. In use {units.span(units.per_year, 4)} a year.",
        f"Costs: {costs}.",
        "A repair leaves the machine as worn as it was; only a replacement makes it new. Stops take no time.",
        "The law and the effect of a service are taken as known.",
    )


def chapter(study: Study, planner: Planner) -> Chapter:
    compared = comparison_of(study, planner)
    schedule = schedule_table(compared, start_of(study), work_at_stops(study, planner))
    rates = failure_rate_chart(compared.case.model(), compared.plan, compared.units)
    return Chapter(
        TITLES[planner],
        answer(study, planner),
        (plan_comparison.cost_chart(compared), rates),
        {"Schedule": schedule, "Comparison": plan_comparison.comparison_table(compared)},
        basis(study, planner),
    )
