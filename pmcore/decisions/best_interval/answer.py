"""The advice on one interval, in a manager's words."""

import math
from collections.abc import Iterator

from pmcore.advice.advise import Advice
from pmcore.advice.notes import ON_METHOD
from pmcore.advice.sensitivity import saving_at_shape
from pmcore.decisions.best_interval import details
from pmcore.renewal.goals import Availability, Horizon, LongRun, Transitions
from pmcore.renewal.model import loss_rate
from pmcore.study.answer import CONFIDENCE, Answer, Chapter, Fact, about_part
from pmcore.study.cache import cached
from pmcore.study.model import Study
from pmcore.study.part.interval import Case, advice_for, best_for
from pmcore.study.part.law import about
from pmcore.units import chance, number, percent

_SURE = percent(CONFIDENCE)


@cached
def answer(case: Case, name: str) -> Answer:
    advice, fit = advice_for(case), case.fit
    notes = (note for note in advice.notes if note not in ON_METHOD)
    # For a count, the verdict's reason says all that the fit would.
    cautions = (*_cautions(case), *notes, *(() if fit is None or fit.data.assumed else fit.notes))
    if fit is not None and fit.doubtful:
        return Answer(
            about_part(name, "too little evidence to set an interval."), advice.reason, (), cautions
        )
    detail = " ".join(filter(None, (_consequence(case, advice), _end_date(case, advice), advice.reason)))
    return Answer(about_part(name, _decision(case, advice)), detail, _facts(case, advice), cautions)


def footing(case: Case) -> tuple[str, ...]:
    """Notes on how the band was made, which call for no action."""
    return tuple(note for note in advice_for(case).notes if note in ON_METHOD)


def _decision(case: Case, advice: Advice) -> str:
    every = f"every {case.units.span(advice.round_interval, 6)}"
    if advice.verdict == "run_to_failure":
        return "run to failure; a planned service does not pay."
    if advice.interval == 0:
        return "with these costs, no interval is short enough. Check them."
    if advice.verdict == "too_little_evidence":
        guess = "to run to failure" if math.isinf(advice.interval) else f"a service {every}"
        lead = "If it wears as assumed, the answer" if case.life.source == "count" else "The best guess"
        return f"too little evidence to be sure. {lead} is {guess}."
    if _today_will_do(case, advice):
        return f"keep today's interval of {case.units.span(case.today, 6)}."
    return f"service or replace {every}."


def _today_will_do(case: Case, advice: Advice) -> bool:
    low, high = advice.flat_range
    return case.current is not None and low <= case.current <= high


def _against(case: Case) -> str:
    return "running to failure" if case.current is None else f"today's {case.units.span(case.current, 6)}"


def _consequence(case: Case, advice: Advice) -> str:
    failing = advice.verdict == "run_to_failure" or math.isinf(advice.interval)
    if failing and case.current is None:
        return ""
    if not failing and _today_will_do(case, advice):
        return "It is within 1% of the best, so a change would gain next to nothing."
    rate = (advice.run_to_failure_saving if failing else advice.round_saving).rate
    verb = "save" if rate >= 0 else "lose"
    verb = f"would {verb}" if advice.verdict == "too_little_evidence" else f"{verb}s"
    return f"That {verb} {case.gain(abs(rate))} on each unit, against {_against(case)}."


def _end_date(case: Case, advice: Advice) -> str:
    if not isinstance(case.goal, Horizon):
        return ""
    months = number(12 * case.goal.time / case.units.per_year)
    basis = f"The plan starts from a new part, with {months} months to go."
    served = advice.verdict != "run_to_failure" and 0 < advice.interval < math.inf
    return f"{basis} Do not go below the range shown: that can cost one more service." if served else basis


def _if_less_wear(case: Case, interval: float) -> Iterator[Fact]:
    """A count shows only the mean life, so the same interval is priced under less wear than was assumed."""
    for label, shape in ("With mild wear, it", 1.5), ("With no wear, it", 1.0):
        rate = saving_at_shape(case.law, case.economics, case.goal, shape, interval, case.today)
        meaning = f"For the same mean life and a shape of {shape:g}. The count fits that just as well."
        yield Fact(label, f"{'saves' if rate >= 0 else 'loses'} {case.gain(abs(rate))}", meaning)


def _facts(case: Case, advice: Advice) -> tuple[Fact, ...]:
    facts = []
    serving = advice.verdict != "run_to_failure" and math.isfinite(advice.interval)
    if serving:
        flat = "Any interval in this range loses at most 1% more than the best, if the law is right."
        shortest, longest = case.safely_rounded(advice.flat_range[0]), advice.flat_range[1]
        facts += [
            Fact(
                "Optimum", case.exact(advice.interval), "The best interval before rounding; the papers' τ₀."
            ),
            Fact("Almost as good", case.units.between(shortest, max(shortest, longest)), flat),
        ]
        if case.life.source == "count" and advice.round_interval > 0:
            facts += _if_less_wear(case, advice.round_interval)
    if advice.bounds is not None:
        meaning = (
            "Where the true best interval lies, given how few records there are. More records narrow it."
        )
        facts.append(Fact(f"True optimum, {_SURE} sure", case.units.between(*advice.bounds), meaning))
    saving = advice.round_saving if serving else advice.run_to_failure_saving
    changes = not _today_will_do(case, advice) if serving else case.current is not None
    if changes and saving.bounds is not None and saving.chance is not None:
        factor, unit, period = case.gain_terms
        low, high = (number(end * factor, 2) for end in saving.bounds)
        meaning = f"Against {_against(case)}. A negative figure is a loss."
        facts += [
            Fact(f"Saving {period}, {_SURE} sure", f"{low} to {high} {unit}", meaning),
            Fact("Chance that it saves", chance(saving.chance), f"That the change beats {_against(case)}."),
        ]
    return tuple(facts)


def _cautions(case: Case) -> list[str]:
    cautions = list(case.reminders())
    if isinstance(case.goal, Transitions):
        papers, calendar = (float(best_for(each).interval) for each in (case, case.aiming_at(LongRun())))
        gap = loss_rate(case.law, case.economics, papers) - loss_rate(case.law, case.economics, calendar)
        cautions.append(
            f"Over calendar time the best is {case.exact(calendar)}, which earns {case.units.yearly(gap)} "
            "more than the papers' answer."
        )
    return cautions


def _goal_in_words(case: Case) -> str:
    match case.goal:
        case LongRun():
            return "the most income less costs per unit of calendar time, with no end date"
        case Horizon(time):
            return f"the most income less costs over the {case.units.span(time, 6)} until the end date"
        case Transitions(count):
            return f"the most income less costs over {count} transitions"
        case Availability():
            return "the largest share of time spent running"


def chapter(study: Study) -> Chapter:
    case = Case.of(study)
    given = answer(case, study.part_name)
    assumptions = (
        f"{about(study)}.",
        f"The goal is {_goal_in_words(case)}.",
        "A repair and a service each leave the part as good as new, and the interval starts again.",
        f"A year has {case.units.span(case.units.per_year, 6)} of use. Money is for one installed unit.",
        "The costs are taken as exact. The bands show only the doubt that comes from few records.",
        *footing(case),
    )
    tables = {"Costs as entered": details.costs_table(case)}
    if case.fit is not None and case.fit.doubtful:
        return Chapter("Best interval", given, (), tables, assumptions)
    charts = [details.cost_chart(case), *details.tornadoes(case, study.interval.swing / 100)[:1]]
    tables = dict([details.policies(case)]) | tables
    return Chapter("Best interval", given, tuple(charts), tables, assumptions)
