"""What the Monte Carlo check simulates for a study, within a cap on its work."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pmcore.arrays import positive
from pmcore.charts import base
from pmcore.charts.simulation import Measure, Trial
from pmcore.decisions.condition_limit import case as signal_case
from pmcore.decisions.condition_limit import details
from pmcore.decisions.condition_limit.simulate import LIVES
from pmcore.decisions.overhauls import answer
from pmcore.decisions.overhauls import case as plan_case
from pmcore.decisions.overhauls.inputs import Planner
from pmcore.decisions.overhauls.plans import ReliabilityPlan
from pmcore.decisions.overhauls.simulate import simulate_plan
from pmcore.errors import InputError
from pmcore.renewal.goals import Availability, Horizon, LongRun, Transitions
from pmcore.renewal.interval import interval_value
from pmcore.simulation.interval import CYCLES_WITHOUT_END, cycles_per_history, simulate_interval
from pmcore.study.check_inputs import FEWEST_RUNS, SimulationInput
from pmcore.study.model import Study
from pmcore.study.part.interval import Case, advice_for
from pmcore.units import Units, counted, number

MOST_STOPS = 12_000_000
"""The stops drawn for one check, which keeps a shared server responsive."""


@dataclass(frozen=True)
class Experiment:
    """The simulated policies, and the words for their results."""

    trials: tuple[Trial, ...]
    units: Units
    result: Measure
    so_far: Measure
    history: str
    """What one history covers."""
    can_lose: bool = False
    """Whether the results are income less costs, so that one below zero is a loss."""
    excuse: str = ""
    """A known reason why formula and simulation may differ."""
    notes: tuple[str, ...] = ()
    until: float = math.inf
    """Where charts over time end, so that histories with no end of their own are compared over one span."""


def experiment_of(study: Study) -> Experiment:
    match study.simulation.subject:
        case "interval":
            return _intervals(Case.of(study), study.simulation)
        case "signal":
            return _condition_limit(study)
        case planner:
            return _plan(study, planner)


def usual_intervals(case: Case) -> tuple[float | None, float | None, float | None]:
    """What is simulated where the user enters no interval: the advised one, today's, and run to failure."""
    advice = advice_for(case)
    best = math.inf if advice.verdict == "run_to_failure" else advice.round_interval
    return best or None, case.current, math.inf


def _chosen_intervals(case: Case, choices: SimulationInput) -> dict[float, tuple[str, str]]:
    """Each distinct interval, with its name and colour."""
    typed = choices.first_interval, choices.second_interval, choices.third_interval
    roles = (
        ("Advised", base.BEST, base.MODEL),
        ("Today", base.TODAY, base.TODAY),
        ("", base.FAILURE, base.OTHER),
    )
    chosen: dict[float, tuple[str, str]] = {}
    for own, usual, (role, usual_colour, own_colour) in zip(typed, usual_intervals(case), roles, strict=True):
        if own is not None:
            positive(own, "An interval to simulate")
            chosen.setdefault(own, (f"Every {case.units.span(own, 12)}", own_colour))
        elif usual == math.inf:
            chosen.setdefault(usual, ("Run to failure", base.FAILURE))
        elif usual is not None:
            chosen.setdefault(usual, (f"{role} ({case.units.span(usual, 6)})", usual_colour))
    return chosen


