import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate

import pmcore as pm
from pmcore.decisions.semi_markov.model import Solver
from pmcore.decisions.semi_markov.presets import three_states
from pmcore.decisions.semi_markov.race import Race
from tests.interval_cases import random_asset

CASES = json.loads((Path(__file__).parents[2] / "reference" / "decisions.json").read_bytes())["cases"]
STATE_CASES = [name for name, case in CASES.items() if case["model"] == "state_model"]
LAWS = {"weibull": pm.Weibull, "exponential": pm.Exponential}


def posed(name, time=1.0, money=1.0):
    given = CASES[name]["inputs"]

    def clock(after):
        if not isinstance(after, list):
            return after if after == "interval" else after * time
        shapes = after[1:2] if after[0] == "weibull" else []
        return LAWS[after[0]](*shapes, *(time * each for each in after[1 + len(shapes) :]))

    model = pm.StateModel(
        {state: rate * money / time for state, rate in given["rates"].items()},
        [pm.Move(a, b, after=clock(after), cost=cost * money) for a, b, after, cost in given["moves"]],
        {state: age * time for state, age in given.get("ages", {}).items()},
    )
    return model, pm.Transitions(given["transitions"]) if "transitions" in given else pm.LongRun()


def random_model(seed):
    """A ring of states, so that all is connected, with further moves of every kind."""
    rng = np.random.default_rng(seed)
    names = list("abcdef"[: rng.integers(2, 7)])
    moves = [pm.Move("a", str(rng.choice(names)), "interval", 50)]
    for at, name in enumerate(names):
        moves.append(pm.Move(name, names[at - 1], random_asset(rng.integers(99))[0], rng.uniform(0, 3000)))
        for clock in (random_asset(rng.integers(99))[0], rng.uniform(300, 2000), "interval"):
            if rng.random() < 0.4:
                moves.append(pm.Move(name, str(rng.choice(names)), clock, rng.uniform(0, 500)))
    rates = {name: rng.uniform(-3, 6) for name in names} | {"a": 6}
    return pm.StateModel(rates, moves, {"b": rng.choice([0, 300])})


@pytest.mark.parametrize("name", STATE_CASES)
def test_the_worked_cases(name):
    (model, goal), expected = posed(name), CASES[name]["results"]
    best = pm.best_state_interval(model, goal)
    assert (best.interval, best.value) == pytest.approx((expected["interval"], expected["value"]), rel=1e-5)
    assert list(best.time_shares.values()) == pytest.approx(expected["time_shares"], abs=1e-6)
    chain = Solver(model).chain(expected["interval"] * (1 + 1e-10))
    assert chain.transitions == pytest.approx(np.array(expected["P"]), abs=1e-7)
    assert chain.returns == pytest.approx(expected["V1"], rel=1e-6)
    assert chain.stays == pytest.approx(expected["stays"], rel=1e-6, abs=1e-6)
    assert pm.simulate_states(model, goal, best.interval, runs=4000, seed=1).agrees_with(expected["value"])


def test_a_corner_is_found_exactly_and_named():
    best = pm.best_state_interval(*posed("states_four_at_the_kink"))
    assert best.interval == 400
    assert '"good" turns into "worn"' in best.notes[0]


@pytest.mark.parametrize("name", STATE_CASES)
def test_other_units_change_nothing(name):
    best = pm.best_state_interval(*posed(name, time=1e-4, money=1e5))
    assert best.interval == pytest.approx(1e-4 * CASES[name]["results"]["interval"], rel=1e-5)


@pytest.mark.parametrize("goal", [pm.LongRun(), pm.Transitions(7), pm.Transitions(100_000)])
@pytest.mark.parametrize("seed", range(21))
def test_three_states_give_the_answers_of_best_interval(seed, goal):
    law, economics = random_asset(seed)
    best, expected = (
        pm.best_state_interval(three_states(law, economics), goal),
        pm.best_interval(law, economics, goal),
    )
    assert best.value == pytest.approx(expected.value, rel=1e-8)
    if expected.value - expected.run_to_failure_value > 1e-6 * abs(expected.value) or math.isinf(
        expected.interval
    ):
        assert best.interval == pytest.approx(expected.interval, rel=1e-4)


