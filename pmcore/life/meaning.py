"""What a law says about wear, in words."""

from pmcore.laws import Exponential, LifeLaw, Lognormal, Weibull
from pmcore.life.result import LifeFit
from pmcore.units import number

_LEVEL = 0.9


def shape_meaning(law: LifeLaw, fit: LifeFit | None = None) -> str:
    """How the risk of failure changes with age, and, given the `fit`, whether the records bear that out."""
    if isinstance(law, Weibull):
        return " ".join(filter(None, [_of_weibull(law), _support(fit) if fit else ""]))
    if isinstance(law, Exponential):
        return "Under this law failures strike at random: an old unit is as good as a new one."
    if isinstance(law, Lognormal):
        return (
            "Under this law the risk of failure first rises with age and later falls. "
            "A service can pay only while it rises."
        )
    return "Under this law the risk of failure keeps rising with age: units wear out around the mean life."


def _of_weibull(law: Weibull) -> str:
    shape = float(law.shape)
    if shape < 0.95:
        meaning = "early failures: the risk falls with age, which points to faults in parts or fitting"
    elif shape <= 1.05:
        meaning = "random failures: the risk hardly changes with age"
    elif shape < 1.5:
        meaning = "slight wear: the risk rises slowly with age"
    elif shape < 4:
        meaning = "wear: the risk of failure rises with age"
    else:
        meaning = "sharp wear-out: units fail at much the same age"
    after = ", once the failure-free period is over" if law.location else ""
    return f"A shape of {number(shape)} means {meaning}{after}."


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
