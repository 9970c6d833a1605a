"""Each planner optimises up to 50 cycles in under 50 ms."""

from collections.abc import Callable
from functools import partial

from benchmarks.timing import report, seconds
from pmcore.decisions.overhauls.failure_rate_plan import best_failure_rate_plan
from pmcore.decisions.overhauls.reliability_plan import best_reliability_plan
from pmcore.decisions.overhauls.terms import CycleCosts, Ratio, RunningCost
from pmcore.laws import Lognormal, Weibull, power_law


def main() -> None:
    by_rate = partial(best_failure_rate_plan, power_law(1.8, 2.08), rate_kept=Ratio((1, 0), (2, 1)))
    by_reliability = partial(
        best_reliability_plan,
        costs=CycleCosts(2500, 30, 1000, 20, RunningCost(1, 0.05, 0.01)),
        age_kept=Ratio((1, 0), (7, 1)),
        wear_factor=Ratio((12, 1), (11, 1)),
    )
    plans: dict[str, Callable[..., object]] = {
        "Failure-rate limit, Policy 1": partial(by_rate, CycleCosts(0.5, 1, 8)),
        "Failure-rate limit, Policy 2": partial(
            by_rate, CycleCosts(0.5, 1, 8, 0, RunningCost(0.1, 0.05, 0.01))
        ),
        "Reliability limit, the paper's law": partial(by_reliability, Weibull(1.3545, 60.387)),
        "Reliability limit, lognormal, the cap decides": partial(
            by_reliability, Lognormal(4, 0.5), age_kept=0.001, wear_factor=1
        ),
    }
    for name, plan in plans.items():
        report(f"{name}, 50 cycles", 1000 * seconds(partial(plan, max_cycles=50)), 50, "ms")


if __name__ == "__main__":
    main()
