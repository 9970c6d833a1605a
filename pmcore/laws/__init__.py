"""Life laws. Parameters and ages may be arrays, which broadcast."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pmcore.arrays import FloatArray, Values, finite, not_negative, plain, positive
from pmcore.errors import InputError

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_limits = np.errstate(divide="ignore", over="ignore", invalid="ignore")
"""Ages of zero and infinity are ordinary here, and so are the infinite logs and powers they give."""


def _floats(value: Any) -> FloatArray:
    """Floats that index like an array, and print like a number when there is only one."""
    return np.asarray(value, dtype=np.float64)[()]


def _check_lengths(*parameters: Values) -> None:
    try:
        np.broadcast(*parameters)
    except ValueError:
        raise InputError(
            "The law's parameters are lists of different lengths. Give one value a unit."
        ) from None


@dataclass(frozen=True)
class LifeLaw(ABC):
    """The distribution of a unit's running time until failure."""

    name: ClassVar[str]

    @abstractmethod
    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        """H, the failure rate summed from new to `age`."""

    @abstractmethod
    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        """The inverse of H."""

    @abstractmethod
    def failure_rate(self, age: ArrayLike) -> FloatArray:
        """h, failures per unit time among the units that reach `age`."""

    @abstractmethod
    def uptime(self, age: ArrayLike) -> FloatArray:
        """U, the mean running time until failure or `age`, whichever comes first."""

    @abstractmethod
    def std(self) -> Values:
        """The standard deviation of the life."""

    @property
    def parameters(self) -> dict[str, Values]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def mean(self) -> Values:
        """The mean life."""
        return plain(self.uptime(math.inf))

    def reliability(self, age: ArrayLike) -> FloatArray:
        """R, the share of units that outlive `age`."""
        return np.exp(-self.cumulative_rate(age))

    def cdf(self, age: ArrayLike) -> FloatArray:
        """F, the share of units that have failed by `age`."""
        return -np.expm1(-self.cumulative_rate(age))

    @_limits
    def pdf(self, age: ArrayLike) -> FloatArray:
        """f, the density of lives at `age`."""
        alive = self.reliability(age)
        return _floats(np.where(alive > 0, self.failure_rate(age) * alive, 0.0))

    @_limits
    def quantile(self, share: ArrayLike) -> FloatArray:
        """The age by which `share` of the units have failed; 0.1 gives the B10 life."""
        return self.age_at(-np.log1p(-_floats(share)))

    @_limits
    def survival(self, age: ArrayLike, further: ArrayLike) -> Values:
        """The chance that a unit that is running at `age` lasts a `further` period."""
        start, period = not_negative(age, "The age"), not_negative(further, "The further period")
        added = self.cumulative_rate(start + period) - self.cumulative_rate(start)
        return plain(np.where(np.isnan(added), period == 0, np.exp(-added)))

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> FloatArray:
        """Random lives."""
        return self.age_at(rng.standard_exponential(size))


@dataclass(frozen=True)
class Weibull(LifeLaw):
    """H = ((age − location)/scale)^shape; nothing fails before the location."""

    shape: Values
    scale: Values
    location: Values = 0.0
    name: ClassVar[str] = "Weibull"

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", positive(self.shape, "The shape"))
        object.__setattr__(self, "scale", positive(self.scale, "The scale"))
        object.__setattr__(self, "location", not_negative(self.location, "The location"))
        _check_lengths(self.shape, self.scale, self.location)

    def _reduced(self, age: ArrayLike) -> FloatArray:
        return _floats(np.maximum(_floats(age) - self.location, 0.0) / self.scale)

    @_limits
    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        return self._reduced(age) ** self.shape

    @_limits
    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return self.location + self.scale * _floats(cumulative_rate) ** (1 / self.shape)

    @_limits
    def failure_rate(self, age: ArrayLike) -> FloatArray:
        rate = self.shape / self.scale * self._reduced(age) ** (self.shape - 1)
        return _floats(np.where(_floats(age) < self.location, 0.0, rate))

    @_limits
    def uptime(self, age: ArrayLike) -> FloatArray:
        reduced = self._reduced(age)
        rate = reduced**self.shape
        exact = special.gamma(1 + 1 / self.shape) * special.gammainc(1 / self.shape, rate)
        # With a large shape H underflows long before the age is small, so use the series there.
        worn = np.where(rate < 1e-8, reduced * (1 - rate / (self.shape + 1)), exact)
        return _floats(np.minimum(age, self.location) + self.scale * worn)

    @_limits
    def std(self) -> Values:
        first, second = special.gammaln(1 + 1 / self.shape), special.gammaln(1 + 2 / self.shape)
        return plain(self.scale * np.exp(first) * np.sqrt(np.expm1(second - 2 * first)))


