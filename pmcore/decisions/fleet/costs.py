"""What a failure and a service cost in each group."""

import numpy as np
import pandas as pd

from pmcore.arrays import not_negative
from pmcore.decisions.fleet.settings import Planning
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.lives import History
from pmcore.reading.orders.names import places_of

FEWEST_BOOKED = 3
_WORDS = {
    "repair_cost": "The cost of a repair",
    "service_cost": "The cost of a service",
    "lost_production": "The lost production",
    "current": "Today's interval",
}


def group_figures(history: History, planning: Planning) -> pd.DataFrame:
    """By group: the two costs with their sources, the lost production, and today's interval if given."""
    for name in ("repair_cost", "service_cost", "lost_production"):
        not_negative(getattr(planning, name) or 0.0, _WORDS[name])
    own = _own_figures(history, planning)
    figures = own.fillna({"lost_production": planning.lost_production}).replace({"current": {0.0: np.inf}})
    booked = history.events[history.events["cost"] > 0]
    by_kind = {kind: booked[booked["kind"] == kind].groupby("group")["cost"] for kind in Kind}
    # A group that has always run to failure has no service to take a price from.
    last_resort = {"repair": [], "service": [("installations", by_kind[Kind.INSTALLATION].median())]}
    for stop, logged in (("repair", by_kind[Kind.FAILURE]), ("service", by_kind[Kind.SERVICE])):
        trusted = planning.log_costs_first & (logged.size() >= FEWEST_BOOKED)
        sources = [
            ("table", own[f"{stop}_cost"]),
            ("log", logged.median()[trusted]),
            ("default", pd.Series(getattr(planning, f"{stop}_cost"), own.index, float)),
            ("log", logged.median()),
            *last_resort[stop],
        ]
        costs = [cost.reindex(own.index).to_numpy() for _, cost in sources]
        known = [~np.isnan(cost) for cost in costs]
        figures[f"{stop}_cost"] = np.select(known, costs, np.nan)
        figures[f"{stop}_cost_from"] = np.select(known, [source for source, _ in sources], "")
    return figures


def _own_figures(history: History, planning: Planning) -> pd.DataFrame:
    own = np.full((len(history.groups), len(_WORDS)), np.nan)
    places = places_of((given.group for given in planning.groups), history.groups)
    for place, given in zip(places, planning.groups, strict=True):
        for column, (name, words) in enumerate(_WORDS.items()):
            if place is not None and (value := getattr(given, name)) is not None:
                own[place, column] = not_negative(value, f'{words} of "{given.group}"')
    return pd.DataFrame(own, columns=list(_WORDS))
