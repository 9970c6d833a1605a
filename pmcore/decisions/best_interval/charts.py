"""Charts of one interval: its cost, other policies, and what moves it."""

import math
from collections.abc import Mapping

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.charts.base import Figure, Point
from pmcore.units import Units


def loss_chart(
    intervals: FloatArray,
    losses: FloatArray,
    y_title: str,
    units: Units,
    *,
    title: str,
    best: Point,
    best_name: str,
    run_to_failure: float,
    today: Point | None,
    strips: Mapping[str, tuple[float, float]],
    today_name: str = "Today",
    cap: float = math.inf,
) -> Figure:
    """The loss against the interval. The first strip is the flat range, the second the band."""
    end = float(intervals[-1])
    traces = [
        base.line(intervals, losses),
        base.line([0, end], [run_to_failure] * 2, "Run to failure", base.FAILURE, dash="dash"),
    ]
    if best[0] <= end:
        traces.append(base.optimum(*best, best_name))
    if today is not None and today[0] <= end:
        traces.append(base.points(*today, today_name, base.TODAY, symbol="diamond", size=13))
    shapes = [
        base.guide(low, name, colour, to=min(high, end))
        for (name, (low, high)), colour in zip(strips.items(), (base.BEST, base.MUTED), strict=False)
        if low < end
    ]
    shapes += [base.guide(cap, "Your cap", base.OTHER)] if cap <= end else []
    top = 1.35 * max(run_to_failure, best[1], today[1] if today else 0.0)
    x_title = f"Interval ({units.time})"
    return base.figure(
        traces,
        title,
        x_title,
        y_title,
        x={"range": [0, end]},
        y={"range": [0, top]},
        shapes=shapes,
        height=320,
    )


def adaptive_chart(time_left: FloatArray, intervals: FloatArray, fixed: float, units: Units) -> Figure:
    shapes = [base.guide(fixed, "Best fixed interval", base.BEST, axis="y")] if math.isfinite(fixed) else []
    traces = [base.line(time_left, np.where(np.isinf(intervals), np.nan, intervals), "Chosen afresh")]
    title = "The next interval (a gap: no service)"
    return base.figure(traces, title, f"Time left ({units.time})", f"Interval ({units.time})", shapes=shapes)


def by_shape_chart(
    shapes: FloatArray, intervals: FloatArray, now: Point, ceiling: float, units: Units
) -> Figure:
    traces = [base.line(shapes, np.where(intervals > 10 * ceiling, np.nan, intervals))]
    if math.isfinite(now[1]):
        traces.append(base.optimum(*now, "The law in use"))
    title = "Best interval by shape (a gap: none)"
    y = {"range": [0, min(ceiling, 1.2 * intervals.max())]}
    return base.figure(traces, title, "Shape (scale and location held)", f"Interval ({units.time})", y=y)


def protection_chart(times: FloatArray, without: FloatArray, served: FloatArray, units: Units) -> Figure:
    traces = [
        base.line(times, served, "With service", base.BEST),
        base.line(times, without, "Run to failure", base.FAILURE, dash="dash"),
    ]
    y = {"tickformat": ".0%", "hoverformat": ".1%", "range": [0, 1.02]}
    title = "Reliability with and without service"
    return base.figure(traces, title, f"Running time ({units.time})", "Chance of no failure yet", y=y)


def policy_chart(costs: Mapping[str, float], units: Units) -> Figure:
    """The cheapest comes first, and is green."""
    names = sorted(costs, key=costs.__getitem__)
    amounts = [costs[name] for name in names]
    bars = base.bars(
        amounts, names, orientation="h", text=base.texts(map(units.money, amounts)), hoverinfo="y+text"
    )
    bars["marker"] = {"color": [base.BEST, *[base.MUTED] * (len(names) - 1)]}
    y = {"type": "category", "autorange": "reversed"}
    title, x_title = "Each policy's cost, on one unit", f"{units.currency} a year"
    return base.figure([bars], title, x_title, "", y=y, height=110 + 36 * len(names))


def fixed_dates_chart(
    intervals: FloatArray, by_age: FloatArray, by_date: FloatArray, best: Point, never: float, units: Units
) -> Figure:
    traces = [
        base.line(intervals, by_age, "By age"),
        base.line(intervals, by_date, "On fixed dates", base.OTHER, dash="dot"),
        base.line(intervals[[0, -1]], [never] * 2, "Run to failure", base.FAILURE, dash="dash"),
        *([base.optimum(*best, "Best fixed dates")] if best[0] <= intervals[-1] else []),
    ]
    x_title, y_title, y = f"Interval ({units.time})", f"{units.currency} a year", {"range": [0, 1.5 * never]}
    return base.figure(traces, "Fixed dates against age", x_title, y_title, y=y, height=320)
