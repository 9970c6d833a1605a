import math

import numpy as np
import pytest
from scipy import stats

from pmcore.laws import Weibull
from pmcore.planning.forecast import forecast
from pmcore.planning.simulate import simulate_year


@pytest.mark.parametrize(("parts", "mean_life"), [(1, 900), (7, 120), (40, 3), (300, 2000)])
def test_a_constant_rate_gives_poisson_counts(parts, mean_life):
    expected = parts * 365 / mean_life
    year = forecast(Weibull(1, mean_life), math.inf, np.linspace(0, 500, parts), np.full(parts, 365.0))
    assert year.failures == pytest.approx(expected, rel=2e-3)
    assert year.services == 0
    assert year.spares == pytest.approx(stats.poisson.ppf(0.95, expected), rel=2e-3)


@pytest.mark.parametrize(
    ("interval", "age", "services"),
    [
        (100, 0, 3),
        (100, 40, 4),
        (100, 35, 3),
        (100, 250, 4),
        (73, 0, 4),
        (365, 0, 0),
        (365, 1, 1),
        (900, 600, 1),
    ],
)
def test_a_part_that_never_fails_is_serviced_by_the_calendar(interval, age, services):
    year = forecast(Weibull(8, 1e6), interval, np.array([float(age)]), np.array([365.0]))
    assert year == pytest.approx((0, services, services), abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_the_forecast_agrees_with_simulation(seed):
    rng = np.random.default_rng(seed)
    law = Weibull(rng.uniform(0.6, 5), rng.uniform(40, 900))
    interval = [math.inf, round(law.scale * rng.uniform(0.3, 1.2)), law.scale * 0.61][seed % 3]
    parts = rng.integers(1, 30)
    ages = rng.uniform(0, law.scale, parts).round()
    horizons = 365 * (rng.uniform(0.3, 1, parts) if seed % 2 else np.ones(parts))

    year = forecast(law, interval, ages, horizons)
    failures, services = simulate_year(law, interval, ages, horizons, 6000, rng)

    for expected, counts in ((year.failures, failures), (year.services, services)):
        assert expected == pytest.approx(counts.mean(), abs=4 * stats.sem(counts) + 2e-3 * expected + 1e-3)
    assert np.mean(failures + services <= year.spares) > 0.94
    assert np.mean(failures + services < year.spares) < 0.96
