"""The interval problem that a study poses, and its solution."""

import math
from dataclasses import dataclass, replace

from pmcore.advice.advise import Advice, advise
from pmcore.advice.knowledge import Belief, belief_from, checked_range
from pmcore.arrays import positive
from pmcore.errors import InputError, MissingInput
from pmcore.laws import LifeLaw
from pmcore.life.result import LifeFit
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import Availability, Goal, Horizon
from pmcore.renewal.interval import BestInterval, best_interval
from pmcore.study.answer import CONFIDENCE
from pmcore.study.cache import cached
from pmcore.study.model import Study
from pmcore.study.part.costs import COSTS, CostsInput
from pmcore.study.part.inputs import LifeInput
from pmcore.study.part.law import fit_of, has_life, law_of, missing_costs
from pmcore.study.part.records import unit_clash
from pmcore.units import Units, in_words, number, rounded


@dataclass(frozen=True)
class Case:
    """The part of a study that the best interval depends on, so that a slider recomputes none of it."""

    life: LifeInput
    costs: CostsInput
    goal: Goal
    current: float | None
    units: Units
    required: bool = False
    cap: float | None = None
    shape_between: tuple[float, float] | None = None

    @classmethod
    def of(cls, study: Study) -> "Case":
        choices = study.interval
        if has_life(study) and (missing := [f"of {COSTS[name]}" for name in missing_costs(study)]):
            raise MissingInput(f"Enter the cost {in_words(missing)}.")
        if choices.current is not None:
            positive(choices.current, "Today's interval")
        elif choices.unconverted:
            raise MissingInput(f"Today's interval was {choices.unconverted}. Enter it in {study.units.time}.")
        elif choices.required:
            raise MissingInput("Enter today's interval, since the service is required.")
        if choices.failure_cap is not None and not 0 < choices.failure_cap < 1:
            raise InputError("The share that may fail must be above 0% and below 100%. Or leave it empty.")
        return cls(
            study.life,
            choices.costs,
            choices.chosen_goal(study.units),
            choices.current,
            study.units,
            choices.required,
            choices.failure_cap,
            None if study.life.source == "law" else choices.shape_between,
        )

    @property
    def fit(self) -> LifeFit | None:
        return fit_of(self.life)

    @property
    def law(self) -> LifeLaw:
        """The fitted one or, where the engineer gave a range for the shape, that weighed with it."""
        return belief_of(self.life, self.shape_between).middle if self.shape_between else law_of(self.life)

    @property
    def economics(self) -> Economics:
        return self.costs.economics()

    @property
    def today(self) -> float:
        return math.inf if self.current is None else self.current

    def reminders(self) -> tuple[str, ...]:
        """Inputs that may not be what the user means."""
        return tuple(filter(None, (unit_clash(self.life, self.units), self.units.reminder())))

    def aiming_at(self, goal: Goal) -> "Case":
        return replace(self, goal=goal)

    def exact(self, interval: float) -> str:
        """An optimum in words."""
        digits = 4 if interval >= 1000 else 3
        return self.units.interval(self.safely_rounded(interval, digits), digits)

    def safely_rounded(self, interval: float, digits: int = 3) -> float:
        """Before an end date, a little less can cost one more service: so round up."""
        if isinstance(self.goal, Horizon) and rounded(interval, digits) < interval * (1 - 1e-9):
            interval += 10.0 ** (math.floor(math.log10(interval)) - digits + 1) / 2
        return rounded(interval, digits)

    @property
    def gain_terms(self) -> tuple[float, str, str]:
        """How the goal states a saving per unit of calendar time: its factor, its unit and its period."""
        if isinstance(self.goal, Availability):
            return self.units.per_year, f"{self.units.time} of downtime", "a year"
        if isinstance(self.goal, Horizon):
            return self.goal.time, self.units.currency, "by the end date"
        return self.units.per_year, self.units.currency, "a year"

    def gain(self, rate: float) -> str:
        factor, unit, period = self.gain_terms
        return f"{number(rate * factor)} {unit} {period}"


@cached
def belief_of(life: LifeInput, shape_between: tuple[float, float] | None) -> Belief:
    """The laws over which a best bet is made."""
    if (fit := fit_of(life)) is None:
        raise InputError("A typed law is taken as known.")
    return belief_from(fit, shape_between and checked_range(shape_between))


@cached
def advice_for(case: Case) -> Advice:
    return advise(
        case.fit or case.law,
        case.economics,
        case.goal,
        level=CONFIDENCE,
        current=case.current,
        max_failure_chance=case.cap,
        shape_between=case.shape_between,
    )


@cached
def best_for(case: Case) -> BestInterval:
    return best_interval(case.law, case.economics, case.goal, max_failure_chance=case.cap)
