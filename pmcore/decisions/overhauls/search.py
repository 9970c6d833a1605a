"""The search for the cheapest number of cycles, and what a planner says about its limits."""

from collections.abc import Callable

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.decisions.overhauls.terms import CycleCosts
from pmcore.errors import InputError
from pmcore.renewal.search import lowest
from pmcore.units import counted

_FIRST_POINTS = 257
_TIE = 1e-12


class OverhaulsDoNotPay(InputError):
    """There is too little wear for a plan. On a page this is the answer, and no fault."""


class WearTooWeak(OverhaulsDoNotPay):
    """There is some wear, but too little for a limit on the failure rate to give a sound plan."""


def first_lowest(costs: FloatArray) -> int:
    """The place of the lowest cost. Of costs that differ by rounding alone, the first wins."""
    return int(np.argmax(costs <= costs.min() * (1 + _TIE)))


def cheapest(
    cost_rates: Callable[[FloatArray, int], FloatArray], counts: range, low: float, high: float
) -> tuple[int, float]:
    """The number of cycles among `counts`, and the x from `low` to `high`, that together cost least.

    `cost_rates(x, n)` adds an axis to x, for 1 to n cycles. One grid covers the whole range, and every
    count that could still win is then searched. An x at an edge is returned exactly.
    """

    cycles, grid = np.array(counts), np.geomspace(low, high, _FIRST_POINTS)
    with np.errstate(all="ignore"):
        costs = np.fmin(cost_rates(grid, cycles[-1])[:, cycles - 1], np.finfo(np.float64).max)
    around = np.clip(costs.argmin(axis=0) + np.arange(-2, 3)[:, None], 0, len(grid) - 1)
    near = np.take_along_axis(costs, around, 0)
    could_win = near[2] - costs.min() <= near.max(axis=0) - near[2] + _TIE * costs.min()
    cycles, each = cycles[could_win], np.arange(could_win.sum())
    best = lowest(
        lambda x: cost_rates(x, cycles[-1])[:, each, cycles - 1],
        grid[around[:, could_win]],
        valleys=1,
        points=12,
    )
    winner = first_lowest(best.cost)
    return int(cycles[winner]), float(best.at[winner])


def require_trade_off(costs: CycleCosts) -> None:
    """A best limit exists only where stopping early and stopping late both cost something."""
    if costs.replacement + costs.stoppage == 0:
        raise InputError(
            "The cost of a replacement is zero, so it would pay to replace the machine all the time. "
            "Enter what a new one costs."
        )
    if costs.repair + costs.stoppage + costs.running.per_time == 0:
        raise InputError(
            "The cost of a repair is zero, so no service or replacement can pay for itself. "
            "Enter what a failure costs, with the production that it loses."
        )


def cap_notes(cycles: int, cap: int) -> tuple[str, ...]:
    if cycles < cap:
        return ()
    return (
        f"The cap of {counted(cap, 'cycle')} decided when to replace, not the costs. It allows "
        f"{counted(cap - 1, 'service')}, and more may be cheaper still. Raise the cap (and lengthen any list "
        "of factors) if the machine can last longer.",
    )
