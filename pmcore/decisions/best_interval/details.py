"""The charts and tables behind the advice on one interval."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from pmcore.advice.sensitivity import interval_by_shape, sensitivity
from pmcore.arrays import FloatArray
from pmcore.charts.base import Figure
from pmcore.charts.tornado import tornado_chart
from pmcore.decisions.best_interval import charts
from pmcore.errors import InputError
from pmcore.laws import Weibull
from pmcore.renewal import model
from pmcore.renewal.adaptive import adaptive_plan
from pmcore.renewal.cap import cap_age
from pmcore.renewal.economics import Economics, Stop
from pmcore.renewal.first_failure import mean_time_to_first_failure, reliability_under_service
from pmcore.renewal.goals import Availability, Goal, Horizon, LongRun, Transitions, discount_of
from pmcore.renewal.horizon import rough_losses, with_teeth
from pmcore.study.answer import CONFIDENCE
from pmcore.study.cache import cached
from pmcore.study.part.interval import Case, advice_for, best_for
from pmcore.study.part.recommendation import recommendation
from pmcore.units import counted, percent


def _losses(case: Case, intervals: FloatArray) -> tuple[FloatArray, str, str]:
    """What each interval loses under the goal, with a title and a unit for the chart."""
    advised, units = recommendation(case), case.units
    if isinstance(case.goal, Horizon):
        losses = rough_losses(advised.law, case.economics, case.goal.time, intervals)
        return losses, "Cost until the end date", units.currency
    title = f"{'Downtime' if isinstance(case.goal, Availability) else 'Cost'} a year, on one unit"
    return (
        advised.rate(intervals) * units.per_year,
        title,
        f"{case.gain_terms[1].removesuffix(' of downtime')} a year",
    )


@cached
def cost_chart(case: Case) -> Figure:
    advice, law = advice_for(case), recommendation(case).law
    best, life = (advice.best_bet or advice).interval, float(law.quantile(0.98))
    wanted = [time for time in (best, case.today) if time < 5 * life]
    end = max(min([life, *(8 * time for time in wanted[:1] if time)]), 1.1 * max(wanted, default=0.0))
    intervals = np.union1d(np.linspace(end / 100, end, 160), [time for time in wanted if time])
    if isinstance(case.goal, Horizon):
        intervals = with_teeth(case.economics, case.goal.time, intervals)
    losses, title, unit = _losses(case, intervals)
    marked = _losses(case, np.array([best or end / 100, case.today, math.inf]))[0].tolist()
    strips = {"Almost as good": advice.flat_range if best == advice.interval else (math.inf, math.inf)}
    if advice.bounds is not None:
        strips[f"True optimum, {percent(CONFIDENCE)} sure"] = advice.bounds
    return charts.loss_chart(
        intervals,
        losses,
        unit,
        case.units,
        title=title,
        best=(best, marked[0]),
        best_name=f"Best{' bet' * bool(advice.best_bet)}"
        + (f" for m = {case.goal.count}" if isinstance(case.goal, Transitions) else ""),
        today=None if case.current is None else (case.current, marked[1]),
        run_to_failure=marked[2],
        strips=strips,
        cap=float(cap_age(law, case.goal, case.cap)),
    )


def _a_year(case: Case, interval: float) -> dict[str, float]:
    advised, economics, units = recommendation(case), case.economics, case.units
    durations = economics.repair.duration, economics.service.duration

    def rate(goal: Goal, costs: Economics = economics) -> float:
        return float(replace(advised.losses, economics=costs, goal=goal).rate(advised.law, interval))

    def count(repair: float, service: float) -> float:
        stops = (Stop(cost, duration=time) for cost, time in zip((repair, service), durations, strict=True))
        return rate(LongRun(), Economics(0.0, *stops)) * units.per_year

    loss = rate(LongRun(discount_of(case.goal)))
    row = {
        "Failures": count(1, 0),
        "Services": count(0, 1),
        f"Cost ({units.currency})": loss * units.per_year,
    }
    if economics.income_rate:
        row[f"Left of income ({units.currency})"] = (float(economics.income_rate) - loss) * units.per_year
    if any(durations):
        row["Availability (%)"] = 100 * (1 - rate(Availability()))
    return row


@cached
def yearly_table(case: Case) -> tuple[str, pd.DataFrame]:
    """The advice, today's interval and run to failure side by side, with the table's title."""
    advised = recommendation(case)
    policies = {}
    if advised.saving is not None:
        policies = {"Advised": advised.goal} | (
            {"First step": advised.interval} if advised.interval < advised.goal else {}
        )
    policies = {name: time for name, time in (policies | {"Today": case.today}).items() if time < math.inf}
    labels = {f"{name}: {case.units.span(time, 6)}": time for name, time in policies.items()}
    labels["Run to failure"] = math.inf
    if not isinstance(case.goal, Horizon):
        rows = [{"Policy": label, **_a_year(case, time)} for label, time in labels.items()]
        return "A year under each policy", pd.DataFrame(rows)
    costs = advised.rate(list(labels.values())) * case.goal.time
    columns = {
        "Policy": list(labels),
        f"Cost in all ({case.units.currency})": costs,
        f"Cost a year ({case.units.currency})": costs / case.goal.time * case.units.per_year,
    }
    return "Each policy until the end date", pd.DataFrame(columns)


@cached
def goals_table(case: Case, horizon: float, transitions: int) -> pd.DataFrame:
    """Each goal's optimum, and what following it costs a year against the best for the long run."""
    units = case.units
    goals: dict[str, Goal] = {
        "Long run": LongRun(),
        f"End date in {units.span(horizon, 6)}": Horizon(horizon),
        f"The papers': {counted(transitions, 'transition')}": Transitions(transitions),
        "Availability": Availability(),
    }
    least = float(case.economics.income_rate - best_for(case.aiming_at(LongRun())).value)
    rows = []
    for name, goal in goals.items():
        aimed = case.aiming_at(goal)
        try:
            best = best_for(aimed)
        except InputError:
            continue
        extra = max(float(model.loss_rate(case.law, case.economics, best.interval)) - least, 0.0)
        rows.append(
            {
                "Goal": name,
                "Best interval": aimed.exact(float(best.interval)),
                "Its value": _value_in_words(aimed, float(best.value)),
                "Long-run cost of choosing it": units.yearly(extra if extra > 1e-9 * least else 0.0),
            }
        )
    return pd.DataFrame(rows)


