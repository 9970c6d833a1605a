"""A law for a repaired machine from two figures that people remember."""

from scipy import optimize

from pmcore.arrays import positive
from pmcore.errors import InputError
from pmcore.laws import Weibull

_STEEPEST = 10.0
_LAST_YEAR = 100


def law_from_two_years(first: float, later: float, year: float, per_year: float) -> Weibull:
    """The law that expects `first` failures in year 1 and `later` in `year`, with repairs but no service.

    By an age of t years it expects first·t^shape, so the ratio of the two figures settles the shape.
    """
    positive(first, "The failures in year 1 (0.2 means one machine in five)")
    if not 1 < year <= _LAST_YEAR:
        raise InputError(f"The later year is the machine's age: above 1, up to {_LAST_YEAR}, not {year:g}.")
    if not later > first:
        raise InputError(
            "The later year has no more failures than the first, so the machine shows no wear and an "
            "overhaul has nothing to remove. Repair it when it fails, or check the figures."
        )

    def excess(shape: float) -> float:
        return float(first * (year**shape - (year - 1) ** shape) - later)

    if excess(_STEEPEST) < 0:
        raise InputError("Failures that grow so fast are not ordinary wear. Check the figures and the year.")
    shape = optimize.brentq(excess, 0.5, _STEEPEST)
    return Weibull(shape, per_year * first ** (-1 / shape))
