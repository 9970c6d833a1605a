"""What a fit says about wear, and what a reader should know before trusting it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pmcore.laws import LifeLaw, Weibull
from pmcore.units import counted, number, percent

if TYPE_CHECKING:
    from pmcore.life.result import LifeFit

_HINT = 0.1  # a p-value that is worth a word, though it proves nothing
_LEVEL = 0.9


def notes_on(fit: "LifeFit") -> Iterator[str]:
    """The gravest first."""
    if fit.lower_bound:
        yield (
            "Nothing has failed, so the life cannot be estimated. For the shape that was given, the scale "
            "is a lower bound at 63% confidence: the true life may be far longer."
        )
    elif not fit.data.assumed:
        yield from _on_misfit(fit)
        yield from _on_thin_records(fit)
    yield from _on_options(fit)


def _on_misfit(fit: "LifeFit") -> Iterator[str]:
    if fit.goodness is None or fit.goodness.p_value >= _HINT:
        return
    law = fit.law.name if fit.law.name.startswith("Weibull") else f"{fit.law.name.lower()} law"
    data, last = fit.data, float(fit.evidence.failed_by.max())
    survivors = float(data.weights[~data.failed & (data.time > 1.5 * last)].sum())
    if fit.free_parameters == 1:
        cause = "the records ask for another shape, or mix two kinds of failure"
        remedy = "Fit a Weibull with a free shape, and compare."
    elif survivors > data.failures:
        cause = "a small, weak group of units failed early, and the rest ran on long after"
        remedy = "Look for what the failed units share, such as a batch, a supplier or an installation."
    else:
        cause = "the plot bends, as it does when two populations or failure modes are mixed"
        remedy = "Compare the other laws, or split the records by failure mode, supplier or duty."
    if fit.doubtful:
        yield (
            f"One {law} fits these records badly: {cause}. Do not take its scale or mean as the life, "
            f"or plan services on it. {remedy}"
        )
    elif fit.poor_fit:
        yield f"The {law} is a poor fit: {cause}. {remedy}"
    else:
        yield "The plot hints at a bend, which can mean two populations. It may also be chance."


def _on_thin_records(fit: "LifeFit") -> Iterator[str]:
    data = fit.data
    failures = counted(data.failures, "failure")
    if data.failures < 5:
        yield f"Very few failures: with only {failures} the fit is little more than a guess. See its bounds."
    elif data.failures < 10:
        yield f"Few failures: with only {failures} the fit is rough, and one more could move it a good deal."
    if data.failures > 1 and fit.free_parameters > 1 and not np.ptp(fit.evidence.failed_by):
        yield "Every failure is at one time. If that is only when they were found, enter them as intervals."
    seen = float(fit.law.cdf(data.oldest))
    if seen < 0.5 and not fit.doubtful:
        yield (
            f"The records end at an age of {number(data.oldest)}, by which about {percent(seen)} of units "
            "fail. The mean life, and anything else beyond that age, is an extrapolation."
        )


def _on_options(fit: "LifeFit") -> Iterator[str]:
    for name in sorted(fit.fixed):
        yield f"The {name} was given as {number(fit.law.parameters[name], 5)}, and is taken as known."
    if fit.unbiased:
        yield "The shape is corrected for the small sample, which tends to overstate it."
    if fit.location_fitted and not fit.data.assumed and fit.data.failures < 20:
        yield (
            "This law has an age before which nothing fails (its location), and under 20 failures fix that "
            "poorly. Rely on it only if there is a physical reason."
        )
    if fit.free_parameters > 3 and fit.bic_gain <= 0:
        yield "One Weibull describes these records as well, with fewer parameters (by BIC). Prefer it."
    if fit.law.paper is None and np.isinf(fit.law.mean()):
        yield "Under this law the mean life is infinite, so it gives no advice for the long run."
    if (early := float(fit.law.cdf(0.0))) > 0.01:
        yield f"This law has {percent(early)} of units fail before age zero. Try another law."


def shape_meaning(law: LifeLaw, fit: "LifeFit | None" = None) -> str:
    """How the risk of failure changes with age, and, given the `fit`, whether the records bear that out."""
    return f"{law.meaning()} {_support(fit)}" if fit and isinstance(law, Weibull) else law.meaning()


def _support(fit: "LifeFit") -> str:
    if fit.data.assumed or "shape" in fit.fixed:
        return "That shape is assumed; the records did not give it."
    if fit.doubtful:
        return "But one Weibull does not describe these records, so do not rely on that."
    low, high = fit.bounds(_LEVEL, "likelihood")["shape"]
    allowed = f"The records allow {number(low, 2)} to {number(high, 2)} ({_LEVEL:.0%} confidence)"
    if low <= 1 <= high:
        return f"{allowed}, which includes 1: the risk may not change with age at all."
    return f"{allowed}, all {'above' if low > 1 else 'below'} the 1 of purely random failures."
