"""What a planner works from: the law, costs and units that a study's entries, or its example, come to."""

from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np
from scipy import optimize

from pmcore.arrays import positive
from pmcore.decisions.overhauls.failure_rate_plan import (
    RateCutModel,
    best_failure_rate_plan,
)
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
)
from pmcore.decisions.overhauls.search import require_trade_off
from pmcore.decisions.overhauls.terms import CycleCosts, Factor, Ratio, RunningCost, cycles_covered
from pmcore.errors import InputError, MissingInput
from pmcore.laws import LifeLaw, Weibull, power_law
from pmcore.renewal.model import money_stakes
from pmcore.study.cache import cached
from pmcore.study.machine.effect import digest_of
from pmcore.study.part.law import has_life, law_of, missing_costs
from pmcore.units import Units, in_words

TITLES: dict[Planner, str] = {"failure_rate": "Failure-rate limit", "reliability": "Reliability limit"}
FACTORS: dict[Planner, tuple[Literal["kept", "wear"], ...]] = {
    "failure_rate": ("kept",),
    "reliability": ("kept", "wear"),
}
_EXAMPLE_LAWS = {"failure_rate": power_law(1.8, 2.6), "reliability": Weibull(1.3545, 60.387)}
_EXAMPLE_NAMES = {"failure_rate": "Lee's machine", "reliability": "Kocer Ozturk's CNC machine"}
_EXAMPLE_COSTS = {
    "effect": {"repair": 4000.0, "service": 3000.0, "replacement": 45_000.0, "stoppage": 0.0},
    "failure_rate": {"repair": 500.0, "service": 1000.0, "replacement": 8000.0, "stoppage": 0.0},
    "reliability": {"repair": 5000.0, "service": 300.0, "replacement": 20_000.0, "stoppage": 20.0},
}
COST_WORDS = {"repair": "a failure", "service": "a service", "replacement": "a new machine"}
_OPEN_LIMITS = (1e-300, 0.999999)
_STEEPEST = 10.0
_MOST_GROWTH = 10
"""No interval of a sound plan is longer than so many times its first."""
_LAST_YEAR = 100
_PAPERS = PlansInput()
_TYPED = {"typed": ("plans.typed",), "alpha_beta": ("plans.alpha", "plans.beta")}
LONGEST_LIFE = 60
"""Years. No plan is made to go further on trust."""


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
    cut_short: bool = False
    """`max_cycles` is lower than was asked for, since more would give absurd intervals."""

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
    if study.plans.law_source:
        return study.plans.law_source
    return "life" if has_life(study) else "effect" if study.effect.origin else "example"


def waits_for_log(study: Study, planner: Planner) -> bool:
    """Whether the law is to come from a log that has yet to be fitted for this planner."""
    fitted = entries(study, planner).fitted
    return law_source(study) == "effect" and (
        fitted is None or fitted.log not in ("", digest_of(study.effect))
    )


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


def _missing_law(study: Study) -> str:
    source = law_source(study)
    if source == "rough" and None in dict(study.plans.rough).values():
        return "one machine's failures in year 1 and in a later year without overhaul"
    return "your machine's law" if source in _TYPED and not study.has_entered(*_TYPED[source]) else ""


def plan_law(study: Study, planner: Planner) -> LifeLaw:
    match law_source(study):
        case "example":
            return _EXAMPLE_LAWS[planner]
        case "life":
            return law_of(study.life)
        case "rough":
            first, later, year = (figure for _, figure in study.plans.rough)
            return law_from_two_years(first, later, year, study.units.per_year)
        case "typed" | "alpha_beta" as source:
            return study.plans.typed_law(source)
    if waits_for_log(study, planner):
        raise MissingInput(f"Open {TITLES[planner]} to plan from the latest log.")
    return cast(FittedInput, fitted_law(study, planner)).law.law()


def own_costs(study: Study, planner: Planner) -> dict[str, float]:
    """The costs entered for the planners or, for the user's machine, Best interval's or the log's."""
    shared = {} if example_name(study, planner) else _interval_costs(study)
    shared = dict(study.machines.costs) | shared if study.machines else shared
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


def factor_input(study: Study, planner: Planner, name: Literal["kept", "wear"]) -> FactorInput:
    """The paper's figures go with its machine. For the user's, they hold only if the user chose them."""
    path = f"plans.{planner}.{name}"
    given: FactorInput = study.at(path)
    if given.form == "paper" and not example_name(study, planner) and not study.has_entered(f"{path}.form"):
        return given.updated(form="constant")
    return given


