import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import pmcore as pm

TWINS = [
    (pm.Weibull(2.5, 1000), stats.weibull_min(2.5, scale=1000)),
    (pm.Weibull(0.6, 3, 2), stats.weibull_min(0.6, 2, 3)),
    (pm.Weibull(380, 5e4), stats.weibull_min(380, scale=5e4)),
    (pm.Lognormal(4, 0.7), stats.lognorm(0.7, scale=math.exp(4))),
    (pm.Normal(900, 100), stats.norm(900, 100)),
    (pm.Gamma(0.4, 30), stats.gamma(0.4, scale=30)),
    (pm.Gamma(60, 2), stats.gamma(60, scale=2)),
    (pm.LogLogistic(3.5, 80), stats.fisk(3.5, scale=80)),
    (pm.WeibullMixture(0.3, pm.Weibull(2, 9), pm.Weibull(2, 9)), stats.weibull_min(2, scale=9)),
    (pm.Exponential(0.02), stats.expon(scale=0.02)),
]
SHARES = np.array([1e-6, 0.1, 0.5, 0.9, 0.999999])


@pytest.mark.parametrize(("law", "twin"), TWINS)
def test_every_function_matches_scipy(law, twin):
    ages = twin.ppf(SHARES)
    assert law.quantile(SHARES) == approx(ages)
    assert law.cdf(ages) == approx(twin.cdf(ages))
    assert law.reliability(ages) == approx(twin.sf(ages))
    assert law.pdf(ages) == approx(twin.pdf(ages))
    assert law.failure_rate(ages) == approx(twin.pdf(ages) / twin.sf(ages))
    assert (law.mean(), law.std()) == approx((twin.mean(), twin.std()))
    assert law.survival(ages[1], ages[3] - ages[1]) == approx(0.1 / 0.9)


@pytest.mark.parametrize(("law", "twin"), TWINS)
def test_uptime_is_the_integral_of_reliability(law, twin):
    for age in (twin.ppf(1e-6) / 2, twin.median(), twin.ppf(0.99)):
        kinks = [min(twin.ppf(1e-9), age / 2), min(twin.ppf(1e-6), age)]
        assert law.uptime(age) == approx(integrate.quad(twin.sf, 0, age, points=kinks)[0])


@pytest.mark.parametrize(("law", "twin"), TWINS)
def test_samples_follow_the_law(law, twin):
    assert stats.kstest(law.sample(np.random.default_rng(1), 2000), twin.cdf).pvalue > 0.01


@pytest.mark.parametrize("law", [law for law, _ in TWINS])
def test_the_ends_of_life_are_ordinary_ages(law):
    assert law.reliability([0, math.inf]) == approx([1, 0])
    assert law.uptime(0) == 0
    assert law.pdf(math.inf) == 0
    assert law.survival(1e90, 0) == 1


def test_parameters_broadcast_against_ages():
    law = pm.Weibull(np.array([[1.0], [2.0]]), 10)
    assert law.cumulative_rate([10, 20, 30]) == approx(np.array([[1, 2, 3], [1, 4, 9]]))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pm.Weibull(0, 1), "shape"),
        (lambda: pm.Weibull(1, math.nan), "scale"),
        (lambda: pm.Weibull(1, 1, -1), "location"),
        (lambda: pm.Weibull([1, 2], [1, 2, 3]), "lengths"),
        (lambda: pm.Normal([1, 2], [1, 2, 3]), "lengths"),
        (lambda: pm.Gamma(2, 0), "scale"),
        (lambda: pm.WeibullMixture(1.2, pm.Weibull(1, 1), pm.Weibull(2, 9)), "share"),
        (lambda: pm.WeibullMixture(0.2, (1, 1), pm.Weibull(2, 9)), "must be a Weibull"),
        (lambda: pm.Lognormal(1, "wide"), "spread"),
        (lambda: pm.Weibull(1, 1).survival(-1, 5), "age"),
    ],
)
def test_bad_parameters_are_named(make, cause):
    with pytest.raises(pm.InputError, match=cause):
        make()
