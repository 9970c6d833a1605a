"""The advice for one asset: whether to service, when, what that saves, and how sure each of these is."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from pmcore.advice.bands import Bands, pays
from pmcore.advice.flat_range import flat_range
from pmcore.advice.losses import Losses
from pmcore.advice.notes import notes_on
from pmcore.advice.plausible_laws import OpenContours, open_laws, open_laws_with_location
from pmcore.advice.verdict import Basis, Findings, Verdict, verdict_on
from pmcore.arrays import FloatArray, checked, checked_level, single
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.laws.weibull import WEIBULL, WeibullPaper
from pmcore.life.result import LifeFit
from pmcore.renewal.assets import checked_shape
from pmcore.renewal.cap import cap_age
from pmcore.renewal.economics import Economics
from pmcore.renewal.goals import Goal, LongRun
from pmcore.renewal.interval import best_interval
from pmcore.renewal.optimum import Optimum

_LONG_RUN = LongRun()
_FAR_BETTER = 6.0
"""A law that beats one Weibull by this much BIC, such as a mixture, can hold wear that a Weibull hides."""


@dataclass(frozen=True)
class Saving:
    """What a choice saves against today's interval."""

    rate: float
    """Money per unit of calendar time; for availability, the gain in the share of time spent running."""
    bounds: tuple[float, float] | None = None
    chance: float | None = None
    """The chance that the true saving is above zero."""


@dataclass(frozen=True)
class Advice:
    """An infinite interval is run to failure. Bounds are None where there are no records to give them."""

    verdict: Verdict
    reason: str
    interval: float
    """The best guess, from the fit's own law, whatever the verdict."""
    bounds: tuple[float, float] | None
    flat_range: tuple[float, float]
    """The intervals that lose at most 1% more than the best."""
    round_interval: float
    """A round number in the flat range, within 3% of `interval`."""
    saving: Saving
    round_saving: Saving
    run_to_failure_saving: Saving
    level: float
    notes: tuple[str, ...]
    """Cautions about the advice. The fit has its own."""
    failure_chance: float = math.nan
    """That a new part fails before `interval`, on the best guess."""
    cap_cost: float = 0.0
    """The goal's value that is given up to keep `max_failure_chance`."""
    cautious_cap_age: float | None = None
    """The longest interval that keeps that cap under every law of the band."""


def advise(
    fit: LifeFit | LifeLaw,
    economics: Economics,
    goal: Goal = _LONG_RUN,
    *,
    level: float = 0.9,
    current: float | None = None,
    seed: int | None = None,
    max_failure_chance: float | None = None,
) -> Advice:
    """Advice from a fit, or from a law that is taken as known.

    Savings are against the interval `current`, or against run to failure if there is none. The bands come
    from quadrature, so every `seed` gives the same answer.
    """
    law, today = _checked_law(fit, economics, goal), _checked_current(current)
    level = checked_level(level)
    cap = None if max_failure_chance is None else single(max_failure_chance, "The cap (max_failure_chance)")
    best = best_interval(law, economics, goal, max_failure_chance=cap)
    losses, basis = Losses(economics, goal, cap), _basis(fit)
    interval = np.atleast_1d(best.interval)
    bands = _bands(fit, losses, level) if isinstance(fit, LifeFit) and basis != "count" else None
    found = Findings(
        basis,
        interval=interval.item(),
        remark=str(best.reason),
        pays=bool(pays(Optimum(interval, *losses.exact_at(law, [interval.item(), math.inf])))),
        could_pay=bands is not None and bool(bands.could_pay().item()),
        wear=_wear(bands, interval),
        doubtful=isinstance(fit, LifeFit) and fit.doubtful,
        capped=bool(cap_age(law, goal, cap) < math.inf),
    )
    verdict, reason = verdict_on(found)
    low, high, round_interval = (part.item() for part in flat_range(law, losses, interval))

    def saving_at(choice: float) -> Saving:
        return _saving(law, losses, None if basis == "no_failures" else bands, choice, today)

    return Advice(
        verdict,
        reason,
        found.interval,
        _bounds(bands, found) if bands else None,
        (low, high),
        round_interval,
        saving_at(found.interval),
        saving_at(round_interval),
        saving_at(math.inf),
        level,
        notes_on(fit, goal, found, reason),
        float(best.failure_chance),
        float(best.cap_cost),
        min(bands.earliest_age(cap).item(), float(law.quantile(cap))) if bands and cap else None,
    )


def _checked_law(fit: LifeFit | LifeLaw, economics: Economics, goal: Goal) -> LifeLaw:
    if not isinstance(fit, LifeFit | LifeLaw):
        raise InputError(f"Advice needs a fit from fit_life, or a life law, but got a {type(fit).__name__}.")
    law = fit.law if isinstance(fit, LifeFit) else fit
    if checked_shape(law, economics, goal):
        raise InputError("Advice is for one asset. Give single numbers, or use best_interval for lists.")
    return law


def _checked_current(current: float | None) -> float:
    above_zero = partial(checked, rule="above zero, or None for run to failure", holds=lambda x: x > 0)
    return single(math.inf if current is None else current, "Today's interval (current)", above_zero)


def _basis(fit: LifeFit | LifeLaw) -> Basis:
    if isinstance(fit, LifeLaw):
        return "known_law"
    if fit.data.assumed:
        return "count"
    if fit.lower_bound:
        return "no_failures"
    if fit.law_name == "exponential":
        return "constant_rate"
    return "known_shape" if "shape" in fit.fixed else "records"


def _bands(fit: LifeFit, losses: Losses, level: float) -> Bands:
    shape = float(fit.law.line.slope) if "shape" in fit.fixed else None
    laws = weibulls = open_laws([fit.evidence], WEIBULL, shape=shape)
    if (paper := fit.law.paper) is None:
        contours = OpenContours(weibulls.failures, False, fit)
        return Bands(contours, losses, level, None if fit.bic_gain > _FAR_BETTER else weibulls)
    if fit.law_name == "weibull3" and "location" not in fit.fixed and not fit.lower_bound:
        laws = open_laws_with_location(fit.evidence, shape=shape)
    elif fit.location or not isinstance(paper, WeibullPaper):
        laws = open_laws([fit.evidence], paper, shape=shape, location=fit.location)
    return Bands(laws, losses, level, weibulls)


def _wear(bands: Bands | None, interval: FloatArray) -> float:
    """Where no Weibull can judge the wear, it is as sure as that the interval beats run to failure."""
    if bands is None:
        return 1.0
    if bands.weibulls is None and np.isfinite(interval).all():
        return bands.saving(np.zeros(1), interval, np.array([math.inf])).chance.item()
    return bands.wear.item()


def _bounds(bands: Bands, found: Findings) -> tuple[float, float]:
    low, high = bands.interval(np.array([found.interval]))
    return low.item(), math.inf if found.basis == "no_failures" else high.item()


def _saving(law: LifeLaw, losses: Losses, bands: Bands | None, interval: float, today: float) -> Saving:
    rate = losses.exact_rate(law, [today]) - losses.exact_rate(law, [interval])
    if bands is None:
        return Saving(rate.item())
    saved = bands.saving(rate, np.array([interval]), np.array([today]))
    return Saving(rate.item(), (saved.low.item(), saved.high.item()), saved.chance.item())
