import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import pmcore as pm
from pmcore.decisions.inspections.model.defects import mean_delay_from

CASES = json.loads((Path(__file__).parents[2] / "reference" / "decisions.json").read_text("utf-8"))["cases"]
COSTS = pm.Economics(repair=pm.Stop(8000), service=pm.Stop(1000))


def law_of(given):
    if not isinstance(given, list):
        return given
    return {"exponential": pm.Exponential, "weibull": pm.Weibull}[given[0]](*given[1:])


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["section"] == 16])
def test_the_worked_tests(name):
    given, expected = CASES[name]["inputs"], CASES[name]["results"]
    law = law_of(given["law"])
    stops = {key: pm.Stop(given[key], duration=given.get(f"{key}_duration", 0)) for key in ("test", "repair")}
    best = pm.best_test_interval(law, **stops, unprotected_rate=given["unprotected_rate"])
    assert (best.interval, best.cost_rate, best.availability) == pytest.approx(
        (expected["interval"], expected["cost_rate"], expected["availability"]), rel=1e-5
    )
    for rate in (None, given["unprotected_rate"]):
        held = pm.best_test_interval(law, **stops, unprotected_rate=rate, availability=given["target"])
        assert held.interval == pytest.approx(expected["target_interval"], rel=1e-5)
        assert held.availability >= given["target"]
        assert held.limited_by_target


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["section"] == 17])
def test_the_worked_inspections(name):
    given, expected = CASES[name]["inputs"], CASES[name]["results"]
    best = pm.best_inspection_interval(
        law_of(given["delay"]),
        pm.Economics(repair=pm.Stop(given["repair"]), service=pm.Stop(given["service"])),
        defect_rate=given["defect_rate"],
        inspection_cost=given["inspection"],
        detection=given["detection"],
    )
    assert {key: getattr(best, key) for key in expected} == pytest.approx(expected, rel=1e-5)


def random_law(rng):
    """A function of the time unit that gives a law, and SciPy's twin of that law."""
    shape, location, sigma = np.exp(rng.uniform(-0.3, 3.3)), rng.choice([0, 0, 900]), rng.uniform(0.05, 0.6)
    if rng.random() < 0.7:
        twin = stats.weibull_min(shape, location, 1000)
        return lambda unit: pm.Weibull(shape, 1000 * unit, location * unit), twin
    return lambda unit: pm.Lognormal(math.log(1000 * unit), sigma), stats.lognorm(sigma, scale=1000)


