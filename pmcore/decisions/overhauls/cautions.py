"""What a manager must know before acting on a plan of imperfect services."""

from collections.abc import Iterator

from pmcore.advice.flat_range import FLAT
from pmcore.advice.steps import UNSEEN_BENEFIT
from pmcore.decisions.overhauls.case import (
    COST_WORDS,
    FACTORS,
    example_name,
    factor_input,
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
LESS_SERVICE = (
    f"{UNSEEN_BENEFIT} Lengthen the intervals in steps, and only where safety, law and warranty allow."
)
_CUT_SHORT = "Further services would give absurd intervals under this model, so the plan ends here."
_FAR_BEYOND = 1.5


def cautions(study: Study, planner: Planner) -> tuple[str, ...]:
    compared = comparison_of(study, planner)
    return (
        *filter(None, [rivalry(study, planner).caution]),
        *_borrowed(study, planner),
        *_on_the_law(study, compared),
        *(
            _CUT_SHORT if compared.case.cut_short and "The cap" in note else note
            for note in compared.plan.notes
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


def _on_the_plan(compared: Comparison, *, own: bool) -> Iterator[str]:
    rate, units = compared.outcome.cost_rate, compared.units
    if own and compared.services_less and not compared.today_wins:
        yield LESS_SERVICE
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
