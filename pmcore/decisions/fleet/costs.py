"""The mean cost of a repair and of a service in each group, and where each comes from."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmcore.advice.learning.costs import Costs, booked_means, learn_costs, yearly_rise
from pmcore.arrays import FloatArray
from pmcore.decisions.fleet.settings import Planning
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.lives import History

STOPS = ("repair", "service")
SOURCES = {
    "table": "Typed for this group",
    "log": "The mean of its orders",
    "default": "The usual cost that was typed",
    "installations": "The mean of its installations",
    "plant": "Estimated from the other groups",
    "": "Not known",
}
_FEWEST_BOOKED = 3
_MOST_YEARS_REPRICED = 10
_UNLIKE_A_SERVICE = 0.02  # the variance of the log of an installation's cost over a service's


class GroupCosts(NamedTuple):
    """Each array has a row a group, with the repair and then the service."""

    costs: Costs
    second_opinion: FloatArray
    """Where a default stands in for a cost: the other way to take it, as typed or as scaled to the group."""
    source: NDArray[np.str_]
    booked: FloatArray
    """How many orders have that cost."""
    rises: FloatArray
    """Of the logs of the two costs in a year, in the whole plant."""


def group_costs(history: History, planning: Planning, typed: pd.DataFrame) -> GroupCosts:
    own = typed[[f"{stop}_cost" for stop in STOPS]].to_numpy()
    default = np.array([planning.repair_cost, planning.service_cost], float)
    (logged, variance, booked), installing, rises = _bookings(history, repriced=not planning.alone)
    everywhere = ~np.isnan(default) & (not planning.log_costs_first)
    too_few = ~np.isnan(default) & (booked < (_FEWEST_BOOKED if planning.alone else 1))
    sources = {
        "table": ~np.isnan(own),
        "default": everywhere | too_few,
        "log": booked > 0,
        # A group that has always run to failure has no service to take a price from.
        "installations": (installing[2] > 0) & [False, True],
    }
    source = np.select(list(sources.values()), list(sources), "plant")
    plain = np.select(list(sources.values()), [own, default, logged, installing[0]], np.nan)
    if planning.alone:
        exact = Costs(plain, np.zeros((len(plain), 2, 2)))
        return GroupCosts(exact, plain, np.where(np.isnan(plain), "", source), booked, rises)

    # One cost for all groups is never set against a group's own other cost as if both were known.
    stand_in = source == "default"
    meant = stand_in & (len(plain) == 1 or (everywhere & np.isin(source, ("default", "table"))[:, ::-1]))
    noise = np.select(
        [source == "log", source == "installations"], [variance, installing[1] + _UNLIKE_A_SERVICE]
    )
    learned = learn_costs(np.where(stand_in & ~meant, np.nan, plain), noise, default)
    as_typed = np.where(stand_in, plain, learned.mean)
    mean, second = np.where(everywhere, as_typed, learned.mean), np.where(everywhere, learned.mean, as_typed)
    return GroupCosts(
        Costs(mean, learned.covariance), second, np.where(np.isnan(mean), "", source), booked, rises
    )


def _bookings(history: History, *, repriced: bool) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The mean, the variance of its log, and the count: of repairs and services, then of installations.

    Last come the two yearly rises by which orders were `repriced` to the middle of the log's last year.
    """
    group, kind, cost, day = (history.events[name].to_numpy() for name in ("group", "kind", "cost", "day"))
    found, rises, groups = [], np.zeros(2), len(history.groups)
    for stop, wanted in ((0, Kind.FAILURE), (1, Kind.SERVICE), (1, Kind.INSTALLATION)):
        rows = np.flatnonzero((kind == wanted) & (cost > 0))
        own, booked, years = group[rows], cost[rows], (day[rows] - history.end) / 365 + 0.5
        if repriced and wanted != Kind.INSTALLATION:
            rises[stop] = yearly_rise(own, booked, years)
        booked = booked * np.exp(-rises[stop] * years.clip(-_MOST_YEARS_REPRICED))
        found.append([*booked_means(own, booked, groups, stop), np.bincount(own, minlength=groups)])
    by_kind = np.array(found, float).transpose(1, 2, 0)
    return by_kind[:, :, :2], by_kind[:, :, 2:], rises
