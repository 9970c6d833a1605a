"""Simulated work orders in the style of an SAP PM export. Everything in them is made up.

`python -m benchmarks.plant_log` writes the example plant's files again.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmcore.laws import Weibull
from pmcore.samples import SAMPLE_FOLDER

FIRST_DAY = np.datetime64("2020-01-01")
DAYS = 2191


class Component(NamedTuple):
    """The truth behind a group: its Weibull law and today's interval in days, and its usual costs."""

    name: str
    machines: Sequence[str]
    shape: float
    scale: float
    interval: float
    repair_cost: float
    service_cost: float


def machines(kind: str, count: int) -> list[str]:
    return [f"{kind}-{101 + number}" for number in range(count)]


PUMPS, CONVEYORS = machines("PUMP", 24), machines("CONV", 12)
COMPRESSORS, FANS = machines("COMP", 8), machines("FAN", 10)
PLANT = (
    Component("Mechanical seal", PUMPS, 2.8, 420, math.inf, 4800, 1100),
    Component("Pump bearing", PUMPS, 2.6, 800, 730, 6500, 1200),
    Component("Coupling", PUMPS, 1.0, 700, math.inf, 1900, 700),
    Component("Conveyor belt", CONVEYORS, 3.2, 520, 365, 9000, 3800),
    Component("Idler roller", CONVEYORS, 1.0, 260, math.inf, 650, 240),
    Component("Gearbox", CONVEYORS, 2.0, 4500, math.inf, 21000, 9000),
    Component("Air filter", COMPRESSORS, 3.0, 170, 60, 500, 480),
    Component("Valve plate", COMPRESSORS, 2.5, 300, 365, 7200, 1100),
    Component("Pressure sensor", COMPRESSORS + PUMPS, 0.8, 900, 182, 800, 600),
    Component("V-belt", FANS, 2.4, 330, math.inf, 1300, 220),
    Component("Speed drive", FANS + CONVEYORS, 1.0, 1200, math.inf, 5200, 3100),
)
MIXERS = (
    Component("Mixer (whole machine)", machines("MIXER", 5), 1.0, 140, math.inf, 2400, 1500),
    Component("Mixer (whole machine)", ["MIXER-106"], 1.0, 140 / 3, math.inf, 2400, 1500),
)
CRUSHER = Component("Crusher (whole machine)", machines("CRUSHER", 7), 3.0, 340, 365, 2600, 4500)
CRUSHERS_NEW_ON, AGE_KEPT = (10, 800, 930, 1020, 1230, 1380, 1550), 0.3
CLASSES = {"PUMP": 14_000, "CONV": 45_000, "COMP": 38_000, "FAN": 9000, "MIXER": 52_000, "CRUSHER": 70_000}
"""With the price of a new one."""
MACHINES_SEED = 58  # chosen so that the oldest crusher's trend is clear of chance


def work_orders(components: Sequence[Component], rng: np.random.Generator, days: int = DAYS) -> pd.DataFrame:
    """Installations (PM05), failures (PM01) and services (PM02), done within 5% of their interval."""
    return _export(_renewals(components, rng, days), rng, days)


def _renewals(components: Sequence[Component], rng: np.random.Generator, days: int) -> pd.DataFrame:
    parts = pd.DataFrame(components).explode("machines", ignore_index=True)
    parts = parts.assign(time=rng.uniform(0, 60, len(parts)), code="PM05", cost=parts["service_cost"])
    rounds = []
    while len(parts):
        rounds.append(parts)
        life = parts["scale"] * rng.weibull(parts["shape"])
        due = parts["interval"] * rng.uniform(0.95, 1.05, len(parts))
        parts = parts.assign(
            time=parts["time"] + np.minimum(life, due),
            code=np.where(life < due, "PM01", "PM02"),
            cost=np.where(life < due, parts["repair_cost"], parts["service_cost"]),
        )
        parts = parts[parts["time"] < days]
    return pd.concat(rounds)


