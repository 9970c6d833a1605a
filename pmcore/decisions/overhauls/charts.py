"""Charts of a plan of imperfect services."""

import datetime
from collections.abc import Mapping, Sequence

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.charts.base import Figure, Trace, age_title
from pmcore.decisions.overhauls.model import CycleModel, before
from pmcore.decisions.overhauls.plans import CyclePlan, ReliabilityPlan
from pmcore.decisions.overhauls.reliability_plan import AgeAndWearModel
from pmcore.decisions.overhauls.subsystems import SubsystemSchedule
from pmcore.units import Units, counted, number, percent

_WHOLE_NUMBERS = {"tickformat": ",d", "hoverformat": ",d"}


def _elapsed(intervals: FloatArray) -> FloatArray:
    """Times into each cycle: one row a moment, one column a cycle."""
    return np.multiply.outer(np.linspace(0, 1, 40 if len(intervals) < 30 else 12), intervals)


def _through_cycles(intervals: FloatArray, values: FloatArray, name: str) -> list[Trace]:
    """The curve of `values` at the times `_elapsed`, with the stops marked on it."""
    ages, values = before(intervals) + _elapsed(intervals), np.where(np.isfinite(values), values, np.nan)
    curve = base.line(ages.T.ravel(), values.T.ravel(), name)
    return [curve, *_stops(ages[-1], values[-1], named=True)]


def _stops(x: FloatArray, y: FloatArray, *, named: bool) -> list[Trace]:
    services = base.points(x[:-1], y[:-1], "Service", base.BEST, symbol="diamond", size=11, showlegend=named)
    replacement = base.points(
        x[-1:], y[-1:], "Replacement", base.OTHER, symbol="square", size=13, showlegend=named
    )
    return [services, replacement] if len(x) > 1 else [replacement]


def failure_rate_chart(model: CycleModel, plan: CyclePlan, units: Units) -> Figure:
    rates = model.failure_rate(plan.intervals, _elapsed(plan.intervals)) * units.per_year
    limit = plan.threshold * units.per_year
    limited = not isinstance(plan, ReliabilityPlan) and np.isfinite(limit)
    guides = [base.guide(limit, f"Limit: {number(limit)}", axis="y")] if limited else []
    return base.figure(
        _through_cycles(plan.intervals, rates, "Failure rate"),
        "The failure rate through the cycles",
        age_title(units),
        "Failures a year",
        y={"rangemode": "tozero"},
        shapes=guides,
    )


def reliability_chart(model: AgeAndWearModel, plan: CyclePlan, units: Units) -> Figure:
    reliability = np.exp(-model.failures_after(plan.intervals, _elapsed(plan.intervals)))
    limits = [plan.threshold] if np.isfinite(plan.threshold) else []
    return base.figure(
        _through_cycles(plan.intervals, 100 * reliability, "Reliability"),
        "Reliability through the cycles",
        age_title(units),
        "No failure since the last service (%)",
        shapes=[base.guide(100 * limit, f"Limit: {percent(limit, 3)}", axis="y") for limit in limits],
    )


def _marks(best: tuple[float, float], own: tuple[float, float] | None) -> list[Trace]:
    yours = [base.points(*own, "Your plan", base.TODAY, size=13)] if own else []
    return [base.optimum(*best, "Best plan"), *yours]


def cycles_shown(best: CyclePlan, own: CyclePlan | None) -> int:
    """Enough cycles to show the cost rising again."""
    return max(12, 2 * best.cycles + 2, own.cycles if own else 0)


