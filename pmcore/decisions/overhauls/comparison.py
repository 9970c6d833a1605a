"""A planner's plan beside the other ways to run the same machine."""

from contextlib import suppress
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from pmcore.arrays import FloatArray
from pmcore.charts.base import Figure
from pmcore.decisions.overhauls import charts
from pmcore.decisions.overhauls.case import (
    LONGEST_LIFE,
    Case,
    case_of,
    entries,
    example_name,
    longest_life,
    solved,
    times_of,
    units_of,
)
from pmcore.decisions.overhauls.failure_rate_plan import SLIGHT_WEAR, RateCutModel
from pmcore.decisions.overhauls.inputs import FittedInput, Planner, Study
from pmcore.decisions.overhauls.periodic_plans import Outcome, best_equal_spacing, outcome, periodic_plan
from pmcore.decisions.overhauls.plans import CyclePlan
from pmcore.decisions.overhauls.reliability_plan import AgeAndWearModel
from pmcore.decisions.overhauls.search import OverhaulsDoNotPay
from pmcore.decisions.overhauls.terms import RunningCost
from pmcore.errors import InputError
from pmcore.laws import Weibull
from pmcore.study.cache import cached
from pmcore.units import Units

OWN, BEST, TODAY = "Your plan", "Best plan", "Today's plan"
EQUAL, ALONE = "Best equal spacing", "Replacement alone"
_COST = attrgetter("cost_rate")


@dataclass(frozen=True)
class Comparison:
    """The best plan, the user's own if they fixed a choice, and what these and the other plans bring."""

    case: Case
    units: Units
    best: CyclePlan
    own: CyclePlan | None
    outcomes: dict[str, Outcome]
    notes: tuple[str, ...]
    required: bool = False
    """Safety, law or warranty demands today's interval."""

    @property
    def plan(self) -> CyclePlan:
        """The plan that the page shows."""
        return self.own or self.best

    @property
    def outcome(self) -> Outcome:
        return self.outcomes[OWN if self.own else BEST]

    @property
    def services_less(self) -> bool:
        """Whether the plan lets a machine run longer without a stop than today's does."""
        today = self.outcomes.get(TODAY)
        return today is not None and bool(self.plan.intervals.max() > 1.001 * today.intervals.max())

    @property
    def today_wins(self) -> bool:
        """Whether today's plan stays: it is required, or cheaper than the best limit, as it can be."""
        if self.own or TODAY not in self.outcomes:
            return False
        cheaper = self.outcomes[TODAY].cost_rate < self.outcome.cost_rate * (1 - 1e-6)
        return cheaper or (self.required and self.services_less)

    @property
    def followed(self) -> Outcome:
        """What the card says to do, and the dates follow."""
        return self.outcomes[TODAY] if self.today_wins else self.outcome

    @property
    def followed_plan(self) -> CyclePlan:
        """`followed` as a plan that can be priced, drawn and simulated. Today's has no limit."""
        if not self.today_wins:
            return self.plan
        today, model = self.followed, self.case.model()
        services = len(today.intervals) - 1
        factors: dict[str, Any] = {"rate_kept": model.kept[:services]}
        if isinstance(model, AgeAndWearModel):
            factors = {"age_kept": model.kept[:services], "wear_factor": model.wear_factor[:services]}
            factors["accounting"] = "expected"
        return replace(
            self.plan,
            cycles=services + 1,
            threshold=np.nan,
            intervals=today.intervals,
            cost_rate=today.cost_rate,
            failures=today.failures * float(today.intervals.sum()),
            notes=(),
            **factors,
        )

    @property
    def advised(self) -> Outcome:
        """The cheaper of the best plan and today's."""
        return min(self.outcomes[BEST], self.outcomes.get(TODAY, self.outcomes[BEST]), key=_COST)


def comparison_of(study: Study, planner: Planner) -> Comparison:
    case, given, times = case_of(study, planner), entries(study, planner), times_of(study, planner)
    today = (times.todays_interval, times.todays_life)
    compared = _compare(case, units_of(study, planner), (given.cycles, given.threshold), today)
    required = study.interval.required or bool(study.machines and study.machines.required)
    return replace(compared, required=required and not example_name(study, planner))


@cached
def _compare(
    case: Case,
    units: Units,
    choice: tuple[int | None, float | None],
    today: tuple[float | None, float | None],
) -> Comparison:
    best, model, notes = solved(case), case.model(), []
    weak = case.cut_short or case.law.parameters.get("shape", np.inf) <= SLIGHT_WEAR
    life = best.life if weak else best.intervals[0]
    if life > longest_life(units) and choice == (None, None):
        raise OverhaulsDoNotPay(
            f"It wears so slowly that no plan ends within {LONGEST_LIFE} years. If that surprises you, check "
            "the time unit and the costs."
        )
    own = None if choice == (None, None) else solved(case, *choice)
    outcomes = {name: outcome(model, plan.intervals) for name, plan in ((OWN, own), (BEST, best)) if plan}
    try:
        if periodic := periodic_plan(model, *today):
            outcomes[TODAY] = periodic
    except InputError as problem:
        notes.append(f"Today's plan is left out of the comparison. {problem}")
    for name, cap in (EQUAL, case.max_cycles), (ALONE, 1):
        if equal := best_equal_spacing(model, cap):
            outcomes[name] = equal
    if ALONE not in outcomes:
        notes.append("Under this law, never servicing or replacing costs least in the long run.")
    return Comparison(case, units, best, own, outcomes, tuple(notes))


