"""What the answers to both questions have in common: an interval in days, and two curves around it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pmcore.arrays import FloatArray
from pmcore.study.answer import CONFIDENCE, Answer, Proposal, Saving
from pmcore.units import counted, number, percent

_USUAL_DAYS = (1, 7, 14, 30, 61, 91, 182, 365, 730, 1825)


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    answer: Answer
    days: float
    """The interval to follow; infinite for never."""
    typical_days: float
    """Where the charts centre if there is no such interval."""
    today: float | None
    yearly_cost: Callable[[FloatArray], FloatArray] | None
    """None if no cost is known."""
    share: Callable[[FloatArray], FloatArray]
    share_name: str
    never_cost: float | None
    """The yearly cost of never looking."""
    target: float | None = None
    assumptions: tuple[str, ...] = ()

    @property
    def has_interval(self) -> bool:
        return 0 < self.days < math.inf

    @property
    def cost(self) -> float | None:
        """The yearly cost of following it."""
        if not self.has_interval or self.yearly_cost is None:
            return self.never_cost if math.isinf(self.days) else None
        return float(self.yearly_cost(np.asarray(self.days)))

    @property
    def reach(self) -> tuple[float, float]:
        centre = self.days if self.has_interval else self.typical_days
        return min(centre / 4, 0.8 * (self.today or centre)), max(4 * centre, 1.15 * (self.today or 0))

    def table(self, currency: str) -> pd.DataFrame:
        """The advised interval and today's, among the usual ones."""
        low, high = self.reach
        names = {float(days): "" for days in _USUAL_DAYS if low <= days <= high}
        names |= {self.today: "Today"} if self.today else {}
        names |= {self.days: "Advised"} if self.has_interval else {}
        days = np.array(sorted(names or {self.typical_days}))
        rows = pd.DataFrame({"Interval (days)": days, "Which": [names.get(each, "") for each in days]})
        if self.yearly_cost:
            rows[f"Cost ({currency} a year)"] = self.yearly_cost(days)
        return rows.assign(**{f"{self.share_name} (%)": 100 * self.share(days)})


def _counted_in(days: float) -> tuple[float, str]:
    """The days in the unit that suits this time, and its name."""
    return (1 / 24, "hour") if days < 2 else (1, "day") if days < 730 else (365, "year")


def rounded_down(days: float) -> float:
    """An interval that is easy to say. Down, since a target or a fixed warning allows no longer one."""
    if not 0 < days < math.inf:
        return days
    size = _counted_in(days)[0]
    count = days / size * (1 + 1e-7)
    step = min(10.0 ** (math.floor(math.log10(count)) - 1), 1.0)
    return round(math.floor(count / step) * step * size, 12)


def spoken(days: float, digits: int = 3) -> str:
    if math.isinf(days):
        return "never"
    size, unit = _counted_in(days)
    return (
        counted(1, unit) if number(days / size, digits) == "1" else f"{number(days / size, digits)} {unit}s"
    )


def within_the_records(intervals: Sequence[float]) -> str:
    """How the best interval moves over the figures that the records leave open."""
    if not intervals:
        return ""
    low, high = (spoken(rounded_down(days)) for days in (min(intervals), max(intervals)))
    band = f"stays “{low}”" if low == high else f"lies between {low} and {high}"
    return f"By the records, the best interval {band} ({percent(CONFIDENCE)} sure)."


def proposal_of(action: str, days: float) -> Proposal:
    return Proposal(action, (days,)) if math.isfinite(days) else Proposal(f"do not {action}")


def saving_of(savings: Sequence[float], cost: float, currency: str) -> Saving | None:
    """From the yearly saving by the best guess, followed by those that the records leave open."""
    if abs(savings[0]) <= 1e-3 * cost:
        return None
    return Saving(
        savings[0], (min(savings), max(savings)) if len(savings) > 1 and savings[0] > 0 else None, currency
    )
