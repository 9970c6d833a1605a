"""Best interval and the optimiser over their whole range, against a grid that shares no code with them."""

import math

import numpy as np
import pytest
from scipy.special import gamma, gammainc

from pmcore.catalog import Study
from pmcore.decisions.semi_markov import case as states
from pmcore.study.part.inputs import LawInput, LifeInput
from pmcore.study.part.interval import Case
from pmcore.study.part.recommendation import recommendation
from tests.interval_cases import with_costs


def posed(seed):
    """A part with a typed law, and its cost per unit of time at any interval, lost income included."""
    rng = np.random.default_rng(seed)
    shape, scale, service, ratio = np.exp(rng.uniform(*np.log([[0.4, 0.1, 0.1, 0.5], [20, 1e6, 1e6, 1e4]])))
    income = service * (1 + ratio) / scale * rng.uniform(20, 100)
    stops = {
        name: {"trigger_cost": cost, "duration": scale * rng.uniform(0, 0.02) * (seed % 2)}
        for name, cost in (("repair", service * ratio), ("service", service))
    }
    study = Study(life=LifeInput(source="law", known=LawInput(shape=shape, scale=scale)))
    study = with_costs(study, form="full", income_rate=income, **stops)
    study = study.entering("interval.current", scale * 10 ** rng.uniform(-2, 1) if seed % 3 else None)

    def cost(interval):
        hazard = (interval / scale) ** shape
        shares = {"repair": -np.expm1(-hazard), "service": np.exp(-hazard)}
        down = sum(shares[name] * stop["duration"] for name, stop in stops.items())
        paid = sum(shares[name] * stop["trigger_cost"] for name, stop in stops.items())
        return (paid + income * down) / (scale * gamma(1 + 1 / shape) * gammainc(1 / shape, hazard) + down)

    return study, cost, min(cost(scale * np.geomspace(1e-5, 1e3, 4000)).min(), cost(math.inf))


@pytest.mark.parametrize("seed", range(40))
def test_best_interval_advises_no_worse_than_today_and_close_to_the_grid(seed):
    study, cost, least = posed(seed)
    advised = recommendation(Case.of(study)).goal
    assert cost(advised) <= cost(study.interval.current or math.inf) * (1 + 1e-9)
    assert cost(advised) <= 1.03 * least  # The advice is rounded, and a trifle is not worth a change.


@pytest.mark.parametrize("seed", range(40))
def test_the_optimiser_beats_the_grid_with_the_preset_and_with_own_states(seed):
    study, cost, least = posed(seed)
    for posing in (study, states.with_form(study, study.entering("states.form", "own"))):
        assert cost(states.solution(states.Problem.of(posing)).interval) <= least * (1 + 1e-6)
