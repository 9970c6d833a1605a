"""Whether a table of lives holds things of several kinds, which one fit must not pool."""

import re

import numpy as np
from scipy.special import chdtrc

from pmcore.arrays import IntArray
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.lives.records import Records
from pmcore.reading.question import Choice, Question, listed, quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.words import plain

APART = Way("apart", "Treat each as a part of its own")
_POOL = Way("pool", "They are alike: fit them together")
_CHANCE = {"part": 0.01, "group": 0.005, None: 0.0002}
"""How rarely chance may give such a difference, by the role of the column."""
_LEAST_RATIO = 1.25
_MOST_GROUPS = 12
_MOST_TESTED = 20_000


class Mixed(Question):
    """A question whose choices each read one of the kinds in a column."""

    @property
    def column(self) -> str:
        return self.choices[0].option.removeprefix("where.")


def names_groups(column: Column) -> bool:
    """Whether the same names recur."""
    if not column.sample or holds_dates(column):
        return False
    return 3 * len(column.top(_MOST_TESTED).labelled[0]) <= 2 * len(column)


def doubt_pooling(columns: Columns, records: Records) -> None:
    """Parts with other names are asked about. Any other column is, if its lives differ beyond chance."""
    roles = {name: role for role, name in columns.names.items()}
    tried = [columns.column(role) for role in ("part", "group") if columns.has(role)]
    declined = {role for role, name in columns.options.columns if role in ("part", "group")} - {
        *columns.names
    }
    if not declined and columns.table.header_row:
        free = [c for c in columns.table.columns if c.name not in roles and not c.holds_values]
        tried += [c for c in free if _may_group(c.top(_MOST_TESTED), records)]
    for column in tried:
        labels, codes = column.labelled
        if len(labels) < 2:
            continue
        role, key = roles.get(column.name), f"pool:{column.name}"
        differ = _lives_differ(codes[records.index], records, _CHANCE[role])
        named = role == "part" and len({re.sub(r"\b\w?\d*\b|\d+", "", plain(x)) for x in labels if x}) > 1
        if not (differ or role):
            continue
        cause = f"Column {quoted(column.name)} holds {listed([x or 'no name' for x in labels], 6)}"
        choices = [
            Choice(f"Only {quoted(x) if x else 'the unnamed'}", f"where.{column.name}", x) for x in labels
        ]
        doubt = Doubt(
            key,
            f"{cause}, and their lives differ." if differ else f"{cause}.",
            "One fit of them all would be true of none."
            if differ or named
            else "Their lives do not differ clearly, so they were fitted together.",
            [*choices[: _MOST_GROUPS - 1], _POOL],
            columns.table.rows[np.unique(codes, return_index=True)[1]],
            matters=differ or named,
        )
        if columns.answer(key) != _POOL.name and doubt.matters:
            asked = doubt.question
            raise Mixed(asked.ask, asked.choices, asked.rows, asked.effect)
        if columns.answer(key) != APART.name:
            columns.settle(doubt)


def _may_group(column: Column, records: Records) -> bool:
    """A few names on every row. Remarks, and causes that only failures have, tell no kinds apart."""
    if column.blank.any() or not 1 < len(column.labelled[0]) <= min(_MOST_GROUPS, len(column) / 3):
        return False
    top = records.index < len(column)
    return bool(np.bincount(column.labelled[1][records.index[top]], records.failed[top], 1).all())


def _lives_differ(group: IntArray, records: Records, chance: float) -> bool:
    """The log-rank test, in the form that errs towards no difference."""
    some = slice(None, None, len(group) // _MOST_TESTED + 1)
    time = np.fmax(records.time, records.extras.get("time_to", 0))[some]
    count = records.extras.get("count", np.ones(len(group)))[some]
    begun = records.extras.get("entry", np.zeros(len(group)))[some]
    failed = count * records.failed[some]
    ages, at = np.unique(time, return_inverse=True)
    since = np.minimum(np.searchsorted(ages, begun, "right"), at)
    change = np.bincount(since, count, len(ages) + 1) - np.bincount(at + 1, count, len(ages) + 1)
    hazard = np.append(0, np.cumsum(np.bincount(at, failed) / np.maximum(np.cumsum(change)[:-1], 1)))
    expected = np.bincount(group[some], count * (hazard[at + 1] - hazard[since]))
    seen, expected = np.bincount(group[some], failed)[expected > 0], expected[expected > 0]
    # A group that fails first has a tiny expected count, which the square of the gap would overrate.
    deviance = 2 * np.sum(seen * np.log(np.maximum(seen, 1e-9) / expected))
    rates = seen / expected
    return bool(
        len(seen) > 1
        and chdtrc(len(seen) - 1, deviance) < chance
        and rates.max() > _LEAST_RATIO * rates.min()
    )
