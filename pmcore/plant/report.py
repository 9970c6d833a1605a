"""A plant's report: one page to sign, and an appendix that can be left out."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from pmcore.catalog import CATALOG
from pmcore.plant import overview
from pmcore.plant.model import Part, Plant, has_log
from pmcore.plant.overview import Overview, Row
from pmcore.study import report
from pmcore.study.answer import Answer, Chapter
from pmcore.units import counted, first_few

_ON_THE_PAGE, _WITH_CHAPTERS = 10, 12


def report_html(plant: Plant, known: Mapping[Part, Row] | None = None, *, appendix: bool = True) -> str:
    parts, site = overview.own_parts(plant), overview.site_with_equipment(plant)
    wide = overview.site_subjects(site) or ([] if parts else CATALOG.worked_on(site))
    if len(parts) + bool(wide) <= 1 and not has_log(site):
        study = parts[0].study if parts else site
        written = report.chapters(study, CATALOG)
        chapters = list(written) if appendix else [next(written)]
        return report.render(
            plant.name or study.name, report.front_of(chapters[0]), chapters if appendix else []
        )
    view = overview.overview(plant, known)
    return report.render(plant.title, _front(plant, view), list(_appendix(plant, view)) if appendix else [])


def _front(plant: Plant, view: Overview) -> Chapter:
    decided = [row for row in view.rows if not row.card.asks and not view.declined(row)]
    shown = (decided if len(decided) <= _ON_THE_PAGE else view.changes)[:_ON_THE_PAGE]
    rest = len([row for row in view.changes if row not in shown])
    title = f"The {len(shown)} largest changes; {rest:,} more are in the total" if rest else "Decisions"
    card = replace(
        overview.card(plant, view, datetime.date.today()), name="", cautions=overview.cautions(plant)
    )
    return Chapter(
        "Decisions",
        card,
        (),
        {title: overview.table(view, shown)} if shown else {},
        (*_assumptions(plant, view),),
    )


def _assumptions(plant: Plant, view: Overview) -> Iterator[str]:
    files = [
        plant.site.fleet.file,
        *plant.site.fleet.later_files,
        *(part.study.life.file for part in overview.own_parts(plant)),
    ]
    if names := list(dict.fromkeys(file.name for file in files if file)):
        yield f"The records are from {first_few(names, 4)}. The future is taken to be like them."
    yield "A planned replacement and a repair each leave the part as good as new."
    yield "Costs are those that were entered" + (", or the means of the log." if has_log(plant.site) else ".")
    yield "Savings are long-run averages against today's practice. Each range holds about 9 times in 10."
    yield "Evidence is strong (act on it), fair (act, and look again), thin (a best bet) or none (assumed)."
    yield "Records cannot show what a service prevents. Safety, law and warranty come before any saving."
    if asking := sum(row.card.asks for row in view.rows):
        yield f"Left out for lack of an answer or a cost: {counted(asking, 'part')}."


def _appendix(plant: Plant, view: Overview) -> Iterator[Chapter]:
    tables = {"Every part": overview.table(view, view.rows)}
    if plant.choices:
        rows = [
            (c.name, c.advice, "Accepted" if c.accepted else "Declined", c.day, c.note) for c in plant.choices
        ]
        tables["Answers to the advice"] = pd.DataFrame(
            rows, columns=["Part", "Advice", "Answer", "Date", "Note"]
        )
    parts = [part for row in view.rows if not row.group and (part := plant.part(row.id))]
    more = f"The first {_WITH_CHAPTERS} have a chapter each." if len(parts) > _WITH_CHAPTERS else ""
    yield Chapter("All parts", Answer(f"{counted(len(view.rows), 'part')}.", more), (), tables)
    site = overview.site_with_equipment(plant)
    for subject in overview.site_subjects(site):
        yield report.written(subject.page.title, subject.chapter, site)
    for part in parts[:_WITH_CHAPTERS]:
        subjects = CATALOG.worked_on(part.study) if len(parts) == 1 else overview.main_subjects(part.study)
        for subject in subjects:
            yield report.written(f"{part.name}: {subject.page.title}", subject.chapter, part.study)
