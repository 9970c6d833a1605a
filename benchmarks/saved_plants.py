"""Simulated plants in a data folder, for the benchmarks of the server."""

from pathlib import Path

import numpy as np

from benchmarks import fleet
from pmcore.plant import costs, intake, life_tables, store
from pmcore.plant.database import Database
from pmcore.plant.model import Plant
from pmcore.study.stored_file import StoredFile


def table_of_lives(parts: int, seed: int) -> StoredFile:
    rng, rows = np.random.default_rng(seed), ["Part,Hours,Status"]
    for number in range(parts):
        rows += [
            f"Part {number},{hours:.0f},Failed" for hours in rng.uniform(500, 5000) * rng.weibull(3, 15) + 1
        ]
    return StoredFile(name="parts.csv", content="\n".join(rows).encode())


def log(orders: int, groups: int, **columns: str) -> StoredFile:
    """Its kinds of order are in words, so that reading it raises no question."""
    words = {"PM01": "Breakdown", "PM02": "Preventive", "PM05": "Installation"}
    rows = fleet.plant(orders, groups).replace({"Order Type": words}).assign(**columns)
    return StoredFile(name="orders.csv", content=rows.to_csv(index=False).encode())


def of_parts(count: int, seed: int = 0) -> Plant:
    """With their costs, from tables of up to 20 parts."""
    tables = (table_of_lives(min(20, count - first), seed + first) for first in range(0, count, 20))
    plant = Plant(
        parts=tuple(part for table in tables for part in life_tables.with_lives(Plant(), table).parts)
    )
    for name, value in {"repair_cost": 9000.0, "service_cost": 800.0}.items():
        plant = costs.with_entry(plant, {part.id for part in plant.parts}, f"interval.costs.{name}", value)
    return plant


def of_log(orders: int, groups: int) -> Plant:
    return intake.with_log(Plant(), log(orders, groups))


def saved(folder: Path, plant: Plant) -> str:
    """The query that opens it for its owner."""
    store.save(Database(folder), store.new_key()[:12], plant, None, 0, key := store.new_key())
    return f"?own={key}"