def cost_by_services_chart(
    curves: Mapping[str, FloatArray],
    best: CyclePlan,
    own: CyclePlan | None,
    today: float | None,
    units: Units,
) -> Figure:
    """`curves` hold the least cost rate for 1, 2, … cycles, and `today` is the cost rate of today's plan."""
    shown = cycles_shown(best, own)
    traces = [
        base.line(
            np.arange(len(rates))[:shown], rates[:shown] * units.per_year, name, colour, mode="lines+markers"
        )
        for (name, rates), colour in zip(curves.items(), (base.MODEL, base.OTHER), strict=False)
    ]
    counts = len(traces[0]["x"])
    if today is not None and today < 2 * best.cost_rate:
        ends = [0, counts - 1]
        traces.append(
            base.line(ends, np.full(2, today * units.per_year), "Today's plan", base.TODAY, dash="dash")
        )

    def place(plan: CyclePlan) -> tuple[float, float]:
        return plan.cycles - 1, plan.cost_rate * units.per_year

    return base.figure(
        [*traces, *_marks(place(best), place(own) if own else None)],
        "When to stop servicing and replace",
        "Services before the replacement",
        f"Cost ({units.currency} a year)",
        x=_WHOLE_NUMBERS | {"dtick": max(1, counts // 15), "range": [-0.5, counts - 0.5]},
        height=330,
    )


def cost_map(
    risks: FloatArray, rates: FloatArray, best: CyclePlan, own: CyclePlan | None, units: Units
) -> Figure:
    """`rates` has a row for each risk (−ln of the limit) and a column for each number of cycles."""
    by_limit = risks.max() < 3
    y_title = "Reliability limit (%)" if by_limit else "Limit (failures between services)"

    def height(risk: FloatArray) -> FloatArray:
        return 100 * np.exp(-risk) if by_limit else risk

    def place(plan: CyclePlan) -> tuple[float, float]:
        return plan.cycles - 1, float(height(-np.log(np.array(plan.threshold))))

    least = best.cost_rate * units.per_year
    cells = {
        "type": "heatmap",
        "x": np.arange(rates.shape[1]),
        "y": height(risks),
        "z": rates * units.per_year,
        "zmin": least,
        "zmax": 1.5 * least,
        "colorscale": [[0, "#F2F8FC"], [0.25, "#8FC3E4"], [1, "#0B4A73"]],
        "colorbar": {"title": {"text": base.texts([f"{units.currency} a year"])[0]}, "tickformat": ",.3~r"},
        "hovertemplate": "%{x} services at %{y:.3~r}: %{z:,.4~r} a year<extra></extra>",
    }
    return base.figure(
        [cells, *_marks(place(best), place(own) if own else None)],
        "Cost by limit and number of services",
        "Services before the replacement",
        y_title,
        x=_WHOLE_NUMBERS | {"dtick": max(1, rates.shape[1] // 15)},
    )


def timeline_chart(schedules: Mapping[str, FloatArray], units: Units) -> Figure:
    """One life under each schedule of intervals, on a common time axis."""
    traces = []
    for row, intervals in enumerate(schedules.values()):
        traces.append(base.line([0, intervals.sum()], [row, row], hoverinfo="skip"))
        for stops in _stops(intervals.cumsum(), np.full(len(intervals), float(row)), named=row == 0):
            traces.append(stops | {"hovertemplate": "%{x}"})
    rows = {"tickvals": list(range(len(schedules))), "ticktext": base.texts(schedules), "showgrid": False}
    return base.figure(
        traces,
        "One life under each plan",
        age_title(units),
        "Plan",
        y=rows | {"range": [len(schedules) - 0.5, -0.5]},
        height=150 + 40 * len(schedules),
    )


def dates_chart(days: Sequence[datetime.date], start: datetime.date) -> Figure:
    """The stops on the calendar."""
    running = base.line(np.array([start, days[-1]]), [0, 0], hoverinfo="skip")
    stops = _stops(np.array(days), np.zeros(len(days)), named=True)
    return base.figure(
        [running, *(trace | {"hovertemplate": "%{x|%Y-%m-%d}"} for trace in stops)],
        "The plan on the calendar",
        "Date",
        "",
        x={"type": "date"},
        y={"visible": False},
        height=190,
    )


def subsystem_chart(names: Sequence[str], schedule: SubsystemSchedule) -> Figure:
    """The table of reliabilities, with a frame around the subsystems that each stop services."""
    stops = np.arange(1, len(schedule.reliability) + 1)
    cells = {
        "type": "heatmap",
        "x": stops,
        "y": base.texts(names),
        "z": 100 * schedule.reliability.T,
        "colorscale": [[0, base.faint(base.FAILURE, 0.75)], [1, base.faint(base.FAILURE, 0.03)]],
        "showscale": False,
        "texttemplate": "%{z:.0f}" if len(stops) <= 25 else "",
        "hovertemplate": "%{y}, cycle %{x}: %{z:.1f}%<extra></extra>",
    }
    cycle, subsystem = np.nonzero(schedule.serviced[:-1])
    frames = {
        "color": base.BEST,
        "symbol": "square-open",
        "size": 24 if len(stops) <= 25 else 8,
        "line": {"width": 3},
    }
    serviced = base.points(
        cycle + 1, np.array(names)[subsystem], "Service it", marker=frames, hoverinfo="skip"
    )
    return base.figure(
        [cells, serviced],
        "Reliability of each subsystem at each stop (%)",
        f"Cycle (replacement after {counted(len(stops), 'cycle')})",
        "Subsystem",
        x=_WHOLE_NUMBERS | {"dtick": max(1, len(stops) // 15), "showgrid": False},
        y={"type": "category", "autorange": "reversed", "showgrid": False},
        height=max(380, 150 + 30 * len(names)),
    )
