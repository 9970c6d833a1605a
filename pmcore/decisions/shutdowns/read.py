"""A list of shutdowns: a row each, with its date, and perhaps its hours and its cost."""

import datetime

import numpy as np
import pandas as pd

from pmcore.decisions.shutdowns.inputs import Shutdown
from pmcore.reading import vocabulary
from pmcore.reading.options import ReadingOptions
from pmcore.reading.parts_list import HOURS, account_for_columns, amounts
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import Role
from pmcore.reading.understanding import Understanding, understand
from pmcore.units import counted

_START = "start, start date, from, begin, inicio, beginn, debut"
ROLES = (
    Role("day", "First day", f"{_START}, {vocabulary.DATE}, shutdown, outage", kind="date", required=True),
    Role("hours", "Hours of work", f"hours available, capacity, crew hours, limit, {HOURS}", kind="number"),
    Role("cost", "Cost of using it", f"setup cost, set up cost, set up, {vocabulary.MONEY}", kind="number"),
)
TEMPLATES = {
    "Shutdowns": pd.DataFrame(
        [(datetime.date(2030, 4, 15), 120, 0), (datetime.date(2030, 10, 14), 60, 4000)],
        columns=["Date", "Hours", "Cost"],
    )
}


def understand_shutdowns(
    content: bytes, name: str, options: ReadingOptions
) -> Understanding[tuple[Shutdown, ...]]:
    return understand(content, name, options, ROLES, _build)


def _build(columns: Columns) -> tuple[Shutdown, ...]:
    days = columns.dates("day").astype("datetime64[D]")
    columns.refuse(pd.Series(days).duplicated().to_numpy(), "day", "repeats the date of another shutdown")
    account_for_columns(columns, ("hours", "cost"))
    given = amounts(columns, "hours", "hours"), amounts(columns, "cost")
    figures = ([None if np.isnan(value) else value for value in each] for each in given)
    columns.summary = counted(len(days), "shutdown")
    return tuple(Shutdown(day=d, hours=h, cost=c) for d, h, c in zip(days.tolist(), *figures, strict=True))
