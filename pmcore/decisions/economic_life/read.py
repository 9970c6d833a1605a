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
from pmcore.reading.cells.time_units import unit_in_header, unit_named
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Choice, listed, quoted
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import Role, chosen_columns, likeness, match_columns, which_column
from pmcore.reading.understanding import Understanding, understand
from pmcore.reading.words import mentions, plain
from pmcore.units import PER_CALENDAR_YEAR, counted

_AGE = "age, year of life, year of age, edad, alter, âge, idade"
_RESALE = """
resale, salvage, residual, trade in, market value, scrap value, disposal value, value, worth, reventa,
residuo, restwert, wiederverkaufswert, zeitwert, revente, valeur résiduelle, revenda,
sale price, selling price, used price, second hand
"""
_LOSS = """
loss of value, loss in value, value lost, lost value, value loss, fall in value, drop in value,
decline in value, wertverlust, pérdida de valor, perte de valeur, perda de valor
"""
_CENTRE = """
cost centre, cost center, cost code, cost type, cost element, category, account, kostenstelle, kostenart,
centro de coste, centro de costo, centro de custo, centre de coût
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
_BOOKED = "book, buchwert, depreciation, amortisation, amortization, interest, abschreibung, amortización"
_NO_CASH = f"{_BOOKED}, {_LOSS}, centre, center, code, id, ref"
_FISCAL = "fy, fiscal, financial year, gj, geschäftsjahr, ejercicio, exercice"
_PER = re.compile(r"(?i)(?:\b(?:per|pro|por|par|je|an?) |/ ?)(\d[\d,.]*)?(.*)|\b(hour|week|month)ly\b")
_METER = "meter, odometer, counter, smu"
_MOST_PARTS, _MOST_ROWS_COMPARED = 14, 100
_SO_FAR = "cumulative, accumulated, to date, so far, acumulado, acumulados, kumuliert, cumulé, cumulés"
_THOUSANDS = re.compile(
    r"(?i)\bk ?(?:[€$£]|eur|usd|gbp)|[€$£] ?k\b|\bt(?:eur|€)|\b1?[ ,.']?000s?\b|thousand|tausend"
)
ROLES = (
    Role("year", "Year of age", f"{_AGE}, {vocabulary.YEARS}, yr, {_FISCAL}", required=True),
    Role("resale", "Resale value", _RESALE, "number"),
    Role("loss", "Loss of value in the year", _LOSS, "number"),
    Role("price", "Price when new", _PRICE, "number"),
    Role("cost", "Running cost", _RUNNING, "number", required=True),
    Role("machine", "Machine", vocabulary.ASSET),
    Role("centre", "Cost centre", _CENTRE),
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
    lost: FloatArray | None = None
    """The value lost since new, where the file gives that in place of the resale value."""
    first_year: int | None = None
    """The calendar year of the first row, if only that says how old the machine was."""


def understand_costs(content: bytes, name: str, options: ReadingOptions) -> Understanding[CostHistory]:
    return understand(content, name, options, ROLES, _history, _assign)


def _amounts(columns: Columns) -> list[Column]:
    free = [column for column in columns.table.columns if column.name not in columns.names.values()]
    return [column for column in free if column.holds_values and not holds_dates(column)]


def _assign(columns: Columns) -> None:
    table, options = columns.table, columns.options.columns
    chosen = chosen_columns(table, ROLES, options)
    found = match_columns(table, [role for role in ROLES if role.name != "cost" or "cost" in chosen], options)
    for role in {"machine", "centre"} & found.keys() - chosen.keys():
        column = table.column(found[role])
        if column.holds_values and 2 * len(column.labelled[0]) > len(column):
            del found[role]
    for role in {"resale", "price"} & found.keys() - chosen.keys():
        if mentions(found[role], f"per, {_NO_CASH}, {_SPENT_ON}"):
            del found[role]
    columns.names |= found
    if not columns.has("year"):
        raise which_column(
            ROLES[0], table.names, "The table needs a row for each year of the machine's life."
        )
    if not columns.has("cost") and not _amounts(columns):
        raise InputError(f'No column holds costs. The columns are {listed(table.names)}. Add "Running cost".')


def _history(columns: Columns) -> CostHistory:
    rows = pd.DataFrame({"year": _years(columns)})
    rows["machine"] = columns.labels("machine") if columns.has("machine") else ""
    _find_resale(columns, rows)
    rows["running"] = _running(columns)
    for role in ("resale", "price"):
        rows[role] = _money(columns, columns.column(role)) if columns.has(role) else np.nan
    rows["loss"] = _yearly(columns, columns.column("loss")) if columns.has("loss") else np.nan
    _join_centres(columns, rows)
    rows["age"] = _ages(columns, rows)
    rows = rows.drop_duplicates(["machine", "year"])
    purchase, rows = rows[rows["age"] == 0], rows[rows["age"] > 0]
    prices = pd.concat([purchase[["price", "running", "resale"]].max(axis=1), rows["price"]]).loc[
        lambda p: p > 0
    ]

    by_age = rows.groupby("age")[["running", "resale", "loss"]].mean().dropna(subset="running")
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
    lost = by_age["loss"].cumsum(skipna=False) if columns.has("loss") and not columns.has("resale") else None
    return CostHistory(
        by_age["running"].to_numpy(),
        by_age["resale"].to_numpy(),
        price,
        None if lost is None else lost.to_numpy(),
        int(rows["year"].min()) if "first-year" in columns.settled and machines == 1 else None,
    )


def _find_resale(columns: Columns, rows: pd.DataFrame) -> None:
    """A price that falls year by year is what the machine would fetch, whatever its header says."""
    if not columns.has("price") or columns.chose("price"):
        return
    prices = rows.assign(price=columns.numbers("price", blank=True)).query("price > 0").sort_values("year")
    steps = prices.groupby("machine")["price"].diff()
    if steps.lt(0).sum() > steps.gt(0).sum():
        name = columns.names.pop("price")
        if not columns.has("resale") and not columns.chose("resale"):
            columns.names["resale"] = name
            columns.notes.append(f"Column {quoted(name)} falls with age, so it is taken as the resale value.")


def _join_centres(columns: Columns, rows: pd.DataFrame) -> None:
    """Give each row the figures of its whole year, where cost centres share that year."""
    year = ["machine", "year"]
    again = rows.assign(centre=columns.labels("centre") if columns.has("centre") else "")
    fix = 'Give one row a year, or name each row\'s "Machine"'
    columns.refuse(again.duplicated([*year, "centre"]).to_numpy(), "year", "is there twice", fix)
    if rows.duplicated(year).any():
        name = columns.names["centre"]
        ways = Way("sum", "Add them up"), Choice("Each is a machine of its own", "columns.machine", name)
        cause = f"A year has a row for each {quoted(name)}. Are they the costs of one machine?"
        columns.settle(Doubt("centres", cause, "", ways, recommends=False))
        rows["running"] = rows.groupby(year)["running"].transform("sum", min_count=1)
        rows[["resale", "price", "loss"]] = rows.groupby(year)[["resale", "price", "loss"]].transform("max")


def _years(columns: Columns) -> FloatArray:
    column = columns.column("year")
    fiscal = r"^(?i:fy|cy|gj|wj) ?'?|^'" + "|^" * mentions(column.name, _FISCAL)
    cells = pc.replace_substring_regex(column.cells, rf"(?:{fiscal})(\d\d)(?: ?[-/] ?\d\d)?$", r"20\1")
    cells = pc.replace_substring_regex(cells, r"^(\d\d)/\d\d$", r"20\1")
    cells = pc.replace_substring_regex(cells, r"^20([7-9]\d)$", r"19\1")
    if holds_dates(column) and cells.equals(column.cells):
        return np.asarray(columns.dates(column).astype("datetime64[Y]").astype(float) + 1970)
    bare = pc.replace_substring_regex(cells, r"^(?:\pL+\.?[ -]?)?(\d+)(?: ?[-/] ?\d\d(?:\d\d)?)?$", r"\1")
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
        years = years - years.groupby(rows["machine"]).transform("min")
        second = rows["running"].where(years == 1).groupby(rows["machine"]).transform("max")
        bought = ~rows["running"].gt(0) & rows[["resale", "price"]].gt(0).any(axis=1)
        bought |= (rows["running"] > 2 * second) & ~(rows["running"] < rows["resale"])
        has_purchase = (bought & (years == 0)).groupby(rows["machine"]).transform("any")
        if (bought & (years == 0) & ~rows["running"].gt(0)).any():
            columns.notes.append("The first row has a value and no cost, so it is taken as the purchase.")
        if not has_purchase.all():
            cause = f"Column {name} holds calendar years. Was the machine new at the start of its first row?"
            answers = Way("new", "Yes, the first row is its first year"), Way("older", "No, it was older")
            effect = "The answer needs each year's age."
            columns.settle(Doubt("first-year", cause, effect, answers, recommends=False))
        years = years + ~has_purchase
        _ask_about_part_years(columns, rows, years)
    if (first := rows["running"][years == 0]).gt(0).any():
        purchase, year = Way("purchase", "It is the purchase"), Way("year", "It is the first year's running")
        is_large = first.mean() > 2 * rows["running"][years == 1].mean()
        ways, at = (purchase, year) if is_large else (year, purchase), columns.table.rows[years == 0]
        if (
            columns.settle(Doubt("year-0", f"The earliest year under {name} has a cost.", "", ways, at))
            == "year"
        ):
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


def _rate(column: Column) -> tuple[str, float] | None:
    """The unit of use that a cost is given for, and how many of it. None for a year's cost."""
    if not (per := _PER.search(column.name)):
        return None
    units = (unit_named(word) or mentions(word, _AMOUNTS) * word for word in plain(per[3] or per[2]).split())
    unit = next(filter(None, units), "years")
    return None if unit == "years" else (unit, float(re.sub(r"\D", "", per[1] or "1")))


