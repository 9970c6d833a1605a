"""What a caller may ask of a fit, and the checks of those requests."""

from collections.abc import Callable, Collection

from numpy.typing import ArrayLike

from pmcore.arrays import Values, checked
from pmcore.errors import InputError

LAWS = {
    "weibull": "Weibull",
    "weibull3": "Weibull with a location",
    "lognormal": "Lognormal",
    "normal": "Normal",
    "exponential": "Exponential",
}
METHODS = {
    "mle": "Maximum likelihood",
    "rank_y": "Rank regression (y on x)",
    "rank_x": "Rank regression (x on y)",
    "coria": "Coria's closed form",
}
BOUND_METHODS = {"wald": "Wald", "likelihood": "Likelihood ratio"}


def chosen(value: str, options: Collection[str], name: str) -> None:
    if not isinstance(value, str) or value not in options:
        raise InputError(f'There is no {name} "{value}". Choose from: {", ".join(options)}.')


def single(value: float, name: str, check: Callable[[ArrayLike, str], Values]) -> float:
    """`value` as one number that passes the `check`."""
    number = check(value, name)
    if not isinstance(number, float):
        raise InputError(f"{name} must be one number, not a list.")
    return number


def share(value: ArrayLike, name: str) -> Values:
    return checked(value, name, "between 0 and 1 (0.9 means 90%)", lambda x: (x > 0) & (x < 1))
