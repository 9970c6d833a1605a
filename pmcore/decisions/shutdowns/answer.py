"""Which job goes into which stop, in words, lists and dates."""

import datetime
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pmcore.advice.evidence import EvidenceGrade
from pmcore.decisions.shutdowns import charts
from pmcore.decisions.shutdowns.case import (
    MOST_YEARS,
    Case,
    Posed,
    found_parts,
    left_out,
    on_example,
    places_of,
    posed,
    rows_path,
)
from pmcore.decisions.shutdowns.inputs import Shutdown, Study
from pmcore.decisions.shutdowns.model import forced_times
from pmcore.decisions.shutdowns.plans import Planned, Rhythm, planned, rhythm_of
from pmcore.decisions.shutdowns.rhythm import ALONE_WINS
from pmcore.study.answer import Answer, Chapter, Fact, Saving
from pmcore.study.decision import Due
from pmcore.study.parts_list import evidence_of, left_out_in_words, left_out_table
from pmcore.units import counted, day_in_words, first_few, number, percent

LIMITS = (
    "A failure moves no date, and gets a new part at once unless your plan finds that jobs do not renew it.",
    "Stops take no time from a part's life.",
    "A service costs what it does for the part alone, lost income included. A stop's cost comes on top.",
    "Parts fail independently, and a job's hours count against one crew.",
)


def about(study: Study) -> str:
    return found_parts(study).about


def answer(study: Study) -> Answer:
    given = posed(study)
    card = (
        _of_plan(given, planned(given.case))
        if given.case.shutdowns
        else _of_rhythm(given, rhythm_of(given.case))
    )
    return replace(card, detail=f"{card.detail} {left_out_in_words(left_out(study, given.found))}".strip())


def _of_plan(given: Posed, plan: Planned) -> Answer:
    best, case, currency = plan.best, plan.case, given.found.currency
    cautions = (*given.notes, *(note for note in best.notes if note != best.reason))
    evidence = _evidence(given)
    if math.isinf(best.cost):
        return Answer("No plan keeps every required interval.", best.reason, (), cautions, evidence=evidence)
    jobs, until = best.serviced.sum(axis=0), day_in_words(case.date(case.end))
    used, year = np.flatnonzero(jobs), 365 / case.end
    facts = (
        Fact(
            "Cost a year",
            f"{number(year * (best.cost - best.wear_left))} {currency}",
            f"Jobs, shutdowns and failures until {until}.",
        ),
        _gap(best.gap, "The search proves that no plan is cheaper by more than this."),
    )
    headline, detail, saving = "Put no job into these shutdowns.", best.reason, None
    if len(used):
        first = day_in_words(case.date(plan.times[used[0]]))
        headline = f"Put {counted(jobs[used[0]], 'job')} into the shutdown of {first}."
        share = (
            f"{len(used)} of your {len(jobs)} shutdowns"
            if len(used) < len(jobs)
            else counted(len(jobs), "shutdown")
        )
        detail = f"In all, {counted(jobs.sum(), 'job')} in {share}. The money is against doing none of them."
        saving = _saving(plan.savings, year, currency)
    return Answer(
        headline,
        " ".join((detail, *_too_long(plan, currency))),
        facts,
        cautions,
        name=f"{_scope(case)}, until {until}",
        evidence=evidence,
        saving=saving,
        due=min((case.date(time) for times in plan.services for time in times), default=None),
        unless=_plan_at_bounds(plan),
    )


def _too_long(plan: Planned, currency: str) -> Iterator[str]:
    if jobs := sorted(plan.too_long, key=lambda job: -job[1]):
        names = [f"{kind.name} ({number(kind.economics.service.duration, 4)} hours)" for kind, _ in jobs]
        yield f"Too long for any shutdown: {first_few(names, 5)}."
        if (lost := sum(saving for _, saving in jobs) * 365 / plan.case.end) > 0:
            yield f"That costs about {number(lost)} {currency} a year, which longer shutdowns would save."


def _plan_at_bounds(plan: Planned) -> str:
    if not plan.at_bounds:
        return ""
    if any(math.isinf(each.cost) or (each.gap > 0.05 and not each.serviced.any()) for each in plan.at_bounds):
        return "There was no time to plan again at the fits' bounds."
    if all(np.array_equal(each.serviced, plan.best.serviced) for each in plan.at_bounds):
        return "The plan is the same at both ends of the fits' bounds."
    short, long = (each.serviced.sum() for each in plan.at_bounds)
    if short == long:
        firm = np.logical_and.reduce([each.serviced for each in (plan.best, *plan.at_bounds)]).sum()
        return f"At both ends of the fits' bounds, {firm:,} of these jobs stay where they are."
    return f"At the short end of the bounds it would hold {counted(short, 'job')}; at the long end, {long:,}."


