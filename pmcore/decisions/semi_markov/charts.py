"""The state diagram of the semi-Markov chain."""

from typing import Any

from pmcore.arrays import FloatArray
from pmcore.charts import base
from pmcore.charts.base import Figure, Point
from pmcore.decisions.semi_markov.chain import STATES, Chain
from pmcore.units import Units, number

_PLACES = (0.0, -1.0, 1.0)
_COLOURS = (base.MODEL, base.FAILURE, base.BEST)


def state_diagram(chain: Chain, units: Units) -> Figure:
    traces, notes = [], []
    for state, name in enumerate(STATES):
        facts = f"{units.span(chain.stay_times[state])}", f"{units.money(chain.returns[state])}"
        label = "<br>".join(base.texts([name, *facts]))
        traces.append(
            base.points(_PLACES[state], 0, colour=base.faint(_COLOURS[state], 0.3), size=112)
            | {"mode": "markers+text", "text": [label], "hoverinfo": "text"}
        )
    for stop in (1, 2):
        near, far = 0.29 * _PLACES[stop], 0.71 * _PLACES[stop]
        notes += _arrow(near, far, 0.2, chain.transitions[0, stop])
        notes += _arrow(far, near, -0.2, chain.transitions[stop, 0])
    hidden = {"visible": False, "fixedrange": True}
    return base.figure(
        traces,
        "States (mean stay, return of a visit) and the chance of each move",
        "",
        "",
        x=hidden | {"range": [-1.35, 1.35]},
        y=hidden | {"range": [-1, 1]},
        annotations=notes,
        height=210,
    )


def _arrow(start: float, end: float, height: float, chance: float) -> list[dict[str, Any]]:
    shaft = {"x": end, "y": height, "ax": start, "ay": height, "axref": "x", "ayref": "y", "text": ""}
    label = {"x": (start + end) / 2, "y": 2.1 * height, "text": number(chance), "showarrow": False}
    return [shaft | {"arrowhead": 2, "arrowwidth": 1.6, "arrowcolor": base.MUTED}, label]


def return_charts(
    intervals: FloatArray,
    returns: FloatArray,
    slopes: FloatArray,
    units: Units,
    *,
    best: Point,
    tried: tuple[float, float, float],
) -> tuple[Figure, Figure]:
    """v₁(m; τ) and its derivative, with the optimum and the slider's (τ, v₁, slope) marked."""

    def chart(values: FloatArray, title: str, y_title: str, at_best: float, at_tried: float) -> Figure:
        traces = [
            base.line(intervals, values),
            base.points(tried[0], at_tried, "Your interval", base.TODAY, symbol="diamond", size=12),
        ]
        if best[0] <= intervals[-1]:
            traces.append(base.points(best[0], at_best, "Best for m", base.OTHER, symbol="star", size=16))
        zero = [base.guide(0, axis="y")]
        return base.figure(traces, title, f"Interval τ ({units.time})", y_title, shapes=zero, height=290)

    return (
        chart(returns, "Return v₁(m; τ)", units.currency, best[1], tried[1]),
        chart(slopes, "Its slope (derivative)", units.rate, 0.0, tried[2]),
    )


def best_by_count_chart(counts: FloatArray, intervals: FloatArray, chosen: int, units: Units) -> Figure:
    traces = [
        base.line(counts, intervals, colour=base.OTHER) | {"mode": "lines+markers"},
        base.optimum(chosen, intervals[chosen - 1], f"m = {chosen}"),
    ]
    title = "Best interval τ₀ against the number of transitions"
    return base.figure(traces, title, "Transitions m", f"τ₀ ({units.time})", height=320)
