"""The yearly cost and the protection, against the interval."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.charts.base import Figure
from pmcore.decisions.inspections.plan import Plan, spoken


def cost_chart(plan: Plan, currency: str) -> Figure:
    """Without costs, it is the share that explains the interval."""
    if plan.yearly_cost is None:
        return share_chart(plan)
    shapes = []
    if plan.never_cost is not None and plan.never_cost < 2.5 * (plan.cost or 0):
        shapes.append(base.guide(plan.never_cost, "Never looking", base.FAILURE, axis="y"))
    days = _days(plan)
    if plan.target and (short := days[(plan.share(days) < plan.target) & (days > plan.days)]).size:
        shapes.append(base.guide(short[0], "Misses the target", base.FAILURE, to=short[-1]))
    title = "What a year costs, by the interval"
    return _chart(plan, plan.yearly_cost, title, f"Cost ({currency} a year)", shapes, {"rangemode": "tozero"})


def share_chart(plan: Plan) -> Figure:
    shapes = [base.guide(100 * plan.target, "Target", base.FAILURE, axis="y")] if plan.target else []
    title, axis = f"{plan.share_name}, by the interval", f"{plan.share_name} (%)"
    return _chart(plan, lambda days: 100 * plan.share(days), title, axis, shapes, {"hoverformat": ".5~r"})


def _days(plan: Plan) -> FloatArray:
    return np.unique([*np.geomspace(*plan.reach, 150), *[plan.days] * plan.has_interval])


def _chart(
    plan: Plan,
    curve: Callable[[FloatArray], FloatArray],
    title: str,
    y_title: str,
    shapes: list[dict[str, Any]],
    y: dict[str, Any],
) -> Figure:
    traces = [base.line(_days(plan), curve(_days(plan)))]
    if plan.today:
        traces.append(base.points(plan.today, curve(np.asarray(plan.today)), "Today", base.TODAY, size=12))
    if plan.has_interval:
        traces.append(base.optimum(plan.days, curve(np.asarray(plan.days)), f"Best: {spoken(plan.days)}"))
    return base.figure(traces, title, "Interval (days)", y_title, y=y, height=320, shapes=shapes)
