"""The mean count of failures, and services on fixed dates."""

import math

import numpy as np
import pytest

import pmcore as pm
from pmcore.renewal.block import block_cost_rate
from pmcore.renewal.failure_count import FailureCount
from pmcore.simulation.block import simulate_block
from tests.interval_cases import random_asset, two_costs
from tests.stop_cases import CASES, cases_of, economics_of, law_of, plain_failure_count


@pytest.mark.parametrize("name", cases_of("block"))
def test_the_worked_cases(name):
    given = CASES[name]["inputs"]
    best = pm.best_block_interval(law_of(given["law"]), economics_of(given))
    for key, expected in CASES[name]["results"].items():
        assert getattr(best, key) == pytest.approx(float(expected), rel=1e-4 if "interval" in key else 1e-5)
    assert bool(best.reason) == math.isinf(best.interval)


@pytest.mark.parametrize(
    "law",
    [pm.Weibull(0.8, 10), pm.Weibull(12, 10), pm.Weibull(1.5, 5, 4), pm.Lognormal(2, 1), pm.Normal(9, 6)],
)
@pytest.mark.parametrize("age", [0, 3, 11])
def test_the_count_of_failures_against_a_plain_recursion(law, age):
    times, expected = plain_failure_count(law, 40, 2000, age)
    count = FailureCount(law, 40)
    found = count.from_age(age, times[50::50]) if age else count(times[50::50])
    assert found == pytest.approx(expected[50::50], rel=1e-3, abs=1e-5)


def test_a_constant_rate_counts_alike_from_any_age_and_for_any_time():
    count = FailureCount(pm.Exponential(2), 1e6)
    times = np.array([0, 1e-4, 0.5, 30, 1e6])
    assert count(times) == pytest.approx(times / 2, rel=1e-4)
    assert count.from_age(500, times) == pytest.approx(times / 2, rel=1e-4)
    assert FailureCount(pm.Weibull(400, 1), 1).from_age(50, 0.5) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(21))
def test_against_a_grid_a_simulation_and_other_units(seed):
    law, economics = random_asset(seed)
    best = pm.best_block_interval(law, economics)
    tried = block_cost_rate(law, economics, np.append(law.mean() * np.geomspace(1e-3, 12, 2000), math.inf))
    assert best.age_cost_rate <= best.cost_rate <= tried.min() * (1 + 1e-4)
    other = pm.best_block_interval(*random_asset(seed, 1.0, 5.0))
    assert other.cost_rate == pytest.approx(best.cost_rate * 5, rel=1e-6)
    assert other.interval == pytest.approx(best.interval / 1000, rel=1e-3)
    interval = min(best.interval, 2 * law.mean())
    simulated = simulate_block(law, economics, interval, runs=4000, seed=seed)
    assert simulated.agrees_with(block_cost_rate(law, economics, interval))


def test_at_the_break_even_cost_fixed_dates_tie_with_age():
    law = pm.Weibull(3.5, 70)
    best = pm.best_block_interval(law, two_costs(900, 300))
    even = pm.best_block_interval(law, two_costs(900, best.break_even_service))
    assert even.cost_rate == pytest.approx(best.age_cost_rate, rel=1e-6)


def test_the_edges_have_reasons():
    assert "by age does" in pm.best_block_interval(pm.Weibull(2, 1), two_costs(10, 5)).reason
    assert "does not rise" in pm.best_block_interval(pm.Exponential(1), two_costs(10, 1)).reason
    assert pm.best_block_interval(pm.Weibull(2, 1), two_costs(10, 0)).interval == 0
    slow = pm.Economics(repair=pm.Stop(10, duration=0.2), service=pm.Stop(1))
    assert "no time" in pm.best_block_interval(pm.Weibull(2, 1), slow).notes[0]
    with pytest.raises(pm.InputError, match="single numbers"):
        pm.best_block_interval(pm.Weibull([2, 3], 1), two_costs(10, 1))


@pytest.mark.parametrize("service", [0, 1e-9])
def test_fixed_dates_that_only_tie_with_run_to_failure_are_not_advised(service):
    assert pm.best_block_interval(pm.Exponential(100), two_costs(100, service)).interval == math.inf