def lacks_effect(study: Study, planner: Planner) -> bool:
    """Whether the user has yet to say what a service removes."""
    return (
        factor_input(study, planner, "kept").form == "constant"
        and not example_name(study, planner)
        and not study.has_entered(f"plans.{planner}.kept.constant")
    )


def missing_input(study: Study, planner: Planner) -> str:
    """What the user has yet to enter; empty once there is enough for a plan."""
    costs = [f"of {words}" for name, words in COST_WORDS.items() if name not in costs_of(study, planner)]
    missing = _missing_law(study) or ", and ".join(
        ["what a service removes"] * lacks_effect(study, planner)
        + [f"the cost {in_words(costs)}"] * bool(costs)
    )
    return f"To get the plan, enter {missing}." if missing else ""


def factor_of(study: Study, planner: Planner, name: Literal["kept", "wear"]) -> Factor:
    """What a service leaves, or how much it speeds up the wear."""
    given = factor_input(study, planner, name)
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
    ratio = (_PAPERS.at(f"{planner}.{name}") if given.form == "paper" else given).ratio
    return Ratio((ratio.p, ratio.q), (ratio.r, ratio.s))


def case_of(study: Study, planner: Planner) -> Case:
    law = None if _missing_law(study) else plan_law(study, planner)
    if (missing := missing_input(study, planner)) or law is None:
        raise MissingInput(missing)
    given, running = entries(study, planner), times_of(study, planner).running
    counted = (
        RunningCost(running.base, running.per_cycle, running.per_time) if running.counted else RunningCost()
    )
    costs = CycleCosts(**costs_of(study, planner), running=counted)
    kept = factor_of(study, planner, "kept")
    if planner == "failure_rate":
        case = Case(planner, law, costs, kept, min(given.max_cycles, cycles_covered(kept)))
        return _within_reason(case, longest_life(units_of(study, planner)))
    given = study.plans.reliability
    wear = factor_of(study, planner, "wear")
    # Without lasting wear, or under the paper's accounting, the cost falls for ever as the limit does.
    lowest, highest = _OPEN_LIMITS if law.wears_out and given.accounting == "expected" else USUAL_LIMITS
    limits = (
        lowest if given.lowest is None else given.lowest,
        highest if given.highest is None else given.highest,
    )
    cap = min(given.max_cycles, cycles_covered(kept, wear))
    return Case(planner, law, costs, kept, cap, wear, limits, given.accounting)


def longest_life(units: Units) -> float:
    """There is no limit until the user says how many km or cycles make a year."""
    return np.inf if units.reminder() else LONGEST_LIFE * units.per_year


@cached
@np.errstate(all="ignore")
def _within_reason(case: Case, longest: float) -> Case:
    """Up to shape 2 each further service makes Lee's model cheaper, however absurd its intervals get."""
    model = RateCutModel.of(case.law, case.costs, case.kept, case.max_cycles)
    if model.law.shape > 2:
        return case
    require_trade_off(case.costs)
    plans = np.tril(model.intervals(model.best_thresholds(case.max_cycles), case.max_cycles))
    sound = (plans.sum(axis=1) <= longest) & (plans.max(axis=1) <= _MOST_GROWTH * plans[:, 0])
    return case if sound.all() else replace(case, max_cycles=max(int(sound.argmin()), 2), cut_short=True)


def law_from_two_years(first: float, later: float, year: float, per_year: float) -> Weibull:
    """The law that expects `first` failures in year 1 and `later` in `year`, with repairs but no service.

    By an age of t years it expects first·t^shape, so the ratio of the two figures settles the shape.
    """
    positive(first, "The failures in year 1 (0.2 means one machine in five)")
    if not 1 < year <= _LAST_YEAR:
        raise InputError(f"The later year is the machine's age: above 1, up to {_LAST_YEAR}, not {year:g}.")
    if not later > first:
        raise InputError(
            "The later year has no more failures than the first, so the machine shows no wear and an "
            "overhaul has nothing to remove. Repair it when it fails, or check the figures."
        )

    def excess(shape: float) -> float:
        return float(first * (year**shape - (year - 1) ** shape) - later)

    if excess(_STEEPEST) < 0:
        raise InputError("Failures that grow so fast are not ordinary wear. Check the figures and the year.")
    shape = optimize.brentq(excess, 0.5, _STEEPEST)
    return Weibull(shape, per_year * first ** (-1 / shape))
