"""How well and how fast texts are grouped by part. Name the labelled excavator file to score it too."""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd

from benchmarks.made_up_orders import TRADES, made_up_orders, mistyped
from benchmarks.timing import report
from pmcore.reading.components.find import find_components


def agreement(found: Sequence[object], truth: Sequence[object]) -> tuple[float, float]:
    """Precision and recall over pairs of labelled orders. One left out counts against recall."""
    labelled = [(name, label) for name, label in zip(found, truth, strict=True) if isinstance(label, str)]
    grouped = [(name, label) for name, label in labelled if name]
    right = _pairs(grouped)
    return right / _pairs(name for name, _ in grouped), right / _pairs(label for _, label in labelled)


def _pairs(keys: Iterable[object]) -> int:
    return sum(count * (count - 1) // 2 for count in Counter(keys).values())


def _score(name: str, texts: Sequence[str], truth: Sequence[object]) -> None:
    found = find_components(texts)
    precision, recall = agreement(found, truth)
    left_out = found.count(None) / len(found)
    print(f"{name:<44} precision {precision:.3f} recall {recall:.3f} left out {left_out:.0%}")


def _varied(count: int) -> list[str]:
    """Texts that all differ, over some thousands of made-up words and their typing errors."""
    rng = random.Random(0)
    syllables = [first + second for first in "bcdfghklmnprstvw" for second in "aeiou"]
    words = ["".join(rng.choices(syllables, k=rng.randint(2, 4))) for _ in range(5000)]
    drawn = rng.choices(words, [1 / (rank + 5) for rank in range(len(words))], k=4 * count)
    drawn = [mistyped(word, rng) if rng.random() < 0.05 else word for word in drawn]
    return [
        "Replace {} {} {} on {}".format(*drawn[4 * row : 4 * row + 4]) + f" WO{row}" for row in range(count)
    ]


def main() -> None:
    for trade in TRADES:
        for count in (50, 300, 1500, 5000):
            _score(f"Simulated {trade}, {count} orders", *made_up_orders(trade, count))
    for path in sys.argv[1:]:
        orders = pd.read_csv(path)
        for name, rows in [("all (targets 0.80, 0.60)", orders), *orders.groupby("asset")]:
            _score(f"Excavators, {name}", list(rows["text"]), list(rows["rule_part"]))
    texts = _varied(100_000)
    start = time.process_time()
    find_components(texts)
    report("100,000 different descriptions, CPU time", time.process_time() - start, 20, "s")


if __name__ == "__main__":
    main()
