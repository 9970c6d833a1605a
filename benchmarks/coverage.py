"""How often the advice's 90% bands hold the truth, and how often it advises a service where nothing wears.

Every history is simulated. Run `python -m benchmarks.coverage [studies]`; the tables come out as Markdown.
"""

import math
import sys
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from pmcore.arrays import FloatArray
from pmcore.errors import InputError
from pmcore.life.data import LifeData
from pmcore.life.evidence import Evidence
from pmcore.life.fit import fit_life
from pmcore.life.laws import Weibull
from pmcore.policies.advice_bands import Bands
from pmcore.policies.advice_groups import advise_groups
from pmcore.policies.advice_laws import open_laws
from pmcore.policies.advice_losses import Losses
from pmcore.policies.economics import Economics, Stop
from pmcore.policies.goals import LongRun

PATTERNS = ("no suspensions", "30% suspended at random", "40% suspended at one age", "late entry")
SHAPES = (1.5, 2.5, 4.0)
COST_RATIOS = (3, 10, 30)
COVERAGE_TARGET = (0.87, 0.94)
FALSE_SERVICE_TARGET = 0.06


class Studies(NamedTuple):
    fitted: Weibull
    lives: list[LifeData]


def history(shape: float, records: int, pattern: str, rng: np.random.Generator) -> LifeData:
    """Lives from a Weibull law of scale 1."""
    law, end = Weibull(shape, 1.0), np.full(records, math.inf)
    entry = np.zeros(records)
    if pattern == "30% suspended at random":
        end = law.age_at(rng.standard_exponential(records) * 7 / 3)
    elif pattern == "40% suspended at one age":
        end[:] = law.quantile(0.6)
    elif pattern == "late entry":
        entry[::2] = law.quantile(rng.uniform(0, 0.6, len(entry[::2])))
    life = law.age_at(law.cumulative_rate(entry) + rng.standard_exponential(records))
    return LifeData(np.minimum(life, end), life <= end, entry=entry)


def simulate(shape: float, records: int, pattern: str, studies: int, seed: int = 1) -> Studies:
    """Histories that have a fit; the others get no advice."""
    rng = np.random.default_rng([seed, records, round(10 * shape), PATTERNS.index(pattern)])
    lives: list[LifeData] = []
    parameters = []
    while len(lives) < studies:
        data = history(shape, records, pattern, rng)
        try:
            parameters.append(list(fit_life(data).law.parameters.values()))
        except InputError:
            continue
        lives.append(data)
    return Studies(Weibull(*np.array(parameters).T), lives)


def costs(ratio: float) -> Economics:
    return Economics(repair=Stop(trigger_cost=ratio), service=Stop(trigger_cost=1))


def coverage(studies: Studies, shape: float, ratios: Iterable[float]) -> FloatArray:
    """By cost ratio, the shares of bands that hold the true optimum, and the best guess's true saving."""
    truth, laws = Weibull(shape, 1.0), open_laws([Evidence.of(data) for data in studies.lives])
    shares = []
    for ratio in ratios:
        losses = Losses(costs(ratio), LongRun())
        bands, guess = Bands(laws, losses, 0.9, weibulls=laws), losses.least(studies.fitted)
        low, high = bands.interval(guess.interval)
        best = losses.least(truth).interval
        saving = bands.saving(guess.run_to_failure_loss - guess.loss, guess.interval, np.array(math.inf))
        saved = losses.rate(truth, math.inf) - losses.rate(truth, guess.interval)
        held = ((saving.low <= saved) & (saved <= saving.high))[np.isfinite(guess.interval)]
        shares.append((np.mean((low <= best) & (best <= high)), held.mean()))
    return np.array(shares)


def false_service(studies: Studies, ratio: float) -> float:
    return float(np.mean(advise_groups(studies.fitted, studies.lives, costs(ratio)).verdict == "service"))


def _span(shares: FloatArray) -> str:
    return f"{100 * shares.min():.1f} to {100 * shares.max():.1f}"


def _coverage_rows(count: int) -> Iterator[str]:
    yield "| Records | Pattern | " + " | ".join(f"Shape {shape:g}" for shape in SHAPES) + " | Saving's band |"
    yield "|---|---|" + "---|" * (len(SHAPES) + 1)
    found = []
    for records, pattern in product((10, 30, 100), PATTERNS):
        shares = np.array(
            [coverage(simulate(shape, records, pattern, count), shape, COST_RATIOS) for shape in SHAPES]
        )
        cells = (" / ".join(f"{100 * share:.1f}" for share in row) for row in shares[..., 0])
        yield f"| {records} | {pattern} | {' | '.join(cells)} | {_span(shares[..., 1])} |"
        found.append(shares[..., 0])
    met = COVERAGE_TARGET[0] <= np.min(found) and np.max(found) <= COVERAGE_TARGET[1]
    yield f"\nCoverage {_span(np.array(found))}%, target 87 to 94%: {'met' if met else 'MISSED'}\n"


def _false_service_rows(count: int) -> Iterator[str]:
    sizes = (5, 6, 10, 30, 100)
    yield "| Pattern | " + " | ".join(f"{size} records" for size in sizes) + " |"
    yield "|---|" + "---|" * len(sizes)
    worst = 0.0
    for pattern in PATTERNS:
        drawn = (simulate(1.0, size, pattern, count) for size in sizes)
        shares = [[false_service(studies, ratio) for ratio in (3, 1000)] for studies in drawn]
        yield (
            f"| {pattern} | "
            + " | ".join(f"{100 * low:.1f} / {100 * high:.1f}" for low, high in shares)
            + " |"
        )
        worst = max(worst, np.max(shares))
    met = worst <= FALSE_SERVICE_TARGET
    yield f"\nFalse service at most {worst:.1%}, target 6%: {'met' if met else 'MISSED'}"


def main(studies: int = 4000) -> None:
    print(f"Coverage in percent of {studies:,} studies, at cost ratios {COST_RATIOS}\n")
    for row in _coverage_rows(studies):
        print(row, flush=True)
    print(f'"Service" in percent of {studies:,} studies without wear, at cost ratios 3 / 1,000\n')
    for row in _false_service_rows(studies):
        print(row, flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
