"""The goal with an end date, against exact cases and a dense scan."""

import math

import numpy as np
import pytest
from scipy import stats

import pmcore as pm
from pmcore.renewal.adaptive import adaptive_plan
from pmcore.renewal.horizon import rough_losses, with_teeth
from tests.interval_cases import o_rings, random_asset, two_costs


@pytest.mark.parametrize("time", [30, 1000, 12_345, 5e6])
@pytest.mark.parametrize("interval", [20, 250, 1700, math.inf])
def test_poisson_failures(time, interval):
    """Failures come at 1/500, and each of them, like the start, may be followed by k services in a row."""
    due = np.arange(1, math.ceil(time / interval)) * interval
    services = np.sum(np.exp(-due / 500) * (1 + (time - due) / 500))
    value = pm.interval_value(pm.Exponential(500), two_costs(900, 200), pm.Horizon(time), interval)
    assert -value == pytest.approx(900 * time / 500 + 200 * services, rel=1e-4)


def test_exponential_lives_with_long_repairs():
    """The n-th failure begins after n lives and n − 1 repairs, which is a gamma law."""
    count = np.arange(1, 30)
    failures = stats.gamma(count, scale=500).cdf(4000 - 300 * (count - 1)).sum()
    economics = pm.Economics(0, pm.Stop(900, duration=300))
    value = pm.interval_value(pm.Exponential(500), economics, pm.Horizon(4000), math.inf)
    assert -value == pytest.approx(900 * failures, rel=1e-4)


@pytest.mark.parametrize(
    ("time", "services", "stopped"),
    [(320, 2, 20), (320.001, 3, 20.001), (325, 3, 25), (400, 3, 30), (100, 0, 0)],
)
def test_a_stop_begun_is_paid_in_full_and_one_due_at_the_end_is_not_done(time, services, stopped):
    economics = pm.Economics(2, pm.Stop(999), pm.Stop(50, duration=10))
    value = pm.interval_value(pm.Weibull(2, 100, 500), economics, pm.Horizon(time), 100)
    assert value == pytest.approx(2 * (time - stopped) - 50 * services)


@pytest.mark.parametrize("lives", [10.0, 100.02, 300.05, 1000.0])
def test_very_regular_lives_keep_their_rhythm(lives):
    count = np.arange(1, 1100)
    failures = stats.norm(count, 0.003 * np.sqrt(count)).cdf(lives).sum()
    value = pm.interval_value(pm.Normal(1, 0.003), two_costs(1, 1), pm.Horizon(lives), math.inf)
    assert -value == pytest.approx(failures, rel=1e-4)


@pytest.mark.parametrize(("time", "interval"), [(1e8, 700), (1e14, 700), (5000, 1e-3), (5000, 1e-9)])
@pytest.mark.parametrize("pause", [0, 0.01])
def test_many_cycles_earn_the_long_run_rate(time, interval, pause):
    law, economics = (
        pm.Weibull(1.7, 1000),
        pm.Economics(6, pm.Stop(4000, duration=9), pm.Stop(9, duration=pause)),
    )
    rate = pm.interval_value(law, economics, pm.LongRun(), interval)
    assert pm.interval_value(law, economics, pm.Horizon(time), interval) == pytest.approx(
        rate * time, rel=1e-4
    )


@pytest.mark.parametrize("seed", range(14))
def test_no_scanned_interval_beats_the_optimum_and_adapting_does(seed):
    law, economics = random_asset(seed)
    time = (1500, 4321, 9000)[seed % 3]
    best = pm.best_interval(law, economics, pm.Horizon(time))
    slack = 2e-4 * abs(best.value)
    scan = with_teeth(economics, time, np.geomspace(20, time, 100))
    rival = scan[rough_losses(law, economics, time, scan).argmin()]
    assert pm.interval_value(law, economics, pm.Horizon(time), [rival, math.inf]).max() <= best.value + slack
    assert pm.interval_value(law, economics, pm.Horizon(time), best.interval) == pytest.approx(best.value)
    assert adaptive_plan(law, economics, time).value >= best.value - slack


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_units_change_nothing(seed):
    plain = pm.best_interval(*random_asset(seed, 1, 1), pm.Horizon(3.7))
    scaled = pm.best_interval(*random_asset(seed, 1e9, 1e-5), pm.Horizon(3.7e9))
    assert scaled.interval / 1e9 == pytest.approx(plain.interval, rel=2e-3)
    assert scaled.value / 1e-5 == pytest.approx(plain.value, rel=1e-5)


def test_a_distant_end_gives_the_long_run_optimum(published):
    law, economics = o_rings(published)
    expected = published["o_rings"]["recomputed"]["long_run"]
    best, plan = pm.best_interval(law, economics, pm.Horizon(1e7)), adaptive_plan(law, economics, 1e7)
    assert (best.interval, plan.first_interval) == pytest.approx((expected["interval"],) * 2, rel=5e-3)
    assert (best.value, plan.value) == pytest.approx((expected["value"] * 1e7,) * 2, rel=1e-4)


def test_following_the_adaptive_plan_earns_its_value(published):
    law, economics = o_rings(published)
    plan, rng = adaptive_plan(law, economics, 2500), np.random.default_rng(1)
    left, earned = np.full(100_000, 2500.0), np.zeros(100_000)
    while left.max() > 0:
        interval = plan.intervals[np.searchsorted(plan.time_left, left)]
        life = 116.833 + 1202.3624 * rng.weibull(1.946854, left.size)
        run, failed = np.minimum(life, interval), life < interval
        earned += 6 * np.clip(left, 0, run) - np.where(failed, 5700, 1195) * (run < left)
        left -= run + np.where(failed, 8, 7)
    assert earned.mean() == pytest.approx(plan.value, abs=3.5 * stats.sem(earned))
