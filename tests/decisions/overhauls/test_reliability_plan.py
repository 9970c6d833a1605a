import math

import numpy as np
import pytest
from scipy import optimize, stats

import pmcore as pm

LAW = pm.Weibull(1.3545, 60.387)
COSTS = pm.CycleCosts(2500, 30, 1000, stoppage=20, running=pm.RunningCost(1, 0.05, 0.01))
FACTORS = {"age_kept": pm.Ratio((1, 0), (7, 1)), "wear_factor": pm.Ratio((12, 1), (11, 1))}


def costs_by_scipy(life, costs, kept, wear, limits):
    """The cost rate for each number of cycles (rows) and limit, from SciPy's laws."""
    age, speed, spent, time, rates = 0 * limits, 1.0, costs.replacement - costs.service, 0.0, []
    for i, (a, b) in enumerate(zip(kept, wear, strict=True), start=1):
        length = life.isf(life.sf(age) * limits ** (1 / speed)) - age
        running = costs.running.base + costs.running.per_cycle * i + costs.running.per_time * length / 2
        stops = -np.log(limits) * (costs.repair + costs.stoppage) + costs.service + costs.stoppage
        spent, time, age, speed = spent + stops + running * length, time + length, age + a * length, speed * b
        rates.append(spent / time)
    return np.array(rates)


def test_the_papers_cycles(published):
    paper = published["reliability_limit"]
    plan = pm.best_reliability_plan(pm.Weibull(**paper["law"]), COSTS, **FACTORS, cycles=12, threshold=0.66)
    assert plan.intervals == pytest.approx(paper["recomputed"]["intervals"], 1e-7)
    assert np.floor(30 * plan.intervals) / 10 == pytest.approx(
        paper["printed"]["intervals_times_3_cut_to_one_decimal"]
    )
    assert 3 * plan.life == pytest.approx(paper["printed"]["life_times_3"], abs=0.01)
    assert plan.failures == pytest.approx(-12 * math.log(0.66))


@pytest.mark.parametrize("accounting", ["expected", "published"])
def test_the_best_plan_under_each_accounting(published, accounting):
    best = published["reliability_limit"]["recomputed"]["best_in_0.5_to_0.99_up_to_15_cycles"]
    expected = best[f"{accounting}_accounting"]
    plan = pm.best_reliability_plan(LAW, COSTS, **FACTORS, accounting=accounting)
    assert {name: getattr(plan, name) for name in expected} == pytest.approx(expected, 1e-6)
    assert any("lowest reliability allowed, 50%" in n for n in plan.notes) == (accounting == "published")


@pytest.mark.parametrize("seed", range(24))
def test_brute_force_finds_nothing_cheaper(seed):
    rng = np.random.default_rng(seed)
    shape, scale, location = rng.uniform((1.2, 50, 0), (5, 200, 80))
    law, life = [
        (pm.Weibull(shape, scale), stats.weibull_min(shape, 0, scale)),
        (pm.Weibull(shape - 0.6, scale, location), stats.weibull_min(shape - 0.6, location, scale)),
        (pm.Lognormal(math.log(scale), 1 / shape), stats.lognorm(1 / shape, 0, scale)),
        (pm.Normal(scale, scale / shape), stats.norm(scale, scale / shape)),
    ][seed % 4]
    running = pm.RunningCost(*rng.uniform(0, (2, 0.2, 0.02)))
    costs = pm.CycleCosts(*rng.uniform((200, 10, 300, 0), (5000, 200, 3000, 50)), running=running)
    kept, wear = rng.uniform(0, 0.6, 12), rng.uniform(1, 1.3, 12)
    plan = pm.best_reliability_plan(law, costs, age_kept=kept, wear_factor=wear, max_cycles=12)
    rates = costs_by_scipy(life, costs, kept, wear, np.linspace(0.5, 0.99, 4000))
    assert rates.min() * (1 - 1e-5) <= plan.cost_rate <= rates.min() * (1 + 1e-10)
    assert plan.cycles == rates.min(axis=1).argmin() + 1


def test_a_fixed_count_gets_its_own_best_limit():
    i = np.arange(1, 10)
    life, kept, wear = stats.weibull_min(1.3545, 0, 60.387), i / (7 * i + 1), (12 * i + 1) / (11 * i + 1)
    search = optimize.minimize_scalar(
        lambda r: costs_by_scipy(life, COSTS, kept, wear, r)[-1], bounds=(0.5, 0.99)
    )
    plan = pm.best_reliability_plan(LAW, COSTS, **FACTORS, cycles=9)
    assert (plan.cycles, plan.threshold) == (9, pytest.approx(search.x, 1e-4))
    at_limit = pm.best_reliability_plan(LAW, COSTS, **FACTORS, threshold=0.8, max_cycles=9)
    assert at_limit.cycles == costs_by_scipy(life, COSTS, kept, wear, 0.8).argmin() + 1


def test_a_wide_range_finds_cycles_with_many_failures():
    costs = pm.CycleCosts(repair=100, service=1000, replacement=5000)
    plan = pm.best_reliability_plan(pm.Weibull(2, 10), costs, age_kept=1, limits=(1e-300, 0.999))
    assert (plan.cycles, plan.life) == (1, pytest.approx(10 * math.sqrt(50)))  # Barlow and Hunter
    assert not plan.notes


def test_edges_are_named():
    dear_failures = pm.CycleCosts(repair=1e7, service=1, replacement=100)
    plan = pm.best_reliability_plan(pm.Weibull(3, 10), dear_failures, age_kept=0)
    assert (plan.threshold, plan.cycles) == (0.99, 15)
    assert "highest reliability allowed, 99%" in plan.notes[0]
    assert "cap of 15 cycles" in plan.notes[1]


def test_laws_without_lasting_wear_get_a_caution():
    assert "stops rising" in pm.best_reliability_plan(pm.Lognormal(4, 0.5), COSTS, **FACTORS).notes[0]
    plan = pm.best_reliability_plan(pm.Exponential(50), COSTS, age_kept=0.5, cycles=3, threshold=0.8)
    assert plan.intervals == pytest.approx([-50 * math.log(0.8)] * 3)
    assert "shape of 1 or less" in plan.notes[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"law": pm.Weibull(0.8, 5), "costs": pm.CycleCosts(9, 1, 5)}, "shape is 0.8"),
        ({"law": pm.Exponential(5), "costs": pm.CycleCosts(9, 1, 5)}, "does not rise"),
        ({"law": "weibull"}, "must be a life law"),
        ({"costs": pm.CycleCosts(0, 0, 0)}, "is zero"),
        ({"threshold": 1}, "between 0 and 1"),
        ({"threshold": 0}, "between 0 and 1"),
        ({"threshold": 66}, "but it is 66"),
        ({"limits": (0, 0.9)}, "between 0 and 1"),
        ({"limits": (0.9, 0.5)}, "lower one first"),
        ({"limits": 0.9}, "two numbers"),
        ({"age_kept": -0.2}, "but it is -0.2"),
        ({"wear_factor": 0.9}, "wear factor must be 1"),
        ({"wear_factor": [1.1], "cycles": 4}, "listed for 1 service,"),
        ({"wear_factor": 1e6, "cycles": 20}, "too short"),
        ({"accounting": "paper"}, '"expected" or "published"'),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.best_reliability_plan(**{"law": LAW, "costs": COSTS, **FACTORS, **changes})
