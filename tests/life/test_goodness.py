import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pmcore as pm


@pytest.mark.parametrize("kind", ["complete", "suspended", "late", "inspected"])
def test_a_true_weibull_is_seldom_accused(simulated, kind):
    rng = np.random.default_rng(1)
    fits = [pm.fit_life(simulated(kind, 30, rng)) for _ in range(250)]
    assert 0.01 <= np.mean([fit.poor_fit for fit in fits]) <= 0.085
    assert np.mean([fit.doubtful for fit in fits]) <= 0.02


def test_a_weak_tenth_is_found_despite_suspensions():
    rng = np.random.default_rng(2)
    lives = np.where(rng.random((40, 100)) < 0.1, 0.05 * rng.weibull(1, (40, 100)), rng.weibull(3, (40, 100)))
    assert np.mean([pm.fit_life(pm.LifeData(np.minimum(life, 1), life < 1)).poor_fit for life in lives]) > 0.9


def test_a_slight_misfit_in_many_records_is_a_caution_only():
    fit = pm.fit_life(pm.LifeData(np.random.default_rng(3).gamma(4, size=5000), [True] * 5000))
    assert fit.poor_fit
    assert not fit.doubtful
    assert "poor fit" in fit.notes[0]


def test_a_wrong_fixed_shape_is_noticed(valves):
    assert pm.fit_life(valves, shape=1).poor_fit
    assert not pm.fit_life(valves, shape=4).poor_fit


def test_chi_square_matches_scipy(simulated, valves):
    fit = pm.fit_life(simulated("complete", 40, np.random.default_rng(4)))
    edges = stats.weibull_min.ppf(np.linspace(0, 1, 9), fit.law.shape, scale=fit.law.scale)
    expected = stats.chisquare(np.histogram(fit.data.time, edges)[0], ddof=2)
    assert (fit.chi_square.statistic, fit.chi_square.p_value) == approx(tuple(expected))
    assert pm.fit_life(valves).chi_square is None


@pytest.mark.parametrize(
    ("watched_until", "cause"), [(1400, "the plot bends"), (1600, "a small, weak group")]
)
def test_a_weak_group_is_named_only_if_the_rest_ran_on_long_after(watched_until, cause):
    lives = np.r_[np.linspace(40, 60, 15), np.linspace(900, 1000, 15), np.full(200, watched_until)]
    assert cause in " ".join(pm.fit_life(pm.LifeData(lives, lives <= 1000)).notes)
