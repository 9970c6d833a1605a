"""What a planner works from: the law, costs and units that a study's entries, or its example, come to."""

from dataclasses import dataclass
from typing import cast

from pmcore.errors import InputError
from pmcore.life.laws import LifeLaw, Weibull
from pmcore.policies.cycle_inputs import CycleCosts, Factor, Ratio, RunningCost, cycles_covered
from pmcore.policies.cycle_plans import Accounting, CyclePlan
from pmcore.policies.failure_rate_plan import RateCutModel, best_failure_rate_plan, power_law
from pmcore.policies.reliability_plan import USUAL_LIMITS, AgeAndWearModel, best_reliability_plan, wears_out
from pmcore.study.answers.life import law_of
from pmcore.study.inputs.plans import (
    FactorInput,
    FittedInput,
    LawSource,
    Planner,
    PlannerInput,
    PlansInput,
    TimesInput,
)
from pmcore.study.memo import remembered
from pmcore.study.model import Study
from pmcore.units import Units

_EXAMPLE_LAWS = {"failure_rate": power_law(1.8, 2.6), "reliability": Weibull(1.3545, 60.387)}
_EXAMPLE_COSTS = {
    "failure_rate": {"repair": 500.0, "service": 1000.0, "replacement": 8000.0, "stoppage": 0.0},
    "reliability": {"repair": 2500.0, "service": 30.0, "replacement": 1000.0, "stoppage": 20.0},
}
_OPEN_LIMITS = (1e-300, 0.999999)
UNTOUCHED = PlansInput()


@dataclass(frozen=True)
class Case:
    """All that the best plan depends on."""

    planner: Planner
    law: LifeLaw
    costs: CycleCosts
    kept: Factor
    max_cycles: int
    wear: Factor = 1.0
    limits: tuple[float, float] = USUAL_LIMITS
    accounting: Accounting = "expected"

    def model(self) -> RateCutModel | AgeAndWearModel:
        if self.planner == "failure_rate":
            return RateCutModel.of(self.law, self.costs, self.kept, self.max_cycles)
        return AgeAndWearModel.of(self.law, self.costs, self.kept, self.wear, self.max_cycles)

    def plan(self, cycles: int | None = None, threshold: float | None = None) -> CyclePlan:
        if self.planner == "failure_rate":
            return best_failure_rate_plan(
                self.law,
                self.costs,
                rate_kept=self.kept,
                max_cycles=self.max_cycles,
                cycles=cycles,
                threshold=threshold,
            )
        return best_reliability_plan(
            self.law,
            self.costs,
            age_kept=self.kept,
            wear_factor=self.wear,
            max_cycles=self.max_cycles,
            limits=self.limits,
            accounting=self.accounting,
            cycles=cycles,
            threshold=threshold,
        )


solved = remembered(Case.plan)


def entries(study: Study, planner: Planner) -> PlannerInput:
    return cast(PlannerInput, getattr(study.plans, planner))


def law_source(study: Study) -> LawSource:
    return study.plans.law_source or ("example" if study.life.example else "life")


def fitted_for(study: Study, planner: Planner) -> Planner:
    """The planner whose law from Maintenance effect applies: this one, unless only the other has one."""
    other: Planner = "reliability" if planner == "failure_rate" else "failure_rate"
    return other if entries(study, other).fitted and not entries(study, planner).fitted else planner


def fitted_law(study: Study, planner: Planner) -> FittedInput | None:
    return entries(study, fitted_for(study, planner)).fitted if law_source(study) == "effect" else None


def units_path(study: Study, planner: Planner) -> str:
    if law_source(study) == "example":
        return f"plans.{planner}.example_units"
    fitted = fitted_law(study, planner)
    return f"plans.{fitted_for(study, planner)}.fitted.units" if fitted and fitted.units else "units"


def units_of(study: Study, planner: Planner) -> Units:
    """The time unit that goes with the law, and the user's currency."""
    return cast(Units, study.at(units_path(study, planner))).updated(currency=study.units.currency)


def times_path(study: Study, planner: Planner) -> str:
    return f"plans.{planner}.example_times" if law_source(study) == "example" else "plans.times"


def times_of(study: Study, planner: Planner) -> TimesInput:
    """Running costs and today's plan. For the part of Data and fit, today's interval may be known already."""
    times = cast(TimesInput, study.at(times_path(study, planner)))
    if law_source(study) == "life" and times.todays_interval is None:
        return times.updated(todays_interval=study.interval.current)
    return times


def plan_law(study: Study, planner: Planner) -> LifeLaw:
    match law_source(study):
        case "example":
            return _EXAMPLE_LAWS[planner]
        case "life":
            return law_of(study.life)
        case "typed":
            return study.plans.typed.law()
        case "alpha_beta":
            return power_law(study.plans.alpha, study.plans.beta)
    if fitted := fitted_law(study, planner):
        return fitted.law.law()
    raise InputError("No law has been passed on from Maintenance effect yet. Fit your log there first.")


def own_costs(study: Study) -> dict[str, float]:
    """The costs that the user entered for the planners or, failing that, for the best interval."""
    known = {}
    if law_source(study) != "example":
        known["stoppage"] = 0.0
        if not study.interval.costs.example:
            known |= _interval_costs(study)
    return known | study.plans.costs.model_dump(exclude_none=True)


def _interval_costs(study: Study) -> dict[str, float]:
    try:
        economics = study.interval.costs.economics()
    except InputError:
        return {}
    stops = {"repair": economics.repair, "service": economics.service}
    return {name: float(stop.cost + economics.income_rate * stop.duration) for name, stop in stops.items()}


def costs_of(study: Study, planner: Planner) -> dict[str, float]:
    return _EXAMPLE_COSTS[planner] | own_costs(study)


def _factor(given: FactorInput, paper: FactorInput) -> Factor:
    if given.form == "constant":
        return given.constant
    if given.form == "list":
        if None in given.listed:
            row = given.listed.index(None) + 1
            raise InputError(f"Row {row} of the list of services is empty. Fill it in, or delete the row.")
        return cast(tuple[float, ...], given.listed)
    ratio = (paper if given.form == "paper" else given).ratio
    return Ratio((ratio.p, ratio.q), (ratio.r, ratio.s))


def case_of(study: Study, planner: Planner) -> Case:
    given, law, running = entries(study, planner), plan_law(study, planner), times_of(study, planner).running
    counted = (
        RunningCost(running.base, running.per_cycle, running.per_time) if running.counted else RunningCost()
    )
    costs = CycleCosts(**costs_of(study, planner), running=counted)
    kept = _factor(given.kept, getattr(UNTOUCHED, planner).kept)
    if planner == "failure_rate":
        return Case(planner, law, costs, kept, min(given.max_cycles, cycles_covered(kept)))
    given = study.plans.reliability
    wear = _factor(given.wear, UNTOUCHED.reliability.wear)
    # Without lasting wear, or under the paper's accounting, the cost falls for ever as the limit does.
    lowest, highest = _OPEN_LIMITS if wears_out(law) and given.accounting == "expected" else USUAL_LIMITS
    limits = (
        lowest if given.lowest is None else given.lowest,
        highest if given.highest is None else given.highest,
    )
    cap = min(given.max_cycles, cycles_covered(kept, wear))
    return Case(planner, law, costs, kept, cap, wear, limits, given.accounting)
