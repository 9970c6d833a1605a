"""Fixed shutdowns, against every possible plan."""

import itertools
import math

import numpy as np
import pytest

import pmcore as pm
from pmcore.decisions.shutdowns import search
from pmcore.decisions.shutdowns.model import cost_of_services
from pmcore.simulation.block import Rota, simulate_rotas
from tests.stop_cases import CASES, economics_of, law_of, plain_failure_count

TIMES, END = np.array([2.0, 9.0, 17.0]), 25.0


def job(repair, service, hours=0.0):
    return pm.Economics(repair=pm.Stop(repair), service=pm.Stop(service, duration=hours))


def plant(seed, parts, time=1.0, money=1.0):
    """The first two parts are alike but for their ages."""
    rng = np.random.default_rng(seed)
    rows = rng.uniform([1, 8, 2000, 100, 2], [4, 30, 9000, 1200, 9], (parts, 5))
    rows[1] = rows[0]
    laws = [pm.Weibull(shape, scale * time) for shape, scale, *_ in rows]
    economics = [job(money * repair, money * service, hours) for *_, repair, service, hours in rows]
    stops = pm.Shutdowns(TIMES * time, rng.uniform(1, 5 * parts, 3), money * rng.uniform(0, 2500, 3))
    return laws, economics, stops, rng.uniform(0, 15, parts) * time


def plain_costs(law, economics, age):
    """The cost of each of a part's eight paths."""
    grid, new = plain_failure_count(law, END, 500)
    aged = plain_failure_count(law, END, 500, age)[1]
    for path in itertools.product((False, True), repeat=3):
        first, *later = np.diff([0, *TIMES[list(path)], END])
        failures = np.interp(first, grid, aged) + np.interp(later, grid, new).sum()
        yield np.array(path), economics.repair.cost * failures + economics.service.cost * len(later)


def test_the_worked_case_and_its_simulation():
    given, expected = (CASES["shutdowns_four_parts"][key] for key in ("inputs", "results"))
    laws, economics = [law_of(p["law"]) for p in given["parts"]], [economics_of(p) for p in given["parts"]]
    stops, ages = (
        pm.Shutdowns(given["times"], given["hours"], given["setup"]),
        [p["age"] for p in given["parts"]],
    )
    plan = pm.best_shutdown_plan(laws, economics, stops, ages=ages, end=given["end"])
    assert [list(np.flatnonzero(row) + 1) for row in plan.serviced] == expected["plan"]
    for key in ("cost", "lower_bound", "no_service_cost"):
        assert getattr(plan, key) == pytest.approx(expected[key], rel=1e-5)
    assert plan.hours_used.tolist() == [18, 16, 24, 16]
    rotas = map(Rota, laws, economics, [np.array(stops.times)[row] for row in plan.serviced], ages)
    setups = list(zip(stops.times, stops.setup_cost, strict=True))
    assert simulate_rotas(list(rotas), 27, setups, runs=50_000, seed=1).agrees_with(plan.cost)


@pytest.mark.parametrize("seed", range(15))
def test_against_every_plan_and_under_other_units(seed, monkeypatch):
    for limit in ("_FEW_CHOICES", "_FEW_LEGS")[: seed % 3]:
        monkeypatch.setattr(search, limit, 0)  # the routes of larger plans
    laws, economics, stops, ages = plant(seed, 4)
    hours, totals = [each.service.duration for each in economics], []
    for choice in itertools.product(*map(plain_costs, laws, economics, ages)):
        serviced = np.array([path for path, _ in choice])
        if np.all(hours @ serviced <= stops.hours):
            totals.append(sum(cost for _, cost in choice) + serviced.any(axis=0) @ stops.setup_cost)
    plan = pm.best_shutdown_plan(laws, economics, stops, ages=ages, end=END)
    assert (plan.cost, plan.lower_bound) == pytest.approx([min(totals)] * 2, rel=2e-4)
    assert np.all(plan.hours_used <= stops.hours)

    laws, economics, stops, ages = plant(seed, 4, time=730.0, money=1e-6)
    other = pm.best_shutdown_plan(laws, economics, stops, ages=ages, end=END * 730)
    assert other.cost == pytest.approx(plan.cost * 1e-6, rel=1e-4)


def test_the_packing_alone_comes_near_the_bound(monkeypatch):
    monkeypatch.setattr(search._Search, "solve", lambda *_: True)
    laws, economics, _, ages = plant(1, 120)
    stops = pm.Shutdowns(TIMES, 150, 2000)
    plan = pm.best_shutdown_plan(laws, economics, stops, ages=ages, end=END, time_limit=600)
    times = [TIMES[row] for row in plan.serviced]
    parts = [
        cost_of_services(*each[:2], each[2:3], each[3:], END)
        for each in zip(laws, economics, ages, times, strict=True)
    ]
    assert plan.cost == pytest.approx(np.sum(parts) + 6000)
    assert plan.gap < 1e-3 and np.all(plan.hours_used <= 150)


