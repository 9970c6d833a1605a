"""A log's plan as the rest of the plant sees it: a row, a card and an `Equipment` a group, and its dates."""

import datetime
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd
from scipy import special

from pmcore.decisions.fleet.answer import total_saving
from pmcore.decisions.fleet.case import plan_of
from pmcore.decisions.fleet.exports import reviews_due, services_due
from pmcore.decisions.fleet.group_answer import card, chosen
from pmcore.decisions.fleet.inputs import Study
from pmcore.decisions.fleet.part import part_study as part_study
from pmcore.laws import Weibull
from pmcore.planning import effects, notes, wording
from pmcore.planning.actions import CHANGES
from pmcore.planning.backtest import count_since
from pmcore.planning.forecast import DAYS_AHEAD
from pmcore.planning.model import FleetPlan, check_names
from pmcore.planning.plan import units_of
from pmcore.reading.orders.read import date_of, day_of
from pmcore.renewal.economics import Economics, Stop
from pmcore.study.answer import Answer, Saving
from pmcore.study.cache import cached
from pmcore.study.decision import Due
from pmcore.study.equipment import Equipment
from pmcore.units import counted


class Overview(NamedTuple):
    table: pd.DataFrame
    """A row a group, the largest saving first: name, decision, change, trial, today, advised, unit, evidence
    (an `EvidenceGrade`), saving, saving_low, saving_high, due (a date or None) and asks (a sentence or "").
    """
    saving: Saving | None


class Outcome(NamedTuple):
    """The failures since a day, beside a 90% range for those of the practice before it."""

    failures: int
    expected: float
    bounds: tuple[int, int]
    too_early: bool
    sentence: str


def overview(study: Study) -> Overview:
    return _overview(plan_of(study.fleet), study.units.currency)


@cached
def _overview(plan: FleetPlan, currency: str) -> Overview:
    groups, units = plan.groups, units_of(plan.history, currency)
    rows, due = (
        groups.to_dict("records"),
        plan.parts.dropna(subset="due").groupby("group")["due"].min().to_dict(),
    )
    columns = {
        "name": groups["name"],
        "decision": [wording.decision(row, units) for row in rows],
        "change": groups["action"].isin(CHANGES),
        "trial": groups["trial"],
        "today": groups["current"],
        "advised": groups["planned_interval"],
        "unit": plan.history.unit,
        **{name: groups[name] for name in ("evidence", "saving", "saving_low", "saving_high")},
        "due": [
            date_of(max(due[place], plan.history.plan_day)) if place in due else None
            for place in groups.index
        ],
        "asks": [wording.request(row) for row in rows],
    }
    return Overview(pd.DataFrame(columns), total_saving(plan, units))


def group_card(study: Study, name: str) -> Answer:
    plan = plan_of(study.fleet)
    return card(plan, chosen(plan, name), units_of(plan.history, study.units.currency))


def missing(study: Study) -> str:
    """What the user has yet to give before there is a plan, or nothing."""
    return (notes.missing_input(plan_of(study.fleet)) or ("",))[0]


def equipment(study: Study) -> Iterator[Equipment]:
    """The groups in service that have a life law. One that is to be serviced less is at its first step."""
    plan = plan_of(study.fleet)
    history, parts, groups = plan.history, plan.parts.groupby("group"), plan.groups
    groups = groups[
        (groups["parts"] > 0) & ~groups["held"] & ~groups["mixed"] & plan.knowledge.has_law[groups.index]
    ]
    for place, group in groups.to_dict("index").items():
        own = parts.get_group(place)
        law, count = effects.as_equipment(plan, int(str(place)), group["first_step"])
        ages = own["age"] if count else history.parts.loc[own.index, "age"]
        costs = group["failure_cost"], group["service_cost"]
        yield Equipment(
            name=group["name"],
            units=units_of(history, study.units.currency, own),
            law=law,
            failure_count=count,
            economics=None if any(map(pd.isna, costs)) else Economics(0.0, *map(Stop, costs)),
            interval=group["first_step"],
            ages=ages.to_numpy(),
            day=date_of(history.plan_day),
            assets=tuple(history.assets[asset] for asset in own["asset"]),
            required=group["required"],
            evidence=group["evidence"],
            law_bounds=partial(_law_bounds, law, group["failures"]),
        )


def _law_bounds(law: Weibull, failures: int) -> tuple[Weibull, Weibull]:
    """The laws of that shape whose failure rates are the ends of a 90% band for a count of `failures`."""
    high, low = special.gammaincinv(failures + 0.5, [0.95, 0.05]) / (failures + 0.5)
    short, long = (Weibull(law.shape, law.scale / rate ** (1 / law.shape)) for rate in (high, low))
    return short, long


def dates(study: Study) -> Iterator[Due]:
    """Each part's next service, and each day on which to look again at a step."""
    plan = plan_of(study.fleet)
    units = units_of(plan.history)
    for group, each in (*services_due(plan, units), *reviews_due(plan, units)):
        yield Due(each.day, each.title, each.title, group)


def outcome_since(study: Study, name: str, day: datetime.date) -> Outcome:
    """Whether a change that was made on `day` has changed the failures."""
    plan = plan_of(study.fleet)
    check_names([name], plan.history.groups, "group")
    return _outcome(plan, name, day_of(day))


@cached
def _outcome(plan: FleetPlan, name: str, day: int) -> Outcome:
    group = chosen(plan, name)
    # Work on that very day already belongs to the new practice.
    count = count_since(plan, int(str(group.name)), day - 1) if day < plan.history.end else None
    if count is None:
        return Outcome(0, 0.0, (0, 0), True, "It is too early to tell: the log has nothing to compare yet.")
    failures, expected, low, high = count
    # While even no failure at all is within the range, an improvement cannot show.
    too_early = count.holds and (low == 0 or plan.history.end - day < DAYS_AHEAD)
    verdict = (
        "That is no clear difference."
        if count.holds
        else f"That is clearly {'more' if failures > high else 'fewer'}."
    )
    sentence = (
        f"{counted(failures, 'failure')} since then; the old practice would have given {low:,} to {high:,}. "
        + ("It is too early to tell." if too_early else verdict)
    )
    return Outcome(failures, expected, (low, high), too_early, sentence)
