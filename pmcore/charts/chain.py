"""The state diagram of the semi-Markov chain."""

from typing import Any

from pmcore.charts import base
from pmcore.charts.base import Figure
from pmcore.policies.chain import STATES, Chain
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
