"""From one month to the next: what a new export changed, and how accepted advice has turned out."""

import datetime
import math
from contextlib import suppress
from typing import NamedTuple

from scipy.special import pdtr, pdtrc

from pmcore.decisions.fleet import overview as log
from pmcore.errors import InputError
from pmcore.plant.model import Baseline, Choice, Earlier, Plant
from pmcore.plant.overview import Progress, Row, log_site, overview
from pmcore.study.cache import cached
from pmcore.study.part.law import law_of
from pmcore.study.part.records import data_of
from pmcore.units import counted, number

_TAIL = 0.05
_ENOUGH = -math.log(_TAIL)
"""With fewer failures expected, even none at all would be no surprise."""


class Change(NamedTuple):
    name: str
    before: str
    now: str
    why: str


class News(NamedTuple):
    sentence: str
    changes: list[Change]


def last_export(plant: Plant) -> Earlier | None:
    return next((step for step in reversed(plant.earlier) if step.new_records), None)


def before_export(plant: Plant, step: Earlier) -> Plant:
    """The earlier records under today's costs, so that a cost typed since is not put down to the export."""
    parts = [
        now.changed("study.life", old.study.life)
        if (now := plant.part(old.id)) and now.study.units.time == old.study.units.time
        else old
        for old in step.parts
    ]
    site = step.site and step.site.changed("fleet.planning", plant.site.fleet.planning)
    return plant.restored(step.updated(parts=parts, site=site and site.updated(units=plant.site.units)))


@cached
def what_changed(before: Plant, after: Plant, progress: Progress = lambda share: None) -> News:
    old = overview(before)
    progress(0.5)
    new, earlier = overview(after), {row.id: row for row in old.rows}
    changes = []
    for row in new.rows:
        was = earlier.pop(row.id, None)
        if was is None:
            changes.append(Change(row.card.name, "", row.card.headline, "It is new in the records."))
        elif was.card.headline != row.card.headline:
            changes.append(Change(row.card.name, was.card.headline, row.card.headline, _why(was, row)))
    changes += [
        Change(was.card.name, was.card.headline, "", "It is no longer listed.") for was in earlier.values()
    ]
    sentence = f"The advice changed for {counted(len(changes), 'part')}." if changes else "No advice changed."
    if old.totals or new.totals:
        figures = [view.totals[0].figures if view.totals else "nothing" for view in (old, new)]
        moved = f"went from {figures[0]} to" if figures[0] != figures[1] else "is still"
        sentence += f" The saving {moved} {figures[1]}."
    return News(sentence, changes)


def _why(was: Row, row: Row) -> str:
    if was.card.asks or row.card.asks:
        return "It now needs an answer." if row.card.asks else "What it lacked is now known."
    old, new = (each.card.evidence.basis.split(",")[0] if each.card.evidence else "" for each in (was, row))
    if old != new:
        return f"Its records went from {old} to {new}."
    shared = ", and the costs and lives of the whole plant moved" if row.group else ""
    return f"It ran longer with no new failure{shared}."


def with_choice(plant: Plant, row: Row, accepted: bool, day: datetime.date, note: str) -> Plant:
    choice = Choice(
        id=row.id,
        name=row.card.name,
        advice=row.card.headline,
        accepted=accepted,
        day=day,
        note=note,
        baseline=_baseline(plant, row.id),
    )
    return plant.updated(choices=(*(other for other in plant.choices if other.id != row.id), choice))


def _baseline(plant: Plant, part_id: str) -> Baseline | None:
    part = plant.part(part_id)
    with suppress(InputError):
        if part and not part.group and part.study.life.source in ("file", "paste", "table"):
            data, law = data_of(part.study.life), law_of(part.study.life)
            today = part.study.interval.current
            rate = float(law.cdf(today) / law.uptime(today) if today else 1 / law.mean())
            running = (data.time - (0 if data.entry is None else data.entry)) * (
                1 if data.count is None else data.count
            )
            return Baseline(
                failures=data.failures, running=running.sum(), unit=part.study.units.time, failure_rate=rate
            )
    return None


@cached
def outcomes(plant: Plant, progress: Progress = lambda share: None) -> list[str]:
    """A sentence for each choice; empty for one that was declined."""
    sentences = []
    for done, choice in enumerate(plant.choices):
        progress(done / len(plant.choices))
        sentences.append(outcome(plant, choice) if choice.accepted else "")
    return sentences


def outcome(plant: Plant, choice: Choice) -> str:
    """The failures since an accepted change, against those that the old practice would have given."""
    if not (part := plant.part(choice.id)) or part.group:
        with suppress(InputError):
            if any(row.id == choice.id for row in overview(plant.updated(parts=())).rows):
                return log.outcome_since(log_site(plant), choice.name, choice.day).sentence
        return "It is no longer in the records."
    then, now = choice.baseline, _baseline(plant, choice.id)
    if then is None or now is None or now.unit != then.unit or now.failures < then.failures:
        return "Its records cannot be compared with those of that day."
    if now.running <= then.running:
        return "It is too early to tell: add its newer records."
    failures, expected = round(now.failures - then.failures), (now.running - then.running) * then.failure_rate
    facts = (
        f"{counted(failures, 'failure')} since then; the old practice would have given {number(expected, 2)}."
    )
    if pdtr(failures, expected) <= _TAIL:
        return f"{facts} That is clearly fewer."
    if failures and pdtrc(failures - 1, expected) <= _TAIL:
        return f"{facts} That is clearly more: look at it again."
    return f"{facts} It is too early to tell" + ("." if expected < _ENOUGH else " that from chance.")
