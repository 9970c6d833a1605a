"""A study as one HTML file that needs no network and prints on A4."""

import datetime
import json
import numbers
from collections.abc import Callable
from functools import partial
from typing import Any

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from pmcore.errors import InputError
from pmcore.study.answers import effect, fleet, interval, life, plans, signal, simulation
from pmcore.study.answers.parts import Answer, Chapter
from pmcore.study.model import Study
from pmcore.units import number
from pmcore.version import __version__

MOST_ROWS = 120

_Writer = Callable[[Study], Chapter]


def report_html(study: Study) -> str:
    """The decision first, then each subject that the user worked on, then the assumptions."""
    chapters = [_written(title, write, study) for title, write in _subjects(study).items()]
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
        chapters=chapters,
        most_rows=MOST_ROWS,
        plotly=get_plotlyjs(),
        today=datetime.date.today(),
        version=__version__,
    )


def _subjects(study: Study) -> dict[str, _Writer]:
    """What to report, the main decision first. Worked examples that nobody touched are left out."""
    untouched = Study()
    others: dict[str, _Writer] = {}
    if study.fleet != untouched.fleet:
        others["The plant"] = fleet.chapter
    for planner, title in plans.TITLES.items():
        if plans.in_use(study, planner):
            others[title] = partial(plans.chapter, planner=planner)
    if study.signal != untouched.signal:
        others["Condition limit"] = signal.chapter
    if study.effect != untouched.effect:
        others["Maintenance effect"] = effect.chapter
    part = {"Best interval": interval.chapter, "Data and fit": life.chapter}
    check = {"Monte Carlo check": simulation.chapter}
    if others and study.life.example and study.interval.costs.example:
        return others if study.simulation.subject == "interval" else others | check
    first = {title: write for title, write in others.items() if write is fleet.chapter}
    return first | part | others | check


def _written(title: str, write: _Writer, study: Study) -> Chapter:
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
    if isinstance(value, numbers.Integral):
        return f"{value:,}"
    return number(value, 4) if isinstance(value, numbers.Real) else str(value)