def _use(columns: Columns, unit: str) -> FloatArray | None:
    """How many of a unit each year holds."""
    for column in _amounts(columns):
        name = re.sub(r"(?i)(per |a |/ ?)year", "", column.name)
        is_use = not (_is_cash(column) or _rate(column) or mentions(name, f"age, {vocabulary.NOT_A_LIFE}"))
        if is_use and (unit_in_header(name) == unit or mentions(name, unit)):
            return _yearly(columns, column)
    return np.full(len(columns.table), PER_CALENDAR_YEAR[unit]) if unit in ("weeks", "months") else None


def _is_cash(column: Column) -> bool:
    """Hours, litres, counts, codes and book entries stand beside the costs in many tables."""
    header = _PER.sub(" ", column.name) if _rate(column) else column.name
    header = re.sub(r"(?i)(per |a |/ ?)(year|yr|annum|jahr|año)|[()\[\]]", " ", header)
    header += " cost" * bool(re.search(r"[€$£]", column.name))
    if mentions(header, f"per, {_NO_CASH}"):
        return False
    return mentions(header, vocabulary.MONEY) or not mentions(
        header, f"{_AMOUNTS}, {vocabulary.TIME}, {_METER}, {ROLES[0].words}"
    )


def _running(columns: Columns) -> FloatArray:
    """The running cost: the one column of costs, or the sum of those that are no total of others."""
    if columns.has("cost"):
        return _yearly(columns, columns.column("cost"))
    others = _amounts(columns)
    cash = [column for column in others if _is_cash(column)]
    cash = [c for c in cash if not (rate := _rate(c)) or _use(columns, rate[0]) is not None] or cash
    cash = [c for c in cash if not mentions(c.name, _SO_FAR)] or cash
    if not cash:
        role = next(role for role in ROLES if role.name == "cost")
        raise which_column(role, [column.name for column in others], "No header names a cost.")
    costs = pd.DataFrame({column.name: _yearly(columns, column) for column in cash})
    booked = [c for c in columns.table.columns if c.holds_values and mentions(c.name, f"{_BOOKED}, {_LOSS}")]
    entries = pd.DataFrame({c.name: columns.numbers(c, blank=True) for c in booked}, costs.index)
    rates = {column.name for column in cash if _rate(column)}
    for name in sorted(costs.sum().sort_values(ascending=False).index, key=lambda name: name not in rates):
        if _is_total(costs[name], costs.drop(columns=name).join(entries), name in rates):
            del costs[name]
    if unused := [column.name for column in others if column.name not in costs]:
        columns.notes.append(f"Not counted as running costs: {listed(unused)}.")
    names = list(costs.columns)
    if len(names) == 1:
        columns.names["cost"] = names[0]
        return costs[names[0]].to_numpy()
    totals = [name for name in costs.sum().sort_values().index[::-1] if mentions(name, vocabulary.TOTALS)]
    only = {name: Choice(f"Only {quoted(name)}", "columns.cost", name) for name in (*totals, *names)}
    clear = all(likeness(name, _RUNNING) and not mentions(name, _PRICE) for name in names)
    clear = clear and not totals and not rates & {*names}
    cause = f"The running cost is taken as the sum of {listed(names)}."
    cause += " A cost for each hour or km is first multiplied by the year's use." * bool(rates & {*names})
    ways: list[Way | Choice] = [Way("sum", "Add them up"), *only.values()]
    columns.settle(Doubt("several-costs", cause, "", ways, matters=not clear, recommends=not totals))
    return costs.sum(axis=1, min_count=1).to_numpy()


