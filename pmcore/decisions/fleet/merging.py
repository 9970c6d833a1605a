"""Whether a group's wear is real, or only the mark that whole days and merged orders leave on its lives.

Merging hides the shortest lives, and it turns a service that a failure follows at once into a failure of
the old part. Where failures are only days apart, both look like wear.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from pmcore.advice.learning.grid import Lives
from pmcore.advice.plausible_laws import plausible_laws
from pmcore.advice.verdict import WEAR_PROVEN
from pmcore.errors import InputError
from pmcore.life.data import LifeData
from pmcore.life.fit import fit_life

MERGED_WEAR = (
    "The records do not prove wear. Orders close together count as one event, which hides the shortest "
    "lives, and that alone can explain how these look."
)
# Within a day, failures at a constant rate lean to its start, and more so on a logarithmic scale of age.
_LEAN_IN_DAYS = 0.15


def visible_lives(lives: pd.DataFrame, groups: int) -> Lives:
    """The lives over the ages at which a failure would have been seen as one."""
    names = ("group", "time", "entry", "failed", "serviced", "merge_age", "pace")
    group, time, entry, failed, serviced, hidden, pace = (lives[name].to_numpy() for name in names)
    time, entry = time + hidden * serviced - _LEAN_IN_DAYS * pace * failed, np.maximum(entry, hidden)
    seen = time > entry
    return Lives(groups, group[seen], entry[seen], time[seen], failed[seen])


def really_wearing(lives: pd.DataFrame, groups: Sequence[int]) -> list[int]:
    """Those of the `groups` that pass the test for wear on the ages at which a failure could be seen.

    A constant failure rate has no memory, so it stays constant when the hidden ages are cut off.
    """
    hidden = lives["merge_age"]
    time = lives["time"] - hidden * ~lives["serviced"] - _LEAN_IN_DAYS * lives["pace"] * lives["failed"]
    seen = lives.assign(time=time, entry=(lives["entry"] - hidden).clip(0, time))[time > 0]
    columns, rows = seen[["time", "failed", "entry"]].to_numpy(float), seen.groupby("group").indices
    evidence = {}
    for group in groups:
        ages, failed, entry = columns[rows.get(group, [])].T
        with suppress(InputError):
            evidence[group] = fit_life(LifeData(ages, failed > 0, entry=entry)).evidence
    if not evidence:
        return []
    chances = plausible_laws(list(evidence.values())).chance_of_wear()
    return [group for group, chance in zip(evidence, chances, strict=True) if chance >= WEAR_PROVEN]
