"""A fitted law. Whatever goes beyond the law itself is computed when it is first asked for."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pmcore import arrays
from pmcore.arrays import FloatArray, Values, checked_level, not_negative, plain
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.laws.paper import Line, Paper
from pmcore.life.any_law import Summit, likeliest_summit
from pmcore.life.bounds import (
    Peak,
    likely_laws,
    likely_laws_at_any_location,
    likely_laws_of_any_family,
)
from pmcore.life.cautions import notes_on
from pmcore.life.data import LifeData
from pmcore.life.estimate import likeliest_line, location_profile
from pmcore.life.evidence import Evidence
from pmcore.life.goodness import Test, bend_test, chi_square_test
from pmcore.life.likelihood import log_likelihood
from pmcore.life.options import BOUND_METHODS, chosen
from pmcore.life.positions import PlotPoints, plot_points
from pmcore.life.regression import can_bend, parabola

Bounds: TypeAlias = tuple[Values, Values]

_MATERIAL_MISFIT = 0.3  # per failure; a lognormal taken for a Weibull gives about 0.15


@dataclass(frozen=True, eq=False)
class LifeFit:
    """A law and the records behind it. Bounds and tests come from the likelihood, whichever the method."""

    law: LifeLaw
    data: LifeData = field(repr=False)
    law_name: str
    method: str
    fixed: frozenset[str]  # the parameters that the user gave
    mode: str | None
    unbiased: bool
    location_fitted: bool
    remarks: tuple[str, ...] = field(repr=False)  # from the fitting itself; `notes` includes them

    @cached_property
    def log_likelihood(self) -> float:
        return float(log_likelihood(self.law, self.data))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the reader of this fit should know, in plain words."""
        return (*self.data.notes, *self.remarks, *notes_on(self))

    @property
    def location(self) -> float:
        return float(self.law.age_at(0.0))

    @property
    def free_parameters(self) -> int:
        if self.law.paper is None:
            return len(self.law.parameters)
        return (2 if self._known_slope is None else 1) + self.location_fitted

    @property
    def lower_bound(self) -> bool:
        """Whether nothing has failed, so that the scale is only a 63% lower bound (Weibayes)."""
        return not self.data.failures

    @cached_property
    def evidence(self) -> Evidence:
        """The likelihood's terms, few enough to evaluate for many laws."""
        return Evidence.of(self.data).condensed()

    @cached_property
    def likeliest(self) -> LifeLaw:
        """The law of greatest likelihood with this family, location and fixed shape."""
        if self.method == "mle" and not self.unbiased:
            return self.law
        paper, evidence = self.law.paper, Evidence.of(self.data).shifted(self.location)
        if paper is None:
            return self.summit.law
        return paper.law(likeliest_line(paper, evidence, self._known_slope), self.location)

    @cached_property
    def summit(self) -> Summit:
        """The likelihood's peak, for a law that has no paper."""
        return likeliest_summit(type(self.law), self.evidence)

    @cached_property
    def goodness(self) -> Test | None:
        """The test for a bend in the plot; None if the records are too few for it, or assumed."""
        return None if self.data.assumed else bend_test(self.likeliest, self.evidence, self.free_parameters)

    @cached_property
    def chi_square(self) -> Test | None:
        """Pearson's test; None without 20 failures or more of complete data."""
        return None if self.data.assumed else chi_square_test(self.likeliest, self.data, self.free_parameters)

    @property
    def poor_fit(self) -> bool:
        return self.goodness is not None and self.goodness.p_value < 0.05

    @property
    def doubtful(self) -> bool:
        """Whether no life figure should be quoted: nothing failed, or the law is clearly and far off."""
        test = self.goodness
        if test is None:
            return self.lower_bound
        return test.p_value < 0.005 and test.statistic > _MATERIAL_MISFIT * self.data.failures

    @cached_property
    def points(self) -> PlotPoints:
        """The observed share failed. If every unit entered late, the law supplies the share before that."""
        points = plot_points(self.data)
        if self.data.entry is None:
            return points
        unseen = self.law.cdf(self.data.entry.min())
        return replace(points, share=np.minimum(unseen + (1 - unseen) * points.share, 1 - 1e-12))

    @cached_property
    def rmse(self) -> float | None:
        """The root mean square distance between the observed and the fitted share failed."""
        if not len(self.points.time):
            return None
        distance = self.law.cdf(self.points.time) - self.points.share
        return math.sqrt(np.average(distance**2, weights=self.points.weight))

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for a small sample; for likelihood fits with enough records."""
        free = self.free_parameters
        spare = self.data.failures + self.data.suspensions - free - 1
        if self.bic is None or spare < 1:
            return None
        return 2 * (free - self.log_likelihood + free * (free + 1) / spare)

    @property
    def bic(self) -> float | None:
        if self.method != "mle" or self.lower_bound:
            return None
        units = self.data.failures + self.data.suspensions
        return self.free_parameters * math.log(units) - 2 * self.log_likelihood

    @cached_property
    def bic_gain(self) -> float:
        """By how much this law beats one plain Weibull, by BIC on the count of failures."""
        extra = (self.free_parameters - 2) * math.log(max(self.data.failures, 1))
        if self.lower_bound:
            return 0.0
        weibull = location_profile(Evidence.of(self.data), 0.0, None)[0]
        return 2 * (float(log_likelihood(self.likeliest, self.data)) - weibull) - extra

    @cached_property
    def curvature(self) -> tuple[float, float] | None:
        """The Weibull plot's curvature before and after the shift by the location, if there is one."""
        if not self.location or not can_bend(self.points) or self.points.time[0] <= self.location:
            return None
        return parabola(self.points, 0.0).curvature, parabola(self.points, self.location).curvature

    def bounds(self, level: float = 0.95, method: str = "wald") -> dict[str, tuple[float, float]]:
        """Two-sided bounds on each fitted parameter; `method` is "wald" or "likelihood"."""
        if self._by_wald(level, method):
            laws = self._peak.paper.law(self._peak.slope_bounds(level), self.location)
        else:
            laws = self._likely_laws(level)
        held = self.fixed if self.location_fitted else self.fixed | {"location"}
        extremes = {name: _extremes(values) for name, values in laws.parameters.items() if name not in held}
        return {name: (float(low), float(high)) for name, (low, high) in extremes.items()}

    def life_bounds(self, share: ArrayLike, level: float = 0.95, method: str = "wald") -> Bounds:
        """Bounds on the age by which a `share` of the units have failed; 0.1 gives the B10 life."""
        shares = np.asarray(arrays.share(share, "The share failed"))
        if not self._by_wald(level, method):
            return _extremes(self._likely_laws(level).quantile(shares[..., None]))
        paper = self._peak.paper
        with np.errstate(over="ignore"):
            rates = paper.cumulative_rate(self._peak.score_bounds(paper.up(shares), level))
        return _extremes(np.moveaxis(self.likeliest.age_at(rates), 0, -1))

    def reliability_bounds(self, age: ArrayLike, level: float = 0.95, method: str = "wald") -> Bounds:
        """Bounds on the share of units that outlive `age`."""
        ages = np.asarray(not_negative(age, "The age"))
        if not self._by_wald(level, method):
            return _extremes(self._likely_laws(level).reliability(ages[..., None]))
        paper, line = self._peak.paper, self._peak.line
        z = line.slope * (paper.across(ages - self.location) - line.centre)
        with np.errstate(over="ignore"):
            rates = paper.cumulative_rate(self._peak.score_bounds(z, level))
        return _extremes(np.moveaxis(np.exp(-rates), 0, -1))

    def survival_bounds(self, age: ArrayLike, further: ArrayLike, level: float = 0.95) -> Bounds:
        """Likelihood-ratio bounds on the chance that a unit of this `age` lasts a `further` period."""
        self._check_request(level, "likelihood")
        ages, periods = (
            np.asarray(not_negative(age, "The age")),
            np.asarray(not_negative(further, "The period")),
        )
        return _extremes(self._likely_laws(level).survival(ages[..., None], periods[..., None]))

    def _check_request(self, level: float, method: str) -> None:
        checked_level(level)
        chosen(method, BOUND_METHODS, "method for bounds")
        if self.data.assumed:
            raise InputError(
                "The failure times were assumed from a count, so they give no confidence bounds."
            )

    def _by_wald(self, level: float, method: str) -> bool:
        """Wald's bounds do not hold off paper, with a fitted location or with no failure."""
        self._check_request(level, method)
        return (
            method == "wald" and self.law.paper is not None and not (self.location_fitted or self.lower_bound)
        )

    @property
    def _known_slope(self) -> float | None:
        return float(self.law.line.slope) if "shape" in self.fixed else self._paper.slope

    @property
    def _paper(self) -> Paper:
        assert self.law.paper is not None
        return self.law.paper

    @cached_property
    def _peak(self) -> Peak:
        evidence = self.evidence.shifted(self.location)
        return Peak.at(self._paper, evidence, self.likeliest.line, slope_fixed=bool(self._known_slope))

    @cached_property
    def _regions(self) -> dict[float, LifeLaw]:
        return {}

    def _likely_laws(self, level: float) -> LifeLaw:
        level = float(level)
        if level not in self._regions:
            self._regions[level] = self._region(level)
        return self._regions[level]

    def _region(self, level: float) -> LifeLaw:
        if self.law.paper is None:
            return likely_laws_of_any_family(self.summit, self.evidence, level)
        if self.location_fitted:
            return likely_laws_at_any_location(self.evidence, self.location, self._known_slope, level)
        if not self.lower_bound:
            return likely_laws(self._peak, self.location, level)
        paper, line = self.law.paper, self.law.line
        centres = line.centre - np.array([math.log(-math.log1p(-level)), -math.inf]) / line.slope
        return paper.law(Line(line.slope, centres), self.location)


def has_bounds(fit: LifeFit) -> bool:
    """Whether the records hold the law from both sides, so that a band can be shown."""
    return not (fit.data.assumed or fit.lower_bound)


def _extremes(values: Values) -> Bounds:
    """The least and greatest along the last axis. A scale at the limit of the floats has no bound."""
    low: FloatArray = np.min(values, axis=-1)
    high: FloatArray = np.max(values, axis=-1)
    return plain(low), plain(np.where(high > 1e200, np.inf, high))
