"""What is given about each group: the user's own figures, and whether its service is required."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pmcore.arrays import not_negative, positive
from pmcore.errors import InputError
from pmcore.planning.settings import Planning
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.names import name_key, places_of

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
    own = np.full((len(history.groups), len(_WORDS) + 3), np.nan)
    places = places_of((given.group for given in planning.groups), history.groups)
    for place, given in zip(places, planning.groups, strict=True):
        if place is None:
            continue
        for column, (name, words) in enumerate(_WORDS.items()):
            if (value := getattr(given, name)) is not None:
                own[place, column] = not_negative(value, f'{words} of "{given.group}"')
        if shapes := given.shape_between:
            if not 0 < shapes[0] <= shapes[1]:
                raise InputError(
                    f'The shapes of "{given.group}" must be above zero, with the lower one first.'
                )
            own[place, -2:] = shapes
        own[place, -3] = np.nan if given.renews is None else given.renews
    figures = pd.DataFrame(own, columns=[*_WORDS, "renews", "shape_low", "shape_high"])
    renews = figures["renews"].fillna(float(planning.services_renew)) > 0
    return figures.assign(
        lost_production=figures["lost_production"].fillna(planning.lost_production),
        current=figures["current"].replace(0.0, np.inf),
        renews=renews,
        whole=~renews & history.whole_machines,
        required=_required(history, planning.required),
        mixed=[name in history.mixed for name in history.groups],
        held=figures.index.isin(history.held),
    )


def _required(history: History, names: Sequence[str]) -> list[bool]:
    """The groups that are named, or one of whose services has a code that is."""
    wanted, groups = set(map(name_key, names)), zip(history.groups, history.service_codes, strict=True)
    return [bool(wanted) and not wanted.isdisjoint(map(name_key, (name, *codes))) for name, codes in groups]


def requirable(history: History) -> list[str]:
    """What can be marked as required: the order codes of services, and the groups."""
    return [*sorted({code for codes in history.service_codes for code in codes}), *history.groups]
