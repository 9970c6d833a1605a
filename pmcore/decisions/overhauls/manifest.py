"""The two overhaul planners' entry in the catalog."""

from functools import partial

from pmcore.decisions.overhauls.answer import about, answer, chapter, dates, in_use, policies
from pmcore.decisions.overhauls.case import TITLES, example_name, missing_input
from pmcore.decisions.overhauls.experiment import experiment
from pmcore.decisions.overhauls.inputs import OTHER, Planner, Study
from pmcore.decisions.overhauls.rivalry import preferred_first, rivalry
from pmcore.study.decision import Check, Decision, Page, Subject, Work


def _work(study: Study, planner: Planner) -> Work:
    """A plan that is not to be preferred never stands alone."""
    other = OTHER[planner]
    if not (in_use(study, planner) or (in_use(study, other) and rivalry(study, other).objection)):
        return Work.NONE
    if example_name(study, planner):
        return Work.ON_EXAMPLE
    return Work.DATA if missing_input(study, planner) else Work.DATA_AND_COSTS


def _subject(planner: Planner, question: str) -> Subject:
    word = planner.replace("_", "-")
    return Subject(
        Page(f"{planner}_limit", TITLES[planner], f"{word}-limit", "Overhaul or buy new", question),
        work=partial(_work, planner=planner),
        answer=partial(answer, planner=planner),
        chapter=partial(chapter, planner=planner),
        check=Check(
            planner, f"The {word} plan", partial(about, planner=planner), partial(experiment, planner=planner)
        ),
        dates=partial(dates, planner=planner),
        policies=partial(policies, planner=planner),
        second=lambda study: preferred_first(study)[0] != planner,
    )


OVERHAULS = Decision(
    (
        _subject("reliability", "When do we stop overhauling and buy new?"),
        _subject("failure_rate", "At what failure rate do we overhaul?"),
    ),
    Study,
)
