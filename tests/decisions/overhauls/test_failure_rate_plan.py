import math

import numpy as np
import pytest
from scipy import integrate, optimize

import pmcore as pm
from pmcore.laws import power_law

KEPT = pm.Ratio(numerator=(1, 0), denominator=(2, 1))
LAW = power_law(alpha=1.8, beta=2.6)
COSTS = pm.CycleCosts(repair=0.5, service=1, replacement=8)


def cost_by_quadrature(law, costs, kept, cycles, limit):
    """Follows the failure rate from stop to stop, with no closed form."""
    start, cut, spent, running = 0.0, 0.0, costs.replacement - costs.service, costs.running
    for i in range(cycles):
        end = optimize.brentq(lambda t, cut=cut: law.failure_rate(t) - cut - limit, start, 1e9, xtol=1e-14)
        worn_from = max(start, law.location)
        failures = integrate.quad(law.failure_rate, worn_from, end)[0] - cut * (end - worn_from)
        spent += failures * (costs.repair + costs.stoppage) + costs.service + costs.stoppage
        spent += (running.base + running.per_cycle * (i + 1)) * (end - start)
        spent += running.per_time * (end**2 - start**2) / 2
        start, cut = end, cut + (1 - kept[i]) * limit
    return spent / start


def random_case(seed):
    rng = np.random.default_rng(seed)
    law = pm.Weibull(rng.uniform(1.5, 5), rng.uniform(0.5, 2), rng.uniform(0, 1) * (seed % 2))
    running = pm.RunningCost(*rng.uniform(0, 0.5, 3) * (seed % 3 > 0))
    costs = pm.CycleCosts(*rng.uniform((0.2, 0.2, 4, 0), (3, 1.5, 20, 0.3)), running=running)
    return law, costs, np.sort(rng.uniform(0, 0.8, 6))


def test_every_case_of_the_paper(published):
    paper = published["failure_rate_limit"]
    policies = {"policy_1": pm.RunningCost(), "policy_2": pm.RunningCost(*paper["running_policy_2"])}
    for case in paper["cases"]:
        for policy, running in policies.items():
            costs = pm.CycleCosts(case["repair"], case["service"], case["replacement"], running=running)
            plan = pm.best_failure_rate_plan(pm.Weibull(**case["law"]), costs, rate_kept=KEPT, max_cycles=50)
            expected = [case[policy][name] for name in ("cycles", "threshold", "cost_rate", "life")]
            assert [plan.cycles, plan.threshold, plan.cost_rate, plan.life] == pytest.approx(expected, 1e-6)
            assert not plan.notes


def test_the_printed_intervals_from_alpha_and_beta(published):
    printed = published["failure_rate_limit"]["printed_intervals"]
    for policy, running in ("policy_1", (0, 0, 0)), ("policy_2", (0.1, 0.05, 0.01)):
        costs = pm.CycleCosts(0.5, 1, 8, running=pm.RunningCost(*running))
        plan = pm.best_failure_rate_plan(LAW, costs, rate_kept=KEPT)
        assert plan.intervals == pytest.approx(printed[policy], abs=6e-5)


@pytest.mark.parametrize("seed", range(8))
def test_brute_force_finds_the_same_optimum(seed):
    law, costs, kept = random_case(seed)
    plan = pm.best_failure_rate_plan(law, costs, rate_kept=kept, max_cycles=6)
    searches = [
        optimize.minimize_scalar(
            lambda x, n=n: cost_by_quadrature(law, costs, kept, n, math.exp(x)), bounds=(-4, 6)
        )
        for n in range(1, 7)
    ]
    best = np.argmin([search.fun for search in searches])
    assert plan.cycles == best + 1
    assert plan.cost_rate == pytest.approx(searches[best].fun, 1e-7)
    assert plan.threshold == pytest.approx(math.exp(searches[best].x), 1e-3)


def test_either_choice_or_both_can_be_fixed():
    kept = [i / (2 * i + 1) for i in range(1, 13)]
    own = pm.best_failure_rate_plan(LAW, COSTS, rate_kept=KEPT, cycles=7, threshold=5)
    assert (own.cycles, own.threshold) == (7, 5)
    assert own.cost_rate == pytest.approx(cost_by_quadrature(LAW, COSTS, kept, 7, 5))
    at_limit = pm.best_failure_rate_plan(LAW, COSTS, rate_kept=KEPT, threshold=7, max_cycles=12)
    rates = [cost_by_quadrature(LAW, COSTS, kept, n, 7) for n in range(1, 13)]
    assert at_limit.cycles == np.argmin(rates) + 1
    alone = pm.best_failure_rate_plan(LAW, COSTS, rate_kept=KEPT, cycles=1)
    assert alone.life == pytest.approx((8 / (0.5 * 1.8 * 1.6)) ** (1 / 2.6))  # Barlow and Hunter
    assert not alone.notes


