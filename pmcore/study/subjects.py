"""What a study is about: the subjects that the user worked on, which its report covers and its link opens."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from pmcore.decisions.best_interval import answer as interval
from pmcore.decisions.condition_limit import answer as signal
from pmcore.decisions.data_and_fit import answer as life
from pmcore.decisions.fleet import answer as fleet
from pmcore.decisions.maintenance_effect import answer
from pmcore.decisions.overhauls import answer as plans
from pmcore.decisions.overhauls.case import TITLES, example_name
from pmcore.decisions.overhauls.inputs import OTHER
from pmcore.decisions.overhauls.rivalry import preferred_first, rivalry
from pmcore.study.answer import Chapter
from pmcore.study.check_inputs import Subject as Checked
from pmcore.study.model import Study

_UNTOUCHED = Study()


class Subject(NamedTuple):
    page: str
    title: str
    chapter: Callable[[Study], Chapter]
    own_inputs: int
    """How much is the user's and not a worked example's: 2 for the data, and 1 more for the costs."""
    checked_as: Checked | None = None


def subjects_of(study: Study, *, with_plant: bool = False) -> list[Subject]:
    """The main decision first. Worked examples that nobody touched are left out, unless there is no other."""
    own = 2 * (not study.life.example) + (not study.interval.costs.example)
    part = [
        Subject("best_interval", "Best interval", interval.chapter, own, "interval"),
        Subject("data_and_fit", "Data and fit", life.chapter, own),
    ]
    plant = []
    if with_plant or study.fleet != _UNTOUCHED.fleet:
        plant.append(Subject("fleet", "The plant", fleet.chapter, 3 * bool(with_plant or study.fleet.file)))
    machine = list(_machine(study))
    # The study's costs also serve the condition limit, so alone they are no sign of interest in the part.
    if study.life.example and (plant or machine) and (not own or study.signal.file):
        part = []
    return sorted([*plant, *part, *machine], key=lambda subject: -subject.own_inputs)


def _machine(study: Study) -> Iterator[Subject]:
    """A plan that is not to be preferred never stands alone, or first."""
    for planner in preferred_first(study):
        other = OTHER[planner]
        if plans.in_use(study, planner) or (plans.in_use(study, other) and rivalry(study, other).objection):
            own, chapter = 3 * (not example_name(study, planner)), partial(plans.chapter, planner=planner)
            yield Subject(f"{planner}_limit", TITLES[planner], chapter, own, planner)
    if study.signal != _UNTOUCHED.signal:
        own = 3 * bool(study.signal.file)
        yield Subject("condition_limit", "Condition limit", signal.chapter, own, "signal")
    if study.effect != _UNTOUCHED.effect:
        yield Subject("maintenance_effect", "Maintenance effect", answer.chapter, 3 * bool(study.effect.file))
