"""The parts of a plan, checked, with those that are alike counted together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import FloatArray, Values, checked
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.renewal.block import Block
from pmcore.renewal.economics import Economics


@dataclass(frozen=True)
class Job:
    """One kind of service."""

    block: Block
    hours: float
    longest: float
    """The required interval; infinite if there is none."""

    @property
    def required(self) -> bool:
        return self.longest < math.inf


def jobs_of(
    laws: Sequence[LifeLaw], economics: Sequence[Economics], required: ArrayLike | None
) -> dict[Job, list[int]]:
    """Each kind of job, with the places of its parts in the lists."""
    try:
        pairs = list(zip(laws, economics, strict=True))
    except (TypeError, ValueError):
        raise InputError(
            "Give the laws and the costs as two lists of one length, with one entry a part."
        ) from None
    if not pairs:
        raise InputError("There are no parts to plan. Give at least one law and its costs.")
    name, rule = "A required interval", "above zero, or infinity for none"
    limits = checked(math.inf if required is None else required, name, rule, lambda x: x > 0)
    jobs: dict[Job, list[int]] = {}
    seen: dict[tuple[int, int, float], list[int]] = {}
    for place, longest in enumerate(one_each(limits, len(pairs), "required intervals", "part").tolist()):
        law, costs = pairs[place]
        if (key := (id(law), id(costs), longest)) not in seen:
            try:
                job = Job(Block.of(law, costs), float(costs.service.duration), longest)
            except InputError as error:
                raise InputError(f"Part {place + 1}: {error}") from None
            seen[key] = jobs.setdefault(job, [])
        seen[key].append(place)
    return jobs


def one_each(values: Values, count: int, name: str, noun: str) -> FloatArray:
    if np.shape(values) not in ((), (count,)):
        raise InputError(
            f"There are {np.size(values)} {name} for {count} {noun}s. Give one, or one a {noun}."
        )
    return np.broadcast_to(values, count)
