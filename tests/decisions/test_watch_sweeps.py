"""Inspections, tests, the condition limit and the remaining life over their whole range, against grids."""

import math

import numpy as np
import pytest
from scipy import stats

import pmcore as pm
from pmcore.catalog import CATALOG
from pmcore.decisions.inspections.answer import plan_of
from tests.decisions.condition_limit.test_best_limit import plain_cost
from tests.decisions.inspections.test_answer import own
from tests.decisions.remaining_life.test_answer import with_readings

pytestmark = pytest.mark.parametrize("seed", range(40))
DAYS = np.geomspace(1e-4, 1e8, 6000)
ROUNDING = 1.01
"""What the advice may lose by its round interval."""


def drawn(rng, **ranges):
    return {name: float(10 ** rng.uniform(*ends)) for name, ends in ranges.items()}


def is_plain(card):
    words = f"{card.headline} {card.detail}".lower().replace(".", " ").split()
    return card.headline and not {"nan", "inf"} & {*words}


def test_inspections_cost_no_more_than_none_or_any_on_a_grid(seed):
    rng = np.random.default_rng(seed)
    given = drawn(rng, per_year=(-3, 3), warning_days=(-1, 4), inspection_cost=(-1, 5), repair_cost=(1, 8))
    given |= drawn(rng, service_cost=(0, 6), detection=(-2, 0) if seed % 2 else (0, 0))
    rate, delay, price, repair, service, chance = given.values()

    def yearly(days):
        ends = -np.expm1(-days / delay)
        caught = delay / days * chance * ends / (chance + (1 - chance) * ends)
        return 365 * price / days + rate * (repair - caught * (repair - service))

    plan = plan_of(own("defects", **given), "defects")
    assert (
        yearly(plan.days) <= min(yearly(DAYS).min(), rate * repair) * ROUNDING
        if plan.days < math.inf
        else (rate * repair <= yearly(DAYS).min() * (1 + 1e-9))
    )
    assert is_plain(plan.answer)
    assert plan.answer.detail


def test_tests_cost_no_more_than_none_or_any_on_a_grid_that_meets_the_target(seed):
    rng = np.random.default_rng(seed)
    given = drawn(rng, mean_years=(-1, 3), test_cost=(0, 5), demands_per_year=(-3, 2), loss=(2, 9))
    given |= drawn(rng, repair_cost=(0, 5), test_hours=(-2, 2), repair_hours=(-1, 3))
    mean, price, demands, loss, repair, off, mend = given.values()
    target = 1 - 10 ** rng.uniform(-4, -0.3) if seed % 2 else None

    def figures(days):
        tests = -1 / np.expm1(-days / 365 / mean)
        years = tests * (days / 365 + off / 8760) + mend / 8760
        return mean / years, (tests * price + repair + demands * loss * (years - mean)) / years

    plan = plan_of(own("device", target=target, **given), "device")
    available, costs = figures(DAYS)
    assert is_plain(plan.answer)
    if available.max() < (target or 0):
        assert plan.answer.headline.startswith("No test interval meets")
        return
    reached, cost = figures(plan.days) if plan.days < math.inf else (0, demands * loss)
    assert reached >= (target or 0)
    assert (
        cost
        <= min(costs[available >= (target or 0)].min(), math.inf if target else demands * loss) * ROUNDING
    )


def test_the_limit_costs_no_more_than_none_or_any_on_a_grid(seed):
    rng = np.random.default_rng(seed)
    hour, step, repair, service = drawn(
        rng, hour=(-2, 7), step=(-3, 5), repair=(0, 8), service=(0, 6)
    ).values()
    count, sign = rng.choice([3, 10, 200]), rng.choice([-1, 1])
    times, travels = (
        hour * rng.lognormal(0, rng.uniform(0.02, 2), count),
        rng.weibull(10 ** rng.uniform(-0.3, 1.5), count),
    )
    economics = pm.Economics(repair=pm.Stop(repair), service=pm.Stop(service))
    best = pm.best_signal_limit(times, sign * step * (1 + travels), economics, start=sign * step)

    shape, _, scale = stats.weibull_min.fit(travels, floc=0)
    limits = np.r_[np.geomspace(1e-4, 2, 600) * travels.max(), math.inf, abs(best.limit) / step - 1]
    costs = plain_cost(times, travels, stats.weibull_min.cdf(limits, shape, scale=scale), limits, economics)
    assert costs[-1] <= costs.min() * (1 + 1e-3)


def test_the_next_reading_comes_before_the_risk_is_passed_on_a_grid(seed):
    rng = np.random.default_rng(seed)
    hour, step, scatter, way, risk = drawn(
        rng, hour=(-1, 6), step=(-2, 4), scatter=(-2, 0.5), way=(-0.5, 3), risk=(-4, -0.31)
    ).values()
    count, sign = rng.choice([3, 5, 12, 100]), rng.choice([-1, 1])
    times = np.round(hour * rng.uniform(0.2, 2, count).cumsum(), 5)
    readings = np.round(sign * step * rng.normal(1, scatter, count).cumsum(), 8)
    limit = readings[-1] + sign * step * way
    rows = "|".join(f"A,{time:.5f},{value:.8f}" for time, value in zip(times, readings, strict=True))
    study = with_readings(f"Unit,Hours,Value|{rows}", limit=limit, risk=risk, power=1, rising=bool(sign > 0))
    study = study.changed("wear.reading.answers", (("stray-readings", "keep"),)).changed(
        "wear.restart", False
    )
    chapter = CATALOG.subjects["remaining_life"].chapter(study)
    row = chapter.tables["The units"].iloc[0]

    span, waits, steps = np.ptp(times), np.diff(times), sign * np.diff(readings)
    drift, ahead = steps.sum() / span, row["Measure within (hours)"] * np.geomspace(1e-6, 1, 200)
    variance = np.sum((steps - drift * waits) ** 2 / waits) / (count - 2)
    chances = stats.t.cdf(
        (drift * ahead - step * way) / np.sqrt(variance * (ahead + ahead**2 / span)), count - 2
    )
    assert chances.max() <= risk * (1 + 1e-6)
    assert 0 < ahead[-1] <= min(row["Left (hours)"] / 2, span) * (1 + 1e-9)
    assert row["At least"] <= row["Left (hours)"] <= row["At most"]
    assert is_plain(chapter.answer)
