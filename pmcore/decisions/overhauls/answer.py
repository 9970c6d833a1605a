"""When to service a machine that services do not make new, and when to replace it, in words."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from pmcore.advice.evidence import EvidenceGrade, grade_evidence
from pmcore.advice.flat_range import FLAT
from pmcore.advice.steps import UNSEEN_BENEFIT
from pmcore.decisions.overhauls import comparison, subsystems_answer
from pmcore.decisions.overhauls.case import (
    COST_WORDS,
    FACTORS,
    LONGEST_LIFE,
    TITLES,
    case_of,
    costs_of,
    entries,
    example_name,
    factor_input,
    fitted_law,
    law_source,
    longest_life,
    own_costs,
    solved,
    times_of,
    units_of,
)
from pmcore.decisions.overhauls.charts import failure_rate_chart
from pmcore.decisions.overhauls.comparison import ALONE, BEST, EQUAL, TODAY, Comparison, comparison_of
from pmcore.decisions.overhauls.inputs import OTHER, FittedInput, Planner, Study
from pmcore.decisions.overhauls.plans import CyclePlan
from pmcore.decisions.overhauls.rivalry import rivalry
from pmcore.decisions.overhauls.schedule import schedule_table, start_of, stops_to_come, tables
from pmcore.decisions.overhauls.search import OverhaulsDoNotPay, WearTooWeak
from pmcore.decisions.overhauls.terms import RunningCost
from pmcore.errors import InputError
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact, Proposal, Saving
from pmcore.study.decision import Due, Policy
from pmcore.study.machine.effect import REPAIRS_MATTER, removed_range
from pmcore.study.part.law import described, fit_of
from pmcore.units import Units, counted, number, percent

NEARLY = 1 + FLAT
"""A cost up to this multiple of another is almost as good."""
LESS_SERVICE = (
    f"{UNSEEN_BENEFIT} Lengthen the intervals in steps, and only where safety, law and warranty allow."
)
_CUT_SHORT = "Further services would give absurd intervals under this model, so the plan ends here."
_FAR_BEYOND = 1.5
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
    if law_source(study) == "effect":
        fitted, choices = fitted_law(study, planner), ("cycles", "threshold", "max_cycles", "subsystems")
        asked = fitted.chosen if fitted else f"plans.{planner}.fitted" in study.entered
        return asked or study.has_entered(*(f"plans.{planner}.{n}" for n in choices))
    return study.has_entered(*(f"plans.{name}" for name in dict(study.plans) if name != OTHER[planner]))


def machine_name(study: Study, planner: Planner) -> str:
    return "Worked example" if example_name(study, planner) else study.name


def about(study: Study, planner: Planner) -> str:
    """Whose law the page shows."""
    source, example, fitted = law_source(study), example_name(study, planner), fitted_law(study, planner)
    if source == "example":
        changed = ", with your changes" * in_use(study, planner)
        return f"Worked example{changed}: {example} · {_MADE_UP[planner]}"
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
    name, fitted = example_name(study, planner) or study.name, fitted_law(study, planner)
    name = name[:1].upper() + name[1:] if example_name(study, planner) else name
    try:
        compared = comparison_of(study, planner)
    except OverhaulsDoNotPay as reason:
        return Answer(
            "Overhauls do not pay by this limit: the wear is too weak."
            if isinstance(reason, WearTooWeak)
            else "Overhauls do not pay: repair the machine when it fails.",
            str(reason).partition(" Repair the machine")[0],
            cautions=(LESS_SERVICE,) if times_of(study, planner).todays_interval else (),
            name=name,
            evidence=_evidence(study, planner, None),
            unless="This would change if failures came clearly faster with age.",
            proposal=Proposal("do not overhaul"),
        )
    headline = _headline(compared, entries(study, planner).cycles is None)
    facts = (*_facts(compared), *_effect_facts(compared, fitted))
    if not compared.own and (objection := rivalry(study, planner).objection):
        detail = f"This page's model says: {headline[0].lower()}{headline[1:]}"
        return Answer(objection, detail, facts, cautions(study, planner), name=name)
    saving, intervals = _saving(compared, fitted), compared.followed.intervals
    if saving and study.machines:
        saving = saving.times(len(study.machines.in_use)) if study.machines.in_use else None
    evidence = _evidence(study, planner, saving)
    return Answer(
        headline,
        " ".join(_details(study, compared)),
        facts,
        cautions(study, planner),
        name=name,
        evidence=evidence,
        trial=bool(study.machines and saving and evidence.grade == "thin"),
        saving=saving,
        due=next((due.day for due in dates(study, planner)), None),
        unless="" if compared.own else _unless(compared),
        proposal=Proposal(
            f"replace after {counted(len(intervals) - 1, 'overhaul')}",
            (float(intervals[0]), float(intervals.sum())),
        ),
    )


def _headline(compared: Comparison, free: bool) -> str:
    units, intervals = compared.units, compared.followed.intervals
    services, life = counted(len(intervals) - 1, "service"), units.span(intervals.sum())
    if units.time != "years" and (years := intervals.sum() / units.per_year) >= 1.05:
        life += f" ({number(years, 2)} years)"
    if len(intervals) == 1:
        words = f"do no service, and replace the machine after {life}."
    elif compared.today_wins:
        ends = intervals.sum() <= longest_life(units)
        then = (
            f"replace after {life}" if ends else f"plan no replacement: none pays within {LONGEST_LIFE} years"
        )
        words = f"keep today's interval of {units.span(intervals[0], 6)}, and {then}."
    elif free and len(intervals) == compared.case.max_cycles and not compared.case.cut_short:
        words = f"keep servicing up to the cap of {services}, then replace after {life}."
    else:
        words = f"stop after {services}, and replace the machine after {life}."
    return f"Your plan: {words}" if compared.own else words[0].upper() + words[1:]


def _saving(compared: Comparison, fitted: FittedInput | None) -> Saving | None:
    if TODAY not in compared.outcomes or compared.today_wins:
        return None
    units, today, rate = compared.units, compared.outcomes[TODAY].cost_rate, compared.outcome.cost_rate
    if math.isclose(today, rate, rel_tol=1e-6):
        return None
    bounds = comparison.saving_bounds(compared, fitted) if today > rate else None
    yearly = bounds and (bounds[0] * units.per_year, bounds[1] * units.per_year)
    return Saving((today - rate) * units.per_year, yearly, units.currency)


def _evidence(study: Study, planner: Planner, saving: Saving | None) -> EvidenceGrade:
    fitted, source = fitted_law(study, planner), law_source(study)
    if fitted and fitted.failures is None:
        return EvidenceGrade("thin", "a log that was fitted earlier")
    if source == "rough":
        return EvidenceGrade("none", "a rough guess from memory")
    fit = fit_of(study.life) if source == "life" else None
    count = fitted.failures if fitted else fit.data.failures if fit else None
    if count and not (fitted and entries(study, planner).kept.form == "fitted"):
        return EvidenceGrade("thin", f"{grade_evidence(count).basis}, a service's effect assumed")
    chance = None
    if saving and saving.bounds and saving.bounds[0] < saving.amount:
        spread = (saving.amount - saving.bounds[0]) / special.ndtri((1 + CONFIDENCE) / 2)
        chance = float(special.ndtr(saving.amount / spread))
    if fitted and fitted.doubtful:
        chance = 0.0
    return grade_evidence(count, chance=chance, rejected=bool(fitted and REPAIRS_MATTER in fitted.notes))


def _unless(compared: Comparison) -> str:
    if compared.today_wins and compared.required and compared.services_less:
        return "This would change if today's interval were no longer required."
    price, services = comparison.break_even_service(compared), len(compared.followed.intervals) > 1
    if price is None or (price > compared.case.costs.service) != services:
        return "This would change if a service removed " + ("less." if services else "more of the wear.")
    money = compared.units.money(price, 2 if abs(price - compared.case.costs.service) > 0.05 * price else 4)
    if services:
        return f"This would change if a service cost over {money}: then do none."
    return f"This would change if a service cost under {money}."


def _details(study: Study, compared: Comparison) -> Iterator[str]:
    plan, units, outcomes = compared.plan, compared.units, compared.outcomes
    rate, planner = compared.outcome.cost_rate, compared.case.planner
    if compared.today_wins:
        yield f"The best plan by a limit {_against(rate, outcomes[TODAY].cost_rate, units)} today's."
    elif compared.own:
        yield f"That {_against(rate, outcomes[BEST].cost_rate, units)} the best plan."
    elif plan.cycles > 1:
        first, last = units.span(plan.intervals[0]), units.span(plan.intervals[-1])
        yield f"The first interval is {first} and the last {last}."
        if ALONE in outcomes and outcomes[ALONE].cost_rate <= NEARLY * rate:
            yield "The wear is too weak for overhauls to gain much: replacement alone costs within 1%."
    times = times_of(study, planner)
    if TODAY in outcomes and times.todays_life is None:
        age = units.span(outcomes[TODAY].intervals.sum())
        yield f"This assumes that today you replace at the cheapest age, {age}."
    elif times.todays_interval is None and times.todays_life is None:
        yield "For the saving, enter what you do today."
    if study.machines:
        if (count := len(study.machines.in_use)) > 1:
            yield f"A saving is for all {count:,} in use; the other figures are for one."
    elif not _dated(study, planner):
        yield "For the next date, enter when it was new."


def _dated(study: Study, planner: Planner) -> bool:
    """Nothing falls due on the guess that the user's machine is new today."""
    return start_of(study) is not None and bool(
        example_name(study, planner) or study.has_entered("plans.start")
    )


