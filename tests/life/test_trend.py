import itertools

import numpy as np
import pytest

import pmcore as pm
from pmcore.life.repairable.trend import log_trend, mean_cumulative_failures, trend_test


def directions(times):
    """The test's verdicts for failure times indexed by group, machine and failure."""
    groups, machines, failures = times.shape
    machine = np.repeat(np.arange(groups * machines), failures)
    return trend_test(times.ravel(), machine, machine // machines, groups).direction


def test_the_mean_counts_only_the_machines_still_observed():
    log = pm.EventLog(list("aaabbb"), [2, 6, 10, 2, 3, 4], ["failure", "failure", "end"] * 2)
    ages, mean = mean_cumulative_failures(log)
    assert ages.tolist() == [0, 2, 3, 6, 10]
    assert mean.tolist() == [0, 1, 1.5, 2.5, 2.5]


def test_the_score_is_standardised_over_all_orders_of_the_gaps():
    gaps = [9.0, 7.0, 8.0, 3.0, 1.0]
    sums = [np.cumsum(order).sum() for order in itertools.permutations(gaps)]
    log = pm.EventLog([1] * 5, np.cumsum(gaps), ["failure"] * 5)
    assert log_trend(log).score[0] == pytest.approx((sums[0] - np.mean(sums)) / np.std(sums))


@pytest.mark.parametrize("shape", [0.6, 1, 4])
@pytest.mark.parametrize(("machines", "failures"), [(1, 30), (40, 3)])
def test_lives_that_are_alike_raise_it_by_chance_alone(shape, machines, failures):
    lives = np.random.default_rng(1).weibull(shape, (2000, machines, failures))
    assert 0.025 < np.mean(directions(lives.cumsum(axis=2)) != 0) < 0.065


@pytest.mark.parametrize(("shape", "direction"), [(2, 1), (0.5, -1)])
def test_a_trend_is_found_with_its_direction(shape, direction):
    times = np.random.default_rng(2).exponential(size=(100, 10, 20)).cumsum(axis=2) ** (1 / shape)
    assert np.mean(directions(times) == direction) > 0.9


def test_groups_with_few_failures_or_even_gaps_show_no_trend():
    time = np.r_[1.0, 5.0, 6.0, 0.1 * np.arange(40)]
    group = np.repeat([0, 2], [3, 40])
    trend = trend_test(time, group, group, 3)
    assert np.isnan(trend.p_value[:2]).all()
    assert trend.p_value[2] == 1
    assert trend.direction.tolist() == [0, 0, 0]
