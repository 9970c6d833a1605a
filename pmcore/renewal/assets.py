"""A law and its economics as one asset or an array of them: their checks, and taking one out."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import Values, checked, plain
from pmcore.errors import InputError
from pmcore.laws import LifeLaw
from pmcore.renewal.economics import Economics, Stop
from pmcore.renewal.goals import Goal

Figures = TypeVar("Figures", bound=LifeLaw | Economics | Stop)


def figures(group: LifeLaw | Economics | Stop) -> Iterator[tuple[str, Values]]:
    """Every number of a law or of the economics, under a name such as "repair.duration"."""
    for name, value in (group.parameters if isinstance(group, LifeLaw) else vars(group)).items():
        if isinstance(value, Stop):
            yield from ((f"{name}.{inner}", figure) for inner, figure in figures(value))
        else:
            yield name, value


def with_figures(group: Figures, values: dict[str, Values]) -> Figures:
    """A copy with other values under some of the names that `figures` gives."""
    if isinstance(group, LifeLaw):
        return cast(Figures, group.with_parameters(values))
    for name, value in values.items():
        outer, _, inner = name.partition(".")
        new: Any = with_figures(getattr(group, outer), {inner: value}) if inner else value
        group = replace(group, **{outer: new})
    return group


def one_of(group: Figures, shape: tuple[int, ...], place: tuple[Any, ...]) -> Figures:
    """The law or the economics at a `place`, or arrays of places, in an array of that `shape`."""
    arrays = ((name, value) for name, value in figures(group) if not isinstance(value, float))
    values = {name: plain(np.broadcast_to(value, shape)[place]) for name, value in arrays}
    return with_figures(group, values) if values else group


def checked_shape(
    law: LifeLaw, economics: Economics, goal: Goal, interval: Values = 0.0, cap: Values = 0.0
) -> tuple[int, ...]:
    """The shape that all the inputs broadcast to; () for one asset."""
    _check_kind(law, LifeLaw, "The law must be a life law, such as Weibull(shape, scale) or a fit's .law")
    _check_kind(economics, Economics, "The costs must be given as Economics(...)")
    _check_kind(goal, Goal, "The goal must be LongRun(), Horizon(time), Transitions(count) or Availability()")
    named = (*figures(law), *figures(economics), ("interval", interval), ("max_failure_chance", cap))
    shapes = {name: np.shape(value) for name, value in named if not isinstance(value, float)}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        sizes = ", ".join(f"{name} has {'×'.join(map(str, shape))}" for name, shape in shapes.items())
        raise InputError(f"The lists differ in length: {sizes}. Give one value, or one per asset.") from None


def checked_interval(interval: ArrayLike) -> Values:
    rule = "a positive number, or infinity for run to failure"
    return checked(interval, "The interval", rule, lambda x: (x >= 0) & (x <= math.inf))


def _check_kind(given: object, kind: Any, rule: str) -> None:
    if not isinstance(given, kind):
        found = f"the class {given.__name__}" if isinstance(given, type) else f"a {type(given).__name__}"
        raise InputError(f"{rule}, but it is {found}.")