def dates(study: Study, planner: Planner) -> list[Due]:
    with suppress(OverhaulsDoNotPay):
        if study.machines:
            return study.machines.jobs(partial(stops_to_come, comparison_of(study, planner)))
        if (start := start_of(study)) and _dated(study, planner):
            return stops_to_come(comparison_of(study, planner), start)
    return []


def policies(study: Study, planner: Planner) -> Iterator[Policy]:
    name = f"Overhauls by {TITLES[planner].lower()}"
    if example_name(study, planner) or not in_use(study, planner):
        if planner == "reliability":
            yield Policy("Overhauls", needs="a log of failures and overhauls, on Maintenance effect.")
        return
    try:
        compared = comparison_of(study, planner)
    except OverhaulsDoNotPay:
        yield Policy(name, how="They do not pay.")
        return
    followed = compared.followed
    how = f"{counted(len(followed.intervals) - 1, 'service')}; includes the new machine."
    yield Policy(name, followed.cost_rate * compared.units.per_year, how)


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
    plan, units = compared.followed_plan, compared.units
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
            f"{number(compared.followed.failures * units.per_year)} a year",
            "The mean over a life.",
        ),
        *([] if compared.today_wins else [_limit_fact(compared)]),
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
        "A saving's band comes from the log. Without one, the law and a service's effect are taken as known.",
        *(
            [f"Subsystems: {subsystems_answer.about(study)}"]
            if subsystems_answer.work_at_stops(study, planner)
            else []
        ),
    )


