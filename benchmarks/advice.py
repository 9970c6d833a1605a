"""The time that the advice takes, for one asset and for a fleet. Run `python -m benchmarks.advice`."""

from functools import partial

import numpy as np

from benchmarks.coverage import costs, history
from benchmarks.timing import report, seconds
from pmcore.advice.advise import advise
from pmcore.advice.compare_groups import compare_groups
from pmcore.laws import Weibull, WeibullMixture
from pmcore.life.data import LifeData
from pmcore.life.fit import fit_life
from pmcore.renewal.goals import Goal, Horizon, LongRun


def fit_and_advise(data: LifeData, law: str, goal: Goal, rng: np.random.Generator) -> None:
    """Each call has other costs, so that it finds nothing in a cache."""
    advise(fit_life(data, law), costs(rng.uniform(9, 11)), goal, current=1.0)


def weak_batch() -> LifeData:
    """100 simulated lives, a quarter of them weak, suspended at 1,800."""
    life = WeibullMixture(0.25, Weibull(1.3, 150), Weibull(4, 1500)).sample(np.random.default_rng(1), 100)
    return LifeData(np.minimum(life, 1800), life < 1800)


def main() -> None:
    rng = np.random.default_rng(1)
    hundred, million = (history(2.5, size, "30% suspended at random", rng) for size in (100, 1_000_000))
    for name, data, law, goal, target in (
        ("100 records, Weibull", hundred, "weibull", LongRun(), 100),
        ("100 records, Weibull with a location", hundred, "weibull3", LongRun(), 100),
        ("100 records, lognormal", hundred, "lognormal", LongRun(), 100),
        ("100 records, gamma", hundred, "gamma", LongRun(), 100),
        ("100 records, log-logistic", hundred, "loglogistic", LongRun(), 100),
        ("100 records, Weibull, with an end date", hundred, "weibull", Horizon(4.0), 100),
        ("1,000,000 records, Weibull", million, "weibull", LongRun(), 1000),
    ):
        took = seconds(partial(fit_and_advise, data, law, goal, rng))
        report(f"Fit and advice: {name}", 1000 * took, target, "ms")

    groups = {name: history(2.5, 30, "30% suspended at random", rng) for name in "AB"}
    for name, work, target in (
        ("A mixture fitted to 100 records", partial(fit_life, weak_batch(), "weibull_mixture"), 100),
        (
            "Two groups compared, with costs",
            partial(compare_groups, groups, dict.fromkeys("AB", costs(10))),
            20,
        ),
        (
            "Advice with a range for the shape",
            partial(advise, fit_life(groups["A"]), costs(10), shape_between=(2, 4)),
            100,
        ),
    ):
        report(name, 1000 * seconds(work), target, "ms")


if __name__ == "__main__":
    main()