@pytest.mark.parametrize("seed", [6, 13])
def test_a_best_interval_of_zero_is_exact_however_the_processor_rounds(seed, monkeypatch):
    until = Race.until

    def rounded_down(race, limit):
        stay, chances, left = until(race, limit)
        return stay, chances, np.where(left < 1, np.nextafter(left, 0), left)

    monkeypatch.setattr(Race, "until", rounded_down)
    assert pm.best_state_interval(three_states(*random_asset(seed)), pm.Transitions(100_000)).interval == 0


@pytest.mark.parametrize("seed", range(12))
def test_any_model_agrees_with_a_scan_and_with_its_simulation(seed):
    model, goal = random_model(seed), pm.Transitions(9) if seed % 2 else pm.LongRun()
    best = pm.best_state_interval(model, goal)
    scan = pm.state_interval_value(model, goal, np.geomspace(0.1, 1e5, 2000))
    assert best.value >= scan.max() - 1e-8 * abs(best.value)
    run = pm.simulate_states(model, goal, 700, runs=3000, seed=seed)
    assert run.agrees_with(pm.state_interval_value(model, goal, 700))


@pytest.mark.parametrize("age", [0, 600])
def test_a_race_of_awkward_laws_matches_quadrature(age):
    laws = pm.Weibull(0.5, 3000), pm.Weibull(25, 900), pm.Lognormal(7, 1.2)
    moves = [pm.Move("a", "bcd"[at], law) for at, law in enumerate(laws)] + [
        pm.Move(s, "a", 1) for s in "bcd"
    ]
    chain = Solver(pm.StateModel(dict.fromkeys("abcd", 1), moves, {"a": age})).chain(math.inf)

    def integral(rate):
        def part(t):
            return rate(t) * math.prod(law.reliability(t) / law.reliability(age) for law in laws)

        return integrate.quad(part, age, 1200, points=[800, 900])[0]

    assert chain.stays[0] == pytest.approx(integral(lambda t: 1), rel=1e-6)
    assert chain.transitions[0, 1:] == pytest.approx([integral(law.failure_rate) for law in laws], abs=1e-6)


def moves(text):
    return [
        pm.Move(each[0], each[1], "interval" if each[2:] == "i" else float(each[2:])) for each in text.split()
    ]


@pytest.mark.parametrize(
    ("states", "given", "words"),
    [
        ("abc", "ab1 aci ba1", '"c" has no way out'),
        ("abc", "ab1 aci ba1 cc1", '"c" has no way out'),
        ("abcd", "abi ba1 cd1 dc1", r'two closed sets, \("a" and "b"\) and \("c" and "d"\)'),
        ("ab", "abi bx1", '"x" is not among the states'),
        ("ab", "ab0 ba0", "No time passes"),
        ("ab", "abi ba-1", 'time of the move from "b" to "a" must be zero or a positive'),
    ],
)
def test_a_faulty_model_is_named(states, given, words):
    with pytest.raises(pm.InputError, match=words):
        pm.best_state_interval(pm.StateModel(dict.fromkeys(states, 1), moves(given)), pm.LongRun())


def test_sets_that_only_a_move_that_never_wins_would_join_are_closed():
    luck = [pm.Move("a", target, pm.Exponential(5)) for target in "bd"]
    model = pm.StateModel(dict.fromkeys("abcde", 1), luck + moves("bc1 bd2 cbi de1 ed1"))
    with pytest.raises(pm.InputError, match="two closed sets"):
        pm.best_state_interval(model, pm.LongRun())


def test_a_state_that_only_the_interval_ends():
    model = pm.StateModel({"a": 3, "b": -1}, moves("abi ba1"))
    best = pm.best_state_interval(model, pm.LongRun())
    assert (best.interval, best.value) == (math.inf, pytest.approx(3))
    with pytest.raises(pm.InputError, match="earns for ever"):
        pm.best_state_interval(model, pm.Transitions(4))
    with pytest.raises(pm.InputError, match="must be LongRun"):
        pm.best_state_interval(model, pm.Horizon(5))
