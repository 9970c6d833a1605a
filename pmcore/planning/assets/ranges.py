"""The 90% ranges of an asset's failures and cost next year."""

import numpy as np
import pandas as pd
from scipy import special

from pmcore.arrays import FloatArray, IntArray
from pmcore.planning.forecast import DAYS_AHEAD

_COST_WORTH = 10.0  # orders


def with_ranges(ahead: pd.DataFrame, orders: pd.DataFrame, kind: IntArray, end: int) -> pd.DataFrame:
    """Next year's failures and cost with their ranges, and what of them lies above the asset's class."""
    mean, doubt, usual = (ahead[name].to_numpy() for name in ("expected", "doubt", "usual"))
    low, high = (
        np.ceil(special.nbdtrik(end_, doubt, doubt / (doubt + mean + 1e-9)) - 1e-6) for end_ in (0.05, 0.95)
    )
    columns = {"expected_failures": mean, "failures_low": low.clip(0), "failures_high": high.clip(0)}
    if "cost" not in orders:
        return pd.DataFrame(columns | {"excess_failures": mean - usual})

    def total(values: pd.Series) -> FloatArray:
        return np.bincount(orders["asset"], values, len(mean)).astype(float)

    priced = orders["failures"] * (orders["repair_cost"] > 0)
    spent, count = total(orders["repair_cost"]), total(priced)
    plant = spent.sum() / max(count.sum(), 1)
    of_class = ((np.bincount(kind, spent) + plant) / (np.bincount(kind, count) + 1))[kind]
    price = (spent + _COST_WORTH * of_class) / (count + _COST_WORTH)
    own = orders["repair_cost"] / (price[orders["asset"]] * orders["failures"].clip(lower=1) + 1e-9)
    scatter = float(np.nan_to_num(own[priced > 0].var()))
    years = min(2, (end - orders["day"].min() + 1) / DAYS_AHEAD)
    planned = total((orders["cost"] - orders["repair_cost"]) * (orders["day"] > end - 2 * DAYS_AHEAD)) / years
    planned *= ahead["in_use"].to_numpy()
    error = 1 / doubt + scatter / (count + _COST_WORTH)
    cost, excess = (
        gamma_bounds(mean * price, error + (1 + scatter) / (mean + 1e-9)),
        gamma_bounds(mean * price, error),
    )
    columns |= {
        "expected_cost": mean * price + planned,
        "cost_low": cost[0] + planned,
        "cost_high": cost[1] + planned,
    }
    above = {"excess_cost": mean * price, "excess_low": excess[0], "excess_high": excess[1]}
    return pd.DataFrame(
        columns
        | {"excess_failures": mean - usual}
        | {name: each - usual * of_class for name, each in above.items()}
    )


def gamma_bounds(mean: FloatArray, relative_variance: FloatArray) -> FloatArray:
    """The two ends of the 90% range of a gamma law, on a first axis."""
    shape = 1 / np.maximum(relative_variance, 1e-9)
    return np.asarray(mean * special.gammaincinv(shape, np.array([[0.05], [0.95]])) / shape)
