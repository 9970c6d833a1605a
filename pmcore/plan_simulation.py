"""The public `simulate_plan`, which serves two decisions."""

from pmcore.decisions.condition_limit.limit import SignalLimit
from pmcore.decisions.condition_limit.simulate import simulate_signal_limit
from pmcore.decisions.overhauls.plans import CyclePlan
from pmcore.decisions.overhauls.simulate import simulate_cycles
from pmcore.simulation.result import Simulation


def simulate_plan(
    plan: CyclePlan | SignalLimit, *, runs: int = 10_000, seed: int | None = None
) -> Simulation:
    """The cost per unit time in each of `runs` random lives; their mean estimates `plan.cost_rate`.

    For a signal limit the mean estimates its `observed_cost_rate`.
    """
    if isinstance(plan, SignalLimit):
        return simulate_signal_limit(plan, runs=runs, seed=seed)
    return simulate_cycles(plan, runs=runs, seed=seed)
