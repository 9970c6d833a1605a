"""Charts of a limit on a condition signal."""

import math
from typing import Any

import numpy as np

from pmcore.charts import base
from pmcore.charts.base import Figure, Trace
from pmcore.decisions.condition_limit.best_limit import cost_rate, observed_cost_rate
from pmcore.decisions.condition_limit.limit import SignalLimit
from pmcore.decisions.condition_limit.model import SignalModel
from pmcore.decisions.condition_limit.worth import Worth
from pmcore.units import Units

_MOST_LINES = 200
_SIGNAL_AXIS = {"hoverformat": ",.6~r"}


def cost_chart(model: SignalModel, limit: SignalLimit, worth: Worth, units: Units) -> Figure:
    """The yearly cost at each limit, monitoring included, against the policies that need no monitoring."""
    year, travels = units.per_year, model.travels
    nearest = min(travels[travels > 0][0], model.travel(limit.limit))
    limits = model.reading(np.linspace(0.6 * nearest, 1.03 * travels[-1], 300))
    by_law, observed = (
        year * (rate(model, limit.economics, limits) + limit.monitoring_rate)
        for rate in (cost_rate, observed_cost_rate)
    )
    rivals = [("Run to failure", worth.run_to_failure, base.FAILURE, "dash")]
    if math.isfinite(worth.interval):
        rivals.append((f"Every {units.span(worth.interval)}", worth.at_interval, base.OTHER, "dashdot"))
    levels = [year * cost.by_law for _, cost, _, _ in rivals]
    traces = [
        base.line(limits, by_law, "By the laws"),
        base.line(limits, observed, "On these units", base.MUTED, dash="dot"),
        *(
            base.line(limits, np.full(len(limits), level), name, colour, dash=dash)
            for (name, _, colour, dash), level in zip(rivals, levels, strict=True)
        ),
    ]
    if math.isfinite(limit.limit):
        traces.append(base.optimum(limit.limit, year * limit.cost_rate, "Best limit"))
    low, high = min(*levels, by_law.min(), observed.min()), max(*levels, by_law[-1])
    margin = max(high - low, 0.05 * high)
    return base.figure(
        traces,
        "Cost against the limit",
        "Signal at which a unit is serviced",
        f"Cost ({units.currency} a year)",
        x=_SIGNAL_AXIS | ({"autorange": "reversed"} if model.direction < 0 else {}),
        y={"range": [max(low - 0.15 * margin, 0), high + 0.4 * margin]},
        height=330,
    )


def policies_chart(names: list[str], stops: list[float], monitoring: list[float], units: Units) -> Figure:
    """Each policy's yearly cost, split into its stops and its monitoring."""
    traces = [
        base.bars(names, stops, "Failures and services"),
        base.bars(names, monitoring, "Monitoring", base.OTHER),
    ]
    y_title, axis = f"Cost ({units.currency} a year)", {"type": "category"}
    return base.figure(
        traces, "The policies side by side", "Policy", y_title, x=axis, barmode="stack", height=300
    )


def units_chart(
    model: SignalModel, limit: float, units: Units, in_service: tuple[float, float] | None = None
) -> Figure:
    """Each unit's straight line to failure, the limit, and a unit in service given by its age and signal."""
    shown = np.unique(np.linspace(0, len(model.times) - 1, _MOST_LINES).astype(int))
    times, signals = model.times[shown], model.signals[shown]
    gaps, starts = np.full(len(shown), np.nan), np.full(len(shown), model.start)
    paths = np.c_[0 * times, times, gaps].ravel(), np.c_[starts, signals, gaps].ravel()
    thin: dict[str, Any] = {"color": base.faint(base.MUTED, 0.4), "width": 1}
    traces: list[Trace] = [
        base.line(*paths, hoverinfo="skip") | {"line": thin},
        base.points(times, signals, "Failure", base.FAILURE, symbol="x"),
    ]
    if in_service is not None:
        traces.append(base.points(*in_service, "The unit in service", base.TODAY, size=13))
    return base.figure(
        traces,
        "Each unit's signal, from new to failure",
        f"Age ({units.time})",
        "Signal",
        y=_SIGNAL_AXIS,
        shapes=[base.guide(limit, "Best limit", base.BEST, axis="y")] if math.isfinite(limit) else [],
        height=320,
    )
