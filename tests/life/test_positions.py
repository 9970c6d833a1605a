import numpy as np
from pytest import approx
from scipy import stats

import pmcore as pm
from pmcore.life.positions import plot_points


def test_median_ranks_follow_johnsons_recursion():
    rng = np.random.default_rng(1)
    time, failed, count = rng.integers(1, 9, 20), rng.random(20) < 0.6, rng.integers(1, 4, 20)
    units, rank, ranks = count.sum(), 0, []
    for before, (_, suspended) in enumerate(
        sorted(zip(time.repeat(count), ~failed.repeat(count), strict=True))
    ):
        if not suspended:
            rank += (units + 1 - rank) / (units + 1 - before)
            ranks.append(rank)
    assert plot_points(pm.LifeData(time, failed, count)).share == approx(
        (np.array(ranks) - 0.3) / (units + 0.4)
    )


def test_huge_counts_are_not_expanded():
    points = plot_points(pm.LifeData([1, 2, 3], [True, True, False], [10**10, 10**10, 2 * 10**10]))
    assert len(points.time) < 300_000
    assert (points.weight.sum(), points.share[-1]) == approx((2e10, 0.5), rel=1e-4)


def test_kaplan_meier_counts_a_unit_only_from_its_entry():
    # At risk: two units at age 2, three at age 5 and two at age 8. Each point is halfway up its step.
    points = plot_points(pm.LifeData([2, 5, 8, 9], [1, 1, 1, 0], entry=[0, 0, 2, 4]))
    assert (points.method, points.time.tolist()) == ("Kaplan-Meier", [2, 5, 8])
    assert 1 - points.share == approx([(1 + 1 / 2) / 2, (1 / 2 + 1 / 3) / 2, (1 / 3 + 1 / 6) / 2])


def test_an_empty_watch_does_not_hide_later_failures():
    points = plot_points(pm.LifeData([2, 6, 8], [1, 1, 1], entry=[0, 4, 4]))
    assert points.time.tolist() == [2, 6, 8]
    assert (np.diff(points.share) > 0).all()


def test_turnbull_with_one_inspection_each_is_the_isotonic_share():
    # 2, 6, 4 and 9 of ten units had failed at ages 1 to 4; the middle two are out of order, so they pool.
    ages, found = np.arange(1.0, 5), np.array([2, 6, 4, 9])
    data = pm.LifeData(
        [0] * 4 + [*ages], [1] * 4 + [0] * 4, [*found, *10 - found], time_to=[*ages] + [None] * 4
    )
    points = plot_points(data)
    assert (points.method, points.time.tolist()) == ("Turnbull", [1, 2, 4])
    assert points.share == approx([0.2, 0.5, 0.9], abs=1e-5)


def test_turnbull_with_late_entry_recovers_the_law(simulated):
    rng = np.random.default_rng(2)
    exact = simulated("late", 20_000, rng)
    grid = rng.uniform(0, 20, 20_000)
    before = np.maximum((exact.time - grid) // 20 * 20 + grid, exact.entry)
    after = np.minimum((exact.time - grid) // 20 * 20 + grid + 20, exact.entry + 90)
    time, time_to = np.where(exact.failed, before, exact.time), np.where(exact.failed, after, np.nan)
    points = plot_points(pm.LifeData(time, exact.failed, entry=exact.entry, time_to=time_to))
    assert points.share == approx(stats.weibull_min.cdf(points.time, 2, scale=100), abs=0.03)


def test_the_law_supplies_the_share_that_failed_before_anyone_watched():
    life = 100 * np.sqrt(1 + np.random.default_rng(3).exponential(size=2000))
    assert pm.fit_life(pm.LifeData(life, [True] * 2000, entry=[100] * 2000)).rmse < 0.01
