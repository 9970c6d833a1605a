import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import pmcore as pm
from tests.interval_cases import o_rings, random_asset, two_costs

GOALS = [pm.LongRun(), pm.Availability(), pm.Transitions(1), pm.Transitions(7), pm.Horizon(3210)]
WEARING = pm.Weibull(2.5, 1000)
FULL = pm.Economics(6, pm.Stop(4000, 90, 600, 30), pm.Stop(10, 80, 500, 6))


@pytest.mark.parametrize("goal", GOALS, ids=repr)
def test_the_simulation_agrees_with_every_goal(goal):
    for seed in range(21):
        law, economics = random_asset(seed)
        interval = (400, 1100, math.inf)[seed % 3]
        run = pm.simulate_interval(law, economics, goal, interval, runs=5000, seed=seed)
        assert run.agrees_with(pm.interval_value(law, economics, goal, interval)), seed


@pytest.mark.parametrize("goal", GOALS, ids=repr)
def test_a_formula_that_is_a_few_percent_off_is_caught(published, goal):
    asset = (*o_rings(published), goal, 680)
    run, value = pm.simulate_interval(*asset, runs=100_000, seed=1), pm.interval_value(*asset)
    assert run.agrees_with(value)
    assert not run.agrees_with(1.03 * value)
    assert not run.agrees_with(0.97 * value)


@pytest.mark.parametrize(("shape", "interval"), [(0.3, 500), (0.5, 501), (60, 900), (376, 1000)])
def test_hard_horizons_agree(shape, interval):
    asset = (pm.Weibull(shape, 1000), two_costs(1500, 1000), pm.Horizon(3000), interval)
    assert pm.simulate_interval(*asset, runs=200_000, seed=2).agrees_with(pm.interval_value(*asset))


@pytest.mark.parametrize("durations", ["normal", "lognormal"])
def test_random_durations_keep_their_mean(durations):
    economics, never_fails = pm.Economics(0, service=pm.Stop(cost_rate=1, duration=8)), pm.Weibull(2, 9, 100)
    run = pm.simulate_interval(
        never_fails, economics, pm.Transitions(2), 50, seed=1, durations=durations, spread=0.8
    )
    assert run.mean == pytest.approx(-8, abs=3.5 * run.std_error)
    assert run.maximum <= 0
    assert run.std == pytest.approx(0.8 * 8, rel=0.15)
    for goal in GOALS[:4]:
        run = pm.simulate_interval(WEARING, FULL, goal, 700, seed=1, durations=durations, spread=1)
        assert run.agrees_with(pm.interval_value(WEARING, FULL, goal, 700))


def test_a_seed_repeats_and_gives_all_intervals_the_same_lives():
    def samples(interval, seed):
        return pm.simulate_interval(WEARING, FULL, pm.Horizon(20_000), interval, runs=5000, seed=seed).samples

    assert np.array_equal(samples(600, 1), samples(600, 1))
    assert np.corrcoef(samples(600, 1), samples(620, 1))[0, 1] > 0.85
    assert abs(np.corrcoef(samples(600, 1), samples(600, 2))[0, 1]) < 0.05


@pytest.mark.parametrize("interval", [5, 15, 40])
@pytest.mark.parametrize("goal", [pm.LongRun(), pm.Transitions(4), pm.Horizon(100)], ids=repr)
def test_rare_failures_raise_no_false_alarm(goal, interval):
    asset = (WEARING, pm.Economics(1, pm.Stop(1e7), pm.Stop(10)), goal, interval)
    value = pm.interval_value(*asset)
    assert all(pm.simulate_interval(*asset, runs=500, seed=seed).agrees_with(value) for seed in range(15))


@pytest.mark.parametrize("goal", GOALS, ids=repr)
def test_histories_that_are_all_alike_give_the_formula(goal):
    asset = (pm.Weibull(2, 100, 500), FULL, goal, 396)
    run = pm.simulate_interval(*asset, runs=10, seed=1)
    assert (run.minimum, run.mean, run.maximum) == pytest.approx((pm.interval_value(*asset),) * 3)
    assert run.std_error == pytest.approx(0, abs=1e-9)


def test_the_summary_and_the_fan_describe_the_histories():
    economics = pm.Economics(1, pm.Stop(300))
    run = pm.simulate_interval(
        pm.Exponential(100), economics, pm.Horizon(1000), math.inf, runs=20_000, seed=3
    )
    assert (run.count, run.median) == (20_000, pytest.approx(-2000))
    assert run.std == pytest.approx(300 * math.sqrt(10), rel=0.02)
    assert run.loss_chance == pytest.approx(stats.poisson(10).sf(3), abs=0.003)
    assert (run.fan.times[0], run.fan.times[-1]) == (0, 1000)
    failures = stats.poisson(run.fan.times[1:] / 100).ppf([[0.95], [0.75], [0.5], [0.25], [0.05]])
    assert run.fan.percentiles[:, 1:] == pytest.approx(run.fan.times[1:] - 300 * failures, abs=301)


def test_one_history_obeys_the_interval():
    history = pm.simulate_interval(WEARING, FULL, pm.Horizon(30_000), 800, runs=2, seed=1).history
    renewed = 0.0
    for kind, time, duration in history.events:
        assert (kind, duration) == (("service", 6) if math.isclose(time - renewed, 800) else ("failure", 30))
        assert 0 < time - renewed < 800.001
        renewed = time + duration
    assert history.end == 30_000 < renewed + 800


def test_long_histories_take_bounded_memory():
    tracemalloc.start()
    pm.simulate_interval(WEARING, FULL, pm.Transitions(40_000), 700, runs=100, seed=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 12e6


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"runs": 1}, "number of histories"),
        ({"seed": -1}, "seed"),
        ({"seed": "one"}, "seed"),
        ({"durations": "uniform"}, '"lognormal"'),
        ({"spread": -1}, "spread"),
        ({"interval": 0}, "above zero"),
        ({"interval": [500, 600]}, "one interval"),
        ({"goal": pm.Horizon(1e12)}, "fewer histories"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(pm.InputError, match=message):
        pm.simulate_interval(
            **{"law": WEARING, "economics": FULL, "goal": pm.LongRun(), "interval": 9} | changes
        )