@pytest.mark.parametrize("seed", range(16))
def test_no_test_interval_on_a_fine_grid_is_cheaper_and_units_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    law, twin = random_law(rng)
    test, repair, rate = 10 ** rng.uniform([1, 2, 0], [2.5, 3, 2])
    off, mend, target = rng.choice([0, 1]), rng.choice([0, 9]), [None, 0.9][seed % 2]
    mean, end = twin.mean(), twin.isf(1e-11)

    def by_hand(every):
        tests = twin.sf(np.arange(0, end, every)).sum()
        length = tests * (every + off) + mend
        return mean / length, (tests * test + repair + rate * (length - mean)) / length

    def solve(time, money):
        stops = pm.Stop(test * money, duration=off * time), pm.Stop(repair * money, duration=mend * time)
        return pm.best_test_interval(law(time), *stops, rate * money / time, target)

    best, other = solve(1, 1), solve(1 / 8760, 1e3)
    available, cost = np.transpose([by_hand(every) for every in np.geomspace(10, 4000, 400)])
    assert (best.availability, best.cost_rate) == pytest.approx(by_hand(best.interval), rel=1e-6)
    assert best.availability >= (target or 0)
    assert best.cost_rate <= cost[available >= (target or 0)].min() * (1 + 1e-6)
    assert other.interval * 8760 == pytest.approx(best.interval, rel=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_no_inspection_interval_on_a_fine_grid_is_cheaper_and_units_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    law, twin = random_law(rng)
    chance, price, rate = rng.choice([1, 0.9, 0.4]), 10 ** rng.uniform(1, 3), 1e-3
    ages = np.linspace(0, twin.isf(1e-10), 100_001)
    waiting = integrate.cumulative_trapezoid(twin.sf(ages), ages, initial=0)

    def by_hand(every):
        looks = np.arange(60)
        caught = (
            chance * (1 - chance) ** looks @ np.diff(np.interp(np.arange(61) * every, ages, waiting)) / every
        )
        return price / every + rate * (8000 - 7000 * caught)

    best = pm.best_inspection_interval(law(1), COSTS, rate, price, chance)
    assert best.cost_rate == pytest.approx(by_hand(best.interval), rel=1e-5)
    assert best.cost_rate <= min(map(by_hand, np.geomspace(5, 20_000, 200))) * (1 + 1e-5)
    other = pm.best_inspection_interval(law(24), COSTS, rate / 24, price, chance)
    assert other.interval == pytest.approx(24 * best.interval, rel=1e-4)


@pytest.mark.parametrize("delay", [60, pm.Exponential(60), pm.Lognormal(math.log(60) - 0.5, 1)])
def test_inspecting_pays_up_to_the_break_even(delay):
    even = 0.8 * 0.02 * 7000 * 60
    assert pm.best_inspection_interval(delay, COSTS, 0.02, 0.99 * even, 0.8).cost_rate < 160
    never = pm.best_inspection_interval(delay, COSTS, 0.02, 1.01 * even, 0.8)
    assert (never.interval, never.caught, never.cost_rate) == (math.inf, 0, 160)
    assert never.break_even == pytest.approx(even)
    assert "One inspection costs more" in never.reason


def test_lost_income_counts_in_a_stop():
    timed = pm.Economics(100, pm.Stop(3000, duration=50), pm.Stop(800, duration=2))
    assert pm.best_inspection_interval(60, timed, 0.02, 150, 0.8).cost_rate == pytest.approx(28.62)


def test_a_single_part_is_warned_of_only_if_its_life_is_short():
    assert "single part" in pm.best_inspection_interval(60, COSTS, 1 / 1100, 15).notes[0]
    assert not pm.best_inspection_interval(60, COSTS, 1 / 1300, 15).notes


def test_the_delay_follows_from_the_share_caught():
    known = CASES["delay_exponential"]["results"]
    assert mean_delay_from(known["interval"], known["caught"]) == pytest.approx(60, rel=1e-6)
    rng = np.random.default_rng(1)
    found_after = 30 * (rng.geometric(0.6, 400_000) - rng.random(400_000))
    caught = np.mean(found_after < rng.exponential(45, 400_000))
    assert mean_delay_from(30, caught, 0.6) == pytest.approx(45, rel=0.01)
    for share in (0, 1):
        with pytest.raises(pm.InputError, match="cannot show how long"):
            mean_delay_from(30, share)


def test_never_and_no_feasible_target_are_answers():
    law = pm.Exponential(1000)
    never = pm.best_test_interval(law, pm.Stop(200), pm.Stop(1500), unprotected_rate=1.6)
    assert (never.interval, never.availability, never.cost_rate) == (math.inf, 0, 1.6)
    assert never.reason

    every = np.linspace(50, 150, 10_001)
    available = 1000 * -np.expm1(-every / 1000) / (every + 4)
    peak = pm.best_test_interval(law, pm.Stop(duration=4), availability=0.99)
    assert not peak.meets_target
    assert (peak.interval, peak.availability) == pytest.approx(
        (every[available.argmax()], available.max()), 1e-3
    )

    slow = pm.best_test_interval(law, repair=pm.Stop(duration=250), availability=0.9)
    assert (slow.meets_target, slow.interval, slow.availability) == (False, 0, 0.8)


def test_a_narrow_window_that_meets_the_target_is_found():
    """Where lives are much alike, only a few narrow ranges of long intervals meet it."""
    law, every = pm.Weibull(2.563, 100, 2000), np.linspace(100, 2300, 22_001)
    length = every * law.reliability(every[:, None] * np.arange(30)).sum(axis=1)
    cost = (length / every * 2000 + 1.7 * (length - law.mean())) / length
    best = pm.best_test_interval(law, pm.Stop(2000), unprotected_rate=1.7, availability=0.97)
    assert best.cost_rate == pytest.approx(cost[law.mean() / length >= 0.97].min(), rel=1e-3)


def test_a_target_can_forbid_testing_too_often():
    best = pm.best_test_interval(pm.Exponential(1000), pm.Stop(1, duration=4), pm.Stop(), 1e6, 0.9)
    assert best.availability > 0.9
    assert not best.limited_by_target


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pm.best_test_interval(pm.Exponential(9)), "target availability, or both"),
        (lambda: pm.best_test_interval(pm.Exponential(9), availability=99), "0.9 means 90%"),
        (lambda: pm.best_test_interval(pm.Exponential(9), unprotected_rate=5), "Give it a cost"),
        (lambda: pm.best_test_interval(pm.Exponential(9), 200, unprotected_rate=5), "must each be a Stop"),
        (lambda: pm.best_test_interval(pm.Exponential([8, 9]), availability=0.9), "one number"),
        (lambda: pm.best_test_interval(9, availability=0.9), "must be a life law"),
        (lambda: pm.best_inspection_interval(-1, COSTS, 1, 1), "warning time"),
        (lambda: pm.best_inspection_interval(60, COSTS, math.nan, 1), "rate of defects"),
        (lambda: pm.best_inspection_interval(60, COSTS, 1, 0), "cost of an inspection"),
        (lambda: pm.best_inspection_interval(60, COSTS, 1, 1, 80), "1% to 100%"),
        (lambda: pm.best_inspection_interval(60, 8000, 1, 1), "must be an Economics"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(pm.InputError, match=words):
        call()
