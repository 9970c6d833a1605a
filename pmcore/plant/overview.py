"""The list of a plant's parts: a card for each, the total, and what is due."""

import datetime
import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd
from pydantic import TypeAdapter, ValidationError

import pmcore
from pmcore.catalog import CATALOG, Study
from pmcore.decisions.fleet import overview as log
from pmcore.errors import InputError, MissingInput
from pmcore.plant import groups
from pmcore.plant.model import Choice, Part, Plant, has_log
from pmcore.reading.question import Question
from pmcore.study.answer import Answer, Saving
from pmcore.study.cache import cached
from pmcore.study.decision import Due, Subject, Work
from pmcore.study.equipment import Equipment, Register
from pmcore.study.part.law import has_life
from pmcore.study.part.recommendation import equipment_of
from pmcore.units import counted, in_words

SOON = datetime.timedelta(30)
LOG = "log"
"""The id of the row that stands for a whole log while it has no plan."""
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Row:
    id: str
    page: str
    card: Answer
    dates: tuple[Due, ...] = ()
    group: str = ""

    @property
    def money(self) -> float:
        """The saving that counts in a total."""
        saving = self.card.saving
        return (
            saving.amount
            if saving and saving.period == "a year" and not (self.card.asks or self.card.trial)
            else 0.0
        )


_ROW = TypeAdapter(Row)


@dataclass(frozen=True)
class Overview:
    rows: Sequence[Row]
    """Those that ask for something come first, and then the largest saving."""
    choices: Mapping[str, Choice]
    """By the id of the row, while its advice is still the one that was answered."""
    totals: Sequence[Saving]
    """One for each currency. Declined advice is left out."""

    @property
    def changes(self) -> list[Row]:
        return [row for row in self.rows if row.card.saving and not row.card.asks and not self.declined(row)]

    def declined(self, row: Row) -> bool:
        return row.id in self.choices and not self.choices[row.id].accepted

    def dates(self, plant_wide: Sequence[Due]) -> list[Due]:
        """The earliest first, without those of a change that was declined."""
        gone = [row for row in self.rows if self.declined(row) and row.card.saving]
        names = {row.group for row in gone if row.group}
        own = (each for row in self.rows if row not in gone for each in row.dates)
        return sorted([*(each for each in plant_wide if each.group not in names), *own])

    def status(self, row: Row) -> str:
        choice = self.choices.get(row.id)
        return "" if choice is None else "Accepted" if choice.accepted else "Declined"


def main_subjects(study: Study) -> list[Subject]:
    """What the user's own data decides, or else what they tried on an example."""
    worked = CATALOG.worked_on(study)
    own = [subject for subject in worked if subject.work(study) >= Work.DATA] or worked
    return (
        [subject for subject in own if not subject.second(study)]
        or own
        or [CATALOG.subjects["best_interval"]]
    )


@cached
def part_row(part: Part) -> Row:
    study, (main, *others) = part.study, main_subjects(part.study)
    page, dates = main.page.name, list[Due]()
    try:
        card = replace(main.answer(study), facts=())
    except InputError as problem:
        card = _asking(problem)
        page = "data_and_fit" if page == "best_interval" and not _lacks_only_costs(study, problem) else page
    if main.work(study) < Work.DATA and not card.asks:
        card = Answer(f"A worked example, not counted. {card.headline}")
    elif study.units.reminder() and card.saving and card.saving.period == "a year":
        ask = f"For the saving, enter the {study.units.time} that it runs a year."
        card = Answer(f"{card.headline} {ask}", evidence=card.evidence, asks=True)
    elif not card.asks:
        for subject in (main, *others):
            with suppress(InputError):
                dates += [due._replace(key=f"{part.id}/{due.key}") for due in subject.dates(study)]
    return Row(part.id, page, replace(card, name=part.name), tuple(dates))


def _lacks_only_costs(study: Study, problem: InputError) -> bool:
    return isinstance(problem, MissingInput) and has_life(study)


def _asking(problem: InputError) -> Answer:
    """The reader's own words stay on the page that can settle them."""
    if isinstance(problem, MissingInput):
        return Answer(str(problem), asks=True)
    words = "Answer a question about its file." if isinstance(problem, Question) else "Check its data."
    return Answer(words, asks=True)


@cached
def part_rows(parts: tuple[Part, ...], progress: Progress = lambda share: None) -> list[Row]:
    rows = []
    for done, part in enumerate(parts):
        progress(done / len(parts))
        rows.append(part_row(part))
    return rows


