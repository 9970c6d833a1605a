"""A study as one HTML file that needs no network and prints on A4."""

import datetime
import json
import numbers
from collections.abc import Callable, Iterator
from typing import Any

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from pmcore.errors import InputError
from pmcore.study import check
from pmcore.study.answer import Answer, Chapter
from pmcore.study.model import Study
from pmcore.study.subjects import subjects_of
from pmcore.units import number
from pmcore.version import __version__

MOST_ROWS = 120


def report_html(study: Study, *, with_plant: bool = False) -> str:
    """The decision first, then each subject that the user worked on, then the assumptions.

    `with_plant` puts the plant first, even if it is the untouched example.
    """
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("pmcore.study", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(cell=_cell, spec=lambda figure: json.loads(figure.to_json()))
    return templates.get_template("report.html").render(
        study=study,
        chapters=list(_chapters(study, with_plant)),
        most_rows=MOST_ROWS,
        plotly=get_plotlyjs(),
        today=datetime.date.today(),
        version=__version__,
    )


def _chapters(study: Study, with_plant: bool) -> Iterator[Chapter]:
    subjects = subjects_of(study, with_plant=with_plant)
    for subject in subjects:
        yield _written(subject.title, subject.chapter, study)
    if checkable := [subject.checked_as for subject in subjects if subject.checked_as]:
        checked = study.simulation.subject if study.simulation.subject in checkable else checkable[0]
        yield _written("Monte Carlo check", check.chapter, study.changed("simulation.subject", checked))


def _written(title: str, write: Callable[[Study], Chapter], study: Study) -> Chapter:
    try:
        return write(study)
    except InputError as error:
        return Chapter(title, Answer("This could not be worked out.", cautions=(str(error),)))


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real):
        # Counts, recorded times and typed costs are whole numbers, and keep all their digits.
        return number(value, 12 if float(value).is_integer() else 4)
    return str(value)
