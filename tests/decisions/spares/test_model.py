"""The stock of one part."""

import math

import numpy as np
import pytest
from scipy import stats

import pmcore as pm
from pmcore.decisions.spares.simulate import simulate_stock
from tests.interval_cases import random_asset
from tests.stop_cases import CASES, cases_of, law_of


@pytest.mark.parametrize("name", cases_of("spares"))
def test_the_worked_cases(name):
    given, expected = dict(CASES[name]["inputs"]), dict(CASES[name]["results"])
    law = law_of(given.pop("law"))
    rates = {key: given.pop(key) for key in ("holding_rate", "waiting_rate") if key in given}
    best = pm.spares_stock(law, **given)
    if rates:
        cheapest = pm.spares_stock(law, **given | {"fill_rate": None}, **rates)
        assert cheapest.stock == expected.pop("cheapest_stock")
        assert cheapest.cost_rate == pytest.approx(expected.pop("cheapest_cost_rate"), rel=1e-5)
    assert {key: getattr(best, key) for key in expected} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("units", "lead"), [(1, 1e-4), (3, 0.2), (1, 60), (40, 9), (50_000, 0.3)])
def test_a_constant_rate_is_poisson_with_or_without_services(units, lead):
    demand = stats.poisson(units * lead)
    for interval in (math.inf, 0.37):
        best = pm.spares_stock(pm.Exponential(1), units, lead, 0.99, interval)
        assert best.stock == best.poisson_stock == demand.ppf(0.99) + 1
        assert best.fill_rate == pytest.approx(demand.cdf(best.stock - 1), abs=1e-5)
        short = demand.sf(np.arange(best.stock, best.stock + 2000)).sum()
        assert best.waiting == pytest.approx(short, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("seed", range(21))
def test_against_a_simulation_and_under_other_units(seed):
    law, rng = random_asset(seed)[0], np.random.default_rng(seed)
    units, lead = int(rng.integers(1, 6)), law.mean() * rng.uniform(0.1, 3)
    interval = float(law.quantile(0.5)) if seed % 2 else math.inf
    best = pm.spares_stock(law, units, lead, 0.8, interval)
    assert best.shelf.at(best.stock - 1)[0] < 0.8 <= best.fill_rate
    assert simulate_stock([(law, units, interval)], lead, best.stock, runs=800, seed=seed).agrees_with(
        best.fill_rate
    )
    other = pm.spares_stock(random_asset(seed, 1.0)[0], units, lead / 1000, 0.8, interval / 1000)
    assert (other.stock, other.fill_rate) == pytest.approx((best.stock, best.fill_rate))


def test_a_fill_rate_is_a_floor_for_the_cheapest():
    part = {"law": pm.Weibull(3, 1000), "units": 6, "lead_time": 600, "holding_rate": 5, "waiting_rate": 1}
    assert pm.spares_stock(**part).stock == 0 and "cost more to hold" in pm.spares_stock(**part).reason
    assert pm.spares_stock(**part).waiting == pytest.approx(3600 / part["law"].mean())
    assert pm.spares_stock(**part, fill_rate=0.95).stock == 7


def test_none_is_an_answer():
    assert "Nothing fails" in pm.spares_stock(pm.Weibull(2, 9, 5), 3, 20, interval=4).reason
    at_once = pm.spares_stock(pm.Weibull(2, 9), 3, 0)
    assert (at_once.stock, at_once.fill_rate) == (0, 1) and "at once" in at_once.reason


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"units": 2.5}, "whole number"),
        ({"lead_time": -1}, "lead time"),
        ({"lead_time": 1e9}, "same unit"),
        ({"fill_rate": 1}, "no stock meets every"),
        ({"fill_rate": 95}, "0.95 means"),
        ({"interval": 0}, "interval"),
        ({"holding_rate": 1}, "both"),
        ({"holding_rate": 0, "waiting_rate": 1}, "holding"),
        ({"law": pm.Weibull([1, 2], 9)}, "one part"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises(pm.InputError, match=words):
        pm.spares_stock(**{"law": pm.Weibull(2, 9), "units": 2, "lead_time": 3} | change)
