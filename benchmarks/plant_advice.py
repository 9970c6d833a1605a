"""The money that a plant's plan really makes, its bands and its backtest, on simulated plants.

`python -m benchmarks.plant_advice [--seeds 1-20] [--alone] [--placebo] [scenario ...]`

The placebo also takes the public logs in `placebo.FOLDER`, where they are.
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

import pmcore as pm
from benchmarks import machines, other_jobs, other_plants, placebo, plants
from benchmarks.other_plants import Scenario


@patch.object(machines, "GROUPS", 5)
def _five_groups(scenario: str, seed: int) -> Any:
    return machines.plant(scenario, seed)


_MACHINES: dict[str, Callable[[int], Any]] = {
    **{name: partial(machines.plant, name) for name in machines.SCENARIOS},
    "kijima1": partial(other_jobs.plant, other_jobs.kijima1),
    "rate_cut": partial(other_jobs.plant, other_jobs.rate_cut),
    **{f"{name}_5": partial(_five_groups, name) for name in ("imperfect", "blurred")},
}
_OTHERS = {
    "other_laws": Scenario(),
    "5_groups": Scenario(groups=5),
    "500_groups": Scenario(groups=500),
    "unlike_assets": Scenario(asset_spread=0.4),
    "costs_drift": Scenario(cost_rises=(0.12, 0.04)),
    "laws_change": Scenario(last_year_pace=1.3),
}
SCENARIOS: dict[str, Callable[[int], Any]] = {
    **_MACHINES,
    **{name: partial(plants.plant, name) for name in plants.SHARES},
    **{name: partial(other_plants.plant, scenario) for name, scenario in _OTHERS.items()},
}
_PLANTS_A_SEED = {"5_groups": 10.0, "500_groups": 0.25, "imperfect_5": 10.0, "blurred_5": 10.0}
_PLACEBOS = (*machines.SCENARIOS, "kijima1", "rate_cut", "imperfect_5", "mixed", "awkward", "unlike_assets")
_COLUMNS = {"asset": "Asset", "date": "Date", "event": "Type", "failure": "CM"}


def planned(log: pd.DataFrame, *, alone: bool = False) -> pm.FleetPlan:
    """As plants.py has the command do it."""
    text = log.to_csv(index=False).encode()
    history = pm.read_work_orders(text, failure="CM", service="PM", keep_silent=True, end=plants.END)
    costs: dict[str, Any] = {"repair_cost": plants.TYPICAL_REPAIR, "service_cost": plants.TYPICAL_SERVICE}
    return pm.plan_fleet(history, log_costs_first=True, alone=alone, **costs)


def priced(plan: pm.FleetPlan, truth: Sequence[Any]) -> pd.DataFrame:
    """The plan's table with what each group's advice truly `made`, what was `possible`, and its `best`."""
    table = plan.table.set_index("group").reindex([group.name for group in truth])
    changed = table["action"].isin(("start", "shorten", "lengthen", "stop"))
    rows = []
    for group, change, interval in zip(truth, changed, table["planned_interval"], strict=True):
        now = group.yearly_cost(group.today)
        # A machine's truth is priced at too few intervals to name the best.
        best = group.best() if isinstance(group, plants.Group) else np.nan
        least = group.yearly_cost(best) if isinstance(group, plants.Group) else group.costs.min()
        made = now - group.yearly_cost(interval) if change else 0.0
        rows.append({"made": made, "possible": max(now - least, 0), "best": best, "today": group.today})
    return table.assign(changed=changed).join(pd.DataFrame(rows, table.index))


def score(name: str, seeds: Sequence[int], *, alone: bool = False) -> dict[str, float]:
    """Percentages, but for `claimed`, a ratio."""
    tables, totals, backtests = [], [], []
    for seed in seeds:
        log, truth = SCENARIOS[name](seed)
        plan = planned(log, alone=alone)
        tables.append(table := priced(plan, truth))
        made = table.loc[plan.changes["name"], "made"].sum()
        totals += [plan.saving_bounds[0] <= made <= plan.saving_bounds[1]] * (plan.saving > 0)
        backtests += [plan.backtest.total.holds] if plan.backtest else []
    rows = pd.concat(tables)
    changes, serviced, possible = (
        rows[rows["changed"]],
        rows.query("verdict == 'service'").dropna(subset="best"),
        rows["possible"].sum(),
    )
    return {
        "captured": 100 * rows["made"].sum() / possible,
        "harm": 100 * -rows["made"].clip(upper=0).sum() / possible,
        "claimed": changes["saving_per_year"].sum() / rows["made"].sum(),
        "saving_band": 100 * changes["made"].between(changes["saving_low"], changes["saving_high"]).mean(),
        "interval_band": 100
        * serviced["best"].between(serviced["interval_low"], serviced["interval_high"]).mean(),
        "today_right": 100 * float(np.isclose(rows["current_interval"], rows["today"], rtol=0.1).mean()),
        "total_band": 100 * float(np.mean(totals)),
        "backtest_holds": 100 * float(np.mean(backtests)),
    }


def claimed_by_chance(name: str, seeds: Sequence[int], *, alone: bool) -> str:
    """The yearly cost is the true one or, for a public log, the plan's own for the groups that it advises."""
    if name in SCENARIOS:
        logs, truths = zip(*map(SCENARIOS[name], seeds), strict=True)
        placebos = (placebo.redrawn(log, seed, _COLUMNS) for log, seed in zip(logs, seeds, strict=True))
        costs = [sum(group.yearly_cost(group.today) for group in truth) for truth in truths]
        return placebo.claimed((planned(log, alone=alone) for log in placebos), costs)
    histories, shares = [placebo.public_history(name, seed) for seed in seeds], []
    for renew in (False, True):
        plan = partial(pm.plan_fleet, repair_cost=2000, service_cost=300, alone=alone, services_renew=renew)
        plans = list(map(plan, histories))
        shares.append(placebo.claimed(plans, [each.groups["cost_now"].sum() for each in plans]))
    return "  with --services-renew ".join(shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*")
    parser.add_argument(
        "--seeds", help="1-10 for machines, 1-20 for parts and 1-5 for the placebo, unless given"
    )
    parser.add_argument("--alone", action="store_true")
    parser.add_argument("--placebo", action="store_true", help="run the placebo and nothing else")
    given = parser.parse_args()

    def seeds(name: str, usual: str) -> range:
        first, last = map(int, (given.seeds or usual).split("-"))
        return range(first, first + max(round((last - first + 1) * _PLANTS_A_SEED.get(name, 1)), 1))

    for name in () if given.placebo else given.scenarios or SCENARIOS:
        figures = score(name, seeds(name, "1-10" if name in _MACHINES else "1-20"), alone=given.alone)
        print(f"{name:<14}", *(f"{key} {value:.2f}" for key, value in figures.items()), sep="  ", flush=True)
    public = placebo.PUBLIC if placebo.FOLDER.is_dir() else ()
    if given.scenarios and not given.placebo:
        return
    for name in given.scenarios or (*_PLACEBOS, *public):
        print(
            f"{name:<14}  placebo", claimed_by_chance(name, seeds(name, "1-5"), alone=given.alone), flush=True
        )


if __name__ == "__main__":
    main()
