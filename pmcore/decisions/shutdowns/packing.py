"""Good plans quickly: fill the shutdowns' hours, given what an hour in each is worth.

At those prices each part has a cheapest path and a few that cost little more. A beam search swaps them until
the hours just fit. It finds in a moment what the integer solver takes minutes over, but it proves nothing.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from pmcore.arrays import BoolArray, FloatArray, IntArray

PATHS_A_PART, _FINISHERS = 16, 60
_BEAM_STEPS = 100_000
"""The width of the beam times the parts that it visits."""


class Legs(NamedTuple):
    """One kind of job. Its parts share the legs after their first service."""

    parts: list[int]
    hours: float
    costs: FloatArray
    """A row for each part from now, then one from each shutdown; a column for each shutdown and the end."""


class Options(NamedTuple):
    """One part's cheapest paths, in order. Their `costs` hold the price of their `hours`."""

    part: int
    costs: FloatArray
    serviced: BoolArray
    hours: FloatArray


def options_of(kind: Legs, prices: FloatArray, tolls: FloatArray) -> Iterator[Options]:
    """At `prices` for an hour in each shutdown, and `tolls` for a job in it: zero, or infinite if unused."""
    count, parts = len(prices), len(kind.parts)
    priced = kind.costs + np.append(prices * kind.hours + tolls, 0.0)
    costs, serviced = (
        np.full((count + 1, PATHS_A_PART), math.inf),
        np.zeros((count + 1, PATHS_A_PART, count), bool),
    )
    costs[count, 0] = 0.0

    def cheapest(row: int) -> tuple[FloatArray, BoolArray]:
        every = (priced[row, :, None] + costs).ravel()
        best = every.argsort()[:PATHS_A_PART]
        return every[best], serviced.reshape(-1, count)[best]

    for node in reversed(range(count)):
        costs[node], serviced[node] = cheapest(parts + node)
        serviced[node, :, node] = True
    for row, part in enumerate(kind.parts):
        own, paths = cheapest(row)
        paths = paths[np.isfinite(own)]
        yield Options(part, own[np.isfinite(own)], paths, np.where(paths, kind.hours, 0.0))


def packings(options: Sequence[Options], hours: FloatArray, prices: FloatArray) -> Iterator[BoolArray | None]:
    """After each pass, the best plan so far that fits: parts by shutdowns, in the order of the `options`."""
    rng = np.random.default_rng(0)
    hours = np.minimum(hours, sum(each.hours.max(axis=0) for each in options)) * (1 + 1e-12)
    overrun = prices + 0.2 * prices.mean()
    chosen, least = np.zeros(len(options), dtype=np.intp), math.inf
    runner_up = np.array(
        [each.costs[1] - each.costs[0] if len(each.costs) > 1 else math.inf for each in options]
    )
    for finishing in cycle((False, True)):
        # Passes take turns: from the cheapest swaps outwards, and from dearer ones to the cheapest.
        order = np.argsort(runner_up * rng.lognormal(0, 0.5, len(options)))[: (runner_up < least).sum()]
        weights = np.full(len(order), rng.uniform(0.1, 0.4) if least < math.inf else rng.uniform(0.5, 2))
        if finishing and least < math.inf:
            order = order[:_FINISHERS][::-1]
            weights = rng.uniform(0.3, 0.8) * np.linspace(0.1, 1, len(order))
        width = int(np.clip(_BEAM_STEPS // max(len(order), 1), 50, 2000))
        start = chosen.copy()
        steps: list[tuple[int, int, IntArray]] = []
        extra = np.array(
            [sum(each.costs[at] - each.costs[0] for each, at in zip(options, start, strict=True))]
        )
        spare = (hours - sum(each.hours[at] for each, at in zip(options, start, strict=True)))[None]
        mixer = rng.random(len(hours))
        if spare.min() >= 0:
            least = min(least, float(extra[0] + spare[0] @ prices))
        for part, weight in zip(order, weights, strict=True):
            each, now = options[part], start[part]
            count = max(int((each.costs - each.costs[0] < least).sum()), now + 1)
            extra = (extra[:, None] + each.costs[:count] - each.costs[now]).ravel()
            spare = (spare[:, None] - each.hours[:count] + each.hours[now]).reshape(len(extra), -1)
            unused, over = np.maximum(spare, 0.0) @ prices, np.maximum(-spare, 0.0) @ overrun
            totals = np.where(spare.min(axis=1) < 0, math.inf, extra + unused)
            best = int(totals.argmin())
            if totals[best] < least:
                least, chosen = float(totals[best]), start.copy()
                state, chosen[part] = divmod(best, count)
                for earlier, its_count, kept in reversed(steps):
                    state, chosen[earlier] = divmod(kept[state], its_count)
            ranked = np.argsort(extra + weight * (unused + over))[: 2 * width]
            # Of states that leave the same hours, only the cheapest is of use.
            kept = ranked[
                np.sort(np.unique((spare[ranked] @ mixer).astype(np.float32), return_index=True)[1])[:width]
            ]
            extra, spare = extra[kept], spare[kept]
            steps.append((part, count, kept))
        plan = np.array([each.serviced[at] for each, at in zip(options, chosen, strict=True)])
        yield plan if least < math.inf else None
