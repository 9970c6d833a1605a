"""An engineer's range for the shape, against a plain grid over shape and scale."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import pmcore as pm
from tests.interval_cases import two_costs

COSTS = two_costs(8, 1)
FEW = pm.LifeData([310, 520, 980, 1400, 700, 1100], [1, 1, 1, 1, 0, 0])


def expected_rates(data, told, intervals):
    shape, scale = np.geomspace(0.2, 25, 120)[:, None], np.geomspace(100, 3e4, 220)

    def prior(low, high):
        return stats.norm.pdf(np.log(shape), math.log(low * high) / 2, math.log(high / low) / 3.28971)

    weight = prior(0.7, 5) if told is None else 0.8 * prior(*told) + 0.2 * prior(0.7, 5)
    for time, failed in zip(data.time, data.failed, strict=True):
        weight = weight * (stats.weibull_min.pdf if failed else stats.weibull_min.sf)(
            time, shape, scale=scale
        )
    summed = (np.reshape(intervals, (-1, 1, 1)) / scale) ** shape
    running = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, summed)
    return ((8 - 7 * np.exp(-summed)) / running * weight).sum(axis=(1, 2)) / weight.sum()


@pytest.mark.parametrize("told", [None, (1.8, 3.5), (1, 1.6), (4, 7)])
def test_the_bet_has_the_least_expected_cost_and_waiting_costs_the_difference(told):
    advice = pm.advise(pm.fit_life(FEW), COSTS, shape_between=told, current=2000)
    bet, scan = advice.best_bet, np.geomspace(250, 900, 25)
    at_bet, at_round, today, *rivals = expected_rates(
        FEW, told, [bet.interval, bet.round_interval, 2000, *scan]
    )
    assert at_bet <= min(rivals) * 1.0005
    assert bet.waiting_cost == approx(today - at_round, rel=0.02)
    assert bet.saving.bounds[0] < bet.waiting_cost < bet.saving.bounds[1]
    assert (advice.interval == bet.interval) == (told is not None)


def test_knowledge_settles_what_few_records_leave_open():
    alone, told = (pm.advise(pm.fit_life(FEW), COSTS, shape_between=each) for each in (None, (1.8, 3.5)))
    assert (alone.verdict, told.verdict, told.disagrees) == ("too_little_evidence", "service", False)
    assert told.bounds[0] < told.interval < told.bounds[1] < math.inf == alone.bounds[1]


def test_many_records_overrule_the_engineer_and_say_so():
    lives = 1000 * np.random.default_rng(2).weibull(0.8, 150)
    advice = pm.advise(pm.fit_life(pm.LifeData(lives, lives > 0)), COSTS, shape_between=(1.8, 3.5))
    assert (advice.verdict, advice.interval, advice.disagrees) == ("run_to_failure", math.inf, True)
    assert "disagree" in advice.notes[0]
    assert advice.best_bet.waiting_cost == 0


@pytest.mark.parametrize("goal", [lambda _: pm.LongRun(), lambda unit: pm.Horizon(3000 * unit)])
def test_other_units_change_nothing(goal):
    def advice(unit, money):
        fit = pm.fit_life(pm.LifeData(FEW.time * unit, FEW.failed))
        found = pm.advise(fit, two_costs(8 * money, money), goal(unit), shape_between=(1.8, 3.5))
        return np.array([found.interval, *found.bounds, found.saving.rate * unit**2 / money]) / unit

    assert advice(3600, 1e-3) == approx(advice(1, 1), rel=1e-2)


def test_a_count_gives_the_mean_life_and_the_engineer_the_shape():
    advice = pm.advise(pm.fit_life(pm.spread_failures(400, 400_000)), COSTS, shape_between=(0.7, 5))
    shape = np.exp(
        stats.norm.ppf(np.linspace(0.0005, 0.9995, 1000), math.log(3.5) / 2, math.log(5 / 0.7) / 3.29)
    )
    scan = np.arange(400, 900, 5.0)
    summed = (scan[:, None] * special.gamma(1 + 1 / shape) / 1000) ** shape
    rates = (8 - 7 * np.exp(-summed)) / special.gammainc(1 / shape, summed)
    assert (advice.verdict, advice.bounds) == ("too_little_evidence", None)
    assert advice.interval == approx(scan[rates.mean(axis=1).argmin()], rel=0.02)


def test_the_bet_keeps_a_cap():
    advice = pm.advise(pm.fit_life(FEW), COSTS, shape_between=(1.8, 3.5), max_failure_chance=0.01)
    assert advice.failure_chance == approx(0.01, rel=1e-3)
    assert advice.best_bet.round_interval <= advice.interval < 250


@pytest.mark.parametrize(
    "told", [(3, 2), (2, 2), (0, 2), (1, math.inf), 2, (1, 2, 3), "wears", (math.nan, 2)]
)
def test_a_bad_range_is_named(told):
    with pytest.raises(pm.InputError, match="shape_between"):
        pm.advise(pm.fit_life(FEW), COSTS, shape_between=told)


def test_a_known_law_takes_no_range():
    with pytest.raises(pm.InputError, match="records"):
        pm.advise(pm.Weibull(2, 1000), COSTS, shape_between=(1.8, 3.5))