def saving_bounds(compared: Comparison, fitted: FittedInput | None) -> tuple[float, float] | None:
    """The least and the most that the plan saves against today's, on the machines that the log allows."""
    if not (fitted and fitted.likely):
        return None
    plans = (tuple(each.intervals) for each in (compared.outcomes[TODAY], compared.outcome))
    with suppress(InputError):
        return _saving_bounds(compared.case, fitted, *plans)
    return None


@cached
def _saving_bounds(
    case: Case, fitted: FittedInput, today: tuple[float, ...], plan: tuple[float, ...]
) -> tuple[float, float] | None:
    if case.kept != fitted.kept:
        return None
    savings = []
    for shape, scale, kept, wear in fitted.likely:
        wears = wear if case.wear == fitted.wear_factor else case.wear
        model = replace(case, law=Weibull(shape, scale), kept=kept, wear=wears).model()
        savings.append(outcome(model, np.array(today)).cost_rate - outcome(model, np.array(plan)).cost_rate)
    return min(savings), max(savings)


def break_even_service(compared: Comparison) -> float | None:
    """The cost of a service at which no plan with services beats replacement alone."""
    if ALONE not in compared.outcomes:
        return None
    case, alone = compared.case, compared.outcomes[ALONE].cost_rate
    with suppress(InputError):
        price = _break_even_service(case, alone)
        if (today := compared.outcomes.get(TODAY)) and len(today.intervals) > 1:
            price = max(price, _price_to_match(alone, case.costs.service, today))
        return price or None
    return None


def _price_to_match(alone: float, price: float, plan: Outcome) -> float:
    return price + (alone - plan.cost_rate) * float(plan.intervals.sum()) / (len(plan.intervals) - 1)


@cached
def _break_even_service(case: Case, alone: float) -> float:
    """Dinkelbach's method: the price at which the best plan only ties, and then the best at that price."""
    price, model = 0.0, case.model()
    for _ in range(12):
        costs = replace(case.costs, service=price)
        plan = replace(case, costs=costs, accounting="expected").plan()
        if plan.cycles == 1:
            break
        higher = _price_to_match(alone, price, outcome(replace(model, costs=costs), plan.intervals))
        if higher <= 1.001 * price:
            break
        price = higher
    return price


def comparison_table(compared: Comparison) -> pd.DataFrame:
    units = compared.units
    year, money = units.per_year, f"({units.currency} a year)"
    return pd.DataFrame(
        {
            "Plan": name,
            f"Cost {money}": result.cost_rate * year,
            "Failures a year": result.failures * year,
            "Services": len(result.intervals) - 1,
            f"Life ({units.time})": result.intervals.sum(),
            f"First interval ({units.time})": result.intervals[0],
        }
        for name, result in compared.outcomes.items()
    )


def spending_table(compared: Comparison) -> pd.DataFrame:
    """Where each plan's money goes."""
    year, money = compared.units.per_year, f"({compared.units.currency} a year)"
    return pd.DataFrame(
        {
            "Plan": name,
            f"Failures {money}": result.repairs * year,
            f"Services {money}": result.services * year,
            f"New machine {money}": result.replacement * year,
            f"Running {money}": result.running * year,
        }
        for name, result in compared.outcomes.items()
    )


def comparison_chart(compared: Comparison) -> Figure:
    return charts.timeline_chart({name: o.intervals for name, o in compared.outcomes.items()}, compared.units)


@cached
def cost_by_cycles(case: Case) -> FloatArray:
    """The least cost rate for 1, 2, … cycles, each with the limit that suits it."""
    model = case.model()
    if isinstance(model, RateCutModel):
        return model.cost_by_cycles(model.best_thresholds(case.max_cycles))
    most, least = -np.log(case.limits)
    risks = np.append(np.geomspace(least, most, 1000), -np.log(solved(case).threshold))
    return np.asarray(np.nanmin(model.limit_cost_rates(risks, case.max_cycles, case.accounting), axis=0))


def cost_chart(compared: Comparison) -> Figure:
    case = compared.case
    curves = {"Each number of services at its best limit": cost_by_cycles(case)}
    if case.planner == "failure_rate" and case.costs.running != RunningCost() and case.costs.repair:
        policy_1 = replace(case, costs=replace(case.costs, running=RunningCost()))
        curves["Without running costs"] = cost_by_cycles(policy_1)
    today = compared.outcomes[TODAY].cost_rate if TODAY in compared.outcomes else None
    return charts.cost_by_services_chart(curves, compared.best, compared.own, today, compared.units)


def cost_map(compared: Comparison, model: AgeAndWearModel) -> Figure:
    """The cost over the limit and the number of cycles, around the plans shown."""
    case = compared.case
    shown = -np.log([compared.best.threshold, compared.plan.threshold])
    most, least = np.clip([3 * shown.max(), shown.min() / 4], *-np.log(case.limits[::-1]))
    risks = np.linspace(min(least, shown.min()), max(most, shown.max()), 60)
    cycles = min(charts.cycles_shown(compared.best, compared.own), case.max_cycles)
    rates = model.limit_cost_rates(risks, cycles, case.accounting)
    return charts.cost_map(risks, rates, compared.best, compared.own, compared.units)
