"""The stock of every part, and what one spare more or less does for one."""

from collections.abc import Iterable, Sequence

import numpy as np

from pmcore.charts import base
from pmcore.charts.base import Figure
from pmcore.decisions.spares.model import SparesStock
from pmcore.decisions.spares.stocks import Stock
from pmcore.units import counted, percent

_MOST_PARTS, _MOST_STOCKS = 12, 60


def all_parts(stocks: Sequence[Stock]) -> Figure:
    shown = sorted(stocks, key=lambda stock: -stock.best.stock)[:_MOST_PARTS]
    names, held = [stock.part.name for stock in shown], np.array([stock.best.stock for stock in shown])
    low, high = np.transpose([stock.range for stock in shown])
    doubt = {
        "array": high - held,
        "arrayminus": held - low,
        "color": base.MUTED,
        "visible": bool(any(high > low)),
    }
    traces = [
        base.bars(held, names, "To hold", base.faint(base.BEST, 0.5), orientation="h", error_x=doubt),
        base.points(
            [stock.best.lead_demand for stock in shown], names, "Mean use in a lead time", base.FAILURE
        ),
    ]
    if known := [stock for stock in shown if stock.part.figures.on_hand is not None]:
        today = (
            np.array([stock.part.figures.on_hand for stock in known]),
            [stock.part.name for stock in known],
        )
        traces.append(base.points(*today, "In stock now", base.TODAY, symbol="diamond", size=11))
    title = "Spares to hold" + f": the {len(shown)} largest of {len(stocks)}" * (len(shown) < len(stocks))
    parts = {"type": "category", "autorange": "reversed", "dtick": 1}
    return base.figure(
        traces, title, "Spares (pieces)", "Part", y=parts, height=max(300, 130 + 18 * len(shown))
    )


def one_part(stock: Stock, fill_rate: float, currency: str) -> Figure:
    best, last = stock.best, max(stock.range[1], stock.best.poisson_stock) + 3
    tried = np.unique(np.linspace(0, last, _MOST_STOCKS).round().astype(int))
    if stock.by_cost:  # An empty shelf can cost so much that it hides the rest.
        tried = tried[[stock.yearly_cost(at) <= 4 * stock.yearly_cost(best.stock) for at in tried]]

    def values(under: SparesStock, stocks: Iterable[int]) -> list[float]:
        return [
            stock.yearly_cost(at, under) if stock.by_cost else 100 * under.shelf.at(at)[0] for at in stocks
        ]

    traces = [
        base.line(tried, values(best, tried), "Best guess" if stock.bounds else "", mode="lines+markers")
    ]
    if stock.bounds:
        low, high = (values(under, tried) for under in stock.bounds)
        traces.insert(0, base.band(tried, low, high, "Within the fit's bounds"))
    traces.append(
        base.optimum(best.stock, values(best, [best.stock]), f"Hold {counted(best.stock, 'spare')}")
    )
    if stock.by_cost:
        what, unit, shapes = "cost of holding and waiting", f"Cost ({currency} a year)", []
    else:
        what, unit = "failures that find a spare", "Fill rate (%)"
        shapes = [base.guide(100 * fill_rate, f"Your aim, {percent(fill_rate)}", axis="y")]
    whole = {"dtick": 1} if last <= 15 else {}
    title = f"{stock.part.name}: {what}"
    return base.figure(traces, title, "Stock (pieces)", unit, x=whole, shapes=shapes, height=330)
