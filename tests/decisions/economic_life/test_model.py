import json
from pathlib import Path

import numpy as np
import pytest

import pmcore as pm

CASES = json.loads((Path(__file__).parents[2] / "reference" / "decisions.json").read_text("utf-8"))["cases"]


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["section"] == 19])
def test_the_worked_cases(name):
    given = CASES[name]["inputs"]
    life = pm.economic_life(
        given["price"], given["running"], given["resale"], given["rate"], given.get("age")
    )
    for key, expected in CASES[name]["results"].items():
        assert getattr(life, key) == pytest.approx(expected, rel=1e-7)
    assert life.near_years == {"economic_life": (4,), "economic_life_flat": (6, 7, 8)}[name]


@pytest.mark.parametrize("seed", range(20))
def test_no_other_plan_costs_less_over_six_centuries_in_any_currency(seed):
    rng = np.random.default_rng(seed)
    price, rate, age = rng.uniform(20, 200), rng.uniform(0.04, 0.2), int(rng.integers(1, 12))
    running = rng.uniform(0, 8, 12).cumsum() + 40 * (rng.random(12) < 0.2)
    resale = price * rng.uniform(0.6, 0.95, 12).cumprod()

    def cash(years, keep=0, age=0):
        """Keep the old one, sell it, and then buy a new one every so many years."""
        total, old, left = 0.0, age, keep
        for year in range(600):
            if not left:
                total += (price - (resale[old - 1] if old else 0)) / (1 + rate) ** year
                old, left = 0, years
            total += running[old] / (1 + rate) ** (year + 1)
            old, left = old + 1, left - 1
        return total

    life = pm.economic_life(price, running, resale, rate, age)
    assert life.annual_costs == pytest.approx([rate * cash(years) for years in range(1, 13)])
    assert life.keep_years == np.argmin([cash(life.years, keep, age) for keep in range(13 - age)])
    other = pm.economic_life(1e6 * price, 1e6 * running, 1e6 * resale, rate, age)
    assert (other.years, other.keep_years) == (life.years, life.keep_years)
    for end, inwards in zip(life.price_range, (1.001, 0.999), strict=True):
        if 0 < end < np.inf:
            assert pm.economic_life(end * inwards, running, resale, rate).years == life.years
            assert pm.economic_life(end / inwards, running, resale, rate).years != life.years


def test_without_interest_it_is_the_plain_average_and_a_short_table_is_named():
    life = pm.economic_life(90, [10, 20, 30], 0, discount_rate=0, age=0)
    assert life.annual_costs == pytest.approx([100, 60, 50])
    assert life.keep_years == 3
    assert "The table ran out" in life.notes[0]
    assert "ran out for the machine that you own" in pm.economic_life(9, [1, 2, 30], 0, age=3).notes[0]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"price": -1}, "The price"),
        ({"running_costs": []}, "one for each year"),
        ({"running_costs": [1, np.nan]}, "running cost"),
        ({"resale": [1, 2, 3]}, "2 running costs but 3 resale values"),
        ({"discount_rate": 10}, "0.1 means 10%"),
        ({"age": 3}, "from 0 to 2"),
        ({"age": 1.5}, "whole number"),
    ],
)
def test_bad_input_is_named(changed, words):
    with pytest.raises(pm.InputError, match=words):
        pm.economic_life(**{"price": 9, "running_costs": [1, 2], "resale": [5, 4]} | changed)
