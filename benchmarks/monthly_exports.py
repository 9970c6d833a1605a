"""Size and speed of a plant after 24 monthly exports, each of the whole history of a 200,000-order log.

Each export shows the last month's orders as still open and without a cost, so the next one changes them.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from benchmarks import fleet
from benchmarks.timing import report
from pmcore.decisions.fleet.case import history_of, plan_of
from pmcore.plant import file, intake, store
from pmcore.plant.database import Database
from pmcore.plant.model import Plant
from pmcore.plant.saving import OpenPlant
from pmcore.study import cache
from pmcore.study.stored_file import StoredFile

ORDERS, GROUPS, MONTHS = 200_000, 200, 24
_WORDS = {"PM01": "Breakdown", "PM02": "Preventive", "PM05": "Installation"}


def exports() -> Iterator[StoredFile]:
    log = fleet.plant(ORDERS, GROUPS).replace({"Order Type": _WORDS})
    days = pd.to_datetime(log["Basic start date"], dayfirst=True)
    for back in reversed(range(MONTHS)):
        end = days.max() - pd.DateOffset(months=back)
        rows = log[days <= end].copy()
        still_open = days[rows.index] > end - pd.DateOffset(months=1)
        rows.loc[still_open, ["System status", "Total actual costs"]] = ["REL", None]
        yield StoredFile(name=f"{end:%Y-%m}.csv", content=rows.to_csv(index=False).encode())


def timed(start: Callable[[], OpenPlant], add: Callable[[Plant], Plant]) -> tuple[OpenPlant, float, float]:
    """From an empty cache: the seconds until the export is read and saved, and until the plan is made."""
    cache.RESULTS = cache.Cache(cache.RESULTS.budget)
    began = time.perf_counter()
    opened = start()
    opened.change(add(opened.plant))
    assert not opened.trouble
    history_of(opened.plant.site.fleet)
    read = time.perf_counter() - began
    plan_of(opened.plant.site.fleet)
    return opened, read, time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        database = Database(Path(folder))
        monthly, files = OpenPlant(database, store.new_key()), exports()
        for _ in range(MONTHS - 1):
            monthly.change(intake.with_log(monthly.plant, next(files)))
        last = next(files)
        plan_of(monthly.plant.site.fleet)  # Imports and workers are started before either is timed.
        alone, *first = timed(lambda: OpenPlant(database, "key"), lambda plant: intake.with_log(plant, last))
        monthly, *update = timed(
            lambda: OpenPlant.for_operator(database, monthly.id),
            lambda plant: intake.with_update(plant, last),
        )
        assert history_of(monthly.plant.site.fleet).lives.equals(history_of(alone.plant.site.fleet).lives)
        stored = [store.plant_size(database, each.id) for each in (monthly, alone)]
    written = [len(file.to_bytes(each.plant)) for each in (monthly, alone)]
    report(
        f"In the store, against the last export alone ({stored[1] / 1e6:.1f} MB)",
        stored[0] / stored[1],
        1.3,
        "x",
    )
    report(
        f"As a file, against the last export alone ({written[1] / 1e6:.1f} MB)",
        written[0] / written[1],
        1.3,
        "x",
    )
    for what, once, again in zip(("read and saved", "with the plan"), first, update, strict=True):
        report(f"Last update, {what}, against a first reading ({once:.1f} s)", again / once, 1.5, "x")


if __name__ == "__main__":
    main()