def _value_in_words(case: Case, value: float) -> str:
    if isinstance(case.goal, Availability):
        return percent(value, 4)
    return case.units.money_rate(value) if isinstance(case.goal, LongRun) else case.units.money(value, 5)


@cached
def replanning(case: Case, time: float) -> tuple[str, Figure]:
    """What choosing the interval afresh at every stop adds, before an end date."""
    plan, fixed, units = adaptive_plan(case.law, case.economics, time), best_for(case), case.units
    sentence = (
        f"Choosing the interval afresh at every stop, from the time left, gives {units.money(plan.value, 4)} "
        f"against {units.money(float(fixed.value), 4)} with one fixed interval. "
        f"It starts with: {units.interval(plan.first_interval)}."
    )
    return sentence, charts.adaptive_chart(plan.time_left, plan.intervals, float(fixed.interval), units)


@cached
def tornadoes(case: Case, share: float) -> tuple[Figure, ...]:
    """What each input does to the best interval, if there is one, and to its value."""
    best, units = best_for(replace(case, cap=None)), case.units
    swings = sensitivity(case.law, case.economics, case.goal, share)
    unit = {LongRun: units.rate, Availability: "share of time running"}.get(type(case.goal), units.currency)
    values = np.array([swing.values for swing in swings])
    figures = [tornado_chart(swings, values, float(best.value), share, "What moves its value", unit)]
    if math.isfinite(best.interval):
        ends = np.array([swing.intervals for swing in swings])
        title, x_title = (
            "What moves the best interval" + " without the cap" * bool(case.cap),
            f"Best interval ({units.time})",
        )
        figures.insert(0, tornado_chart(swings, ends, float(best.interval), share, title, x_title))
    return tuple(figures)


@cached
def by_shape(case: Case) -> Figure | None:
    law = case.law
    if not isinstance(law, Weibull) or case.cap:
        return None
    shape = float(law.shape)
    shapes = np.geomspace(1.05, max(5.0, 1.25 * shape), 12 if isinstance(case.goal, Horizon) else 60)
    shapes = np.union1d(shapes, [shape])
    intervals = np.asarray(interval_by_shape(law, case.economics, case.goal, shapes).interval)
    now = shape, float(best_for(case).interval)
    return charts.by_shape_chart(shapes, intervals, now, 2 * float(law.quantile(0.9)), case.units)


@cached
def protection(case: Case) -> tuple[str, Figure] | None:
    """How the advised interval puts off the first failure."""
    law, units, interval = recommendation(case).law, case.units, recommendation(case).goal
    if math.isinf(interval):
        return None
    served, life = float(mean_time_to_first_failure(law, interval)), float(law.quantile(0.999))
    times = np.linspace(0, min(max(life, 2 * served), 6 * life), 400)
    after = "never comes" if math.isinf(served) else f"comes after {units.span(served, 4)} on average"
    sentence = (
        f"With a service every {units.span(interval, 6)}, the first failure {after}. "
        f"Without, it comes after {units.span(law.mean(), 4)}."
    )
    with_service = reliability_under_service(law, interval, times)
    return sentence, charts.protection_chart(times, law.reliability(times), with_service, units)


def costs_table(case: Case) -> pd.DataFrame:
    economics, units = case.economics, case.units
    labels = {
        "trigger_cost": f"Fixed cost ({units.currency})",
        "parts_cost": f"Parts ({units.currency})",
        "cost_rate": f"Labour ({units.rate})",
        "duration": f"Duration ({units.time})",
    }
    rows = [
        (label, getattr(economics.repair, name), getattr(economics.service, name))
        for name, label in labels.items()
    ]
    rows.append((f"Income lost while stopped ({units.rate})", economics.income_rate, economics.income_rate))
    table = [
        (label, f"{failure:,.10g}", f"{service:,.10g}")
        for label, failure, service in rows
        if failure or service
    ]
    return pd.DataFrame(table, columns=["Item", "A failure", "A planned service"])
