"""Simulated files for the tests of a whole plant."""

import numpy as np

from pmcore.samples import SAMPLE_FOLDER
from pmcore.study.stored_file import StoredFile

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
