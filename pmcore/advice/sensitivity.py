"""How one asset's best interval and its value move with each input."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pmcore import arrays
from pmcore.advice.losses import Losses
from pmcore.arrays import positive
from pmcore.errors import InputError
from pmcore.laws import LifeLaw, Weibull, weibull_of_mean
from pmcore.renewal.assets import figures, with_figures
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import Goal
from pmcore.renewal.interval import BestInterval, best_interval

_LABELS = {
    "income_rate": "Income",
    "repair.trigger_cost": "Failure: fixed cost",
    "repair.cost_rate": "Failure: labour",
    "repair.parts_cost": "Failure: parts",
    "repair.duration": "Failure: duration",
    "service.trigger_cost": "Service: fixed cost",
    "service.cost_rate": "Service: labour",
    "service.parts_cost": "Service: parts",
    "service.duration": "Service: duration",
}


@dataclass(frozen=True)
class Swing:
    """The optimum with one input lowered, and with it raised."""

    name: str
    label: str
    intervals: tuple[float, float]
    values: tuple[float, float]

    @property
    def width(self) -> float:
        down, up = self.intervals
        return 0.0 if down == up else abs(up - down)


def sensitivity(law: LifeLaw, economics: Economics, goal: Goal, share: float = 0.1) -> tuple[Swing, ...]:
    """Each input that is not zero, moved by ± `share`; those that move the interval most come first."""
    arrays.share(share, "The change of each input")
    factors = np.array([1 - share, 1 + share])
    cases = {name: (label, varied, economics) for name, (label, varied) in law.varied(factors).items()} | {
        name: (_LABELS[name], law, with_figures(economics, {name: value * factors}))
        for name, value in figures(economics)
        if value != 0
    }
    swings = []
    for name, (label, life, costs) in cases.items():
        with suppress(InputError):  # the change may take the law to where it has no answer
            best = best_interval(life, costs, goal)
            swings.append(Swing(name, label, _pair(best.interval), _pair(best.value)))
    return tuple(sorted(swings, key=lambda swing: (-swing.width, -abs(swing.values[1] - swing.values[0]))))


def interval_by_shape(law: Weibull, economics: Economics, goal: Goal, shapes: ArrayLike) -> BestInterval:
    """The optimum for each of the `shapes`, with the scale and the location held."""
    return best_interval(replace(law, shape=positive(shapes, "The shape")), economics, goal)


def saving_at_shape(
    law: LifeLaw, economics: Economics, goal: Goal, shape: float, interval: float, today: float
) -> float:
    """What `interval` saves against `today` per unit of time, under a Weibull of the same mean life."""
    other = weibull_of_mean(shape, law.mean())
    now, then = Losses(economics, goal).exact_rate(other, [today, interval])
    return float(now - then)


def _pair(values: ArrayLike) -> tuple[float, float]:
    down, up = np.asarray(values).tolist()
    return down, up
