"""The advice for many groups in one call: two-parameter Weibull fits, in the long run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmcore.advice.bands import Bands, Savings, pays
from pmcore.advice.flat_range import flat_range
from pmcore.advice.losses import Losses
from pmcore.advice.plausible_laws import plausible_laws
from pmcore.advice.verdict import WEAR_PROVEN, Findings, verdict_on
from pmcore.arrays import BoolArray, FloatArray
from pmcore.laws import Weibull
from pmcore.life.data import LifeData
from pmcore.life.fit import fit_life
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import LongRun
from pmcore.renewal.interval import best_interval


@dataclass(frozen=True, eq=False)
class GroupAdvice:
    """What `advise` gives for one asset, with one entry a group."""

    verdict: NDArray[np.object_]
    reason: NDArray[np.object_]
    interval: FloatArray
    low: FloatArray
    high: FloatArray
    flat_low: FloatArray
    flat_high: FloatArray
    round_interval: FloatArray
    law: Weibull
    bands: Bands
    current: FloatArray
    rejected: BoolArray
    """Whether the part wears, but its law fails the test of fit."""

    def saving_at(self, interval: ArrayLike) -> Savings:
        """What each group saves per unit of calendar time by changing from today's interval to this one."""
        chosen, losses = np.broadcast_to(interval, self.current.shape), self.bands.losses
        rate = losses.rate(self.law, self.current) - losses.rate(self.law, chosen)
        return self.bands.saving(rate, chosen, self.current)


def advise_groups(
    law: Weibull,
    lives: Sequence[LifeData],
    economics: Economics,
    *,
    level: float = 0.9,
    current: ArrayLike | None = None,
) -> GroupAdvice:
    """`law` holds the likelihood fit to each of the `lives`. An infinite `current` is run to failure."""
    losses, best = Losses(economics, LongRun()), best_interval(law, economics, LongRun())
    fits = [fit_life(group) for group in lives]
    laws = plausible_laws([fit.evidence for fit in fits])
    bands = Bands(laws, losses, level, weibulls=laws)
    optimum = losses.least(law)
    # The test of fit is the slowest step, and only matters where there is wear.
    doubtful = [wear >= WEAR_PROVEN and fit.doubtful for fit, wear in zip(fits, bands.wear, strict=True)]
    findings = zip(
        optimum.interval, best.reason, pays(optimum), bands.could_pay(), bands.wear, doubtful, strict=True
    )
    verdict, reason = np.array(
        [verdict_on(Findings("records", *found)) for found in findings], dtype=object
    ).T
    return GroupAdvice(
        verdict,
        reason,
        optimum.interval,
        *bands.interval(optimum.interval),
        *flat_range(law, losses, optimum.interval),
        law,
        bands,
        np.broadcast_to(math.inf if current is None else current, len(lives)),
        np.array(doubtful, bool),
    )
