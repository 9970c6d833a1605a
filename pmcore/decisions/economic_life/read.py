"""Reading a machine's running costs and resale values, year by year."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from pmcore.arrays import FloatArray
from pmcore.decisions.economic_life.model import MOST_YEARS
from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.cells.column import Column
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Choice, listed, quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import Role, chosen_columns, likeness, match_columns, which_column
from pmcore.reading.understanding import Understanding, understand
from pmcore.reading.words import mentions
from pmcore.units import counted

_AGE = "age, year of life, year of age, edad, alter, âge, idade"
_RESALE = """
resale, salvage, residual, trade in, market value, scrap value, disposal value, value, worth, reventa,
residuo, restwert, wiederverkaufswert, zeitwert, revente, valeur résiduelle, revenda
"""
_PRICE = (
    "purchase price, price, purchase, acquisition, investment, precio, kaufpreis, anschaffung, prix, preço"
)
_SPENT_ON = """
running, operating, maintenance, repair, repairs, fuel, energy, parts, labour, labor, tyres, insurance,
mantenimiento, wartung, instandhaltung, entretien, manutenção
"""
_RUNNING = f"running cost, running costs, {_SPENT_ON}, {vocabulary.MONEY}"
_AMOUNTS = "number, count, no of, litres, liters, l, gallons, kwh, tonnes, tons, anzahl, número"
_NO_CASH = (
    "per, book, buchwert, depreciation, amortisation, amortization, interest, abschreibung, amortización"
)
_SO_FAR = "cumulative, accumulated, to date, so far, acumulado, acumulados, kumuliert, cumulé, cumulés"
_THOUSANDS = re.compile(
    r"(?i)\bk ?(?:[€$£]|eur|usd|gbp)|[€$£] ?k\b|\bt(?:eur|€)|\b1?[ ,.']?000s?\b|thousand|tausend"
)
ROLES = (
    Role("year", "Year of age", f"{_AGE}, {vocabulary.YEARS}, yr", required=True),
    Role("resale", "Resale value", _RESALE, "number"),
    Role("price", "Price when new", _PRICE, "number"),
    Role("cost", "Running cost", _RUNNING, "number", required=True),
    Role("machine", "Machine", vocabulary.ASSET),
)
TEMPLATES = {
    "Yearly costs": pd.DataFrame(
        {
            "Year": [1, 2, 3, 4],
            "Running cost": [4000, 5500, 8000, 12_000],
            "Resale value": [15_000, 11_000, 8000, 6000],
        }
    )
}


class CostHistory(NamedTuple):
    """A figure for each year of age from the first, averaged over the machines. Unknown ones are NaN."""

    running: FloatArray
    resale: FloatArray
    price: float | None


def understand_costs(content: bytes, name: str, options: ReadingOptions) -> Understanding[CostHistory]:
    return understand(content, name, options, ROLES, _history, _assign)


def _amounts(columns: Columns) -> list[Column]:
    free = [column for column in columns.table.columns if column.name not in columns.names.values()]
    return [column for column in free if column.holds_values and not holds_dates(column)]


def _assign(columns: Columns) -> None:
    table, options = columns.table, columns.options.columns
    chosen = chosen_columns(table, ROLES, options)
    found = match_columns(table, [role for role in ROLES if role.name != "cost" or "cost" in chosen], options)
    if "machine" in found.keys() - chosen.keys():
        column = table.column(found["machine"])
        if column.holds_values and 2 * len(column.labelled[0]) > len(column):
            del found["machine"]
    for role in {"resale", "price"} & found.keys() - chosen.keys():
        if mentions(found[role], f"{_NO_CASH}, {_SPENT_ON}"):
            del found[role]
    columns.names |= found
    if not columns.has("year"):
        raise which_column(
            ROLES[0], table.names, "The table needs a row for each year of the machine's life."
        )
    if not columns.has("cost") and not _amounts(columns):
        raise InputError(f'No column holds costs. The columns are {listed(table.names)}. Add "Running cost".')


def _history(columns: Columns) -> CostHistory:
    rows = pd.DataFrame({"year": _years(columns), "running": _running(columns)})
    for role in ("resale", "price"):
        rows[role] = _money(columns, columns.column(role)) if columns.has(role) else np.nan
    rows["machine"] = columns.labels("machine") if columns.has("machine") else ""
    again = rows.duplicated(["machine", "year"]).to_numpy()
    columns.refuse(again, "year", "is there twice", 'Give one row a year, or name each row\'s "Machine"')
    rows["age"] = _ages(columns, rows)
    purchase, rows = rows[rows["age"] == 0], rows[rows["age"] > 0]
    prices = pd.concat([purchase[["price", "running", "resale"]].max(axis=1), rows["price"]]).loc[
        lambda p: p > 0
    ]

    by_age = rows.groupby("age")[["running", "resale"]].mean().dropna(subset="running")
    if gaps := sorted(set(range(1, int(max(by_age.index, default=1)) + 1)) - set(by_age.index)):
        raise InputError(
            f"Year {gaps[0]} of the machine's life has no running cost. Every year from the first needs one: "
            "add an estimate."
        )
    columns.summary = counted(len(by_age), "year")
    if (machines := rows["machine"].nunique()) > 1:
        columns.summary += f", averaged over {machines} machines"
        if (oldest := int((rows["age"] == len(by_age)).sum())) < machines:
            columns.notes.append(f"Only {oldest} of the {machines} machines reached year {len(by_age)}.")
    price = float(prices.mean()) if len(prices) else None
    return CostHistory(by_age["running"].to_numpy(), by_age["resale"].to_numpy(), price)


def _years(columns: Columns) -> FloatArray:
    column = columns.column("year")
    if holds_dates(column):
        return np.asarray(columns.dates(column).astype("datetime64[Y]").astype(float) + 1970)
    bare = pc.replace_substring_regex(
        column.cells, r"^\pL+\.? ?(\d+)$|^(\d{4}) ?[-/] ?\d\d(?:\d\d)?$", r"\1\2"
    )
    years = columns.numbers(replace(column, cells=bare))
    calendar = np.median(years) > 1900
    odd = (years % 1 != 0) | (
        abs(years - np.median(years)) > MOST_YEARS / 2 if calendar else years > MOST_YEARS
    )
    column.refuse(odd | (years < 0), "is not a whole year, such as 3 or 2021")
    return years


def _ages(columns: Columns, rows: pd.DataFrame) -> pd.Series:
    """The year of age, where 0 is the purchase."""
    name, years = quoted(columns.names["year"]), rows["year"]
    if years.min() > 1900:
        cause = f"Column {name} holds calendar years. Was the machine new at the start of its first row?"
        effect = (
            "If it was not, add its earlier years or number the rows by its age: the answer needs them all."
        )
        columns.settle(
            Doubt("first-year", cause, effect, [Way("new", "Yes, the first row is its first year")])
        )
        years = years - years.groupby(rows["machine"]).transform("min") + 1
        _ask_about_part_years(columns, rows, years)
    elif (first := rows["running"][years == 0]).gt(0).any():
        purchase, year = Way("purchase", "It is the purchase"), Way("year", "It is the first year's running")
        is_large = first.mean() > 2 * rows["running"][years == 1].mean()
        ways, at = (purchase, year) if is_large else (year, purchase), columns.table.rows[years == 0]
        if columns.settle(Doubt("year-0", f"Year 0 of column {name} has a cost.", "", ways, at)) == "year":
            years = years + 1
    return years.astype(int)


def _ask_about_part_years(columns: Columns, rows: pd.DataFrame, ages: pd.Series) -> None:
    before = rows.loc[ages.sort_values().index].groupby("machine")["running"].shift().reindex(rows.index)
    short = (rows["year"] == rows["year"].max()) & (rows["running"] < 0.7 * before)
    if short.any() and rows["year"].max() >= pd.Timestamp.now().year - 1:
        at = columns.table.rows[short]
        cause = f"The last year, {rows['year'].max():.0f}, cost far less than the one before. Is it complete?"
        ways = (
            Choice("No, leave it out", "skip_rows", tuple(at.tolist())),
            Way("whole", "Yes, it is a whole year"),
        )
        columns.settle(Doubt("part-year", cause, "Part of a year makes an old machine look cheap.", ways, at))


def _is_cash(column: Column) -> bool:
    """Hours, litres, counts and book entries stand beside the costs in many tables."""
    header = re.sub(r"(?i)(per |a |/ ?)(year|yr|annum|jahr|año)|[()\[\]]", " ", column.name)
    header = re.sub(r"[€$£]", " cost ", header)
    if mentions(header, _NO_CASH):
        return False
    return mentions(header, vocabulary.MONEY) or not mentions(
        header, f"{_AMOUNTS}, {vocabulary.TIME}, {ROLES[0].words}"
    )


def _running(columns: Columns) -> FloatArray:
    """The running cost: the one column of costs, their total, or their sum."""
    if columns.has("cost"):
        return _yearly(columns, columns.column("cost"))
    others = _amounts(columns)
    cash = list(filter(_is_cash, others))
    cash = [c for c in cash if not mentions(c.name, _SO_FAR)] or cash
    if not cash:
        raise which_column(ROLES[3], [column.name for column in others], "No header names a cost.")
    costs = {column.name: _yearly(columns, column) for column in cash}
    if unused := [column.name for column in others if column not in cash]:
        columns.notes.append(f"Not counted as running costs: {listed(unused)}.")
    table = pd.DataFrame(costs)
    total = table.sum(axis=1, min_count=1).to_numpy()
    for name, cost in costs.items():
        if len(costs) == 1 or np.allclose(2 * cost, total, rtol=0.005, equal_nan=True):
            columns.names["cost"] = name
            return cost
    ways: list[Way | Choice] = [
        Way("sum", "Add them up"),
        *(Choice(f"Only {quoted(name)}", "columns.cost", name) for name in costs),
    ]
    plain = all(
        likeness(name, _RUNNING) and not mentions(name, f"{vocabulary.TOTALS}, {_PRICE}") for name in costs
    )
    cause = f"The running cost is taken as the sum of {listed(costs)}."
    columns.settle(Doubt("several-costs", cause, "", ways, matters=not plain))
    return np.asarray(total)


def _yearly(columns: Columns, column: Column) -> FloatArray:
    costs = _money(columns, column)
    if not (costs > 0).any() and (costs < 0).any():
        columns.notes.append(f"The minus signs in {quoted(column.name)} are taken to mark costs.")
        costs = -costs
    column.refuse(costs < 0, "is negative, and a year's running cost cannot be")
    if mentions(column.name, _SO_FAR):
        order = np.argsort(_years(columns), kind="stable")
        machine = columns.labels("machine")[order] if columns.has("machine") else np.zeros(len(order))
        so_far = pd.Series(costs[order], order)
        costs = np.asarray((so_far - so_far.groupby(machine).shift(fill_value=0)).sort_index())
        column.refuse(costs < 0, "is less than the total of the year before")
        columns.notes.append(
            f"Column {quoted(column.name)} is a running total, so each year's rise is taken."
        )
    return costs


def _money(columns: Columns, column: Column) -> FloatArray:
    amounts = columns.numbers(column, blank=True)
    if "%" in column.name or any("%" in cell for cell in column.sample):
        raise InputError(f"Column {quoted(column.name)} holds percentages. Give it as amounts of money.")
    if _THOUSANDS.search(column.name):
        columns.notes.append(f"Column {quoted(column.name)} is in thousands, and was multiplied by 1,000.")
        return 1000 * amounts
    return amounts
