"""When to service a machine that services do not make new, and when to replace it, in words."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pmcore.decisions.overhauls import comparison, subsystems_answer
from pmcore.decisions.overhauls.case import (
    COST_WORDS,
    TITLES,
    UNTOUCHED,
    case_of,
    costs_of,
    entries,
    example_name,
    fitted_law,
    law_source,
    own_costs,
    solved,
    times_of,
    units_of,
)
from pmcore.decisions.overhauls.cautions import NEARLY, cautions, is_doubtful
from pmcore.decisions.overhauls.charts import failure_rate_chart
from pmcore.decisions.overhauls.comparison import ALONE, BEST, TODAY, Comparison, comparison_of
from pmcore.decisions.overhauls.inputs import PLANNERS, FittedInput, Planner, Study
from pmcore.decisions.overhauls.plans import CyclePlan
from pmcore.decisions.overhauls.rivalry import rivalry
from pmcore.decisions.overhauls.schedule import schedule_table, start_of, tables
from pmcore.decisions.overhauls.terms import RunningCost
from pmcore.errors import InputError
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact, about_part
from pmcore.study.machine.effect import removed_range
from pmcore.study.part.law import described
from pmcore.units import Units, counted, number, percent

_MADE_UP = {
    "failure_rate": "the paper's costs times 1,000; today's plan is made up",
    "reliability": "the costs and today's age at replacement are made up",
}


def plan_of(study: Study, planner: Planner) -> CyclePlan:
    """The best plan, or the user's own where they fixed a choice."""
    given = entries(study, planner)
    return solved(case_of(study, planner), given.cycles, given.threshold)


def in_use(study: Study, planner: Planner) -> bool:
    """Whether the user worked with this planner. A log's fit goes to both, but only one was asked for."""
    given, untouched = entries(study, planner), UNTOUCHED.at(planner)
    if (fitted := fitted_law(study, planner)) and not fitted.chosen:
        passed_on = {
            name: getattr(untouched, name) for name in ("fitted", "kept", "wear") if name in dict(given)
        }
        return bool(given.updated(**passed_on) != untouched)
    others = {other: UNTOUCHED.at(other) for other in PLANNERS if other != planner}
    return study.plans.updated(**others) != UNTOUCHED


def machine_name(study: Study, planner: Planner) -> str:
    if example_name(study, planner):
        return "Worked example"
    return "" if study.life.example or law_source(study) != "life" else study.name


def about(study: Study, planner: Planner) -> str:
    """Whose law the page shows."""
    source, example, fitted = law_source(study), example_name(study, planner), fitted_law(study, planner)
    if source == "example":
        untouched = not own_costs(study, planner) and entries(study, planner) == UNTOUCHED.at(planner)
        return f"Worked example{'' if untouched else ', with your changes'}: {example} · {_MADE_UP[planner]}"
    origin = {
        "life": "the law from Data and Weibull fit",
        "effect": "the law from Maintenance effect",
        "rough": "a rough law, from two figures that you remember",
    }
    words = origin.get(source, "the law that you typed")
    if example:
        return f"Worked example: {example} · {words}, and made-up costs"
    whose = f"Your log: {fitted.file_name}" if fitted else machine_name(study, planner) or "Your machine"
    return f"{whose} · {words}"


def answer(study: Study, planner: Planner) -> Answer:
    compared = comparison_of(study, planner)
    capped = entries(study, planner).cycles is None and compared.plan.cycles == compared.case.max_cycles
    decision = _decision(compared, capped)
    if compared.own:
        decision = f"your plan: {decision}"
    elif objection := rivalry(study, planner).objection:
        decision = f"{objection}: {decision}"
    elif law_source(study) == "rough":
        decision = f"a rough guess: {decision}"
    elif is_doubtful(study, planner):
        decision = f"too little evidence to be sure. The best guess: {decision}"
    name = "" if example_name(study, planner) else machine_name(study, planner)
    facts = (*_facts(compared), *_effect_facts(compared, fitted_law(study, planner)))
    detail = " ".join(_details(compared, _assumed_today(study, compared)))
    return Answer(about_part(name, decision), detail, facts, cautions(study, planner))


def _assumed_today(study: Study, compared: Comparison) -> str:
    today = compared.outcomes.get(TODAY)
    if today is None or times_of(study, compared.case.planner).todays_life is not None:
        return ""
    age = compared.units.span(today.intervals.sum())
    return f"This assumes that today you replace at the cheapest age, {age}; if not, enter “Today's life”."


def _decision(compared: Comparison, capped: bool) -> str:
    units = compared.units
    intervals = compared.outcomes[TODAY].intervals if compared.today_wins else compared.plan.intervals
    services, life = counted(len(intervals) - 1, "service"), units.span(intervals.sum())
    if units.time != "years" and (years := intervals.sum() / units.per_year) >= 1.05:
        life += f" ({number(years, 2)} years)"
    if len(intervals) == 1:
        return f"do no service. Replace the machine after {life}."
    if compared.today_wins:
        return f"keep today's interval of {units.span(intervals[0], 6)}. Replace after {services}, at {life}."
    overhauls = "overhaul" if len(intervals) == 2 else "overhauls"
    if capped:
        return f"keep servicing up to the cap of {services}, then replace after {life}."
    return f"stop after {services} ({overhauls}). Replace the machine after {life}."


