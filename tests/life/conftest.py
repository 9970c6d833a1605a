import numpy as np
import pandas as pd
import pytest

import pmcore as pm


@pytest.fixture(scope="session")
def records_in():
    """Reads a reference file without the product's reader."""

    def read(path):
        table = pd.read_csv(path)
        optional = (table.get(name) for name in ("count", "entry", "time_to", "mode"))
        return pm.LifeData(table["time"], table["status"] == "F", *optional)

    return read


@pytest.fixture(scope="session")
def simulated():
    """Records of a Weibull of shape 2 and scale 100, as each kind of observation would leave them."""

    def simulate(kind, size, rng):
        life = 100 * rng.weibull(2, size)
        if kind == "complete":
            return pm.LifeData(life, np.ones(size, bool))
        if kind == "suspended":
            removal = 150 * rng.weibull(2, size)
            return pm.LifeData(np.minimum(life, removal), life < removal)
        if kind == "late":
            entry = rng.uniform(0, 100, size) * (rng.random(size) < 0.7)
            life = np.hypot(life, entry)  # at shape 2 this is a life that is known to exceed the entry
            return pm.LifeData(np.minimum(life, entry + 90), life < entry + 90, entry=entry)
        seen = np.minimum(life // 25 * 25, 150)
        return pm.LifeData(seen, seen < 150, time_to=np.where(seen < 150, seen + 25, np.nan))

    return simulate


@pytest.fixture(scope="session")
def valves(published):
    times = published["bypass_valves"]["recomputed"]["real_times"]["times"]
    return pm.LifeData(times, [True] * len(times))
