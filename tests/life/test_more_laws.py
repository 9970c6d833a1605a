"""The gamma, log-logistic and two-Weibull fits, and two groups compared, against their worked cases."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

import pmcore as pm
from pmcore.life import bounds
from pmcore.life.fit import compare_laws
from tests.interval_cases import two_costs

CASES = json.loads((Path(__file__).parents[1] / "reference/decisions.json").read_text("utf-8"))["cases"]


def case(name, unit=1.0):
    given = CASES[name]["inputs"]
    return pm.LifeData(np.multiply(given["time"], unit), given["failed"]), CASES[name]["results"]


@pytest.mark.parametrize("name", ["gamma", "loglogistic"])
def test_the_ball_bearings(name):
    data, expected = case(name)
    fit = pm.fit_life(data, name)
    assert list(fit.law.parameters.values()) == approx(expected["parameters"], rel=1e-5)
    found = fit.log_likelihood, fit.law.mean(), fit.law.uptime(fit.law.quantile(0.5))
    assert found == approx(
        [expected[key] for key in ("log_likelihood", "mean", "uptime_at_median")], rel=1e-5
    )


def test_bic_counts_every_unit_and_the_gain_only_the_failures():
    data, expected = case("gamma")
    fit = pm.fit_life(data, "gamma")
    assert fit.bic == approx(2 * math.log(23) - 2 * expected["log_likelihood"])
    assert fit.aicc == approx(4 + 12 / 20 - 2 * expected["log_likelihood"])
    counted = pm.LifeData(data.time[:19], data.failed[:19], [1] * 18 + [5])
    assert pm.fit_life(counted, "gamma").bic == approx(fit.bic)
    data, expected = case("mixture")
    assert pm.fit_life(data, "weibull_mixture").bic_gain == approx(expected["bic_gain"])


@pytest.mark.parametrize("unit", [1, 1e-7, 3.6e6])
def test_a_weak_batch_in_any_unit(unit):
    data, expected = case("mixture", unit)
    fit = pm.fit_life(data, "weibull_mixture")
    scaled = np.multiply(expected["parameters"], [1, 1, unit, 1, unit])
    assert list(fit.law.parameters.values()) == approx(scaled, rel=1e-5)
    assert fit.log_likelihood + 69 * math.log(unit) == approx(expected["log_likelihood"])


def test_the_mixture_is_listed_only_where_it_beats_one_weibull():
    assert compare_laws(case("mixture")[0])[0].law_name == "weibull_mixture"
    assert "weibull_mixture" not in [fit.law_name for fit in compare_laws(case("gamma")[0])]
    with pytest.raises(pm.InputError, match="do not split"):
        pm.fit_life(pm.LifeData([10, 12, 500, 600, 700], [1] * 5), "weibull_mixture")


@pytest.mark.parametrize("seed", range(6))
def test_the_mixtures_interval_is_the_best_of_all_its_valleys(seed):
    rng = np.random.default_rng(seed)
    share, weak, repair = rng.uniform(0.05, 0.6), rng.uniform(100, 500), rng.choice([5, 30, 200])
    ages = np.linspace(0, 4000, 40_001)
    alive = share * np.exp(-((ages / weak) ** 6)) + (1 - share) * np.exp(-((ages / 1500) ** 4))
    rates = (repair - (repair - 1) * alive[1:]) / np.cumsum((alive[1:] + alive[:-1]) / 20)
    law = pm.WeibullMixture(share, pm.Weibull(6, weak), pm.Weibull(4, 1500))
    best = pm.best_interval(law, two_costs(repair, 1), pm.LongRun())
    assert (best.interval, -best.value) == approx((ages[1 + rates.argmin()], rates.min()), rel=2e-3)


def test_wear_that_one_weibull_hides_is_advised_on():
    rng = np.random.default_rng(1)
    lives = np.append(20 * rng.weibull(1, 25), 1000 * rng.weibull(8, 40))
    data = pm.LifeData(lives, lives > 0)
    assert pm.fit_life(data).law.shape < 1
    assert pm.advise(pm.fit_life(data, "weibull_mixture"), two_costs(10, 1)).verdict == "service"


def test_the_public_mixture_set(public_data, records_in):
    name = "life/weibull_mixture.csv"
    expected = json.loads((public_data / "expected.json").read_text("utf-8"))[name]["two_weibull_mixture"]
    fit = pm.fit_life(records_in(public_data / name), "weibull_mixture")
    assert fit.log_likelihood >= expected["loglik"] - 1e-6


def test_the_snubbers_show_no_clear_difference(public_data):
    table, expected = pd.read_csv(public_data / "groups/snubber.csv"), CASES["snubbers"]["results"]
    rows = dict(list(table.groupby("Design", sort=False)))
    groups = {
        name: pm.LifeData(each.Cycles, each.Status == "Failure", each.Count) for name, each in rows.items()
    }
    found = pm.compare_groups(groups, {"Old": two_costs(500, 50), "New": two_costs(510, 60)})
    for name in "life_ratio", "p_value", "bounds", "break_even_premium":
        assert getattr(found, name) == approx(expected[name], rel=1e-5)
    for name in "intervals", "cost_rates":
        assert list(getattr(found, name).values()) == approx(expected[name], rel=1e-5)
    assert [fit.law.scale for fit in found.fits.values()] == approx(expected["scales"], rel=1e-5)
    assert not found.differ
    assert found.notes[0].startswith("No clear difference")


def two_groups(seed, shapes=(2.5, 2.5), unit=1.0, size=12):
    rng = np.random.default_rng(seed)
    lives = {"A": 1000 * rng.weibull(shapes[0], size), "B": 1700 * rng.weibull(shapes[1], size)}
    return {name: pm.LifeData(np.minimum(life, 2000) * unit, life < 2000) for name, life in lives.items()}


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_ratio_and_its_bounds_by_brute_force(seed):
    groups = two_groups(seed)

    def top(ratio):
        def depth(logs):
            shape, scale = np.exp(logs)
            scaled = zip(groups.values(), (scale, scale * ratio), strict=True)
            terms = (
                d.failed @ np.log(shape / s * (d.time / s) ** (shape - 1)) - ((d.time / s) ** shape).sum()
                for d, s in scaled
            )
            return -sum(terms)

        return -optimize.minimize(depth, [1, 7]).fun

    found, failures = pm.compare_groups(groups, level=0.8), sum(data.failures for data in groups.values())
    cut = failures * math.log1p(stats.f.ppf(0.8, 1, failures - 2) / (failures - 2))
    assert [2 * (top(found.life_ratio) - top(end)) for end in found.bounds] == approx([cut, cut], rel=1e-4)
    assert top(found.life_ratio) > max(top(found.life_ratio * each) for each in (0.999, 1.001))


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_premium_ties_them_in_any_unit_and_order(seed):
    def compared(unit=1.0, money=1.0, extra=0.0):
        costs = {
            name: pm.Economics(
                2 * money / unit, pm.Stop(900 * money, 0, more, 9 * unit), pm.Stop(99 * money, 0, more)
            )
            for name, more in (("A", 0.0), ("B", extra))
        }
        return pm.compare_groups(two_groups(seed, unit=unit), costs)

    plain, other = compared(), compared(3.6e6, 1e-3)
    assert (*other.bounds, other.break_even_premium * 1e3) == approx(
        (*plain.bounds, plain.break_even_premium)
    )
    assert plain.premium_bounds[0] < plain.break_even_premium < plain.premium_bounds[1]
    assert compared(extra=plain.break_even_premium).cost_rates["B"] == approx(plain.cost_rates["A"])
    turned = pm.compare_groups(dict(reversed(two_groups(seed).items())))
    assert (1 / turned.life_ratio, turned.p_value) == approx((plain.life_ratio, plain.p_value))


def test_two_shapes_get_no_single_ratio_but_their_money():
    found = pm.compare_groups(two_groups(1, (0.8, 6), size=30), dict.fromkeys("AB", two_costs(10, 1)))
    assert (found.life_ratio, found.bounds, found.differ) == (None, None, True)
    assert found.intervals["A"] == math.inf
    assert found.cost_rates["B"] < found.cost_rates["A"]


@pytest.mark.parametrize(
    ("change", "costs", "cause"),
    [
        ({"B": pm.LifeData([5, 9], [1, 0])}, None, '"B" has 1 failure'),
        ({"C": pm.LifeData([5, 9], [1, 1])}, None, "two groups"),
        ({"B": pm.spread_failures(5, 900)}, None, "count"),
        ({"A": pm.LifeData([5, 5], [1, 1]), "B": pm.LifeData([9, 9], [1, 1])}, None, "no spread"),
        ({}, {"A": two_costs(9, 1)}, "both groups"),
    ],
)
def test_what_cannot_be_compared_is_named(change, costs, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.compare_groups(two_groups(0) | change, costs)


def test_the_search_along_a_contour_reaches_the_profile_likelihoods_bounds():
    lives = np.random.default_rng(1).gamma(3, 100, 12)
    fit = pm.fit_life(pm.LifeData(lives, lives > 0), "gamma")

    def profile(shape):
        return stats.gamma.logpdf(lives, shape, scale=lives.mean() / shape).sum()

    best = stats.gamma.fit(lives, floc=0)[0]
    ends = [optimize.brentq(lambda shape: profile(shape) - profile(best) + 2, best, far) for far in (0.1, 99)]
    well_inside = bounds.contour_points(fit.summit, fit.evidence, 1.0, 12)
    shapes = pm.Gamma.at_coordinates(bounds._extreme_points(fit.summit, fit.evidence, 2, well_inside).T).shape
    assert [shapes.min(), shapes.max()] == approx(ends, rel=0.01)
