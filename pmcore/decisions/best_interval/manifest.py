"""Best interval's entry in the catalog."""

from pmcore.decisions.best_interval.answer import answer, chapter, dates
from pmcore.decisions.best_interval.experiment import experiment
from pmcore.study.decision import Check, Decision, Page, Subject
from pmcore.study.part.law import about, work_on_part

BEST_INTERVAL = Decision(
    (
        Subject(
            Page(
                "best_interval", "Best interval", "interval", "When to replace", "How often do we change it?"
            ),
            work_on_part,
            answer,
            chapter,
            Check("interval", "The service interval", about, experiment),
            dates=dates,
        ),
    )
)
