"""What a law says about wear, in words."""

from pmcore.laws import LifeLaw, Weibull
from pmcore.life.result import LifeFit
from pmcore.units import number

_LEVEL = 0.9


def shape_meaning(law: LifeLaw, fit: LifeFit | None = None) -> str:
    """How the risk of failure changes with age, and, given the `fit`, whether the records bear that out."""
    return f"{law.meaning()} {_support(fit)}" if fit and isinstance(law, Weibull) else law.meaning()


def _support(fit: LifeFit) -> str:
    if fit.data.assumed or "shape" in fit.fixed:
        return "That shape is assumed; the records did not give it."
    if fit.doubtful:
        return "But one Weibull does not describe these records, so do not rely on that."
    low, high = fit.bounds(_LEVEL, "likelihood")["shape"]
    allowed = f"The records allow {number(low, 2)} to {number(high, 2)} ({_LEVEL:.0%} confidence)"
    if low <= 1 <= high:
        return f"{allowed}, which includes 1: the risk may not change with age at all."
    return f"{allowed}, all {'above' if low > 1 else 'below'} the 1 of purely random failures."
