import numpy as np
import pytest
from scipy import special, stats

from pmcore.advice.quantiles import SCORES, tabulate

INNER = np.abs(SCORES) <= 3


def test_narrow_and_wide_densities_are_found_in_one_call():
    centre, spread = np.array([[0.0], [7.3], [-12.0]]), np.array([[2.0], [1e-4], [0.05]])
    found = tabulate(lambda x: -(((x - centre) / spread) ** 2) / 2, np.full(3, -30.0), 30.0)
    assert ((found.quantiles - centre) / spread)[:, INNER] == pytest.approx(
        np.tile(SCORES[INNER], (3, 1)), abs=0.01
    )
    assert found.log_mass == pytest.approx(np.log(spread[:, 0] * np.sqrt(2 * np.pi)), abs=1e-3)


@pytest.mark.parametrize("count", [1, 3, 500])
def test_a_skewed_density_gives_scipys_quantiles(count):
    found = tabulate(lambda x: count * x - np.exp(x), -30.0, 30.0)
    scores = special.ndtri(stats.gamma(count).cdf(np.exp(found.quantiles)))
    assert scores[INNER] == pytest.approx(SCORES[INNER], abs=0.03)
