"""What a planner works from: the law, costs and units that a study's entries, or its example, come to."""

from dataclasses import dataclass
from typing import Literal, cast

from pmcore.decisions.overhauls.failure_rate_plan import RateCutModel, best_failure_rate_plan
from pmcore.decisions.overhauls.inputs import (
    FactorInput,
    FittedInput,
    LawSource,
    Planner,
    PlannerInput,
    PlansInput,
    Study,
    TimesInput,
)
from pmcore.decisions.overhauls.plans import Accounting, CyclePlan
from pmcore.decisions.overhauls.reliability_plan import (
    USUAL_LIMITS,
    AgeAndWearModel,
    best_reliability_plan,
    wears_out,
)
from pmcore.decisions.overhauls.rough_law import law_from_two_years
from pmcore.decisions.overhauls.terms import CycleCosts, Factor, Ratio, RunningCost, cycles_covered
from pmcore.errors import InputError, MissingInput
from pmcore.laws import LifeLaw, Weibull, power_law
from pmcore.renewal.model import money_stakes
from pmcore.study.cache import cached
from pmcore.study.part.law import has_life, law_of, missing_costs
from pmcore.units import Units, in_words

TITLES: dict[Planner, str] = {"failure_rate": "Failure-rate limit", "reliability": "Reliability limit"}
_EXAMPLE_LAWS = {"failure_rate": power_law(1.8, 2.6), "reliability": Weibull(1.3545, 60.387)}
_EXAMPLE_NAMES = {"failure_rate": "Lee's machine", "reliability": "Kocer Ozturk's CNC machine"}
_EXAMPLE_COSTS = {
    "effect": {"repair": 4000.0, "service": 3000.0, "replacement": 45_000.0, "stoppage": 0.0},
    "failure_rate": {"repair": 500.0, "service": 1000.0, "replacement": 8000.0, "stoppage": 0.0},
    "reliability": {"repair": 5000.0, "service": 300.0, "replacement": 20_000.0, "stoppage": 20.0},
}
COST_WORDS = {"repair": "a failure", "service": "a service", "replacement": "a new machine"}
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


solved = cached(Case.plan)


def entries(study: Study, planner: Planner) -> PlannerInput:
    return cast(PlannerInput, getattr(study.plans, planner))


def law_source(study: Study) -> LawSource:
    return study.plans.law_source or ("life" if has_life(study) else "example")


def fitted_law(study: Study, planner: Planner) -> FittedInput | None:
    return entries(study, planner).fitted if law_source(study) == "effect" else None


def example_name(study: Study, planner: Planner) -> str:
    """The worked example that the law belongs to; empty for the user's own law."""
    if fitted := fitted_law(study, planner):
        return fitted.example
    return {"example": _EXAMPLE_NAMES[planner], "life": study.life.example}.get(law_source(study), "")


def units_path(study: Study, planner: Planner) -> str:
    """A law from a log keeps the log's units, unless the study's are the same."""
    if law_source(study) == "example":
        return f"plans.{planner}.example_units"
    fitted = fitted_law(study, planner)
    if fitted and fitted.units and (fitted.dated or fitted.units.time != study.units.time):
        return f"plans.{planner}.fitted.units"
    return "units"


def units_of(study: Study, planner: Planner) -> Units:
    """The time unit that goes with the law, and the user's currency."""
    return cast(Units, study.at(units_path(study, planner))).updated(currency=study.units.currency)


def times_path(study: Study, planner: Planner) -> str:
    return f"plans.{planner}.example_times" if law_source(study) == "example" else "plans.times"


def times_of(study: Study, planner: Planner) -> TimesInput:
    """Running costs and today's plan. Today's interval may be known from Best interval or from a log."""
    times = cast(TimesInput, study.at(times_path(study, planner)))
    if times.todays_interval is not None:
        return times
    if fitted := fitted_law(study, planner):
        return times.updated(todays_interval=fitted.usual_interval)
    return times.updated(todays_interval=study.interval.current if law_source(study) == "life" else None)


def lacks_figures(study: Study) -> bool:
    return law_source(study) == "rough" and None in dict(study.plans.rough).values()


