"""What became of each row of a log."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pmcore.arrays import IntArray

Outcome: TypeAlias = Literal["used", "merged", "left out", "remark"]
"""Every row has one of the first three. A remark is about a row that is counted under one of them."""


class Entry(NamedTuple):
    file: int
    """0 for the log, 1 for the file of failures."""
    outcome: Outcome
    reason: str
    rows: IntArray
    fault: bool = False
    """The user should look at these rows."""


def entries(orders: pd.DataFrame, outcome: Outcome, reason: str, *, fault: bool = False) -> list[Entry]:
    """One entry for each file that these orders come from."""
    files, rows = orders["file"].to_numpy(), orders["row"].to_numpy()
    return [
        Entry(int(file), outcome, reason, np.sort(rows[files == file]), fault) for file in np.unique(files)
    ]
