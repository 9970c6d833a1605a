"""Parts of a known law, played out for a year."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.job_cases import Truth, played_year


@pytest.mark.parametrize(("parts", "mean_life"), [(1, 900), (7, 120), (10, 6), (300, 2000)])
def test_a_constant_rate_gives_poisson_counts(parts, mean_life):
    expected = parts * 365 / mean_life
    year = played_year(Truth(1, mean_life), np.linspace(0, 500, parts), runs=1000)
    assert year.failures.mean() == pytest.approx(expected, rel=1e-6)
    assert not year.services.any()
    assert year.repairs.mean() == pytest.approx(expected, abs=4 * math.sqrt(expected / 1000))
    spares = np.quantile(year.repairs, 0.95, method="inverted_cdf")
    assert stats.poisson.ppf(0.93, expected) <= spares <= stats.poisson.ppf(0.97, expected)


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
    year = played_year(Truth(4.5, 1e6, interval), [age], runs=1)
    assert (year.failures.sum(), year.services.sum()) == pytest.approx((0, services), abs=1e-6)


@pytest.mark.parametrize(
    "truth",
    [
        Truth(0.7, 200),
        Truth(2.5, 150),
        Truth(2, 120, 90, fixed=False),
        Truth(2, 120, 90),
        Truth(2.9, 100, 90, repair_removes=0),
        Truth(2.4, 150, 60, 0.45, 0.15),
        Truth(2, 150, 90, 0.6, 0.5, fixed=False),
        Truth(3.6, 100, 60, 0, 0.5),
    ],
    ids=str,
)
def test_the_year_agrees_with_a_plain_simulation(truth):
    rng, ages, runs = np.random.default_rng(1), [8, 30, 52], 1500
    year = played_year(truth, ages, runs)
    jobs = [[code for age in ages for _, code in truth.jobs(rng, 365, age, age)] for _ in range(runs)]
    for code, played in (("CM", year.failures), ("CM", year.repairs), ("PM", year.services)):
        counts = [each.count(code) for each in jobs]
        assert played.mean() == pytest.approx(np.mean(counts), abs=5 * stats.sem(counts) + 1e-9)
    assert year.repairs.std() == pytest.approx(np.std([each.count("CM") for each in jobs]), rel=0.1)
