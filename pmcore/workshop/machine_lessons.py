"""The lessons on what happens to one machine: services that help less each time, and luck."""

import math
from functools import lru_cache

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.decisions.overhauls.charts import failure_rate_chart
from pmcore.decisions.overhauls.plans import ReliabilityPlan
from pmcore.decisions.overhauls.reliability_plan import AgeAndWearModel, best_reliability_plan
from pmcore.decisions.overhauls.terms import CycleCosts
from pmcore.laws import Weibull
from pmcore.renewal.goals import Horizon
from pmcore.simulation.interval import simulate_interval
from pmcore.units import chance, counted, percent, rounded
from pmcore.workshop.lesson import UNITS, Control, Lesson, View, cheapest_interval, price_list, two_costs

_MACHINE = Weibull(2.5, 6000)
_OVERHAUL_COSTS = CycleCosts(repair=15_000, service=2000, replacement=30_000)
_LIMIT, _CYCLES, _REMOVED = 0.8, 6, 0.7
_COSTS = two_costs(5000, 1000)
_INTERVAL = rounded(cheapest_interval(_MACHINE, _COSTS), 2)
_HISTORIES, _MANY_YEARS, _MOST_YEARS = 4000, 10, 30


def _plan(removed: float, cycles: int | None = _CYCLES) -> ReliabilityPlan:
    return best_reliability_plan(
        _MACHINE, _OVERHAUL_COSTS, age_kept=1 - removed, threshold=_LIMIT, cycles=cycles
    )


def _first_and_last(plan: ReliabilityPlan) -> str:
    first, last = (UNITS.span(interval, 2) for interval in plan.intervals[[0, -1]])
    return f"The first interval is {first} and interval {plan.cycles} is {last}."


def imperfect_service() -> Lesson:
    options = ("They can stay the same", "They must get shorter", "They can get longer")
    return Lesson(
        question=(
            f"Each service of a compressor removes {percent(_REMOVED)} of the wear since the last one. You "
            f"want an {percent(_LIMIT)} chance of no failure between services. What happens to the intervals?"
        ),
        options=options,
        right=options[1],
        explanation=(
            "What a service leaves behind adds up, so the machine starts each interval older. "
            f"{_first_and_last(_plan(_REMOVED))} In the end a new machine is cheaper. At "
            f"{UNITS.money(_OVERHAUL_COSTS.service)} a service, {UNITS.money(_OVERHAUL_COSTS.repair)} a "
            f"repair and {UNITS.money(_OVERHAUL_COSTS.replacement)} a machine, that is after "
            f"{counted(_plan(_REMOVED, None).cycles - 1, 'service')}."
        ),
        control=Control(
            "Wear that a service removes (%)",
            10.0,
            100.0,
            5.0,
            100 * _REMOVED,
            "Try a perfect service, 100%, and a poor one, 30%.",
        ),
        view=_imperfect_view,
    )


def _imperfect_view(percent_removed: float) -> View:
    plan = _plan(percent_removed / 100)
    model = AgeAndWearModel(_MACHINE, _OVERHAUL_COSTS, plan.age_kept, plan.wear_factor)
    return View(failure_rate_chart(model, plan, UNITS), _first_and_last(plan))


@lru_cache(maxsize=_MOST_YEARS)
def _yearly_costs(years: float) -> tuple[FloatArray, FloatArray]:
    """Simulated costs a year of serviced machines, and of others that are run to failure."""
    goal = Horizon(years * UNITS.per_year)
    serviced, left = (
        -simulate_interval(_MACHINE, _COSTS, goal, interval, runs=_HISTORIES, seed=seed).samples / years
        for seed, interval in enumerate((_INTERVAL, math.inf))
    )
    return serviced, left


def _lucky(serviced: FloatArray, left: FloatArray) -> float:
    return float(np.mean(left < serviced))


def luck() -> Lesson:
    first_year, (serviced, left) = _lucky(*_yearly_costs(1)), _yearly_costs(_MANY_YEARS)
    options = ("Hardly ever", f"About {round(10 * first_year)} times in 10", "About 8 times in 10")
    return Lesson(
        question=(
            f"You fit a new bearing and replace it at the best interval, every {UNITS.span(_INTERVAL)}. Your "
            f"neighbour fits the same one and runs it to failure. {price_list(_COSTS)} How often does the "
            "neighbour spend less in the first year?"
        ),
        options=options,
        right=options[1],
        explanation=(
            f"In one year luck decides: the neighbour wins in {chance(first_year)} of the simulated cases. "
            f"Over {_MANY_YEARS} years that falls to {chance(_lucky(serviced, left))}, and you spend "
            f"{percent(1 - serviced.mean() / left.mean())} less on average. Judge a policy over many years "
            "or many machines, never by one bad year."
        ),
        control=Control(
            "Years watched",
            1.0,
            float(_MOST_YEARS),
            1.0,
            1.0,
            "Watch for longer, until the two colours part.",
        ),
        view=_luck_view,
        source=f"A made-up example, simulated {_HISTORIES:,} times.",
    )


def _luck_view(years: float) -> View:
    serviced, left = _yearly_costs(years)
    edges = np.arange(-250, 20_500, 500)
    middles = (edges[1:] + edges[:-1]) / 2
    chart = base.figure(
        [
            base.bars(middles, 100 * np.histogram(costs, edges)[0] / _HISTORIES, name, colour, opacity=0.7)
            for costs, name, colour in (
                (serviced, "Best interval", base.BEST),
                (left, "Run to failure", base.FAILURE),
            )
        ],
        "What one machine costs, by luck",
        f"Cost ({UNITS.currency} a year)",
        "Share of simulated machines (%)",
        barmode="overlay",
    )
    sentence = (
        f"Over {counted(round(years), 'year')}, run to failure is the cheaper in "
        f"{chance(_lucky(serviced, left))} of the cases."
    )
    return View(chart, sentence)
