"""A law and its economics as one asset or an array of them: their checks, and taking one out."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from pmcore.arrays import Values, checked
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


def with_figure(group: Figures, name: str, value: Values) -> Figures:
    """A copy with another value under one of the names that `figures` gives."""
    if isinstance(group, LifeLaw):
        return cast(Figures, group.with_parameter(name, value))
    outer, _, inner = name.partition(".")
    changes: dict[str, Any] = {outer: with_figure(getattr(group, outer), inner, value) if inner else value}
    return replace(group, **changes)


def one_of(group: Figures, shape: tuple[int, ...], place: tuple[int, ...]) -> Figures:
    """The law or the economics of one asset in an array of that `shape`."""
    for name, value in figures(group):
        if not isinstance(value, float):
            group = with_figure(group, name, float(np.broadcast_to(value, shape)[place]))
    return group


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
