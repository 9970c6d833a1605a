"""Plans with equal intervals, under the same model as a limit's plan, to compare it with."""

import math
from dataclasses import dataclass

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.decisions.overhauls.model import CycleModel
from pmcore.decisions.overhauls.search import cheapest, first_lowest
from pmcore.errors import InputError

_SEARCH_WIDTH = 1e7


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a schedule brings per unit of running time: its failures, and its costs by kind."""

    intervals: FloatArray
    failures: float
    repairs: float
    services: float
    replacement: float
    running: float

    @property
    def cost_rate(self) -> float:
        return self.repairs + self.services + self.replacement + self.running


def outcome(model: CycleModel, intervals: FloatArray) -> Outcome:
    with np.errstate(all="ignore"):
        failures, life = model.failures(intervals), float(intervals.sum())
        spending = model.spending(intervals, failures)
    if not np.isfinite(spending.repairs[-1] + spending.running[-1]):
        raise InputError("The machine would fail too often to count. Check the times against the law's unit.")
    return Outcome(
        intervals, float(failures.sum()) / life, *(float(np.ravel(s)[-1]) / life for s in spending)
    )


def best_equal_spacing(model: CycleModel, max_cycles: int) -> Outcome | None:
    """The cheapest plan of equal cycles, or None if ever longer cycles keep getting cheaper."""
    typical = float(model.law.age_at(model.law.cumulative_rate(0.0) + 1))
    longest = typical * _SEARCH_WIDTH
    cycles, interval = cheapest(
        lambda x, n: model.cost_rates(np.repeat(x[..., None], n, axis=-1)),
        range(1, max_cycles + 1),
        typical / _SEARCH_WIDTH,
        longest,
    )
    return None if interval == longest else outcome(model, np.full(cycles, interval))


def periodic_plan(model: CycleModel, interval: float | None, life: float | None) -> Outcome | None:
    """A service every `interval` and a replacement at the age `life`; None if neither is given.

    Without an interval there are no services. Without a life, the replacement falls at the cheapest stop.
    """
    for value, name in (interval, "interval"), (life, "age at replacement"):
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"The {name} must be a number above zero, but it is {value:g}.")
    if interval is None:
        return None if life is None else outcome(model, np.array([life], dtype=np.float64))
    if life is None:
        stops = np.full(model.most_cycles, interval, dtype=np.float64)
        with np.errstate(all="ignore"):
            rates = np.nan_to_num(model.cost_rates(stops), nan=np.inf)
        return outcome(model, stops[: first_lowest(rates) + 1])
    cycles = life / interval * (1 - 1e-9)
    if cycles > model.most_cycles:
        raise InputError(
            f"It has {np.ceil(cycles) - 1:,.0f} services before the replacement, but their effect is only "
            f"known for {model.most_cycles - 1:,}."
        )
    return outcome(model, np.diff(np.append(interval * np.arange(math.ceil(cycles)), life)))
