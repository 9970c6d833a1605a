"""What is given about each group: the user's own figures, and whether its service is required."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pmcore.arrays import not_negative, positive
from pmcore.errors import InputError
from pmcore.planning.settings import GroupFigures, Planning
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.names import name_key, places_of
from pmcore.reading.words import mentions

_WHOLE_MACHINE = "whole machine, complete machine, entire machine, whole asset, whole vehicle"
_WORDS = {
    "repair_cost": "The cost of a repair",
    "service_cost": "The cost of a service",
    "lost_production": "The lost production",
    "current": "Today's interval",
}


def given_figures(history: History, planning: Planning) -> pd.DataFrame:
    """A row a group. A cost, interval or shape that the user did not type for it is NaN."""
    for name in ("repair_cost", "service_cost", "lost_production"):
        not_negative(getattr(planning, name) or 0.0, _WORDS[name])
    positive(planning.steps, "Each of the plant's intervals")
    named = {history.place_of(name) for name in (*(own.group for own in planning.groups), *planning.required)}
    rows = {place: _checked(planning.of_group(history.keys[place])) for place in named if place is not None}
    columns = [*_WORDS, "renews", "required", "failure_cap", "shape_low", "shape_high"]
    figures = pd.DataFrame(list(rows.values()), list(rows), columns, float).reindex(
        range(len(history.groups))
    )
    renews, codes = (
        figures["renews"].fillna(float(planning.services_renew)) > 0,
        set(map(name_key, planning.required)),
    )
    called_whole = [mentions(name, _WHOLE_MACHINE) for name in history.groups]
    return figures.assign(
        key=pd.Series(history.keys),
        lost_production=figures["lost_production"].fillna(planning.lost_production),
        current=figures["current"].replace(0.0, np.inf),
        renews=renews,
        whole=~renews & (history.whole_machines | np.array(called_whole, bool)),
        required=(figures["required"] > 0)
        | np.array([not codes.isdisjoint(map(name_key, own)) for own in history.service_codes]),
        mixed=[name in history.mixed for name in history.groups],
        held=figures.index.isin(history.held),
    ).reset_index(drop=True)


def _checked(given: GroupFigures) -> list[float | None]:
    for name, words in _WORDS.items():
        not_negative(given.at(name) or 0.0, f'{words} of "{given.group}"')
    if (shapes := given.shape_between) and not 0 < shapes[0] <= shapes[1]:
        raise InputError(f'The shapes of "{given.group}" must be above zero, with the lower one first.')
    if given.failure_cap is not None and not 0 < given.failure_cap < 1:
        raise InputError(f'The share of "{given.group}" that may fail must be above 0% and below 100%.')
    return [
        *map(given.at, _WORDS),
        given.renews,
        given.required,
        given.failure_cap,
        *(shapes or (None, None)),
    ]


def requirable(history: History) -> list[str]:
    """What can be marked as required: the order codes of services, and the groups."""
    return [*sorted({code for codes in history.service_codes for code in codes}), *history.groups]


def with_required(planning: Planning, history: History, names: Sequence[str]) -> Planning:
    """Require exactly these order codes and groups, which go by the names that they show."""
    places = places_of(names, history.groups)
    marked = {history.place_of(each.group) for each in planning.groups if each.required}
    for place in {*places, *marked} - {None}:
        planning = planning.with_figures(history.keys[place or 0], required=place in places or None)
    codes = {name_key(code) for own in history.service_codes for code in own}
    return planning.updated(required=[name for name in names if name_key(name) in codes])
