"""A cap on the chance of failure, and discounting."""

import math

import numpy as np
import pytest
from scipy import integrate

import pmcore as pm
from pmcore.renewal.discount import discount_rate
from tests.interval_cases import random_asset, two_costs
from tests.stop_cases import CASES, cases_of, economics_of, law_of

O_RINGS = law_of(CASES["cap"]["inputs"]["law"]), economics_of(CASES["cap"]["inputs"])


@pytest.mark.parametrize("name", cases_of("best_interval"))
def test_the_worked_cases(name):
    given, expected = CASES[name]["inputs"], CASES[name]["results"]
    asset = law_of(given["law"]), economics_of(given), pm.LongRun(given.get("discount", 0))
    best = pm.best_interval(*asset, max_failure_chance=given.get("max_failure_chance"))
    assert {key: getattr(best, key) for key in expected} == pytest.approx(expected, rel=1e-6)
    assert pm.simulate_interval(*asset, best.interval, runs=40_000, seed=1).agrees_with(best.value)


def test_what_the_cap_costs_and_the_rate_of_eight_percent_a_year():
    assert pm.best_interval(*O_RINGS, pm.LongRun(), max_failure_chance=0.05).cap_cost == pytest.approx(
        2.667 - 2.160, abs=1e-3
    )
    loose = pm.best_interval(*O_RINGS, pm.LongRun(), max_failure_chance=0.9)
    assert loose == pm.best_interval(*O_RINGS, pm.LongRun())
    assert discount_rate(0.08, 12) == pytest.approx(CASES["discount"]["inputs"]["discount"] / 12)


@pytest.mark.parametrize("seed", range(28))
@pytest.mark.parametrize("goal", [pm.LongRun(), pm.LongRun(4e-4), pm.Availability(), pm.Transitions(7)])
def test_no_interval_within_the_cap_is_better(seed, goal):
    law, economics = random_asset(seed)
    cap = float(law.cdf(0.0)) + (0.002, 0.05, 0.3, 0.8)[seed % 4]
    best = pm.best_interval(law, economics, goal, max_failure_chance=cap)
    tried = pm.interval_value(law, economics, goal, np.linspace(0, law.quantile(cap), 300))
    assert best.failure_chance <= cap
    assert best.value >= tried.max() - 1e-7 * abs(best.value)
    assert best.value == pytest.approx(pm.interval_value(law, economics, goal, best.interval))


def test_the_cap_finds_an_earlier_peak_than_its_own_age():
    law, costs = pm.Weibull(0.5, 1000, 100), two_costs(1000, 60)
    assert pm.best_interval(law, costs, pm.LongRun()).interval == math.inf
    assert pm.best_interval(law, costs, pm.LongRun(), max_failure_chance=0.3).interval == 100


def test_the_cap_under_an_end_date():
    goal = pm.Horizon(4560)
    best = pm.best_interval(*O_RINGS, goal, max_failure_chance=0.05)
    tried = pm.interval_value(*O_RINGS, goal, np.linspace(300, 378.32, 25))
    assert best.failure_chance <= 0.05 and best.value >= tried.max() * (1 - 1e-4)
    assert best.cap_cost == pytest.approx(13_002 - best.value, abs=15)
    assert pm.best_interval(*O_RINGS, pm.Horizon(300), max_failure_chance=0.05).interval == math.inf


def test_a_cap_overrides_run_to_failure_and_says_when_that_is_useless():
    laws = pm.Weibull([1, 3], 1000)
    best = pm.best_interval(laws, two_costs(100, 200), pm.LongRun(), max_failure_chance=[0.1, 0.2])
    assert best.interval == pytest.approx(laws.quantile([0.1, 0.2]))
    assert "prevents no failures" in best.reason[0] and "Only your cap" in best.reason[1]
    unmet = pm.best_interval(pm.Normal(100, 80), two_costs(900, 100), pm.LongRun(), max_failure_chance=0.01)
    assert "No interval can keep" in unmet.reason


@pytest.mark.parametrize("seed", range(21))
def test_discounting_against_plain_quadrature_a_grid_and_other_units(seed):
    (law, economics), rate = random_asset(seed), 10.0 ** (seed % 5 - 6)
    best = pm.best_interval(law, economics, pm.LongRun(rate))
    tried = pm.interval_value(law, economics, pm.LongRun(rate), law.quantile(np.linspace(0, 1, 300)))
    assert best.value >= tried.max() - 1e-7 * abs(best.value)
    other = pm.best_interval(*random_asset(seed, 1.0, 5.0), pm.LongRun(rate * 1000))
    assert other.value == pytest.approx(best.value * 5, rel=1e-7)

    age, repair, service = float(law.quantile(0.7)), economics.repair, economics.service
    running = integrate.quad(
        lambda t: math.exp(-rate * t) * law.reliability(t), 0, age, points=law.quantile([0, 1e-6, 0.01, 0.2])
    )[0]
    serviced = 0.3 * math.exp(-rate * age)
    cash, again = economics.income_rate * running, 0.0
    for weight, stop in ((1 - serviced - rate * running, repair), (serviced, service)):
        after = math.exp(-rate * stop.duration)
        cash -= weight * (stop.trigger_cost + stop.parts_cost + stop.cost_rate * (1 - after) / rate)
        again += weight * after
    value = pm.interval_value(law, economics, pm.LongRun(rate), age)
    assert value == pytest.approx(rate * cash / (1 - again), rel=1e-6)


@pytest.mark.parametrize("goal", [pm.LongRun(), pm.LongRun(1e-4), pm.Horizon(5000), pm.Transitions(9)])
def test_advice_keeps_the_cap(goal):
    fit = pm.fit_life(pm.LifeData(1000 * np.random.default_rng(3).weibull(1.2, 25), [True] * 25))
    costs = pm.Economics(1, pm.Stop(1200), pm.Stop(1000))
    advice = pm.advise(fit, costs, goal, max_failure_chance=0.1)
    low, high = 58, 225  # the profile likelihood of the 10% life, from a plain grid over shape and that life
    assert advice.verdict == "service" and "cap" in advice.reason
    assert max(advice.interval, advice.round_interval, advice.flat_range[1]) <= fit.law.quantile(0.1)
    assert advice.cautious_cap_age == pytest.approx(low, rel=0.04)
    assert advice.bounds == pytest.approx((low, high), rel=0.04)
    assert advice.cap_cost > 0 > advice.saving.rate


def test_advice_discounts_its_band_and_its_saving():
    fit = pm.fit_life(pm.LifeData(40 * np.random.default_rng(3).weibull(3, 400), [True] * 400))
    costs, goal = two_costs(50_000, 10_000), pm.LongRun(0.077)
    advice, best = pm.advise(fit, costs, goal), pm.best_interval(fit.law, costs, goal)
    assert 23 < advice.bounds[0] < best.interval < advice.bounds[1] < 28  # 20 without the discount
    assert advice.saving.rate == pytest.approx(best.value - best.run_to_failure_value)
    assert advice.saving.bounds == pytest.approx([advice.saving.rate] * 2, rel=0.3)


@pytest.mark.parametrize("bad", [0, 1, 5, -0.1, math.nan, "few"])
def test_a_bad_cap(bad):
    with pytest.raises(pm.InputError, match="max_failure_chance"):
        pm.best_interval(*O_RINGS, pm.LongRun(), max_failure_chance=bad)


@pytest.mark.parametrize("bad", [-0.1, math.inf, [0.1, 0.2]])
def test_a_bad_discount_rate(bad):
    with pytest.raises(pm.InputError, match="discount rate"):
        pm.LongRun(bad)
