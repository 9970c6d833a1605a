"""The time for one inspection interval, test interval, remaining life and economic life."""

from collections.abc import Callable
from functools import partial

import numpy as np

import pmcore as pm
from benchmarks.timing import report, seconds

COSTS = pm.Economics(repair=pm.Stop(8000), service=pm.Stop(1000))


def main() -> None:
    inspect = partial(pm.best_inspection_interval, economics=COSTS, defect_rate=0.02, inspection_cost=150)
    stops = pm.Stop(200, duration=4), pm.Stop(1500, duration=48)
    test = partial(pm.best_test_interval, pm.Weibull(2.5, 50_000), *stops, 5.0)
    readings = np.random.default_rng(1).normal(0.5, 0.2, 100).cumsum()
    years = np.arange(1, 31)
    decisions: dict[str, Callable[[], object]] = {
        "Inspection interval, fixed warning time": partial(inspect, 60, detection=0.8),
        "Inspection interval, Weibull warning time": partial(inspect, pm.Weibull(2, 60), detection=0.8),
        "The same, if an inspection finds one defect in five": partial(
            inspect, pm.Weibull(2, 60), detection=0.2
        ),
        "Cheapest test interval": test,
        "Cheapest test interval that meets a target": partial(test, 0.98),
        "Remaining life from 100 readings": partial(pm.remaining_life, np.arange(100), readings, 80),
        "Economic life over 30 years": partial(pm.economic_life, 1e5, 2e3 * years, 1e5 * 0.8**years, age=4),
    }
    for name, decide in decisions.items():
        report(name, 1000 * seconds(decide, 0.3), 20, "ms")


if __name__ == "__main__":
    main()
