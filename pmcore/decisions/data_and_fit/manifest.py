"""Data and Weibull fit's entry in the catalog."""

from pmcore.decisions.data_and_fit.answer import answer, chapter
from pmcore.study.decision import Decision, Page, Subject
from pmcore.study.part.law import work_on_part

DATA_AND_FIT = Decision(
    (
        Subject(
            Page(
                "data_and_fit", "Data and Weibull fit", "data", "When to replace", "Does this part wear out?"
            ),
            work_on_part,
            lambda study: answer(study.life, study.part_name, study.units),
            chapter,
            second=lambda study: True,
        ),
    )
)
