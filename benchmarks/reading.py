"""Reading a million rows, against pandas.read_csv, and refusing what is over the limits."""

import contextlib
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import report, seconds
from pmcore.errors import InputError
from pmcore.reading.files.limits import MOST_BYTES, MOST_ROWS
from pmcore.reading.lives.read import read_life_data

ROWS = 1_000_000


def histories() -> dict[str, tuple[pd.DataFrame, dict[str, Any]]]:
    """Made-up histories, each with the dialect in which it is written and pandas is told to read it."""
    random = np.random.default_rng(1)
    time, failed = 1 + 1500 * random.weibull(2.5, ROWS), random.random(ROWS) < 0.7
    letters, words = np.where(failed, "F", "S"), np.where(failed, "Avería", "Censurado")
    machines = np.char.add("P-", random.integers(1000, size=ROWS).astype(str))
    return {
        "time and status": (pd.DataFrame({"time": time.round(1), "status": letters}), {}),
        "whole hours alone": (pd.DataFrame({"Hours": time.astype(int)}), {}),
        "Spanish, decimal commas": (
            pd.DataFrame({"Horas": time.round(2), "Estado": words}),
            {"sep": ";", "decimal": ",", "encoding": "cp1252"},
        ),
        "machine, time, status and mode": (
            pd.DataFrame(
                {"Machine": machines, "Hours": time, "Status": letters, "Mode": np.where(failed, "Leak", "")}
            ),
            {},
        ),
    }


def refuse(path: Path) -> None:
    with contextlib.suppress(InputError):
        read_life_data(path)
        raise AssertionError("The file was not refused.")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "history.csv"
        for name, (table, dialect) in histories().items():
            table.to_csv(path, index=False, **dialect)
            assert len(read_life_data(path).time) == ROWS
            ratio = seconds(partial(read_life_data, path)) / seconds(partial(pd.read_csv, path, **dialect))
            report(f"A million rows against pandas: {name}", ratio, 3, "x")
        for name, content in (("rows", b"5,F\n" * (MOST_ROWS + 1000)), ("bytes", b"5" * (MOST_BYTES + 1))):
            path.write_bytes(content)
            report(f"Refusing too many {name}", seconds(partial(refuse, path), 0.1), 1, "s")


if __name__ == "__main__":
    main()
