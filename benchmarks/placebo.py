"""What starts and shorter intervals claim once each asset's failure dates are redrawn within its span."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pmcore as pm
from pmcore.reading.orders.lives import History

PUBLIC: dict[str, dict[str, Any]] = {
    "lifts": {
        "asset": "elevator",
        "date": "out_of_service",
        "event": "reason",
        "failure": ["Repair", "Under Investigation"],
        "service": "Maintenance",
    },
    "cincinnati": {
        "asset": "asset_id",
        "date": "date_id",
        "event": "job_type",
        "failure": "REPAIR",
        "service": "PM",
    },
    "kitchener": {"asset": "ASSETID", "date": "INCIDENT_DATE", "only_failures": True},
    "excavators": {
        "asset": "Asset",
        "date": "BscStartDate",
        "event": "PMType",
        "failure": "PM01",
        "service": "PM02",
    },
}
FOLDER = Path(__file__).parents[2] / "shared" / "data" / "logs"
_OTHER_DATES = ["first_missed", "estimated_return", "STATUS_DATE", "RETURN_TO_NORMAL"]


def redrawn(log: pd.DataFrame, seed: int, keywords: dict[str, Any]) -> pd.DataFrame:
    """An asset's span is from its first order to its last. An order's other dates move with it."""
    date = keywords["date"]
    dates = {
        name: pd.to_datetime(log[name], format="mixed", utc=True, errors="coerce").dt.tz_localize(None)
        for name in log.columns.intersection([date, *_OTHER_DATES])
    }
    days = dates[date].dt.floor("D")
    first, last = (days.groupby(log[keywords["asset"]]).transform(end) for end in ("min", "max"))
    moves = np.floor(((last - first).dt.days + 1) * np.random.default_rng(seed).random(len(log)))
    moves = (moves - (days - first).dt.days).fillna(0)
    if "event" in keywords:
        moves *= log[keywords["event"]].isin(np.atleast_1d(keywords["failure"]))
    return log.assign(**{name: own + pd.to_timedelta(moves, "D") for name, own in dates.items()})


def public_history(name: str, seed: int) -> History:
    """The log with its failures redrawn, and read with the recommended answer to each question."""
    mark, keywords = ";" if name == "cincinnati" else ",", PUBLIC[name]
    log = redrawn(pd.read_csv(FOLDER / f"{name}.csv", sep=mark, dtype=str), seed, keywords)
    text, answers = log.to_csv(sep=mark, index=False).encode(), dict[str, str]()
    while True:
        history = pm.read_work_orders(text, **keywords, answers=answers)
        new = {doubt.key: doubt.ways[0][0] for doubt in history.doubts if doubt.key not in answers}
        if not new:
            return history
        answers |= new


def claimed(plans: Iterable[pm.FleetPlan], costs: Sequence[float]) -> str:
    """Changes and trials together, as a share of these yearly costs."""
    claims = np.array([plan.groups.query("action in ('start', 'shorten')")["saving"].sum() for plan in plans])
    share = claims.sum() / sum(costs)
    return f"{share:.2%} ({'met' if share < 0.01 else 'MISSED'}; worst {max(claims / costs):.2%})"
