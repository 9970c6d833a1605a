"""Both questions together: the card, the chapter, the dates and the policies."""

from collections.abc import Iterator
from contextlib import suppress

from pmcore.decisions.inspections import charts, defects, hidden
from pmcore.decisions.inspections.figures import about, is_own, is_touched
from pmcore.decisions.inspections.inputs import Study, Topic
from pmcore.decisions.inspections.plan import Plan
from pmcore.errors import InputError, MissingInput
from pmcore.study.answer import Answer, Chapter
from pmcore.study.decision import Due, Policy

TOPICS: dict[Topic, str] = {"defects": "Inspect for defects", "device": "Test for hidden failure"}
_NEEDS = {
    "defects": "The warning time and the cost of an inspection, on Inspections and tests.",
    "device": "For a protective device only: the cost of a test, the demands and the loss, on Inspections "
    "and tests.",
}


def plan_of(study: Study, topic: Topic) -> Plan:
    return defects.plan_of(study) if topic == "defects" else hidden.plan_of(study)


def own_topics(study: Study) -> list[Topic]:
    """Those with the user's own figures; the one that the page shows is first."""
    shown_first = sorted(TOPICS, key=lambda topic: topic != study.inspections.topic)
    return [topic for topic in shown_first if is_own(study, topic) and is_touched(study, topic)]


def answer(study: Study) -> Answer:
    return plan_of(study, next(iter(own_topics(study)), study.inspections.topic)).answer


def chapter(study: Study) -> Chapter:
    (first, *others), currency = own_topics(study) or [study.inspections.topic], study.units.currency
    plans = {first: plan_of(study, first)}
    with suppress(InputError):
        plans |= {topic: plan_of(study, topic) for topic in others}
    assumptions: list[str] = []
    for topic, plan in plans.items():
        card = [plan.answer.headline, plan.answer.detail, *plan.answer.cautions] * (topic != first)
        assumptions += [" ".join([f"{about(study, topic)}.", *card]), *plan.assumptions]
    return Chapter(
        "Inspections and tests",
        plans[first].answer,
        tuple(charts.cost_chart(plan, currency) for plan in plans.values()),
        {f"{TOPICS[topic]}: other intervals": plan.table(currency) for topic, plan in plans.items()},
        tuple(assumptions),
    )


def dates(study: Study) -> Iterator[Due]:
    for topic in own_topics(study):
        with suppress(MissingInput):
            if day := plan_of(study, topic).answer.due:
                yield Due(day, TOPICS[topic], topic)


def policies(study: Study) -> Iterator[Policy]:
    for topic, name in TOPICS.items():
        policy = Policy(name, needs=_NEEDS[topic])
        try:
            if is_own(study, topic) and (topic == "defects" or is_touched(study, topic)):
                plan = plan_of(study, topic)
                if plan.cost is not None:
                    how = " ".join((plan.answer.headline, *plan.answer.cautions))
                    policy = Policy(name, plan.cost, how, comparable=topic == "defects")
        except InputError as problem:
            policy = Policy(name, needs=f"an entry on Inspections and tests. {problem}")
        yield policy