def _intervals(case: Case, choices: SimulationInput) -> Experiment:
    asset, chosen = (case.law, case.economics, case.goal), _chosen_intervals(case, choices)
    runs = _affordable(choices.runs, sum(cycles_per_history(*asset, interval) for interval in chosen))
    trials = tuple(
        Trial(
            name,
            colour,
            float(interval_value(*asset, interval)),
            simulate_interval(
                *asset,
                interval,
                runs=runs,
                seed=choices.seed,
                durations=choices.durations,
                spread=choices.spread,
            ),
        )
        for interval, (name, colour) in chosen.items()
    )
    excuse = ""
    if isinstance(case.goal, Horizon) and choices.durations != "fixed":
        excuse = (
            "The formula for an end date takes every stop to last exactly its mean. When stops vary, one "
            "that is due near the end can fall on either side of it, so trust the simulation's figure."
        )
    can_lose = bool(case.economics.income_rate > 0) and not isinstance(case.goal, Availability)
    endless = isinstance(case.goal, LongRun | Availability)
    until = min(trial.run.history.end for trial in trials) if endless else math.inf
    return Experiment(
        trials, case.units, *_words(case, can_lose), can_lose, excuse, tuple(_doubts(case)), until
    )


def _words(case: Case, earning: bool) -> tuple[Measure, Measure, str]:
    """The result, the running total, and what a history covers."""
    units, cycles = case.units, f"{CYCLES_WITHOUT_END} stops from new"
    name, sign = ("Income less costs", 1) if earning else ("Cost", -1)
    total, so_far = Measure(name, units.currency, sign), Measure(f"{name} so far", units.currency, sign)
    match case.goal:
        case LongRun():
            return Measure(name, f"{units.currency} a year", sign * units.per_year), so_far, cycles
        case Horizon(time):
            return total, so_far, f"the {units.span(time, 6)} until the end date"
        case Transitions(count):
            return total, so_far, counted(count, "transition")
        case Availability():
            return Measure("Availability", "%", 100), Measure("Downtime so far", units.time), cycles


def _doubts(case: Case) -> Iterator[str]:
    if advice_for(case).verdict == "too_little_evidence":
        yield "The law behind these histories rests on too little evidence, and no simulation can mend that."
    yield from case.reminders()


def _plan(study: Study, planner: Planner) -> Experiment:
    plan, units = answer.plan_of(study, planner), plan_case.units_of(study, planner)
    runs = _affordable(study.simulation.runs, plan.failures + plan.cycles)
    run = simulate_plan(plan, runs=runs, seed=study.simulation.seed)
    excuse = ""
    if isinstance(plan, ReliabilityPlan) and plan.accounting == "published":
        excuse = (
            "You chose the paper's accounting, which counts fewer repairs than occur. Trust the simulation's "
            "figure, or choose the expected accounting on the planner's page."
        )
    history = f"one machine's life of {units.span(plan.life)}"
    trial = Trial("The plan", base.BEST, plan.cost_rate, run)
    return Experiment((trial,), units, *_costs(units), history, excuse=excuse)


def _condition_limit(study: Study) -> Experiment:
    limit, units = signal_case.limit_of(study), signal_case.units_of(study)
    run = simulate_plan(limit, runs=study.simulation.runs, seed=study.simulation.seed)
    name = "Run to failure"
    if math.isfinite(limit.limit):
        model = signal_case.model_of(signal_case.case_of(study))
        name = f"Limit of {details.reading(model, limit.limit)}"
    note = (
        "These histories are drawn from the recorded units, so the formula here uses their own share of "
        "failures. With the fitted signal law, as on the Condition limit page, it gives "
        f"{units.yearly(limit.cost_rate)}."
    )
    trial = Trial(name, base.BEST, limit.observed_cost_rate, run)
    return Experiment((trial,), units, *_costs(units), f"{LIVES} units in a row", notes=(note,))


def _costs(units: Units) -> tuple[Measure, Measure]:
    return Measure("Cost", f"{units.currency} a year", units.per_year), Measure("Cost so far", units.currency)


def _affordable(runs: int, stops: float) -> int:
    """As many of the `runs` as the cap allows, if each takes so many `stops`."""
    if stops * FEWEST_RUNS > MOST_STOPS:
        raise InputError(
            f"One history has about {number(stops, 2)} stops, too many to simulate here. Choose a longer "
            "interval, a nearer end date, or the long run as the goal."
        )
    return min(runs, int(MOST_STOPS / max(stops, 1)))
