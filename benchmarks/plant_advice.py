"""The money that a plant's plan really makes, its bands and its backtest, on simulated plants.

`python -m benchmarks.plant_advice [--seeds 1-20] [--alone] [scenario ...]`
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import pmcore as pm
from benchmarks import other_plants, plants
from benchmarks.other_plants import Scenario

_OTHERS = {
    "other_laws": Scenario(),
    "5_groups": Scenario(groups=5),
    "500_groups": Scenario(groups=500),
    "unlike_assets": Scenario(asset_spread=0.4),
    "costs_drift": Scenario(cost_rises=(0.12, 0.04)),
    "laws_change": Scenario(last_year_pace=1.3),
}
SCENARIOS: dict[str, Callable[[int], Any]] = {
    **{name: partial(plants.plant, name) for name in plants.SHARES},
    **{name: partial(other_plants.plant, scenario) for name, scenario in _OTHERS.items()},
}
_PLANTS_A_SEED = {"5_groups": 10.0, "500_groups": 0.25}


def planned(log: pd.DataFrame, *, alone: bool = False) -> pm.FleetPlan:
    """As plants.py has the command do it."""
    text = log.to_csv(index=False).encode()
    history = pm.read_work_orders(text, failure="CM", service="PM", keep_silent=True, end=plants.END)
    costs: dict[str, Any] = {"repair_cost": plants.TYPICAL_REPAIR, "service_cost": plants.TYPICAL_SERVICE}
    return pm.plan_fleet(history, log_costs_first=True, alone=alone, **costs)


def priced(plan: pm.FleetPlan, truth: Sequence[plants.Group]) -> pd.DataFrame:
    """The plan's table with what each group's advice truly `made`, what was `possible`, and its `best`."""
    table = plan.table.set_index("group").reindex([group.name for group in truth])
    changed = table["action"].isin(("start", "shorten", "lengthen", "stop"))
    rows = []
    for group, change, interval in zip(truth, changed, table["planned_interval"], strict=True):
        now, best = group.yearly_cost(group.today), group.best()
        made = now - group.yearly_cost(interval) if change else 0.0
        rows.append({"made": made, "possible": max(now - group.yearly_cost(best), 0), "best": best})
    return table.assign(changed=changed).join(pd.DataFrame(rows, table.index))


def score(name: str, seeds: Sequence[int], *, alone: bool = False) -> dict[str, float]:
    """Percentages, but for `claimed`, a ratio."""
    tables, totals, backtests = [], [], []
    for seed in seeds:
        log, truth = SCENARIOS[name](seed)
        plan = planned(log, alone=alone)
        tables.append(table := priced(plan, truth))
        totals += [plan.saving_bounds[0] <= table["made"].sum() <= plan.saving_bounds[1]] * (plan.saving > 0)
        backtests += [plan.backtest.total.holds] if plan.backtest else []
    rows = pd.concat(tables)
    changes, serviced, possible = (
        rows[rows["changed"]],
        rows.query("verdict == 'service'"),
        rows["possible"].sum(),
    )
    return {
        "captured": 100 * rows["made"].sum() / possible,
        "harm": 100 * -rows["made"].clip(upper=0).sum() / possible,
        "claimed": changes["saving_per_year"].sum() / rows["made"].sum(),
        "saving_band": 100 * changes["made"].between(changes["saving_low"], changes["saving_high"]).mean(),
        "interval_band": 100
        * serviced["best"].between(serviced["interval_low"], serviced["interval_high"]).mean(),
        "total_band": 100 * float(np.mean(totals)),
        "backtest_holds": 100 * float(np.mean(backtests)),
    }


def claimed_by_chance(seeds: Sequence[int]) -> float:
    """What new services claim once a log's dates are drawn at random, as a share of their claim before."""
    claims = np.zeros(2)
    for seed in seeds:
        log = plants.plant("mixed", seed)[0]
        days = pd.to_timedelta(np.random.default_rng(seed).integers(plants.DAYS, size=len(log)), "D")
        for place, each in enumerate((log.assign(Date=pd.Timestamp(plants.END) - days), log)):
            claims[place] += (
                planned(each).table.query("action in ('start', 'shorten')")["saving_per_year"].sum()
            )
    return float(claims[0] / claims[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=[*SCENARIOS, "random_dates"])
    parser.add_argument("--seeds", default="1-20")
    parser.add_argument("--alone", action="store_true")
    given = parser.parse_args()
    first, last = map(int, given.seeds.split("-"))
    for name in given.scenarios:
        seeds = range(first, first + max(round((last - first + 1) * _PLANTS_A_SEED.get(name, 1)), 1))
        if name == "random_dates":
            print(f"{name:<14} new services claim {claimed_by_chance(seeds):.2%} of what they did")
        else:
            figures = score(name, seeds, alone=given.alone)
            print(
                f"{name:<14}", *(f"{key} {value:.2f}" for key, value in figures.items()), sep="  ", flush=True
            )


if __name__ == "__main__":
    main()
