"""Causes as bars, the largest first, with their running share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pmcore.charts import base
from pmcore.charts.base import Figure

MOST_BARS = 20


def pareto_chart(names: Sequence[str], amounts: ArrayLike, title: str, x_title: str, y_title: str) -> Figure:
    """The largest amounts first, with their running share of the total. The smallest are not drawn."""
    values = np.asarray(amounts, dtype=np.float64)
    order = np.argsort(-values, kind="stable")
    share, order = values[order].cumsum()[:MOST_BARS] / (values.sum() or 1.0), order[:MOST_BARS]
    x_title += f" (the first {MOST_BARS} of {len(values):,})" * (len(values) > MOST_BARS)
    labels, values = [names[place] for place in order], values[order]
    traces = [
        base.bars(labels, values, y_title, base.FAILURE),
        base.line(labels, share, "Running share of the total", yaxis="y2", mode="lines+markers"),
    ]
    share_axis = {
        "title": {"text": "Share of the total"},
        "overlaying": "y",
        "side": "right",
        "range": [0, 1.05],
        "tickmode": "linear",
        "dtick": 0.2,
        "tickformat": ".0%",
        "showgrid": False,
        "automargin": True,
    }
    return base.figure(traces, title, x_title, y_title, x={"type": "category"}, yaxis2=share_axis)
