import numpy as np
import pytest

import pmcore as pm
from pmcore.laws.rescaled import Rescaled


@pytest.mark.parametrize("name", ["cumulative_rate", "failure_rate", "age_at", "uptime", "age_at_rate"])
def test_a_weibull_on_another_clock_is_the_weibull_of_another_scale(name):
    in_days, expected, at = Rescaled(pm.Weibull(2.5, 48), 24), pm.Weibull(2.5, 2), np.array([0.3, 1, 4])
    assert getattr(in_days, name)(at) == pytest.approx(getattr(expected, name)(at))