def _of_rhythm(given: Posed, rhythm: Rhythm) -> Answer:
    best, currency = rhythm.best, given.found.currency
    alone = (
        "Each part is serviced by its age and pays for its own stop, or runs to failure if that is cheaper."
    )
    facts = [
        Fact("Cost a year", f"{number(365 * best.cost_rate)} {currency}", "Stops, jobs and failures."),
        Fact("Each job alone", f"{number(365 * best.alone_rate)} {currency}", alone),
        _gap(
            1 - best.lower_bound / best.cost_rate if best.cost_rate else 0.0,
            "No rhythm is cheaper by more than this.",
        ),
    ]
    cautions = [*given.notes, *(note for note in best.notes if note not in (best.reason, ALONE_WINS))]
    saving = None
    if ALONE_WINS in best.notes:
        headline, detail = "Do not share stops: service each part by its own age.", ALONE_WINS
    elif best.reason:
        headline, detail = "Plan no stops.", best.reason
    else:
        multiples = np.array(best.multiples)
        groups = ((multiples == 1, "in every stop"), (multiples > 1, "in some"), (multiples == 0, "in none"))
        counts = ", ".join(f"{among.sum():,} {words}" for among, words in groups if among.any())
        headline = f"Stop every {number(rhythm.days, 6)} days."
        detail = (
            f"Of {counted(len(multiples), 'job')}: {counts}. The money is against a stop for each job alone."
        )
        saving = _saving(rhythm.savings, 365, currency)
    unless = ""
    if rhythm.at_bounds:
        short, long = (
            f"every {number(each.period, 2)} days" if each.period < math.inf else "never"
            for each in rhythm.at_bounds
        )
        unless = f"At the short end of the bounds you would stop {short}; at the long end, {long}."
    return Answer(
        headline,
        detail,
        tuple(facts),
        tuple(cautions),
        name=_scope(rhythm.case),
        evidence=_evidence(given),
        saving=saving,
        unless=unless,
    )


def _evidence(given: Posed) -> EvidenceGrade:
    names = {kind.name for kind in given.case.kinds}
    return evidence_of([part for part in given.found.parts if part.name in names])


def _scope(case: Case) -> str:
    parts, units = len(case.kinds), len(case.units)
    return counted(parts, "part") + f" in {units:,} places" * (units > parts)


def _gap(gap: float, meaning: str) -> Fact:
    return Fact("A better plan could save", "nothing" if gap < 1e-6 else f"at most {percent(gap)}", meaning)


def _saving(savings: Sequence[float], factor: float, currency: str) -> Saving:
    bounds = (factor * min(savings), factor * max(savings)) if len(savings) > 1 else None
    return Saving(factor * savings[0], bounds, currency)


def job_list(plan: Planned, currency: str) -> pd.DataFrame:
    units, rows = plan.case.units, []
    placed = [(unit, plan.times[stop], stop) for unit, stop in np.argwhere(plan.best.serviced)]
    for unit, time, stop in sorted(
        [*placed, *((*own, None) for own in plan.best.own_stops)], key=lambda job: job[1]
    ):
        kind, place = units[unit]
        holds = stop is None or all(each.serviced[unit, stop] for each in plan.at_bounds)
        rows.append(
            (
                plan.case.date(time),
                kind.name,
                kind.assets[place] or None,
                kind.economics.service.duration or None,
                kind.economics.service.cost,
                "Required; needs a stop of its own"
                if stop is None
                else "Required"
                if kind.longest < math.inf
                else None,
                ("yes" if holds else "no") if plan.at_bounds else None,
            )
        )
    columns = ["Date", "Part", "Machine", "Hours", f"Cost ({currency})", "Note", "Holds at the bounds"]
    table = pd.DataFrame(rows, columns=columns)
    return table.dropna(axis="columns", how="all") if rows else table


