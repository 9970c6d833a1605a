"""What the planners for imperfect maintenance take: costs, and factors that say how well a service works."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, as_floats, finite, not_negative, single, whole
from pmcore.errors import InputError
from pmcore.units import counted

MOST_CYCLES = 1000


def _check_costs(costs: object, names: dict[str, str]) -> None:
    for name, words in names.items():
        object.__setattr__(costs, name, single(getattr(costs, name), words, not_negative))


@dataclass(frozen=True)
class RunningCost:
    """The cost per unit time in cycle i, at time t: base + per_cycle·i + per_time·t."""

    base: float = 0.0
    per_cycle: float = 0.0
    per_time: float = 0.0

    def __post_init__(self) -> None:
        names = {
            "base": "The basic running cost",
            "per_cycle": "The rise of the running cost with each cycle",
            "per_time": "The rise of the running cost with time",
        }
        _check_costs(self, names)


@dataclass(frozen=True)
class CycleCosts:
    """The cost of each kind of stop. `stoppage` is added once to every stop, whatever its kind."""

    repair: float
    service: float
    replacement: float
    stoppage: float = 0.0
    running: RunningCost = field(default_factory=RunningCost)

    def __post_init__(self) -> None:
        kinds = ("repair", "service", "replacement", "stoppage")
        _check_costs(self, {kind: f"The cost of a {kind}" for kind in kinds})
        if not isinstance(self.running, RunningCost):
            raise InputError("The running cost must be a RunningCost(base, per_cycle, per_time).")


@dataclass(frozen=True)
class Ratio:
    """The factor (p·i + q)/(r·i + s) of the i-th service: `numerator` is (p, q) and `denominator` (r, s)."""

    numerator: tuple[float, float]
    denominator: tuple[float, float]

    def __post_init__(self) -> None:
        for name in ("numerator", "denominator"):
            line = np.asarray(finite(getattr(self, name), f"A ratio's {name}"))
            if line.shape != (2,):
                raise InputError(f"A ratio's {name} must be two numbers: (2, 1) stands for 2·i + 1.")
            object.__setattr__(self, name, tuple(line.tolist()))

    def at(self, service: ArrayLike) -> FloatArray:
        (p, q), (r, s), i = self.numerator, self.denominator, np.asarray(service, dtype=np.float64)
        with np.errstate(all="ignore"):
            return (p * i + q) / (r * i + s)


Factor: TypeAlias = float | Sequence[float] | FloatArray | Ratio
"""One number for all services, a list with a number for each, or a `Ratio`."""


class FactorRule(NamedTuple):
    name: str
    least: float
    most: float
    words: str


_SHARE = "from 0 (a service removes 100%) to 1 (it removes nothing)"
RATE_KEPT = FactorRule("The share of the failure rate that a service leaves", 0, 1, _SHARE)
AGE_KEPT = FactorRule("The share of the wear that a service leaves", 0, 1, _SHARE)
WEAR_FACTOR = FactorRule("The wear factor", 1, math.inf, "1 (a service does not speed up the wear) or more")


def _as_list(factor: Factor, rule: FactorRule) -> FloatArray:
    if isinstance(factor, Ratio):
        return factor.at(np.arange(1, MOST_CYCLES))
    values = as_floats(factor, rule.name)
    if values.ndim > 1:
        raise InputError(f"{rule.name} must be a number, a list of numbers or a Ratio, not a table.")
    return values[: MOST_CYCLES - 1].copy() if values.ndim else np.full(MOST_CYCLES - 1, values)


def factor_values(factor: Factor, rule: FactorRule, cycles: int) -> FloatArray:
    """The factor of each service for as long as it keeps to the rule, which must be for `cycles` cycles."""
    values = _as_list(factor, rule)
    broken = np.flatnonzero(~(np.isfinite(values) & (values >= rule.least) & (values <= rule.most)))
    # A ratio may leave the range after the last service; a typed number out of range is always a mistake.
    if broken.size and (broken[0] < cycles - 1 or not isinstance(factor, Ratio)):
        where = f" at service {broken[0] + 1}" if isinstance(factor, Ratio) or np.ndim(factor) else ""
        raise InputError(f"{rule.name} must be {rule.words}, but it is {values[broken[0]]:g}{where}.")
    if len(values) < cycles - 1:
        raise InputError(
            f"{rule.name} is listed for {counted(len(values), 'service')}, but {cycles} cycles have "
            f"{cycles - 1}. Make the list longer, or allow {counted(len(values) + 1, 'cycle')} at most."
        )
    return values[: broken[0]] if broken.size else values


def cycles_covered(*factors: Factor) -> int:
    """The most cycles that the lists among `factors` are long enough for."""
    lists = [as_floats(factor, "A factor") for factor in factors if not isinstance(factor, Ratio)]
    return min([MOST_CYCLES, *(len(values) + 1 for values in lists if values.ndim)])


def cycle_counts(cycles: int | None, max_cycles: int | None, usual_cap: int) -> range:
    """The numbers of cycles to choose from."""
    if cycles is not None:
        cycles = whole(cycles, "The number of cycles", 1, MOST_CYCLES)
        return range(cycles, cycles + 1)
    cap = usual_cap if max_cycles is None else whole(max_cycles, "The cap on cycles", 1, MOST_CYCLES)
    return range(1, cap + 1)
