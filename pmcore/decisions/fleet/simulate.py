"""The coming year played out with random lives. It shares no formula with the forecast that it checks."""

import numpy as np
import pandas as pd

from pmcore.arrays import FloatArray, IntArray
from pmcore.decisions.fleet.forecast import DAYS_AHEAD
from pmcore.decisions.fleet.plan import Plan
from pmcore.laws import LifeLaw, Weibull

RUNS = 2000
_MOST_LIVES = 10_000_000


def check_forecast(plan: Plan) -> pd.DataFrame:
    """By group: the mean `failures` and `services`, and the share of years that the spares `covered`.

    Groups are taken in the plan's order, as long as they fit into a fixed amount of work.
    """
    rng, budget, checks = np.random.default_rng(1), _MOST_LIVES, {}
    parts = plan.history.parts.groupby("group")
    for place, group in plan.year.dropna(subset=["spares", "forecast_scale"]).iterrows():
        if (lives := RUNS * (group["parts"] + group["spares"])) <= budget:
            budget -= lives
            law, own = Weibull(group["forecast_shape"], group["forecast_scale"]), parts.get_group(place)
            ages, horizons = own["age"].to_numpy(), DAYS_AHEAD * own["pace"].to_numpy()
            failures, services = simulate_year(law, group["first_step"], ages, horizons, RUNS, rng)
            checks[place] = failures.mean(), services.mean(), np.mean(failures + services <= group["spares"])
    return pd.DataFrame(list(checks.values()), list(checks), ["failures", "services", "covered"])


def simulate_year(
    law: LifeLaw, interval: float, ages: FloatArray, horizons: FloatArray, runs: int, rng: np.random.Generator
) -> tuple[IntArray, IntArray]:
    """The failures and the services of all the parts together, in each run."""
    run = np.repeat(np.arange(runs), len(ages))
    age, left = np.tile(ages, runs), np.tile(horizons, runs)
    failures, services = np.zeros(runs, np.int64), np.zeros(runs, np.int64)
    while run.size:
        to_failure = law.age_at(law.cumulative_rate(age) + rng.standard_exponential(run.size)) - age
        to_service = np.maximum(interval - age, 0.0)
        left = left - np.minimum(to_failure, to_service)
        stopped, failed = left > 0, to_failure < to_service
        failures += np.bincount(run[stopped & failed], minlength=runs)
        services += np.bincount(run[stopped & ~failed], minlength=runs)
        run, left, age = run[stopped], left[stopped], np.zeros(stopped.sum())
    return failures, services