def weibull_of_mean(shape: Values, mean: Values) -> Weibull:
    return Weibull(shape, mean / Weibull(shape, 1.0).mean())


@dataclass(frozen=True)
class Exponential(LifeLaw):
    """A constant failure rate of 1/scale; the scale is the mean life."""

    scale: Values
    name: ClassVar[str] = "Exponential"

    def __post_init__(self) -> None:
        object.__setattr__(self, "scale", positive(self.scale, "The scale"))

    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        return _floats(np.maximum(age, 0.0) / self.scale)

    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return self.scale * _floats(cumulative_rate)

    def failure_rate(self, age: ArrayLike) -> FloatArray:
        return _floats(np.ones(np.shape(age)) / self.scale)

    def uptime(self, age: ArrayLike) -> FloatArray:
        return self.scale * self.cdf(age)

    def std(self) -> Values:
        return self.scale


def _normal_rate(z: FloatArray) -> FloatArray:
    """The standard normal law's failure rate, exact far into its upper tail."""
    return _floats(math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)))


def _normal_score(cumulative_rate: ArrayLike) -> FloatArray:
    return _floats(-special.ndtri_exp(-_floats(cumulative_rate)))


@dataclass(frozen=True)
class _Gaussian(LifeLaw):
    mu: Values
    sigma: Values

    def __post_init__(self) -> None:
        object.__setattr__(self, "mu", finite(self.mu, "The centre (mu)"))
        object.__setattr__(self, "sigma", positive(self.sigma, "The spread (sigma)"))
        _check_lengths(self.mu, self.sigma)

    @abstractmethod
    def _score(self, age: ArrayLike) -> FloatArray:
        """The age on the standard normal scale."""

    def cumulative_rate(self, age: ArrayLike) -> FloatArray:
        return _floats(-special.log_ndtr(-self._score(age)))


@dataclass(frozen=True)
class Lognormal(_Gaussian):
    """The natural log of the life is normal, with mean `mu` and standard deviation `sigma`."""

    name: ClassVar[str] = "Lognormal"

    @_limits
    def _score(self, age: ArrayLike) -> FloatArray:
        return _floats((np.log(np.maximum(age, 0.0)) - self.mu) / self.sigma)

    @_limits
    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return np.exp(self.mu + self.sigma * _normal_score(cumulative_rate))

    @_limits
    def failure_rate(self, age: ArrayLike) -> FloatArray:
        z = self._score(age)
        return _floats(np.where(np.isinf(z), 0.0, _normal_rate(z) / (self.sigma * _floats(age))))

    @_limits
    def uptime(self, age: ArrayLike) -> FloatArray:
        z = self._score(age)
        failed = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(z - self.sigma))
        return _floats(failed + np.where(np.isinf(z), 0.0, _floats(age) * special.ndtr(-z)))

    @_limits
    def std(self) -> Values:
        return plain(self.mean() * np.sqrt(np.expm1(self.sigma**2)))


@dataclass(frozen=True)
class Normal(_Gaussian):
    """The life is normal. What the bell puts below zero counts as failures at age zero."""

    name: ClassVar[str] = "Normal"

    def _score(self, age: ArrayLike) -> FloatArray:
        return (_floats(age) - self.mu) / self.sigma

    def age_at(self, cumulative_rate: ArrayLike) -> FloatArray:
        return np.maximum(self.mu + self.sigma * _normal_score(cumulative_rate), 0.0)

    @_limits
    def failure_rate(self, age: ArrayLike) -> FloatArray:
        return _normal_rate(self._score(age)) / self.sigma

    @_limits
    def _time_beyond(self, age: ArrayLike) -> FloatArray:
        """The integral of R from `age` on."""
        z = self._score(age)
        tail = np.exp(-(z**2) / 2 - _LOG_ROOT_TWO_PI) - z * special.ndtr(-z)
        return _floats(self.sigma * np.where(np.isinf(z), 0.0, tail))

    def uptime(self, age: ArrayLike) -> FloatArray:
        return self._time_beyond(0.0) - self._time_beyond(age)

    def std(self) -> Values:
        return self.sigma


def power_law(alpha: float, beta: float) -> Weibull:
    """The law whose failure rate is α·β·t^(β − 1), as Lee writes it."""
    shape = positive(beta, "β (the shape)")
    with np.errstate(over="ignore"):
        return Weibull(shape, np.power(positive(alpha, "α"), -1 / shape))
