"""How often the readers of lives and event logs ask about a file that has nothing wrong with it."""

import sys
from collections import Counter

import numpy as np

import pmcore as pm
from benchmarks.life_tables import event_log, kept_by_people, life_table
from benchmarks.timing import report


def main(tables: int = 1000) -> None:
    for name, make, read in (
        ("life tables", life_table, pm.read_life_data),
        ("event logs", event_log, pm.read_event_log),
    ):
        asked: Counter[str] = Counter()
        for seed in range(tables):
            random = np.random.default_rng(seed)
            made = kept_by_people(make(random), random)
            try:
                read(made.content(), **made.keywords)
            except pm.InputError as error:
                asked[" ".join(str(error).split()[:9])] += 1
        report(f"Clean {name} that get a question, of {tables:,}", 100 * asked.total() / tables, 2, "%")
        for beginning, count in asked.most_common(3):
            print(f"  {count} times: {beginning} ...")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
