"""How a planner's best plan moves when one input is wrong."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pmcore.advice.sensitivity import Swing
from pmcore.charts.base import Figure
from pmcore.charts.tornado import tornado_chart
from pmcore.decisions.overhauls.case import COST_WORDS, Case
from pmcore.decisions.overhauls.comparison import Comparison
from pmcore.decisions.overhauls.plans import CyclePlan
from pmcore.decisions.overhauls.terms import RunningCost
from pmcore.errors import InputError
from pmcore.study.cache import cached
from pmcore.units import percent

SWING = 0.2


def _varied(case: Case, times: float) -> Iterator[tuple[str, Case]]:
    """The case with each input in turn multiplied by `times`."""
    law, costs, running = case.law, case.costs, case.costs.running
    for label, varied in law.varied(times).values():
        yield label, replace(case, law=varied)
    for name, words in (COST_WORDS | {"stoppage": "a stoppage"}).items():
        if value := getattr(costs, name):
            yield f"Cost of {words}", replace(case, costs=replace(costs, **{name: value * times}))
    if running != RunningCost():
        scaled = RunningCost(running.base * times, running.per_cycle * times, running.per_time * times)
        yield "Running costs", replace(case, costs=replace(costs, running=scaled))
    yield "Share that a service leaves", replace(case, kept=np.minimum(case.model().kept * times, 1))


@cached
def _swings(case: Case) -> list[tuple[str, float, CyclePlan | None]]:
    def best(varied: Case) -> CyclePlan | None:
        try:
            return varied.plan()
        except InputError:
            return None

    lower, higher = _varied(case, 1 - SWING), _varied(case, 1 + SWING)
    return [
        (name, change, best(varied))
        for pair in zip(lower, higher, strict=True)
        for change, (name, varied) in zip((-SWING, SWING), pair, strict=True)
    ]


def sensitivity_table(compared: Comparison) -> pd.DataFrame:
    """The best plan after each change. A row is blank where the change leaves no plan."""
    units = compared.units
    by_rate = compared.case.planner == "failure_rate"
    limit, per = ("Limit (failures a year)", units.per_year) if by_rate else ("Limit (%)", 100)

    def figures(plan: CyclePlan) -> dict[str, float]:
        return {
            "Services": plan.cycles - 1,
            f"Life ({units.time})": plan.life,
            limit: plan.threshold * per,
            f"Cost ({units.currency} a year)": plan.cost_rate * units.per_year,
        }

    return pd.DataFrame(
        {"Input": name, "Change": f"{percent(abs(change))} {'lower' if change < 0 else 'higher'}"}
        | (figures(plan) if plan else {})
        for name, change, plan in _swings(compared.case)
    )


def sensitivity_charts(compared: Comparison) -> tuple[Figure, Figure]:
    """How far each input moves the best age at replacement, and the cost."""
    best, units, varied = compared.best, compared.units, _swings(compared.case)
    results = [(plan.life, plan.cost_rate * units.per_year) if plan else (np.nan,) * 2 for *_, plan in varied]
    lives, costs = np.array(results).T.reshape(2, -1, 2)
    swings = [
        Swing(name, name, tuple(life), tuple(cost))
        for (name, *_), life, cost in zip(varied[::2], lives, costs, strict=True)
    ]
    age, money = f"Age at replacement ({units.time})", f"Cost ({units.currency} a year)"
    return (
        tornado_chart(swings, lives, best.life, SWING, "What moves the time to replace", age),
        tornado_chart(swings, costs, best.cost_rate * units.per_year, SWING, "What moves the cost", money),
    )
