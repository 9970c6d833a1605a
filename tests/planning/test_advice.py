"""The advice that learns from the whole plant, through `plan_fleet`."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import pmcore as pm
from benchmarks import other_plants, plant_advice, plants
from benchmarks.plant_log import PLANT, PUMPS, Component, machines, work_orders
from pmcore.decisions.fleet.answer import answer, tally
from pmcore.decisions.fleet.group_answer import card, chosen
from pmcore.planning import notes
from pmcore.units import Units
from tests.fleet_cases import history_from

REAL_FILES = Path(__file__).parents[1] / "reference" / "real_files"
COST, DAYS = "Total actual costs", Units(time="days")


def log_of(*components, **options):
    return work_orders(components, np.random.default_rng(1), **options)


def row(plan, name):
    return plan.table.set_index("group").loc[name]


@pytest.fixture(scope="module")
def log():
    return log_of(*PLANT)


@pytest.fixture(scope="module")
def plan(log):
    return pm.plan_fleet(history_from(log))


def test_the_plan_makes_the_money_that_it_claims_and_its_bands_hold():
    score = plant_advice.score("mixed", range(201, 204))
    assert score["captured"] > 85
    assert score["harm"] < 4
    assert 0.85 < score["claimed"] < 1.15
    assert 80 < score["saving_band"] < 97
    assert 82 < score["interval_band"] < 98


def test_with_many_failures_and_known_costs_the_advice_is_that_of_the_true_law():
    log = log_of(Component("seal", machines("P", 300), 2.5, 400, math.inf, 1, 1))
    own = row(plan := pm.plan_fleet(history_from(log), repair_cost=8000, service_cost=1000), "seal")
    law = stats.weibull_min(2.5, scale=400)

    def cost(interval):
        return 365 * 300 * (1000 + 7000 * law.cdf(interval)) / integrate.quad(law.sf, 0, interval)[0]

    best = min(range(100, 250), key=cost)
    assert own["interval"] == pytest.approx(best, rel=0.04)
    assert own["interval_low"] < best < own["interval_high"] < 1.25 * own["interval_low"]
    assert own["saving_per_year"] == pytest.approx(cost(3000) - cost(own["planned_interval"]), rel=0.05)
    assert plan.saving_bounds == pytest.approx((own["saving_low"], own["saving_high"]))
    assert (own["evidence"], own["repair_cost"], own["service_cost"]) == ("strong", 8000, 1000)
    assert own["own_share"] > 0.95


def test_services_at_irregular_ages_are_priced_as_they_are_done():
    rng, law = np.random.default_rng(1), stats.weibull_min(3, scale=300)
    life, due = law.rvs((150, 16), rng), rng.uniform(20, 360, (150, 16))
    days = np.minimum(life, due).cumsum(axis=1).astype(int).ravel()
    orders = {
        "asset": np.repeat(machines("P", 150), 16),
        "event": np.where(life < due, "PM01", "PM02").ravel(),
    }
    log = pd.DataFrame(orders).assign(
        component="seal", date=pd.Timestamp("2022-01-01") + pd.to_timedelta(days, "D")
    )
    plan = pm.plan_fleet(history_from(log[days < 1400]), repair_cost=8000, service_cost=1000)

    def cost(ages):
        uptime = np.mean([integrate.quad(law.sf, 0, age)[0] for age in ages])
        return 365 * 150 * (1000 + 7000 * law.cdf(ages).mean()) / uptime

    truth = cost(np.linspace(20, 360, 35)) - cost(plan.table["planned_interval"])
    assert truth > 1.5 * (cost([190]) - cost(plan.table["planned_interval"]))
    assert plan.saving == pytest.approx(truth, rel=0.15)
    assert "instead of at irregular ages" in answer(plan, DAYS).detail


@pytest.mark.parametrize(("shape", "action"), [(3.0, "start"), (1.0, "keep")])
def test_a_group_with_few_failures_follows_what_is_usual_in_its_plant(shape, action):
    others = log_of(*(Component(f"part {n}", PUMPS[:8], shape, 500, math.inf, 1, 1) for n in range(40)))
    dates = ["01.01.2022", "01.12.2022", "15.07.2024", "01.06.2025"]
    thin = others.head(4).assign(Assembly="thin", Equipment=PUMPS[0], **{"Basic start date": dates})
    history = history_from(pd.concat([others, thin.assign(Order=range(4), **{"Order Type": "PM01"})]))
    own = row(pm.plan_fleet(history, repair_cost=4000, service_cost=600), "thin")
    assert own["action"] == action or (shape == 1 and own["action"] == "wait")
    assert own["evidence"] == "thin"
    assert own["own_share"] < 0.7


def test_dates_drawn_at_random_earn_no_new_service():
    history = pm.read_work_orders(REAL_FILES / "changes_by_chance.csv", only_failures=True, keep_silent=True)
    assert len(pm.plan_fleet(history, repair_cost=4000, service_cost=600).changes) <= 1


def test_a_cost_is_the_mean_of_skewed_orders():
    history = pm.read_work_orders(
        REAL_FILES / "skewed_costs.csv", failure="CM", service="PM", keep_silent=True
    )
    orders = pd.read_csv(REAL_FILES / "skewed_costs.csv").query("`Work type` == 'CM'")["Cost"]
    assert orders.mean() > 1.5 * orders.median()
    assert row(pm.plan_fleet(history), "Bearing")["repair_cost"] == pytest.approx(orders.mean(), rel=0.01)


def test_rising_costs_count_at_last_years_prices():
    log, truth = other_plants.plant(other_plants.Scenario(groups=20, cost_rises=(0.2, 0.0)), 1)
    plan = plant_advice.planned(log)
    table = plant_advice.priced(plan, truth)
    ratios = table["repair_cost"] / [group.repair for group in truth]
    assert ratios[table["failures"] > 20].mean() == pytest.approx(1, abs=0.12)
    assert notes.repricing(plan).startswith("The cost of a repair has risen by")
    assert "service" not in notes.repricing(plan)


def test_a_typed_cost_is_exact_and_leaves_the_costs_to_check(log, plan):
    name, stop, *_ = notes.costs_that_matter(plan).iloc[0]
    typed = pm.plan_fleet(plan.history, figures={name: {f"{stop}_cost": 777}})
    assert list(row(typed, name)[[f"{stop}_cost", f"{stop}_cost_from"]]) == [777, "table"]
    assert [name, stop] not in notes.costs_that_matter(typed)[["name", "stop"]].to_numpy().tolist()
    assert len(notes.costs_that_matter(plan)) == 3


def test_a_groups_own_service_cost_is_not_set_against_a_default_repair_cost_as_if_both_were_known():
    log = log_of(
        Component("dear", PUMPS, 3.0, 500, 300, 1, 5000), Component("cheap", PUMPS, 3.0, 500, 300, 1, 200)
    )
    history = history_from(log.assign(**{COST: log[COST].mask(log["Order Type"] == "PM01")}))
    assumed = row(pm.plan_fleet(history, repair_cost=4000, log_costs_first=True), "dear")
    known = row(pm.plan_fleet(history, figures={"dear": {"repair_cost": 4000}}), "dear")
    assert (assumed["repair_cost_from"], known["action"]) == ("default", "stop")
    assert assumed["action"] != "stop"


def test_rows_time_and_money_may_come_in_any_order_and_unit(log, plan):
    other = log.assign(**{COST: 1000 * log[COST]}).sample(frac=1, random_state=1)
    table, expected = pm.plan_fleet(history_from(other, hours_per_day=16)).table, plan.table
    assert list(table["action"]) == list(expected["action"])
    for name in ("interval", "interval_low", "planned_interval", "first_step", "best_bet"):
        assert list(table[name] / 16) == pytest.approx(list(expected[name]), rel=1e-5)
    for name in ("saving_per_year", "saving_low", "repair_cost", "cost_of_waiting_per_year"):
        assert list(table[name] / 1000) == pytest.approx(list(expected[name]), rel=1e-5, nan_ok=True)


def test_what_the_engineer_knows_tips_few_records_and_yields_to_many(plan):
    wears, random = {"shape_between": (1.8, 3.5)}, {"shape_between": (0.8, 1.25)}
    costs = {"repair_cost": 9000, "service_cost": 900}
    for alone in (False, True):
        figures = {"Gearbox": wears | costs, "Mechanical seal": random}
        told = pm.plan_fleet(plan.history, figures=figures, alone=alone)
        assert row(told, "Gearbox")["action"] == "start"
        assert row(told, "Mechanical seal")["action"] == "start"
        assert "speak against what was said" in row(told, "Mechanical seal")["reason"]
    told = pm.plan_fleet(plan.history, figures={"Gearbox": random | costs})
    assert row(told, "Gearbox")["action"] in ("keep", "wait")


def test_a_group_that_waits_has_a_best_bet_and_a_cost_of_waiting():
    plan = plant_advice.planned(plants.plant("mixed", 201)[0])
    waiting = plan.table.query("action == 'wait' and cost_of_waiting_per_year > 0")
    assert len(waiting) > 1
    assert (waiting["best_bet"] != waiting["current_interval"]).all()
    assert "waiting is expected to cost" in card(plan, chosen(plan, waiting["group"].iloc[0]), DAYS).detail
    assert set(plan.table["evidence"]) == {"strong", "fair", "thin", "none"}


def test_records_that_no_law_fits_are_called_a_poor_fit():
    gaps = np.random.default_rng(1).choice([20, 21, 22, 300, 301, 302], (12, 12)).cumsum(axis=1)
    days = pd.Timestamp("2016-01-01") + pd.to_timedelta(gaps.ravel(), "D")
    log = pd.DataFrame(
        {"asset": np.repeat(PUMPS[:12], 12), "component": "seal", "date": days, "event": "PM01"}
    )
    plan = pm.plan_fleet(history_from(log[log["date"] < "2019-06-01"]), repair_cost=9000, service_cost=100)
    assert row(plan, "seal")["evidence_basis"].endswith("poor fit")
    assert "1 that no life law fits" in tally(plan)
    assert "too little evidence" not in answer(plan, DAYS).detail


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"repair_cost": -1}, "cost of a repair"),
        ({"repair_cost": "dear"}, "repair cost"),
        ({"steps": [30, 0]}, "intervals"),
        ({"figures": {"Piston": {"current": 5}}}, 'no group called "Piston"'),
        ({"figures": {"V-belt": {"price": 5}}}, "price"),
        ({"figures": {"V-belt": 5}}, "dictionary"),
        ({"figures": {"V-belt": {"shape_between": (3, 2)}}}, "lower one first"),
        ({"required": "PM77"}, "no group or service code"),
        ({"jobs": 0}, "1 or more"),
    ],
)
def test_bad_keywords_are_named(plan, keywords, message):
    with pytest.raises(pm.InputError, match=message):
        pm.plan_fleet(plan.history, **keywords)
