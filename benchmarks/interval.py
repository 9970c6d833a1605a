"""The time for best intervals, for an optimum with an end date, and for a simulation."""

from functools import partial

import numpy as np

import pmcore as pm
from benchmarks.timing import report, seconds
from pmcore.arrays import Values
from pmcore.renewal.adaptive import adaptive_plan

O_RINGS = pm.Weibull(1.946854, 1202.3624, 116.833)
ECONOMICS = pm.Economics(6, pm.Stop(4320, 95, 620, 8), pm.Stop(1, 82, 620, 7))


def age_replacement(shape: Values, scale: Values, failure_cost: Values) -> object:
    economics = pm.Economics(repair=pm.Stop(failure_cost), service=pm.Stop(1000.0))
    return pm.best_interval(pm.Weibull(shape, scale), economics, pm.LongRun())


def main() -> None:
    rng = np.random.default_rng(1)
    fleet = [rng.uniform(low, high, 10_000) for low, high in ((1.2, 5), (100, 5000), (2000, 20_000))]
    one = seconds(lambda: age_replacement(2.5, 1000.0, 5000.0))
    report("Best age-replacement interval, with its law and costs", 1000 * one, 0.5, "ms")
    report("10,000 such intervals at once", 1000 * seconds(lambda: age_replacement(*fleet)), 40, "ms")
    for time in (4560, 456_000):
        optimum = partial(pm.best_interval, O_RINGS, ECONOMICS, pm.Horizon(time))
        report(f"Best interval with {time:,} hours left", seconds(optimum), 1, "s")
    report(
        "Adaptive plan with 4,560 hours left",
        seconds(lambda: adaptive_plan(O_RINGS, ECONOMICS, 4560)),
        1,
        "s",
    )
    simulate = partial(
        pm.simulate_interval, O_RINGS, ECONOMICS, pm.Transitions(10), 1095, runs=100_000, seed=1
    )
    report("100,000 histories of 10 transitions", seconds(simulate), 0.5, "s")


if __name__ == "__main__":
    main()
