"""Simulated plants unlike those of plants.py: other laws, lives, costs and habits, and services done late."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.plants import AGES, END, Group
from pmcore.arrays import FloatArray

DAYS = 1461
_HABITS = np.array([14, 28, 56, 91, 182, 364, 728])


@dataclass(frozen=True)
class Scenario:
    groups: int = 60
    asset_spread: float = 0.0
    """The standard deviation of the log of an asset's own factor on its parts' lives."""
    cost_rises: tuple[float, float] = (0.0, 0.0)
    """A year, of repairs and of services."""
    last_year_pace: float = 1.0
    """How much faster parts age in the log's last 12 months."""


@dataclass
class MixedGroup(Group):
    """Parts with unlike lives that share one interval."""

    factors: FloatArray

    def yearly_cost(self, interval: Any) -> Any:
        return sum(Group.yearly_cost(self, interval / each) / each for each in self.factors) / self.parts


def _law(rng: np.random.Generator) -> Any:
    kinds = (
        stats.weibull_min(rng.uniform(1.2, 6)),
        stats.gamma(rng.uniform(1.5, 8)),
        stats.fisk(rng.uniform(1.5, 5)),
        stats.expon(),
        stats.weibull_min(rng.uniform(0.5, 0.95)),
    )
    return kinds[rng.choice(5, p=[0.2, 0.15, 0.1, 0.35, 0.2])]


def plant(scenario: Scenario, seed: int) -> tuple[pd.DataFrame, list[MixedGroup]]:
    """A four-year log, and the truth at the prices of its last year."""
    rng, groups, logs = np.random.default_rng([seed, 99]), [], []
    harshness = rng.lognormal(0, scenario.asset_spread, 80)
    for number in range(scenario.groups):
        law, median, service = _law(rng), 500 * rng.lognormal(0, 0.9), 250 * rng.lognormal(0, 1)
        habit = _HABITS[np.abs(np.log(_HABITS / (median * rng.lognormal(-0.9, 0.8)))).argmin()]
        assets = rng.choice(80, min(int(2 + rng.exponential(10)), 80), replace=False)
        today, repair = habit if rng.random() < 0.4 else np.inf, service * (1.2 + rng.lognormal(1.3, 0.9))
        surviving = 1 - law.cdf(AGES * law.median() / median)
        group = MixedGroup(
            f"Part {number}", surviving, len(assets), today, repair, service, harshness[assets]
        )
        groups.append(group)
        logs.append(_orders(group, assets, scenario, rng))
    log = pd.concat(logs).sort_values("Date")
    return log.assign(Date=pd.Timestamp(END) + pd.to_timedelta(log["Date"] - (DAYS - 1), "D")), groups


def _orders(group: MixedGroup, assets: Any, scenario: Scenario, rng: np.random.Generator) -> pd.DataFrame:
    day, factors, rounds = -rng.uniform(500, 2500, len(assets)), group.factors, []
    while len(day):
        life = factors * np.interp(-rng.random(len(day)), -group.surviving, AGES)
        life -= (life - (DAYS - 365 - day).clip(0)).clip(0) * (1 - 1 / scenario.last_year_pace)
        due = group.today * rng.uniform(0.9, 1.1, len(day))
        day = day + np.minimum(life, due)
        rounds.append(np.column_stack([assets, day, life < due])[(day >= 0) & (day < DAYS)])
        day, assets, factors = (each[day < DAYS] for each in (day, assets, factors))
    asset, day, failed = np.vstack(rounds).T
    price = np.where(failed, group.repair, group.service)
    price *= (1 + np.where(failed, *scenario.cost_rises)) ** ((day - DAYS) / 365 + 0.5)
    scatter = np.where(failed, 1.5, 8)  # shapes of gamma laws with a mean of one
    columns = {
        "Asset": [f"M-{each:02.0f}" for each in asset],
        "Component": group.name,
        "Date": day.astype(int),
        "Type": np.where(failed, "CM", "PM"),
        "Cost": (price * rng.gamma(scatter, 1 / scatter)).round(2),
    }
    return pd.DataFrame(columns)
