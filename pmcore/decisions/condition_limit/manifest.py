"""Condition limit's entry in the catalog."""

from pmcore.decisions.condition_limit.answer import about, answer, chapter
from pmcore.decisions.condition_limit.edits import with_file
from pmcore.decisions.condition_limit.experiment import experiment
from pmcore.decisions.condition_limit.inputs import Study
from pmcore.study.decision import Check, Decision, Page, Subject, Work


def _work(study: Study) -> Work:
    return Work.DATA_AND_COSTS if study.signal.file else Work(study.uses("signal"))


_PAGE = Page(
    "condition_limit",
    "Condition limit",
    "condition-limit",
    "Watch and inspect",
    "Is condition monitoring worth its cost?",
)
_CHECK = Check("signal", "The condition limit", about, experiment)
CONDITION_LIMIT = Decision(
    (Subject(_PAGE, _work, answer, chapter, _CHECK, takes={"signals": with_file}),), Study
)
