"""Plans of services that end in a replacement. They are plain values, so the simulation may read them."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from pmcore.arrays import FloatArray
from pmcore.decisions.overhauls.terms import CycleCosts
from pmcore.laws import LifeLaw

Accounting: TypeAlias = Literal["expected", "published"]


@dataclass(frozen=True, eq=False, kw_only=True)
class CyclePlan:
    """A machine's life as `cycles` stretches of running. A service ends each, and a replacement the last."""

    cycles: int
    threshold: float
    intervals: FloatArray
    cost_rate: float
    failures: float
    """The expected number in one life."""
    notes: tuple[str, ...]
    law: LifeLaw = field(repr=False)
    costs: CycleCosts = field(repr=False)

    @property
    def life(self) -> float:
        """The running time from new to the replacement."""
        return float(self.intervals.sum())


@dataclass(frozen=True, eq=False, kw_only=True)
class FailureRatePlan(CyclePlan):
    """Stops when the failure rate reaches `threshold`. The factor has one value for each service."""

    rate_kept: FloatArray = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReliabilityPlan(CyclePlan):
    """Stops when a cycle's reliability falls to `threshold`. The factors have one value for each service."""

    age_kept: FloatArray = field(repr=False)
    wear_factor: FloatArray = field(repr=False)
    accounting: Accounting = field(repr=False)