def test_with_no_time_the_plan_is_feasible_and_its_bound_true():
    laws, economics, stops, ages = plant(2, 80)
    rushed = pm.best_shutdown_plan(laws, economics, stops, ages=ages, end=END, time_limit=1e-9)
    assert rushed.cost == pytest.approx(rushed.no_service_cost) and "time ran out" in rushed.reason
    assert 0 < rushed.lower_bound < 0.9 * rushed.cost


def test_the_search_can_be_cancelled():
    def cancel(share):
        if share > 0:
            raise KeyboardInterrupt

    laws, economics, stops, ages = plant(2, 80)
    with pytest.raises(KeyboardInterrupt):
        pm.best_shutdown_plan(laws, economics, stops, ages=ages, progress=cancel)


def test_a_required_interval_is_kept_even_where_no_service_pays():
    part, stops = ([pm.Exponential(50)], [job(100, 30, 4)]), pm.Shutdowns([3, 6, 9, 12], 4, 500)
    assert "No service saves" in pm.best_shutdown_plan(*part, stops).reason
    plan = pm.best_shutdown_plan(*part, stops, ages=3, required=6)
    assert plan.serviced.tolist() == [[True, False, True, False]] and not plan.own_stops
    assert plan.cost == pytest.approx(2 * 530 + 100 * 15 / 50)


def test_what_the_shutdowns_cannot_keep_gets_stops_of_its_own():
    part = pm.Weibull(2, 9), job(1000, 30, 4)
    plan = pm.best_shutdown_plan(*zip(part), pm.Shutdowns([2, 10]), ages=7, end=14, required=5)
    assert plan.serviced.all() and plan.own_stops == ((0, 0.0), (0, 7.0))
    assert simulate_rotas([Rota(*part, [0, 2, 7, 10], 7)], 14, runs=50_000, seed=1).agrees_with(plan.cost)


def test_required_jobs_that_do_not_fit_are_an_answer():
    parts = [pm.Weibull(2, 9)] * 2, [job(1000, 30, 4)] * 2
    plan = pm.best_shutdown_plan(*parts, pm.Shutdowns([4], 6), end=8, required=5)
    assert plan.cost == math.inf and "more hours" in plan.reason
    assert "do not fit" in pm.best_shutdown_plan(*parts, pm.Shutdowns([4], 3)).reason


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"times": [5, 3]}, "must rise"),
        ({"times": []}, "1 to 60"),
        ({"hours": [1, 2, 3]}, "3 figures for hours for 2 shutdowns"),
        ({"hours": math.nan}, "hours"),
        ({"ages": [1, 2]}, "2 ages for 1 part"),
        ({"ages": -1}, "age"),
        ({"end": 4}, "before the last shutdown"),
        ({"laws": []}, "one length"),
        ({"laws": [3]}, "Part 1: The law"),
    ],
)
def test_bad_input(change, words):
    given = {"times": [3, 5], "hours": 8, "laws": [pm.Weibull(2, 9)]} | change
    with pytest.raises(pm.InputError, match=words):
        stops = pm.Shutdowns(given.pop("times"), given.pop("hours"))
        pm.best_shutdown_plan(economics=[job(9, 1)], shutdowns=stops, **given)


def test_a_year_of_weekly_shutdowns_comes_near_the_bound():
    laws, economics, _, ages = plant(1, 120)
    stops = pm.Shutdowns(np.arange(1, 53) / 4, 30)
    plan = pm.best_shutdown_plan(laws, economics, stops, ages=ages, time_limit=600)
    assert plan.gap < 0.03 and np.all(plan.hours_used <= 30) and plan.hours_used[-8:].mean() > 20
    times = [np.array(stops.times)[row] for row in plan.serviced]
    each = zip(laws, economics, ages, times, strict=True)
    spent = sum(cost_of_services(law, costs, [age], [own], plan.end)[0] for law, costs, age, own in each)
    assert plan.cost - plan.wear_left == pytest.approx(spent)


@pytest.mark.parametrize("age", [0, 4, 9])
def test_a_plan_that_goes_on_is_the_beginning_of_a_far_longer_one(age):
    part = [pm.Weibull(3, 30)], [job(9000, 900)]
    short, long = (
        pm.best_shutdown_plan(*part, pm.Shutdowns(2.0 * np.arange(1, count)), ages=age) for count in (8, 60)
    )
    assert short.serviced[0].tolist() == long.serviced[0, :7].tolist()


def test_a_hundred_thousand_units_are_planned_by_classes_of_age():
    law, costs, count = pm.Weibull(3, 20), job(5000, 400, 1), 100_000
    ages, stops = np.random.default_rng(0).uniform(0, 15, count), pm.Shutdowns(TIMES, 30_000)
    plan = pm.best_shutdown_plan([law] * count, [costs] * count, stops, ages=ages, end=END, time_limit=600)
    spent = cost_of_services(law, costs, ages, [TIMES[row] for row in plan.serviced], END).sum()
    assert plan.cost == pytest.approx(spent, 1e-4) and plan.gap < 0.01 and plan.hours_used.max() <= 30_000