def shutdown_list(plan: Planned) -> pd.DataFrame:
    assert plan.case.shutdowns
    hours = np.ravel(plan.case.shutdowns.hours)
    columns = {
        "Shutdown": list(map(plan.case.date, plan.times)),
        "Jobs": plan.best.serviced.sum(axis=0),
        "Hours used": plan.best.hours_used if plan.best.hours_used.any() else np.nan,
        "Hours available": np.where(np.isinf(hours), np.nan, hours),
    }
    return pd.DataFrame(columns).dropna(axis="columns", how="all")


def rhythm_list(rhythm: Rhythm) -> pd.DataFrame:
    best, rows = rhythm.best, []
    for (kind, place), multiple in zip(rhythm.case.units, best.multiples, strict=True):
        if not place:
            when = {0: "Never: run to failure", 1: "At every stop"}.get(multiple, f"Once in {multiple} stops")
            days = multiple * best.period if multiple else math.nan
            rows.append(
                (kind.name, len(kind.ages), when, days, "Required" if kind.longest < math.inf else None)
            )
    table = pd.DataFrame(rows, columns=["Part", "Units", "Service", "Every (days)", "Note"])
    return table.sort_values("Every (days)", kind="stable").dropna(axis="columns", how="all")


def with_rhythm_as_dates(study: Study) -> Study:
    """The rhythm's stops as fixed shutdowns, so that the parts' ages decide what goes into each."""
    rhythm = rhythm_of(case := posed(study).case)
    step, start = max(math.floor(rhythm.days), 1), max(case.day, datetime.date.today())
    days = [
        step * count for count in range(1, len(rhythm.stops) + 1) if step * (count + 1) <= 365 * MOST_YEARS
    ]
    rows = tuple(Shutdown(day=start + datetime.timedelta(each), cost=case.setup_cost) for each in days)
    study = study.changed("shutdowns", study.shutdowns.updated(mode="fixed", file=None, end=None))
    return study.entering(rows_path(study), rows)


def _dated_plan(study: Study) -> Planned | None:
    """The plan, if it gives the user's own parts dates."""
    if study.shutdowns.mode != "fixed" or on_example(study):
        return None
    plan = planned(posed(study).case)
    return plan if plan.best.cost < math.inf else None


def takes_over(study: Study) -> tuple[frozenset[str], datetime.date | None]:
    """The ids of the parts that are planned, and the day before the plan ends."""
    if (plan := _dated_plan(study)) is None:
        return frozenset(), None
    names = {kind.name for kind in plan.case.kinds}
    ids = {part.equipment.id for part in posed(study).found.parts if part.name in names}
    return frozenset(ids - {""}), plan.case.date(plan.case.end - 1)


def dates(study: Study) -> Iterator[Due]:
    """Every service of the planned parts. Their units on machines that do not stop keep their interval."""
    if (plan := _dated_plan(study)) is None:
        return
    case, found, _ = posed(study)
    parts, services = {part.name: part for part in found.parts}, iter(plan.services)
    for kind in case.kinds:
        part, stopping = parts[kind.name], set(kind.assets)
        seen: Counter[str] = Counter()
        for asset, age, interval in zip(places_of(part), found.ages(part), part.intervals, strict=True):
            if asset in stopping:
                jobs = [
                    (time, "in the shutdown" if time in plan.times else "required, between shutdowns")
                    for time in next(services)
                ]
            else:
                own = forced_times(interval / part.pace, age, np.empty(0), case.end)
                jobs = [(time, "at its interval") for time in own]
            for time, when in jobs:
                seen[asset] += 1
                what = f"Service {part.name}{f' on {asset}' if asset else ''}, {when}"
                key = f"shutdown/{part.id}/{asset}/{seen[asset]}"
                yield Due(case.date(time), what, key, part=part.equipment.id, asset=asset)


def chapter(study: Study) -> Chapter:
    card, (case, found, _) = answer(study), posed(study)
    if case.shutdowns:
        plan = planned(case)
        chart = charts.timeline(plan)
        tables = {"The shutdowns": shutdown_list(plan), "The job list": job_list(plan, found.currency)}
        own = f"From {day_in_words(case.day)} to {day_in_words(case.date(case.end))}."
    else:
        chart, tables = (
            charts.rhythm_costs(rhythm_of(case), found.currency),
            {"The jobs": rhythm_list(rhythm_of(case))},
        )
        own = f"Each stop costs {number(case.setup_cost, 6)} {found.currency}. These are long-run figures."
    tables |= left_out_table(left_out(study, found))
    return Chapter("Shutdowns", card, (chart,), tables, (f"{found.about}.", own, *LIMITS))