def chapter(study: Study, planner: Planner) -> Chapter:
    try:
        compared = comparison_of(study, planner)
    except OverhaulsDoNotPay:
        return Chapter(TITLES[planner], answer(study, planner), assumptions=(f"{about(study, planner)}.",))
    schedule = schedule_table(compared, start_of(study), subsystems_answer.work_at_stops(study, planner))
    rates = failure_rate_chart(compared.case.model(), compared.followed_plan, compared.units)
    return Chapter(
        TITLES[planner],
        answer(study, planner),
        (comparison.cost_chart(compared), rates),
        tables(compared, schedule),
        basis(study, planner),
    )


def cautions(study: Study, planner: Planner) -> tuple[str, ...]:
    compared = comparison_of(study, planner)
    return (
        *filter(None, [rivalry(study, planner).caution]),
        *_borrowed(study, planner),
        *_on_the_law(study, compared),
        *(
            _CUT_SHORT if compared.case.cut_short and "The cap" in note else note
            for note in compared.followed_plan.notes
        ),
        *compared.notes,
        *_on_the_plan(compared, own=not example_name(study, planner)),
    )


def _borrowed(study: Study, planner: Planner) -> Iterator[str]:
    """Figures of an example that stand beside the user's own."""
    if example_name(study, planner):
        if own := own_costs(study, planner):
            others = (
                "" if own.keys() >= COST_WORDS.keys() else ", and so are the costs that you have not changed"
            )
            yield f"The law is still the example's{others}. Choose your own under “How the machine fails”."
    elif "paper" in (factor_input(study, planner, name).form for name in FACTORS[planner]):
        yield "What a service does is the paper's figure, and not measured on your machine."


def _on_the_law(study: Study, compared: Comparison) -> Iterator[str]:
    if fitted := fitted_law(study, compared.case.planner):
        yield from fitted.notes
        if fitted.oldest and compared.followed_plan.life > _FAR_BEYOND * fitted.oldest:
            yield (
                f"The oldest machine in the log ran {compared.units.span(fitted.oldest)}. The plan goes far "
                "beyond that, on trust that the wear goes on as it began."
            )
    if law_source(study) == "rough":
        yield from _on_memory(study, compared)
    if law_source(study) != "life":
        return
    if fit := fit_of(study.life):
        yield from fit.notes
    if study.life.source != "law" or study.life.example:
        yield (
            "This law was fitted to parts that are new after each failure. This plan assumes instead that a "
            "repair leaves the machine as worn as it was. If so, fit its log on Maintenance effect."
        )


def _on_memory(study: Study, compared: Comparison) -> Iterator[str]:
    year, today = study.plans.rough.year or 0, compared.outcomes.get(TODAY)
    age = year * compared.units.per_year
    if today and len(today.intervals) > 1 and today.intervals[0] * NEARLY < age:
        yield (
            f"Today's first service comes before year {year:g} ends. If your figure for that year is from "
            "serviced machines, they wear faster than this plan assumes."
        )
    if compared.followed_plan.life > _FAR_BEYOND * age:
        yield f"The plan goes far beyond year {year:g}, on trust that the wear goes on as it began."


def _on_the_plan(compared: Comparison, *, own: bool) -> Iterator[str]:
    rate, units = compared.followed.cost_rate, compared.units
    if own and compared.services_less and not compared.today_wins:
        yield LESS_SERVICE
    if units.reminder():
        yield units.reminder()
    if compared.case.accounting == "published" and not compared.today_wins:
        yield (
            "The paper's accounting counts fewer repairs than occur. With all of them this plan costs "
            f"{units.yearly(rate)}, which is the figure that the comparisons use."
        )
    equal = compared.outcomes.get(EQUAL)
    if equal and not compared.own and equal.cost_rate * NEARLY < rate:
        cycles, interval = len(equal.intervals), units.span(equal.intervals[0])
        how = f"{cycles} equal intervals of {interval}" if cycles > 1 else f"a replacement every {interval}"
        yield f"A simpler plan costs {units.yearly(rate - equal.cost_rate)} less: {how}. See the comparison."
