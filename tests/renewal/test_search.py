import math

import numpy as np
import pytest
from pytest import approx

from pmcore.renewal.search import lowest

GRID = np.linspace(0.5, 10, 40)


def test_the_deeper_of_two_valleys_wins_though_the_grid_shows_the_other_lower():
    def cost(x):
        return np.minimum((x - 2) ** 2 + 1, 30 * (x - 7.2) ** 2 + 0.9)

    assert GRID[cost(GRID).argmin()] < 3
    assert lowest(cost, GRID) == approx((7.2, 0.9))


def test_corners_jumps_and_edges_are_returned_exactly():
    assert lowest(lambda x: abs(x - math.pi), [*GRID, math.pi]).at == math.pi
    assert lowest(lambda x: np.where(x < math.e, 9.0, x), [math.e, *GRID]).at == math.e
    assert lowest(lambda x: x, GRID).at == 0.5
    assert lowest(lambda x: -x, GRID) == (10, -10)
    assert lowest(lambda x: abs(x - math.pi), GRID).at == approx(math.pi, rel=1e-7)


def test_never_wins_a_tie_and_loses_to_a_real_saving():
    assert lowest(lambda x: 1 + np.exp(-9 * x), [*GRID, math.inf]) == (math.inf, 1)
    assert lowest(lambda x: 1 - np.exp(-((x - 3) ** 2)), [*GRID, math.inf]).at == approx(3)
    assert lowest(lambda x: x * math.nan, [1, math.inf]) == (math.inf, math.inf)


@pytest.mark.parametrize("unit", [1e-9, 1, -1e12])
def test_many_curves_at_once_match_a_fine_scan_in_any_unit(unit):
    pace, phase = np.random.default_rng(1).uniform(0.5, 2.4, (2, 50))

    def cost(x):
        return np.sin(pace * x / unit + phase) + 0.01 * (x / unit - 5) ** 2

    repeated = np.tile(np.r_[GRID, GRID[::2]][:, None], 50) * unit
    scan = cost(np.linspace(0.5, 10, 20_001)[:, None] * unit).min(axis=0)
    found = lowest(cost, repeated)
    assert found.cost == approx(scan, abs=1e-6)
    assert np.all(found.cost <= scan + 1e-12)
