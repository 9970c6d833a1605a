"""How every benchmark times its work and prints a result."""

import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """The median time of `work`, after a call to warm up, over three calls or more and `budget` seconds."""
    work()
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(name: str, measured: float, target: float, unit: str) -> None:
    """Print a measurement beside the target that it must stay under."""
    verdict = "met" if measured <= target else "MISSED"
    print(f"{name:<62} {measured:>9.4g} {unit:<3} target {target:g} {unit}: {verdict}")
