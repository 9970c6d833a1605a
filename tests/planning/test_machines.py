"""The plan priced with the truth of benchmarks/machines.py. The benchmark's ten seeds have tighter limits."""

import numpy as np
import pytest

from benchmarks import machines
from benchmarks.plant_advice import planned


@pytest.mark.parametrize(
    ("scenario", "seeds", "captured", "harm"),
    [
        ("fixed_dates", [1], 88, 2),
        ("imperfect", [1, 4], 85, 4),
        ("blurred", [1, 4], 82, 6),
        ("nothing_helps", [1], 85, 2),
        ("inspections", [1, 4], 83, 3),
    ],
)
def test_the_plan_makes_the_money_that_it_claims(scenario, seeds, captured, harm):
    score = machines.score(scenario, seeds, lambda log: planned(log).table)
    assert score["captured"] >= captured
    assert score["harm"] <= harm
    assert 0.85 <= score["claimed"] <= 1.15
    assert 75 <= score["saving_band"] <= 97
    assert score["today_right"] >= 95


@pytest.mark.parametrize(("scenario", "codes"), [("blurred", ["CM", "PM"]), ("imperfect", ["CM"])])
def test_with_failures_redrawn_at_random_more_service_claims_next_to_nothing(scenario, codes):
    log = machines.plant(scenario, 2)[0].query("Type in @codes")
    dates = log.groupby("Asset")["Date"]
    first, last = dates.transform("min"), dates.transform("max")
    redrawn = (first + (last - first) * np.random.default_rng(1).random(len(log))).dt.floor("D")
    table = planned(log.assign(Date=redrawn.where(log["Type"] == "CM", log["Date"]))).table
    yearly = log["Cost"].sum() * 365 / machines.DAYS
    assert table.loc[table["action"].isin(["start", "shorten"]), "saving_per_year"].sum() < 0.01 * yearly