@cached
def log_rows(site: Study) -> tuple[list[Row], Saving | None]:
    """A row for each group, and the plan's own total, whose band knows what the groups have in common."""
    try:
        if missing := log.missing(site):
            raise MissingInput(missing)
        table, total = log.overview(site)[:2]
    except InputError as problem:
        return [Row(LOG, "add_data", replace(_asking(problem), name="Work-order log"))], None
    rows = []
    for each in table.to_dict("records"):
        name, band = each["name"], (each["saving_low"], each["saving_high"])
        card = Answer(
            each["asks"] or each["decision"],
            name=name,
            evidence=each["evidence"],
            saving=Saving(each["saving"], band, total.currency if total else site.units.currency)
            if each["change"]
            else None,
            due=each["due"] if pd.notna(each["due"]) else None,
            asks=bool(each["asks"]),
            trial=each["trial"],
        )
        rows.append(Row(groups.id_of(name), "best_interval", card, group=name))
    return rows, total


def own_parts(plant: Plant) -> tuple[Part, ...]:
    """Those that are not groups of the log."""
    return tuple(part for part in plant.parts if not part.group)


def log_site(plant: Plant) -> Study:
    """Only what the log's plan depends on, so that other edits do not outdate it."""
    return Study(units=plant.site.units, fleet=plant.site.fleet)


def overview(plant: Plant, known: Mapping[Part, Row] | None = None, *, example: bool = False) -> Overview:
    """`known` rows are not worked out again. The `example` is the plan of the simulated log."""
    logged, log_total = log_rows(log_site(plant)) if example or has_log(plant.site) else ([], None)
    parts = [(known or {}).get(part) or part_row(part) for part in own_parts(plant)]
    rows = sorted([*logged, *parts], key=lambda row: (not row.card.asks, -row.money))
    advice = {row.id: row.card.headline for row in rows}
    choices = {choice.id: choice for choice in plant.choices if choice.answers(advice.get(choice.id, ""))}
    view = Overview(rows, choices, ())
    savings = [row.card.saving for row in view.changes if row.money and not row.group]
    if log_total and (left := [row for row in view.changes if row.group and row.money]):
        savings.append(_share_of(log_total, left, logged))
    return replace(view, totals=_totals([saving for saving in savings if saving]))


def _share_of(total: Saving, left: Sequence[Row], every: Sequence[Row]) -> Saving:
    """What is `left` of a log's total. Its band narrows as the groups' own bands, added up, do."""
    amount = sum(row.money for row in left)
    some, whole = (
        _totals([row.card.saving for row in rows if row.card.saving and row.money])[0]
        for rows in (left, every)
    )
    if not (total.bounds and some.bounds and whole.bounds):
        return total._replace(amount=amount, bounds=None)
    if len(left) == 1:
        return some
    low, high = (
        amount + (end - total.amount) * ((part - some.amount) / (full - whole.amount or 1))
        for end, part, full in zip(total.bounds, some.bounds, whole.bounds, strict=True)
    )
    return total._replace(amount=amount, bounds=(low, high))


def _totals(savings: Sequence[Saving]) -> list[Saving]:
    """Parts err independently, so the distances to their bands' ends add as squares."""
    totals = []
    for currency in dict.fromkeys(saving.currency for saving in savings):
        same = [saving for saving in savings if saving.currency == currency]
        amount = sum(saving.amount for saving in same)
        gaps = [(s.amount - s.bounds[0], s.bounds[1] - s.amount) for s in same if s.bounds]
        below, above = (math.hypot(*(gap[side] for gap in gaps)) for side in (0, 1))
        totals.append(Saving(amount, (amount - below, amount + above) if gaps else None, currency))
    return totals


