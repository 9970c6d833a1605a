import numpy as np
import pytest

import pmcore as pm


@pytest.fixture
def papers_limit(published):
    legat = published["age_and_signal"]
    economics = pm.Economics(repair=pm.Stop(21_000), service=pm.Stop(10_000))
    law = pm.Weibull(**legat["signal_law"])
    return pm.best_signal_limit(
        legat["times"], legat["signals"], economics, start=2.75, monitoring_rate=1.2, signal_law=law
    )


def test_the_papers_case_agrees_with_the_observed_share_and_not_the_law(papers_limit):
    run = pm.simulate_plan(papers_limit, runs=100_000, seed=1)
    assert run.agrees_with(papers_limit.observed_cost_rate)
    assert not run.agrees_with(papers_limit.cost_rate)
    assert run.std_error < 0.001 * run.mean


@pytest.mark.parametrize("seed", range(12))
def test_random_cases_agree(seed):
    rng = np.random.default_rng(seed)
    travels = np.r_[np.zeros(seed % 2), rng.weibull(rng.uniform(1, 5), 20).round(1) + 0.1]
    stops = pm.Stop(rng.choice([500, 3000, 20_000]), 20, 50, 30), pm.Stop(1500, 10, 50, 6)
    limit = pm.best_signal_limit(
        rng.lognormal(6, 0.5, len(travels)),
        7 + rng.choice([-1, 1]) * travels,
        pm.Economics(rng.choice([0, 25]), *stops),
        start=7,
        monitoring_rate=rng.uniform(0, 3),
    )
    assert pm.simulate_plan(limit, runs=20_000, seed=seed).agrees_with(limit.observed_cost_rate)


def test_a_seed_repeats_the_run_and_the_history_adds_up_to_its_sample(papers_limit):
    run, again = (pm.simulate_plan(papers_limit, runs=50, seed=3) for _ in range(2))
    assert np.array_equal(run.samples, again.samples)
    spent = sum(21_000 if event.kind == "failure" else 10_000 for event in run.history.events)
    assert run.samples[0] == pytest.approx(spent / run.history.end + 1.2)
    assert (np.diff(run.fan.percentiles) > 0).all()