@pytest.mark.parametrize("time", [1e-9, 8760, 1e12])
def test_units_change_nothing(time):
    def plan(time, money):
        running = pm.RunningCost(0.1 * money / time, 0.05 * money / time, 0.2 * money / time**2)
        costs = pm.CycleCosts(0.5 * money, money, 8 * money, running=running)
        return pm.best_failure_rate_plan(pm.Weibull(2.6, 0.8 * time, 0.3 * time), costs, rate_kept=KEPT)

    assert plan(time, 1000).intervals / time == pytest.approx(plan(1, 1).intervals)


def test_it_says_when_the_cap_decides():
    plan = pm.best_failure_rate_plan(pm.Weibull(1.8, 1), COSTS, rate_kept=KEPT, max_cycles=30)
    assert plan.cycles == 30
    assert "cap of 30 cycles decided" in plan.notes[0]
    short_list = pm.best_failure_rate_plan(LAW, COSTS, rate_kept=[0.3, 0.3])
    assert "cap of 3 cycles" in short_list.notes[0]


def test_a_useless_service_is_never_done():
    free = pm.CycleCosts(repair=0.5, service=0, replacement=8)
    assert pm.best_failure_rate_plan(LAW, free, rate_kept=1).cycles == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"law": pm.Weibull(1, 5)}, "shape is 1, so the failure rate does not rise"),
        ({"law": pm.Weibull(0.7, 5, 2)}, "shape is 0.7"),
        ({"law": pm.Exponential(5)}, "does not rise"),
        ({"law": pm.Lognormal(1, 0.5)}, "needs a Weibull law.*lognormal"),
        ({"law": pm.Weibull(1.0001, 5), "cycles": 9}, "close to 1"),
        ({"law": pm.Weibull(1.002, 5, 5)}, "close to 1"),
        ({"law": pm.Weibull([2, 3], 5)}, "one number"),
        ({"costs": (1, 2, 3)}, "CycleCosts"),
        ({"costs": pm.CycleCosts(0, 1, 8)}, "repair is zero"),
        ({"costs": pm.CycleCosts(1, 1, 0)}, "replacement is zero"),
        (
            {"law": pm.Weibull(3, 1, 10), "costs": pm.CycleCosts(1, 1, 8, running=pm.RunningCost(0, 0, 5))},
            "before the location",
        ),
        ({"rate_kept": 1.2}, "from 0 .* to 1 .* but it is 1.2"),
        ({"rate_kept": math.nan}, "but it is nan"),
        ({"rate_kept": "most"}, "must be a number"),
        ({"rate_kept": [0.2, -0.1]}, "-0.1 at service 2"),
        ({"rate_kept": pm.Ratio((1, 0), (0, 4))}, "1.25 at service 5"),
        ({"rate_kept": pm.Ratio((1, 0), (0, 0))}, "inf at service 1"),
        ({"rate_kept": [0.2, 0.3], "cycles": 5}, "listed for 2 services, but 5 cycles have 4"),
        ({"rate_kept": [0.2, 0.3], "max_cycles": 5}, "Make the list longer"),
        ({"threshold": 0}, "above zero"),
        ({"cycles": 2.5}, "whole number"),
        ({"max_cycles": 0}, "whole number"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.best_failure_rate_plan(**{"law": LAW, "costs": COSTS, "rate_kept": KEPT, **changes})


def test_costs_and_ratios_are_checked_when_made():
    with pytest.raises(pm.InputError, match="cost of a service must be zero or a positive number"):
        pm.CycleCosts(1, -1, 8)
    with pytest.raises(pm.InputError, match="two numbers"):
        pm.Ratio((1, 0, 2), (2, 1))


def test_slight_wear_still_gets_its_plan_where_running_costs_settle_it():
    costs = pm.CycleCosts(repair=100, service=20, replacement=1000, running=pm.RunningCost(0.1, 0.05, 0.01))
    plan = pm.best_failure_rate_plan(pm.Weibull(1.15, 100), costs, rate_kept=0.9)
    life = np.linspace(100, 1000, 9001)
    rate = (1000 + 100 * (life / 100) ** 1.15) / life + 0.15 + 0.005 * life
    assert (plan.cycles, plan.cost_rate) == (1, pytest.approx(rate.min()))