def _is_total(cost: pd.Series, others: pd.DataFrame, is_rate: bool) -> bool:
    """Whether some of the `others` add up to this cost in every year. Fixed sums may do so by chance."""
    named = is_rate or mentions(str(cost.name), vocabulary.TOTALS)
    if others.empty or not (named or cost.nunique() > 1):
        return False
    parts = others.fillna(0).to_numpy()[:_MOST_ROWS_COMPARED]
    count = min(parts.shape[1], _MOST_PARTS)
    subsets = np.arange(1, 2**count)[:, None] >> np.arange(count) & 1
    sums = subsets[subsets.sum(axis=1) >= 2 - named] @ parts[:, :count].T
    sums = np.vstack([sums, parts.sum(axis=1)]) if count > 1 else sums
    own = cost.fillna(0).to_numpy()[:_MOST_ROWS_COMPARED]
    return bool(np.isclose(sums, own, rtol=0.02 if is_rate else 0.005).all(axis=1).any())


def _yearly(columns: Columns, column: Column) -> FloatArray:
    costs = _money(columns, column)
    if not (costs > 0).any() and (costs < 0).any():
        columns.notes.append(f"The minus signs in {quoted(column.name)} are taken to mark costs.")
        costs = -costs
    column.refuse(costs < 0, "is negative, and a year's running cost cannot be")
    if mentions(column.name, f"{_SO_FAR}, {_METER}"):
        order = np.argsort(_years(columns), kind="stable")
        machine = columns.labels("machine")[order] if columns.has("machine") else np.zeros(len(order))
        so_far = pd.Series(costs[order], order)
        costs = np.asarray((so_far - so_far.groupby(machine).shift(fill_value=0)).sort_index())
        column.refuse(costs < 0, "is less than the total of the year before")
        columns.notes.append(
            f"Column {quoted(column.name)} is a running total, so each year's rise is taken."
        )
    if rate := _rate(column):
        unit, size = rate
        if (use := _use(columns, unit)) is None:
            raise InputError(
                f"Column {quoted(column.name)} is not a year's cost. Add a column with each year's {unit}."
            )
        columns.notes.append(f"Column {quoted(column.name)} was multiplied by each year's {unit}.")
        return costs * use / size
    return costs


def _money(columns: Columns, column: Column) -> FloatArray:
    amounts = columns.numbers(column, blank=True)
    if "%" in column.name or any("%" in cell for cell in column.sample):
        raise InputError(f"Column {quoted(column.name)} holds percentages. Give it as amounts of money.")
    if _THOUSANDS.search(re.sub(r"(?i)(per |/ ?)[\d,.]+", "", column.name)):
        columns.notes.append(f"Column {quoted(column.name)} is in thousands, and was multiplied by 1,000.")
        return 1000 * amounts
    return amounts