def card(plant: Plant, view: Overview, today: datetime.date) -> Answer:
    trials = [row.card.saving for row in view.changes if row.card.trial and row.card.saving]
    asking, changes = sum(row.card.asks for row in view.rows), len(view.changes) - len(trials)
    parts = counted(len(view.rows), "part")
    if changes:
        headline = f"Change the maintenance of {changes:,} of {parts}."
    elif trials:
        headline = "Change nothing for good yet."
    elif asking == len(view.rows):
        headline = view.rows[0].card.headline if asking == 1 else f"{parts} need an answer from you."
    elif any(row.card.saving and view.declined(row) for row in view.rows):
        headline = "You declined every change that would save money."
    elif asking or any(row.page != "best_interval" for row in view.rows):
        headline = "No saving has been found so far."
    else:
        headline = "No change would save money."
    days = [
        row.card.due for row in view.rows if row.card.due and not (view.declined(row) and row.card.saving)
    ]
    counts = {
        "waiting for an answer": asking if asking < len(view.rows) else 0,
        "overdue": sum(day < today for day in days),
        "due now": days.count(today),
        "due within 30 days": sum(today < day <= today + SOON for day in days),
        "counted on assumed figures, without a range": sum(
            bool(row.money and row.card.saving and not row.card.saving.bounds) for row in view.changes
        ),
        "accepted": sum(choice.accepted for choice in view.choices.values()),
        "declined, and not in the total": sum(not choice.accepted for choice in view.choices.values()),
    }
    others = [saving.figures for saving in view.totals[1:]]
    details = [f"In other currencies it also saves {in_words(others)}."] if others else []
    details += [f"{counted(len(trials), 'trial')} could save {each.figures}." for each in _totals(trials)]
    details += [f"{counted(count, 'part')} {state}." for state, count in counts.items() if count]
    return Answer(
        headline,
        " ".join(details),
        name=plant.name,
        saving=next(iter(view.totals), None),
        due=None if counts["overdue"] or counts["due now"] else min(days, default=None),
        asks=asking == len(view.rows),
    )


def cautions(plant: Plant) -> tuple[str, ...]:
    """The warning that the log's plan opens with."""
    with suppress(InputError):
        if has_log(plant.site):
            return CATALOG.subjects["fleet"].answer(log_site(plant)).cautions[:1]
    return ()


def table(view: Overview, rows: Sequence[Row]) -> pd.DataFrame:
    columns: dict[str, list[object]] = {
        "Part": [row.card.name for row in rows],
        "Decision": [row.card.headline for row in rows],
        "Evidence": [str(row.card.evidence or "") for row in rows],
        "Saving": [row.card.saving.figures if row.card.saving else "" for row in rows],
        "Next due": [row.card.due for row in rows],
        "Answer": [view.status(row) for row in rows],
    }
    return pd.DataFrame({name: cells for name, cells in columns.items() if any(cells)})


def site_with_equipment(plant: Plant) -> Study:
    """The study of the plant-wide pages."""
    parts, site = own_parts(plant), log_site(plant) if has_log(plant.site) else None
    if not parts and site is None:
        return plant.site
    declined = tuple(choice for choice in plant.choices if not choice.accepted)
    return plant.site.updated(equipment=_register(parts, site, declined, datetime.date.today()))


@cached
def _register(
    parts: tuple[Part, ...], site: Study | None, declined: tuple[Choice, ...], day: datetime.date
) -> Register:
    """Where a change was declined, today's interval takes the place of the advised one."""

    def at_today(each: Equipment, row_id: str, interval: float | None) -> Equipment:
        if declined and row_id in view().choices:
            return replace(each, interval=interval if interval and interval > 0 else math.inf)
        return each

    @cache
    def view() -> Overview:
        return overview(Plant(site=site or Study(), parts=parts, choices=declined))

    def gather() -> Iterator[Equipment]:
        with suppress(InputError):
            if site:
                today = log.overview(site).table.set_index("name")["today"].to_dict() if declined else {}
                for each in log.equipment(site):
                    yield at_today(each, groups.id_of(each.name), today.get(each.name))
        for part in parts:
            with suppress(InputError):
                if has_life(part.study):
                    yield at_today(equipment_of(part.study, day), part.id, part.study.interval.current)

    return Register(gather)


@cached
def site_dates(site: Study, progress: Progress = lambda share: None) -> list[Due]:
    """Of the log's plan, and of the other plant-wide decisions that the user worked on."""
    dates: list[Due] = []
    for subject in site_subjects(site):
        progress(0.0)
        with suppress(InputError):
            dates += subject.dates(site)
    return dates


def site_subjects(site: Study) -> list[Subject]:
    return [each for each in CATALOG.worked_on(site) if each.plant_wide and each.work(site) >= Work.DATA]


def summary(row: Row) -> str:
    """The row as text, which is good for this build of pmcore only."""
    return _build() + _ROW.dump_json(row).decode()


def from_summary(text: str) -> Row | None:
    with suppress(ValidationError):
        return _ROW.validate_json(text[len(_build()) :]) if text.startswith(_build()) else None
    return None


@cache
def _build() -> str:
    files = sorted(Path(pmcore.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:16]
