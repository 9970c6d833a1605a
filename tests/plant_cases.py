"""Simulated files for the tests of a whole plant, and what a user does with them."""

import numpy as np

from pmcore.plant import costs
from pmcore.plant.desk import Desk
from pmcore.plant.plan import plan_of
from pmcore.samples import SAMPLE_FOLDER
from pmcore.study.stored_file import StoredFile
from tests.fleet_cases import CODES

SIX = {"Seal": 900, "Bearing": 4000, "Belt": 1500, "Valve": 2500, "Filter": 400, "Coupling": 7000}


def six_parts(count=16, name="parts.csv"):
    """Six parts from two suppliers. A larger `count` adds rows to the same ones."""
    rows = ["Part,Supplier,Hours,Status"]
    for seed, (part, scale) in enumerate(SIX.items()):
        times = scale * np.random.default_rng(seed).weibull(3, count)
        rows += [f"{part},{'North' if seed % 2 else 'South'},{time:.0f},Failed" for time in times]
    return StoredFile(name=name, content="\n".join(rows).encode())


def sample_log(first=0.0, last=1.0, name="orders.csv"):
    """The sample's work orders between two shares of their number, in the order of time."""
    header, *rows = (SAMPLE_FOLDER / "simulated_plant_log.csv").read_text(encoding="utf-8").splitlines()
    chosen = rows[int(first * len(rows)) : int(last * len(rows))]
    return StoredFile(name=name, content="\n".join([header, *chosen]).encode())


def price(desk, failure=9000, service=800):
    ids = {part.id for part in desk.plant.own_parts}
    for name, cost in (("repair_cost", failure), ("service_cost", service)):
        desk.open.change(costs.with_entry(desk.plant, ids, f"interval.costs.{name}", cost))


def reopened(desk):
    other = Desk(desk.database, desk.keys)
    other.open_latest()
    return other


def with_log(desk, *exports):
    """Add exports with the sample's codes, and return the plant's plan."""
    for export in exports:
        desk.add_file(export)
    mapping = desk.plant.site.fleet.mapping.changed("log.meanings", CODES)
    desk.open.change(desk.plant.changed("site.fleet.mapping", mapping.updated(done=("CLSD", "TECO"))))
    return plan_of(desk.plant)


def line(plant, name, page="best_interval"):
    """A part's line in the list."""
    (found,) = [each for each in plan_of(plant).parts if (each.card.name, each.page) == (name, page)]
    return found


def choose(desk, name):
    """As a click on a part's name does it."""
    desk.chosen, desk.side = line(desk.plant, name).part.id, "part"
    desk.find_groups()
