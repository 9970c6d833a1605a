"""The timeline of a plan, the hours that it uses, and the cost of each rhythm."""

import math
from collections import Counter

import numpy as np

from pmcore.charts import base
from pmcore.charts.base import Figure
from pmcore.decisions.shutdowns.plans import Planned, Rhythm
from pmcore.laws.patched import Patched
from pmcore.units import counted, day_in_words, number

_MOST_PARTS = 12


def timeline(plan: Planned) -> Figure:
    case, units = plan.case, plan.case.units
    placed = [(units[unit][0].name, plan.times[stop]) for unit, stop in np.argwhere(plan.best.serviced)]
    forced = [(units[unit][0].name, time) for unit, time in plan.best.own_stops]
    jobs = Counter(dict.fromkeys((kind.name for kind in case.kinds), 0))
    jobs.update(name for name, _ in [*placed, *forced])
    rows = [name for name, _ in jobs.most_common(_MOST_PARTS)]
    if len(jobs) > _MOST_PARTS:
        rows[-1] = counted(len(jobs) - _MOST_PARTS + 1, "other part")
    traces = []
    for marks, label, colour, symbol in (
        (placed, "Service in a shutdown", base.BEST, "circle"),
        (forced, "Required, in a stop of its own", base.TODAY, "square"),
    ):
        counts = Counter(
            (rows.index(name) if name in rows else len(rows) - 1, case.date(at)) for name, at in marks
        )
        style = {
            "mode": "markers+text",
            "text": [str(count) if count > 1 else "" for count in counts.values()],
            "textposition": "middle right",
            "hovertext": base.texts(
                f"{rows[row]}: {counted(count, 'job')} on {day_in_words(day)}"
                for (row, day), count in counts.items()
            ),
            "hoverinfo": "text",
        }
        days = [day.isoformat() for _, day in counts]
        traces.append(
            base.points(days, [row for row, _ in counts], label, colour, symbol=symbol, size=13, **style)
        )
    guides = [
        base.guide(case.date(time).isoformat(), "" if place else "Shutdown") | {"layer": "below"}
        for place, time in enumerate(plan.times)
    ]
    span = [case.date(-0.02 * case.end).isoformat(), case.date(case.end).isoformat()]
    parts = {
        "tickvals": list(range(len(rows))),
        "ticktext": base.texts(rows),
        "range": [len(rows) - 0.5, -0.5],
    }
    return base.figure(
        traces,
        "Which part is serviced when",
        "Date",
        "Part",
        x={"type": "date", "range": span, "showgrid": False},
        y=parts,
        shapes=guides,
        showlegend=True,
        height=max(300, 140 + 17 * len(rows)),
    )


def rhythm_costs(rhythm: Rhythm, currency: str) -> Figure:
    best, case = rhythm.best, rhythm.case
    middle = (
        best.period if best.period < math.inf else float(np.median([kind.law.mean() for kind in case.kinds]))
    )
    periods = np.linspace(0.2, 3, 240) * middle
    rates = best.rate_at(periods)
    traces = [base.line(periods, np.where(np.isfinite(rates), 365 * rates, np.nan), "Shared stops")]
    if best.period < math.inf:
        traces.append(base.optimum(best.period, 365 * best.cost_rate, f"Every {number(rhythm.days, 6)} days"))
    rivals = [(best.alone_rate, "Each job alone", base.OTHER)]
    if all(kind.longest == math.inf and not isinstance(kind.law, Patched) for kind in case.kinds):
        rivals.append((best.run_to_failure_rate, "No services", base.FAILURE))
    traces += [
        base.line(periods[[0, -1]], [365 * rate] * 2, name, colour, dash="dash")
        for rate, name, colour in rivals
    ]
    top = 1.15 * 365 * max(1.3 * best.cost_rate, *(rate for rate, _, _ in rivals))
    axes = "Time between stops (days)", f"Cost ({currency} a year)"
    return base.figure(traces, "What each rhythm costs", *axes, y={"range": [0, top]}, height=320)
