"""The intervals that the Monte Carlo check simulates."""

import math
from collections.abc import Iterator

from pmcore.arrays import positive
from pmcore.charts import base
from pmcore.charts.simulation import Measure, Trial
from pmcore.decisions.best_interval import policy
from pmcore.errors import InputError
from pmcore.renewal.goals import Availability, Horizon, LongRun, Transitions
from pmcore.renewal.interval import interval_value
from pmcore.simulation.block import simulate_block
from pmcore.simulation.interval import CYCLES_WITHOUT_END, cycles_per_history, simulate_interval
from pmcore.study.check_inputs import SimulationInput
from pmcore.study.experiment import Experiment, affordable_runs, cost_measures
from pmcore.study.model import Study
from pmcore.study.part.interval import Case, advice_for
from pmcore.study.part.recommendation import recommendation
from pmcore.units import counted


def usual_intervals(case: Case) -> tuple[float | None, float | None, float | None]:
    """What is simulated where the user enters no interval: the advised one, today's, and run to failure."""
    advised = recommendation(case)
    return None if advised.action == "undecided" else advised.goal, case.current, math.inf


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


def _fixed_dates(study: Study) -> Experiment:
    plan, choices, units = policy.block_plan(study), study.simulation, study.units
    if not 0 < plan.interval < math.inf:
        raise InputError("Fixed dates never pay for this part, so there are none to check.")
    runs = affordable_runs(choices.runs, CYCLES_WITHOUT_END * (1 + plan.interval / float(plan.law.mean())))
    run = simulate_block(plan.law, plan.economics, plan.interval, runs=runs, seed=choices.seed)
    trial = Trial(f"Fixed dates ({units.span(plan.interval)})", base.OTHER, plan.cost_rate, run)
    return Experiment((trial,), units, *cost_measures(units), "a run of fixed dates from new")


def experiment(study: Study) -> Experiment:
    if study.simulation.fixed_dates:
        return _fixed_dates(study)
    case, choices = Case.of(study), study.simulation
    asset, chosen = (case.law, case.economics, case.goal), _chosen_intervals(case, choices)
    runs = affordable_runs(choices.runs, sum(cycles_per_history(*asset, interval) for interval in chosen))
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
        case LongRun(discount) if discount:
            yearly = Measure(f"{name}, discounted", f"{units.currency} a year", sign * units.per_year)
            return yearly, so_far, "all the time for which money still counts"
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