def plan_law(study: Study, planner: Planner) -> LifeLaw:
    match law_source(study):
        case "example":
            return _EXAMPLE_LAWS[planner]
        case "life":
            return law_of(study.life)
        case "rough":
            first, later, year = (figure for _, figure in study.plans.rough)
            if lacks_figures(study):
                raise MissingInput(f"{missing_input(study, planner)} on the {TITLES[planner]} page.")
            return law_from_two_years(first, later, year, study.units.per_year)
        case "typed" | "alpha_beta" as source:
            return study.plans.typed_law(source)
    if fitted := fitted_law(study, planner):
        return fitted.law.law()
    raise InputError("No law has been passed on from Maintenance effect for this planner. Fit a log there.")


def own_costs(study: Study, planner: Planner) -> dict[str, float]:
    """The costs that the user entered for the planners or, for a machine of theirs, on Best interval."""
    shared = {} if example_name(study, planner) else _interval_costs(study)
    return shared | study.plans.costs.model_dump(exclude_none=True)


def _interval_costs(study: Study) -> dict[str, float]:
    costs = study.interval.costs
    try:
        economics = costs.economics()
    except InputError:
        return {}
    stakes = money_stakes(economics)._asdict()
    return {
        name: float(stake) for name, stake in stakes.items() if f"{name}_cost" not in missing_costs(study)
    }


def costs_of(study: Study, planner: Planner) -> dict[str, float]:
    """The costs that are known. Only a worked example's law is lent an example's costs."""
    lender = "effect" if law_source(study) == "effect" else planner
    lent = _EXAMPLE_COSTS[lender] if example_name(study, planner) else {"stoppage": 0.0}
    return lent | own_costs(study, planner)


def missing_input(study: Study, planner: Planner) -> str:
    """What the user has yet to enter; empty once there is enough for a plan."""
    if lacks_figures(study):
        return "To get the plan, enter one machine's failures in year 1 and in a later year without overhaul"
    missing = [f"of {words}" for name, words in COST_WORDS.items() if name not in costs_of(study, planner)]
    return f"To get the plan, enter the cost {in_words(missing)}" if missing else ""


def factor_of(study: Study, planner: Planner, name: Literal["kept", "wear"]) -> Factor:
    """What a service leaves, or how much it speeds up the wear."""
    given: FactorInput = getattr(entries(study, planner), name)
    match given.form:
        case "constant":
            return given.constant
        case "fitted":
            fitted = fitted_law(study, planner)
            if fitted is None or fitted.kept is None:
                raise InputError("No log has shown what a service does. Choose another way to enter it.")
            return fitted.kept if name == "kept" else fitted.wear_factor
        case "list":
            if None in given.listed:
                row = given.listed.index(None) + 1
                raise InputError(f"Row {row} of the list of services is empty. Fill it in, or delete it.")
            return cast(tuple[float, ...], given.listed)
    ratio = (UNTOUCHED.at(f"{planner}.{name}") if given.form == "paper" else given).ratio
    return Ratio((ratio.p, ratio.q), (ratio.r, ratio.s))


def case_of(study: Study, planner: Planner) -> Case:
    given, law, running = entries(study, planner), plan_law(study, planner), times_of(study, planner).running
    if missing := missing_input(study, planner):
        raise MissingInput(f"{missing} on the {TITLES[planner]} page.")
    counted = (
        RunningCost(running.base, running.per_cycle, running.per_time) if running.counted else RunningCost()
    )
    costs = CycleCosts(**costs_of(study, planner), running=counted)
    kept = factor_of(study, planner, "kept")
    if planner == "failure_rate":
        return Case(planner, law, costs, kept, min(given.max_cycles, cycles_covered(kept)))
    given = study.plans.reliability
    wear = factor_of(study, planner, "wear")
    # Without lasting wear, or under the paper's accounting, the cost falls for ever as the limit does.
    lowest, highest = _OPEN_LIMITS if wears_out(law) and given.accounting == "expected" else USUAL_LIMITS
    limits = (
        lowest if given.lowest is None else given.lowest,
        highest if given.highest is None else given.highest,
    )
    cap = min(given.max_cycles, cycles_covered(kept, wear))
    return Case(planner, law, costs, kept, cap, wear, limits, given.accounting)
