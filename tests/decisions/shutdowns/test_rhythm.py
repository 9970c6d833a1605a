"""Shared stops, against every set of multiples."""

import math

import numpy as np
import pytest

import pmcore as pm
from pmcore.simulation.block import simulate_block
from tests.interval_cases import two_costs
from tests.stop_cases import CASES, economics_of, law_of, plain_failure_count


def case(name):
    given = CASES[name]["inputs"]
    parts = [law_of(part["law"]) for part in given["parts"]], [economics_of(part) for part in given["parts"]]
    return parts, pm.best_shared_stops(*parts, setup_cost=given["setup"]), dict(CASES[name]["results"])


def test_five_parts_and_their_simulation():
    (laws, economics), best, expected = case("stops_five_parts")
    assert list(best.multiples) == expected.pop("multiples")
    assert {key: getattr(best, key) for key in expected} == pytest.approx(expected, rel=1e-5)
    runs = [
        simulate_block(law, costs, k * best.period, runs=20_000, seed=k)
        for law, costs, k in zip(laws, economics, best.multiples[:4], strict=False)
    ]
    simulated = sum(run.mean for run in runs) + 1500 / best.period + 2000 / laws[4].mean()
    assert best.cost_rate == pytest.approx(simulated, abs=3.3 * math.hypot(*(run.std_error for run in runs)))


def test_sixty_parts():
    """The reference is no proven optimum: with one multiple raised, the plan costs 0.0003% less."""
    _, best, expected = case("stops_sixty_parts")
    assert np.abs(np.subtract(best.multiples, expected.pop("multiples"))).sum() <= 1
    assert best.period == pytest.approx(expected.pop("period"), rel=1e-3)
    assert {key: getattr(best, key) for key in expected} == pytest.approx(expected, rel=1e-5)
    assert best.cost_rate <= expected["cost_rate"]


@pytest.mark.parametrize("seed", range(12))
def test_against_a_scan_of_every_multiple_and_under_other_units(seed):
    rng = np.random.default_rng(seed)
    rows = rng.uniform([1, 8, 2000, 100], [6, 50, 9000, 2500], (4, 4))
    setup, required = 10 ** rng.uniform(1, 4), np.array([math.inf] * 3 + [14 if seed % 3 == 0 else math.inf])
    periods = np.append(np.geomspace(0.4, 60, 4000), 14 / np.arange(1, 17))
    intervals, scan = np.arange(1, 61)[:, None] * periods, setup / periods
    for (shape, scale, repair, service), longest in zip(rows, required, strict=True):
        law = pm.Weibull(shape, scale)
        count = np.interp(intervals, *plain_failure_count(law, 60, 1200), right=math.inf)
        rates = np.where(intervals <= longest + 1e-9, (service + repair * count) / intervals, math.inf)
        scan += rates.min(axis=0, initial=repair / law.mean() if math.isinf(longest) else math.inf)

    def solved(time, money):
        laws = [pm.Weibull(shape, scale * time) for shape, scale in rows[:, :2]]
        economics = [two_costs(*costs) for costs in rows[:, 2:] * money]
        return pm.best_shared_stops(laws, economics, setup * money, required=required * time)

    best, other = solved(1, 1), solved(730, 0.01)
    never = best.run_to_failure_rate if seed % 3 else math.inf
    assert best.lower_bound <= best.cost_rate == pytest.approx(min(scan.min(), never), rel=1e-4)
    assert seed % 3 or 0 < best.multiples[3] * best.period <= 14 + 1e-9
    assert other.multiples == best.multiples
    assert other.cost_rate == pytest.approx(best.cost_rate * 0.01 / 730)


def test_one_part_is_block_replacement_with_the_stop_in_its_cost():
    best = pm.best_shared_stops([pm.Weibull(2.5, 1000)], [two_costs(5000, 400)], 600)
    expected = CASES["block"]["results"]
    assert (best.period, best.cost_rate) == pytest.approx(
        (expected["interval"], expected["cost_rate"]), rel=1e-4
    )
    assert best.alone_rate == pytest.approx(expected["age_cost_rate"]) and "its own age" in best.notes[0]


@pytest.mark.parametrize(("shape", "setup", "words"), [(3, 1e6, "A stop costs more"), (1, 0, "even if")])
def test_no_stops_is_an_answer(shape, setup, words):
    best = pm.best_shared_stops([pm.Weibull(shape, 10)] * 2, [two_costs(900, 100)] * 2, setup)
    assert best.period == math.inf and best.multiples == (0, 0) and words in best.reason
    assert best.cost_rate == best.lower_bound == pytest.approx(1800 / (10 * math.gamma(1 + 1 / shape)))


def test_it_says_when_no_part_is_in_every_stop():
    best = pm.best_shared_stops([pm.Weibull(9, 20), pm.Weibull(9, 30)], [two_costs(9000, 900)] * 2, 2)
    assert best.multiples == (2, 3) and "empty" in best.notes[0]
