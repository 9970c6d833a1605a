"""The search for the cheapest number of cycles, and what a planner says about its limits."""

from collections.abc import Callable

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.decisions.overhauls.terms import CycleCosts
from pmcore.errors import InputError
from pmcore.units import counted

_FIRST_POINTS, _POINTS, _PASSES = 257, 33, 6
_TIE = 1e-12


def first_lowest(costs: FloatArray) -> int:
    """The place of the lowest cost. Of costs that differ by rounding alone, the first wins."""
    return int(np.argmax(costs <= costs.min() * (1 + _TIE)))


def cheapest(
    cost_rates: Callable[[FloatArray, int], FloatArray], counts: range, low: float, high: float
) -> tuple[int, float]:
    """The number of cycles among `counts`, and the x from `low` to `high`, that together cost least.

    `cost_rates(x, n)` adds an axis to x, for 1 to n cycles. One grid covers the whole range; each pass then
    narrows in on the best x of every count that could still win. An x at an edge is returned exactly.
    """

    def costs_at(x: FloatArray, cycles: int) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.nan_to_num(cost_rates(x, cycles), nan=np.finfo(np.float64).max)

    cycles = np.array(counts)
    grid = np.geomspace(low, high, _FIRST_POINTS)
    costs, grids = costs_at(grid, cycles[-1]).T[cycles - 1], np.tile(grid, (len(cycles), 1))
    for _ in range(_PASSES):
        around = np.clip(costs.argmin(axis=1)[:, None] + np.arange(-2, 3), 0, costs.shape[1] - 1)
        near, x = np.take_along_axis(costs, around, 1), np.take_along_axis(grids, around, 1)
        least = near[:, 2]
        could_win = least - least.min() <= near.max(axis=1) - least + _TIE * least.min()
        cycles, grids = cycles[could_win], np.geomspace(x[could_win, 1], x[could_win, 3], _POINTS, axis=1)
        costs = costs_at(grids, cycles[-1])[np.arange(len(cycles)), :, cycles - 1]
    row = first_lowest(costs.min(axis=1))
    best = grids[row, costs[row].argmin()]
    return int(cycles[row]), float(next((edge for edge in (low, high) if abs(best / edge - 1) < 1e-7), best))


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
