"""What a manager must know before acting on a plan of imperfect services."""

from collections.abc import Iterator

from pmcore.advice.flat_range import FLAT
from pmcore.decisions.overhauls.case import (
    COST_WORDS,
    entries,
    example_name,
    fitted_law,
    law_source,
    own_costs,
)
from pmcore.decisions.overhauls.comparison import EQUAL, TODAY, Comparison, comparison_of
from pmcore.decisions.overhauls.inputs import Planner, Study
from pmcore.decisions.overhauls.rivalry import rivalry
from pmcore.study.part.law import fit_of

NEARLY = 1 + FLAT
"""A cost up to this multiple of another is almost as good."""

_FAR_BEYOND = 1.5


def is_doubtful(study: Study, planner: Planner) -> bool:
    """Whether the records behind the law leave wear itself, or a service's effect, open."""
    if fitted := fitted_law(study, planner):
        return fitted.doubtful
    fit = fit_of(study.life) if law_source(study) == "life" else None
    return fit is not None and (fit.doubtful or study.life.source == "count")


def cautions(study: Study, planner: Planner) -> tuple[str, ...]:
    compared = comparison_of(study, planner)
    return (
        *filter(None, [rivalry(study, planner).caution]),
        *_borrowed(study, planner),
        *_on_the_law(study, compared),
        *compared.plan.notes,
        *compared.notes,
        *_on_the_plan(compared),
    )


_TYPED = {"typed": ("plans.typed",), "alpha_beta": ("plans.alpha", "plans.beta")}


def _borrowed(study: Study, planner: Planner) -> Iterator[str]:
    """Figures of an example that stand beside the user's own."""
    given, source = study.plans, law_source(study)
    if example_name(study, planner):
        if own := own_costs(study, planner):
            others = (
                "" if own.keys() >= COST_WORDS.keys() else ", and so are the costs that you have not changed"
            )
            yield f"The law is still the example's{others}. Choose your own under “How the machine fails”."
        return
    unchanged = {
        "the law": source in _TYPED and not study.has_entered(*_TYPED[source]),
        "what a service removes": entries(study, planner).kept.form == "paper",
        "how much faster the wear gets": planner == "reliability" and given.reliability.wear.form == "paper",
    }
    if borrowed := [words for words, lent in unchanged.items() if lent]:
        yield f"Still the example's, not yours: {', '.join(borrowed)}. Enter your own before you decide."


def _on_the_law(study: Study, compared: Comparison) -> Iterator[str]:
    if fitted := fitted_law(study, compared.case.planner):
        yield from fitted.notes
        if fitted.oldest and compared.plan.life > _FAR_BEYOND * fitted.oldest:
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
    if compared.plan.life > _FAR_BEYOND * age:
        yield f"The plan goes far beyond year {year:g}, on trust that the wear goes on as it began."


def _on_the_plan(compared: Comparison) -> Iterator[str]:
    rate, units = compared.outcome.cost_rate, compared.units
    if units.reminder():
        yield units.reminder()
    if compared.case.accounting == "published":
        yield (
            "The paper's accounting counts fewer repairs than occur. With all of them this plan costs "
            f"{units.yearly(rate)}, which is the figure that the comparisons use."
        )
    if compared.today_wins:
        rate = compared.outcomes[TODAY].cost_rate
    equal = compared.outcomes.get(EQUAL)
    if equal and not compared.own and equal.cost_rate * NEARLY < rate:
        cycles, interval = len(equal.intervals), units.span(equal.intervals[0])
        how = f"{cycles} equal intervals of {interval}" if cycles > 1 else f"a replacement every {interval}"
        yield f"A simpler plan costs {units.yearly(rate - equal.cost_rate)} less: {how}. See the comparison."
