"""How often the reader of work orders asks about a clean log, and misreads a spoilt one unasked."""

import sys
from collections import Counter

import numpy as np
import pandas as pd

import pmcore as pm
from benchmarks.order_logs import Log, clean_log, spoilt_log
from benchmarks.timing import report
from pmcore.reading.orders.lives import History


def lives_of(history: History) -> list[tuple[str, float, bool]]:
    lives = history.lives
    return sorted(
        zip((history.groups[at] for at in lives["group"]), lives["time"], lives["failed"], strict=True)
    )


def questions_about(log: Log) -> tuple[History | None, list[str]]:
    try:
        history = pm.read_work_orders(log.export(), **log.keywords)
    except pm.InputError as question:
        return None, [str(question)]
    return history, [str(doubt.question) for doubt in history.doubts]


def outcome(clean: pd.DataFrame, log: Log) -> str:
    """One of "right", "asked" if a question names a cause, or "wrong"."""
    history, questions = questions_about(log)
    if any(word in question for question in questions for cause in log.causes for word in cause):
        return "asked"
    right = history is not None and lives_of(history) == lives_of(pm.read_work_orders(clean, **log.keywords))
    return "right" if right else "wrong"


def main(count: int = 1000) -> None:
    asked = [questions_about(clean_log(np.random.default_rng(seed)))[1] for seed in range(count)]
    report(
        f"Work orders: of {count:,} clean logs, with a question", 100 * np.mean([*map(bool, asked)]), 2, "%"
    )
    outcomes = Counter(
        outcome(*spoilt_log(np.random.default_rng(seed), 1 + seed % 3)[:2]) for seed in range(count)
    )
    print(
        f"Of {count:,} spoilt logs, {outcomes['right']} were right unasked, {outcomes['asked']} asked about."
    )
    report("Work orders: spoilt logs misread without naming a cause", 100 * outcomes["wrong"] / count, 0, "%")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