def _details(compared: Comparison, assumed: str) -> Iterator[str]:
    plan, units, rate = compared.plan, compared.units, compared.outcome.cost_rate
    rivals = {BEST: "the best plan", TODAY: "today's plan", ALONE: "replacement alone"}
    savings = [
        f"{_against(rate, compared.outcomes[name].cost_rate, units)} {words}"
        for name, words in rivals.items()
        if name in compared.outcomes and (name != BEST or compared.own) and (name != ALONE or plan.cycles > 1)
    ]
    if compared.today_wins:
        yield f"The figures and dates below are for the best plan by a limit, which {savings[0]}."
        yield from filter(None, [assumed])
        return
    if savings:
        yield f"That {', and '.join(savings[:2])}."
    yield from filter(None, [assumed])
    if plan.cycles > 1:
        first, last = units.span(plan.intervals[0]), units.span(plan.intervals[-1])
        yield f"The first interval is {first} and the last {last}."


def _against(rate: float, other: float, units: Units) -> str:
    if math.isclose(rate, other, rel_tol=1e-6):
        return "costs the same as"
    return f"{'saves' if rate < other else 'loses'} {units.yearly(abs(other - rate))} against"


def _services(fewest: int, most: int) -> str:
    return counted(most, "service") if fewest == most else f"{fewest} to {counted(most, 'service')}"


def _effect_facts(compared: Comparison, fitted: FittedInput | None) -> Iterator[Fact]:
    """The best number of services at both ends of what the log allows a service to remove."""
    if fitted and fitted.kept_bounds and compared.case.kept == fitted.kept:
        with suppress(InputError):
            ends = [solved(replace(compared.case, kept=kept)).cycles - 1 for kept in fitted.kept_bounds]
            counts = [*ends, compared.best.cycles - 1]
            yield Fact(
                f"If a service removes {removed_range(fitted.kept_bounds)}",
                _services(min(counts), max(counts)),
                f"The log leaves this range open ({percent(CONFIDENCE)} sure). The law is held as fitted.",
            )


def _facts(compared: Comparison) -> tuple[Fact, ...]:
    plan, units = compared.plan, compared.units
    near = np.flatnonzero(comparison.cost_by_cycles(compared.case) <= NEARLY * compared.best.cost_rate)
    year = f"A year has {units.span(units.per_year, 6)} of use."
    return (
        Fact(
            "Cost",
            units.yearly(plan.cost_rate),
            f"Failures, services, the new machine and any running costs. {year}",
        ),
        Fact(
            "Failures",
            f"{number(compared.outcome.failures * units.per_year)} a year",
            "The mean over a life.",
        ),
        _limit_fact(compared),
        Fact(
            "Almost as good",
            _services(near[0], near[-1]),
            "These numbers of services cost at most 1% more than the best, each at the limit that suits it.",
        ),
    )


def _limit_fact(compared: Comparison) -> Fact:
    limit = compared.plan.threshold
    if compared.case.planner == "failure_rate":
        meaning = "The limit: a service is due whenever failures have become this frequent; the paper's θ."
        return Fact(
            "Service at a rate of", f"{number(limit * compared.units.per_year)} failures a year", meaning
        )
    if limit < math.exp(-1):
        meaning = (
            f"The limit: a service is due when so many are expected. Reliability is then {percent(limit)}."
        )
        return Fact("Between services", f"{number(-math.log(limit))} failures", meaning)
    meaning = "The limit: the chance of no failure since the last service has fallen to this; the paper's R."
    return Fact("Service at", f"{percent(limit, 3)} reliability", meaning)


def basis(study: Study, planner: Planner) -> tuple[str, ...]:
    """What the plan rests on."""
    case, units = case_of(study, planner), units_of(study, planner)
    words, known = COST_WORDS | {"stoppage": "each stoppage"}, costs_of(study, planner)
    costs = ", ".join(f"{words[name]} {units.money(known[name], 6)}" for name in words if known[name])
    if (running := case.costs.running) != RunningCost():
        rises = f"{number(running.per_cycle, 6)} a cycle and {number(running.per_time, 6)} each {units.one}"
        costs += f"; running {units.money_rate(running.base, 6)}, rising by {rises}"
    return (
        f"{about(study, planner)}.",
        f"The law, in {units.time}: {described(case.law)}. In use {units.span(units.per_year, 4)} a year.",
        f"Costs: {costs}.",
        "A repair leaves the machine as worn as it was; only a replacement makes it new. Stops take no time.",
        "The law and the effect of a service are taken as known.",
        *(
            [f"Subsystems: {subsystems_answer.about(study)}"]
            if subsystems_answer.work_at_stops(study, planner)
            else []
        ),
    )


def chapter(study: Study, planner: Planner) -> Chapter:
    compared = comparison_of(study, planner)
    schedule = schedule_table(compared, start_of(study), subsystems_answer.work_at_stops(study, planner))
    rates = failure_rate_chart(compared.case.model(), compared.plan, compared.units)
    return Chapter(
        TITLES[planner],
        answer(study, planner),
        (comparison.cost_chart(compared), rates),
        tables(compared, schedule),
        basis(study, planner),
    )