def _overhauled(now: float, rng: np.random.Generator) -> Iterator[tuple[float, str, float]]:
    """A crusher's jobs. A repair leaves its age as it is, and an overhaul keeps a share of the last year."""
    law, age = Weibull(CRUSHER.shape, CRUSHER.scale), 0.0
    yield now, "PM05", CRUSHER.service_cost
    while now < DAYS:
        length = CRUSHER.interval * rng.uniform(0.95, 1.05)
        first, last = law.cumulative_rate([age, age + length])
        for failure_age in law.age_at(rng.uniform(first, last, rng.poisson(last - first))):
            yield now + failure_age - age, "PM01", CRUSHER.repair_cost
        now, age = now + length, age + AGE_KEPT * length
        yield now, "PM02", CRUSHER.service_cost


def _export(jobs: pd.DataFrame, rng: np.random.Generator, days: int) -> pd.DataFrame:
    done = jobs[jobs["time"] < days].sort_values("time", ignore_index=True)
    failed, scatter = done["code"] == "PM01", rng.lognormal(0, 0.25, len(done))
    words = {"PM01": " failed", "PM02": " changed as planned", "PM05": " fitted new"}
    dates = pd.date_range(FIRST_DAY, periods=days).strftime("%d.%m.%Y")
    columns = {
        "Order": 4_000_001 + done.index,
        "Order Type": done["code"],
        "Basic start date": dates[done["time"].to_numpy(int)],
        "Equipment": done["machines"],
        "Assembly": done["name"],
        "Description": done["name"] + done["code"].map(words),
        "System status": np.where(done["time"] < days - 90, "CLSD", "TECO"),
        "Total actual costs": (done["cost"] * scatter).round(2),
        "Downtime (h)": (np.sqrt(done["cost"]) / 8 * scatter).round(1).where(failed, 0.0),
    }
    return pd.DataFrame(columns)


def example(seed: int = 0) -> pd.DataFrame:
    """The plant's log with what real ones also hold: inspections, cancelled orders and repeated rows."""
    rng = np.random.default_rng(seed)
    log = work_orders(PLANT, rng)
    others = log.sample(150, random_state=rng).assign(Order=lambda rows: rows["Order"] + 500_000)
    others[["Total actual costs", "Downtime (h)"]] = 0.0
    inspections = others[:130].assign(**{"Order Type": "PM03", "Description": "Inspection round"})
    cancelled = others[130:].assign(**{"System status": "DLFL", "Description": "Raised in error"})
    return pd.concat([log, inspections, cancelled, log.sample(6, random_state=rng)]).sort_index(kind="stable")


def machine_log(seed: int = MACHINES_SEED) -> pd.DataFrame:
    """The orders of the plant's whole machines: a mixer that fails thrice as often, and ageing crushers."""
    rng = np.random.default_rng(seed)
    crushers = pd.DataFrame(
        [
            (machine, CRUSHER.name, *job)
            for machine, new in zip(CRUSHER.machines, CRUSHERS_NEW_ON, strict=True)
            for job in _overhauled(new, rng)
        ],
        columns=["machines", "name", "time", "code", "cost"],
    )
    log = _export(pd.concat([crushers, _renewals(MIXERS, rng, DAYS)]), rng, DAYS)
    words = log["Description"].str.replace("changed as planned", "overhauled")
    return log.assign(Order=log["Order"] + 1_000_000, Description=words)


def register() -> pd.DataFrame:
    firsts = pd.concat([example(), machine_log()]).groupby("Equipment")["Basic start date"].first()
    kind, number = firsts.index.str.extract(r"(\w+)-(\d+)").T.to_numpy()
    columns = {
        "Equipment": firsts.index,
        "Class": kind,
        "Site": np.where(number.astype(int) % 2, "North works", "South works"),
        "Installed": firsts.to_numpy(),
        "Price": [CLASSES[each] for each in kind],
    }
    return pd.DataFrame(columns)


FILES = {
    "simulated_plant_log.csv": example,
    "simulated_machine_log.csv": machine_log,
    "simulated_register.csv": register,
}

if __name__ == "__main__":
    for name, table in FILES.items():
        table().to_csv(SAMPLE_FOLDER / name, index=False, lineterminator="\n")
