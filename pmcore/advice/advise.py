"""The advice for one asset: whether to service, when, what that saves, and how sure each of these is."""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from pmcore.advice.bands import Bands, pays
from pmcore.advice.flat_range import flat_range
from pmcore.advice.knowledge import Belief, ExpectedLosses, belief_from, checked_range
from pmcore.advice.losses import Losses
from pmcore.advice.plausible_laws import PlausibleContours, plausible_laws, plausible_laws_with_location
from pmcore.advice.verdict import Basis, Findings, Verdict, notes_on, verdict_on
from pmcore.arrays import FloatArray, checked, checked_level, single
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.laws.weibull import WEIBULL, WeibullPaper
from pmcore.life.result import LifeFit
from pmcore.renewal.assets import checked_shape
from pmcore.renewal.cap import cap_age, failure_chance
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
class BestBet:
    """The interval of least expected cost, over all the laws that are still open."""

    interval: float
    round_interval: float
    saving: Saving
    """What `round_interval` is expected to save against today's interval."""

    @property
    def waiting_cost(self) -> float:
        """What keeping today's interval is expected to cost, per unit of calendar time."""
        return max(self.saving.rate, 0.0)

    @property
    def chance(self) -> float | None:
        return self.saving.chance


@dataclass(frozen=True)
class Advice:
    """An infinite interval is run to failure. Bounds are None where there are no records to give them."""

    verdict: Verdict
    reason: str
    interval: float
    """The best guess, whatever the verdict: from the fit's own law, or with `shape_between` the best bet."""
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
    best_bet: BestBet | None = None
    """With too little evidence, or with `shape_between`; None if the records cannot carry even a bet."""
    disagrees: bool = False
    """Whether the records disagree with `shape_between`. A note then says how."""


def advise(
    fit: LifeFit | LifeLaw,
    economics: Economics,
    goal: Goal = _LONG_RUN,
    *,
    level: float = 0.9,
    current: float | None = None,
    seed: int | None = None,
    max_failure_chance: float | None = None,
    shape_between: tuple[float, float] | None = None,
) -> Advice:
    """Advice from a fit, or from a law that is taken as known.

    Savings are against the interval `current`, or against run to failure if there is none. The bands come
    from quadrature, so every `seed` gives the same answer. `shape_between` is an engineer's 90% range for the
    Weibull shape: it is weighed with the records, and takes the place of the fit's own law and shape.
    """
    law, today = _checked_law(fit, economics, goal), _checked_current(current)
    level = checked_level(level)
    cap = None if max_failure_chance is None else single(max_failure_chance, "The cap (max_failure_chance)")
    belief = None if shape_between is None else _told(fit, shape_between)
    law = belief.middle if belief else law
    best = best_interval(law, economics, goal, max_failure_chance=cap)
    losses, basis = Losses(economics, goal, cap), _basis(fit, belief is not None)
    interval, bands = np.atleast_1d(best.interval), None
    if isinstance(fit, LifeFit) and basis != "count":
        bands = Bands(belief, losses, level, belief) if belief else _bands(fit, losses, level)
    if belief and best.interval > 0:
        losses = ExpectedLosses(economics, goal, cap, belief=belief)
        interval = np.array([losses.best_bet(law)])
    moved = math.isinf(interval.item()) != math.isinf(best.interval)
    found = Findings(
        basis,
        interval=interval.item(),
        remark="" if moved else str(best.reason),
        pays=bool(pays(Optimum(interval, *losses.exact_at(law, [interval.item(), math.inf])))),
        could_pay=bands is not None and bool(bands.could_pay().item()),
        wear=_wear(bands, interval),
        doubtful=isinstance(fit, LifeFit) and fit.doubtful,
        capped=bool(cap_age(law, goal, cap) < math.inf),
    )
    verdict, reason = verdict_on(found)
    low, high, round_interval = (part.item() for part in flat_range(law, losses, interval))

    @cache
    def saving_at(choice: float) -> Saving:
        return _saving(law, losses, None if basis == "no_failures" else bands, choice, today)

    bet = None
    if belief and basis != "no_failures":
        bet = BestBet(found.interval, round_interval, saving_at(round_interval))
    elif isinstance(fit, LifeFit) and verdict == "too_little_evidence" and _can_bet(fit, found, bands):
        bet = _best_bet(fit, losses, level, today)
    disagreement = (belief.disagreement,) if belief and belief.disagreement else ()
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
        disagreement + notes_on(fit, goal, found, reason, shape_between),
        float(failure_chance(law, goal, found.interval)),
        float(best.cap_cost),
        min(bands.earliest_age(cap).item(), float(law.quantile(cap))) if bands and cap else None,
        bet,
        bool(disagreement),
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


def _told(fit: LifeFit | LifeLaw, shape_between: tuple[float, float]) -> Belief:
    if not isinstance(fit, LifeFit):
        raise InputError("A range for the shape is weighed with records. Give a fit, or leave the range out.")
    return belief_from(fit, checked_range(shape_between))


def _can_bet(fit: LifeFit, found: Findings, bands: Bands | None) -> bool:
    """A bet rests on Weibulls, so they must suit the records, and something must have failed."""
    return not (fit.doubtful or found.interval == 0 or (bands and bands.weibulls is None))


def _best_bet(fit: LifeFit, losses: Losses, level: float, today: float) -> BestBet:
    belief = belief_from(fit, None)
    expected = ExpectedLosses(losses.economics, losses.goal, losses.cap, belief=belief)
    interval = expected.best_bet(belief.middle)
    rounded = flat_range(belief.middle, expected, np.array([interval])).round_interval.item()
    bands = None if fit.data.assumed else Bands(belief, losses, level, belief)
    return BestBet(interval, rounded, _saving(belief.middle, expected, bands, rounded, today))


def _basis(fit: LifeFit | LifeLaw, told: bool) -> Basis:
    if isinstance(fit, LifeLaw):
        return "known_law"
    if fit.data.assumed:
        return "count"
    if fit.lower_bound:
        return "no_failures"
    if told:
        return "told"
    if fit.law_name == "exponential":
        return "constant_rate"
    return "known_shape" if "shape" in fit.fixed else "records"


def _bands(fit: LifeFit, losses: Losses, level: float) -> Bands:
    shape = float(fit.law.line.slope) if "shape" in fit.fixed else None
    laws = weibulls = plausible_laws([fit.evidence], WEIBULL, shape=shape)
    if (paper := fit.law.paper) is None:
        contours = PlausibleContours(weibulls.failures, False, fit)
        return Bands(contours, losses, level, None if fit.bic_gain > _FAR_BETTER else weibulls)
    if fit.law_name == "weibull3" and "location" not in fit.fixed and not fit.lower_bound:
        laws = plausible_laws_with_location(fit.evidence, shape=shape)
    elif fit.location or not isinstance(paper, WeibullPaper):
        laws = plausible_laws([fit.evidence], paper, shape=shape, location=fit.location)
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
    rate = -np.diff(losses.exact_rate(law, [today, interval])) if interval != today else np.zeros(1)
    if bands is None:
        return Saving(rate.item())
    saved = bands.saving(rate, np.array([interval]), np.array([today]))
    return Saving(rate.item(), (saved.low.item(), saved.high.item()), saved.chance.item())
