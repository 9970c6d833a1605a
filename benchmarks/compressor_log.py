"""A simulated log of overhauled compressors. Everything in it is made up.

`python -m benchmarks.compressor_log` writes the Maintenance effect page's example again.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pmcore.laws import Weibull
from pmcore.samples import SAMPLE_FOLDER

LAW = Weibull(shape=2.6, scale=3000.0)
AGE_KEPT = 0.25
USUAL_INTERVAL = 3000.0
SEED = 2  # chosen for a typical log, whose fit lies near the truth


def _history(rng: np.random.Generator) -> Iterator[tuple[float, str]]:
    """One machine under minimal repairs and Kijima I services, each of which comes a little early or late."""
    now = age = 0.0
    for closing in ["Service"] * int(rng.integers(3, 6)) + ["End"]:
        length = USUAL_INTERVAL * rng.uniform(0.3 if closing == "End" else 0.8, 1.2)
        first, last = LAW.cumulative_rate([age, age + length])
        failure_ages = LAW.age_at(np.sort(rng.uniform(first, last, rng.poisson(last - first))))
        yield from ((now + failure_age - age, "Failure") for failure_age in failure_ages)
        now, age = now + length, age + AGE_KEPT * length
        yield now, closing


def compressor_log(machines: int = 12, seed: int = SEED) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    rows = [
        (f"Compressor {number}", round(time), event)
        for number in range(1, machines + 1)
        for time, event in _history(rng)
    ]
    return pd.DataFrame(rows, columns=["Machine", "Hours", "Event"])


if __name__ == "__main__":
    compressor_log().to_csv(SAMPLE_FOLDER / "simulated_compressor_log.csv", index=False, lineterminator="\n")
