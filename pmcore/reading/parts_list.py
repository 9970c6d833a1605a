"""A list of parts with their laws, costs, job hours, lead times and prices: a row a part, or a unit."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from pmcore.arrays import FloatArray
from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.checks import Doubt, Way
from pmcore.reading.options import ReadingOptions
from pmcore.reading.question import Choice, listed
from pmcore.reading.tables.columns import Columns
from pmcore.reading.tables.headers import EXACT, Role, likeness
from pmcore.reading.understanding import Understanding, assign_by_header, understand
from pmcore.reading.words import mentions
from pmcore.settings import Settings
from pmcore.units import counted

MOST_ROWS, MOST_INSTALLED = 2000, 100_000
HOURS = "hours, work hours, man hours, labour hours, labor hours, duration, horas, stunden, heures, dauer"
_LIVES = ("shape", "scale", "mean", "yearly")
_QUANTITY = "quantity, qty, pieces, pcs, menge, cantidad, quantité, quantidade"
_NO_COUNT = "min, minimum, max, maximum, reorder, order, safety, target, value, code, no, number"

_NUMBERS = {
    "installed": (
        "Units installed",
        f"installed, units installed, in service, population, instaladas, verbaut, {vocabulary.COUNT}",
    ),
    "shape": ("Shape", "shape, beta, weibull shape, forma, form, forme, formparameter"),
    "scale": ("Scale", "scale, eta, weibull scale, characteristic life, escala, skala, echelle"),
    "mean": ("Mean life", "mean life, mtbf, mttf, average life, life, vida media, lebensdauer, duree de vie"),
    "yearly": (
        "Failures a year",
        "failures a year, failures per year, annual failures, annual usage, annual demand, yearly usage, "
        "usage per year, demand per year, consumo anual, jahresverbrauch, consommation annuelle",
    ),
    "age": ("Age now", "age, age now, current age, edad, alter, idade"),
    "interval": ("Service interval", "interval, service interval, pm interval, intervalo, intervall"),
    "repair_cost": (
        "Cost of a failure",
        "failure cost, cost of a failure, cost of failure, repair cost, breakdown cost, corrective cost, "
        "unplanned cost, coste de averia, ausfallkosten, reparaturkosten, cout de panne",
    ),
    "service_cost": (
        "Cost of a service",
        "service cost, cost of a service, cost of service, pm cost, preventive cost, planned cost, job cost, "
        "replacement cost, coste preventivo, wartungskosten, cout preventif",
    ),
    "hours": ("Hours a job", f"job hours, hours a job, job duration, service duration, {HOURS}"),
    "lead_days": (
        "Lead time",
        "lead time, leadtime, delivery time, plazo de entrega, plazo, lieferzeit, delai, prazo de entrega",
    ),
    "price": ("Price", "price, unit price, unit cost, part price, precio, preis, prix, preco"),
    "on_hand": (
        "In stock",
        "in stock, on hand, stock, quantity on hand, qty on hand, quantity in stock, qty in stock, "
        "available, unrestricted, balance, soh, qoh, existencias, bestand, lagerbestand, estoque",
    ),
}
ROLES = (
    Role("name", "Part", f"{vocabulary.PART}, job, task, name, material, description", required=True),
    Role("asset", "Machine", "machine, asset, equipment, tag, location, maquina, equipo, anlage, maschine"),
    *(Role(name, label, words, kind="number") for name, (label, words) in _NUMBERS.items()),
    Role("required", "Interval is required", "required, mandatory, statutory, obligatorio, pflicht"),
)
TEMPLATES = {
    "Parts with their laws": pd.DataFrame(
        [
            ("Pump seal", 4, 2.5, 12, 5, 6000, 300, 6, 30, 180, 1, None, "no"),
            ("Relief valve", 1, 1.2, 90, 10, 4000, 500, 3, 45, 350, 0, 24, "yes"),
        ],
        columns=[
            *("Part", "Units installed", "Shape", "Scale (months)", "Age (months)", "Failure cost"),
            *("Service cost", "Job hours", "Lead time (days)", "Price", "In stock", "Interval (months)"),
            "Required",
        ],
    ),
    "Figures for the plant's parts": pd.DataFrame(
        [("Pump seal", 6, 30, 180, 1), ("Drive belt", 2, 7, 40, 5)],
        columns=["Part", "Job hours", "Lead time (days)", "Price", "In stock"],
    ),
}


class Figures(Settings):
    """What no work order says about a part."""

    name: str = Field(max_length=300)
    hours: float | None = Field(default=None, ge=0)
    lead_days: float | None = Field(default=None, ge=0)
    price: float | None = Field(default=None, ge=0)
    on_hand: int | None = Field(default=None, ge=0)


class PartRow(Figures):
    """Lives, ages and intervals are in the file's unit of time."""

    row: int = 0
    asset: str = ""
    installed: int = 1
    shape: float | None = None
    scale: float | None = None
    mean: float | None = None
    yearly: float | None = None
    """The failures a year of all the row's units."""
    age: float | None = None
    interval: float | None = None
    required: bool = False
    repair_cost: float | None = None
    service_cost: float | None = None

    @property
    def has_law(self) -> bool:
        return bool(self.scale or self.mean or self.yearly)


def understand_parts(
    content: bytes, name: str, options: ReadingOptions
) -> Understanding[tuple[PartRow, ...]]:
    return understand(content, name, options, ROLES, _build, _assign)


def _assign(columns: Columns) -> None:
    """A bare "Quantity" is the stock, unless machines, ages or lives show that it may count fitted units."""
    assign_by_header(columns)
    names = columns.names
    if columns.has("on_hand") and not columns.chose("on_hand") and mentions(names["on_hand"], _NO_COUNT):
        del names["on_hand"]
    if columns.has("name") and not columns.chose("name") and (codes := columns.column("name")).holds_values:
        texts = [c for c in columns.unused() if not c.holds_values and likeness(c.name, ROLES[0].words)]
        names["name"] = next(
            (c.name for c in texts if len(c.labelled[0]) == len(codes.labelled[0])), codes.name
        )
    bare = [c.name for c in columns.table.columns if c.holds_values and likeness(c.name, _QUANTITY) == EXACT]
    if not bare or columns.has("on_hand") or columns.chose("on_hand"):
        return
    if names.get("installed") == bare[0] and not columns.chose("installed"):
        if columns.has("asset") or columns.has("age"):
            return
        if any(map(columns.has, _LIVES)):
            ways = [Choice(_NUMBERS[r][0], f"columns.{r}", bare[0]) for r in ("installed", "on_hand")]
            cause = f"What does column {listed(bare[:1])} count?"
            columns.settle(Doubt("quantity", cause, "", ways, recommends=False))
        del names["installed"]
    if bare[0] not in names.values():
        names["on_hand"] = bare[0]


def amounts(columns: Columns, role: str, unit: str | None = None) -> FloatArray:
    """A column's numbers, none negative, and NaN where blank. With a `unit` they are converted to it."""
    if not columns.has(role):
        return np.full(len(columns.table), np.nan)
    values = (
        replace(columns, _unit=unit).times(role, blank=True) if unit else columns.numbers(role, blank=True)
    )
    columns.refuse(values < 0, role, "is negative")
    columns.refuse(values > 1e15, role, "is too large to be real")
    return values


def account_for_columns(columns: Columns, wanted: tuple[str, ...]) -> None:
    """Ask about a column of numbers that has no role, while one of the `wanted` roles has no column."""
    unused = [column for column in columns.table.columns if column.name not in columns.names.values()]
    declined = dict(columns.options.columns)
    roles = [role for role in columns.roles if role.name in wanted and not columns.has(role.name)]
    roles = [role for role in roles if role.name not in declined]
    for column in (column for column in unused if column.holds_values and roles):
        if likeness(column.name, columns.roles[0].words) == EXACT:
            continue
        ways = [Choice(f'Read it as "{role.label}"', f"columns.{role.name}", column.name) for role in roles]
        cause = f"Column {listed([column.name])} holds numbers, but its header is not one that pmcore knows."
        key = "unused-" + column.name.replace("=", "")
        columns.settle(
            Doubt(
                key,
                cause,
                "It may belong in the answer.",
                [Way("leave", "Leave it out"), *ways],
                recommends=False,
            )
        )
    if unused:
        columns.notes.append(f"Not used: {listed([column.name for column in unused])}.")


def _build(columns: Columns) -> tuple[PartRow, ...]:
    if len(columns.table) > MOST_ROWS:
        raise InputError(f"This list has over {MOST_ROWS:,} rows. Split it, or bring a log under Add data.")
    names = columns.labels("name")
    columns.refuse(names == "", "name", "names no part")
    lives = any(map(columns.has, _LIVES))
    if not any(map(columns.has, _NUMBERS)):
        account_for_columns(columns, tuple(_NUMBERS))
        raise InputError("This file has no figures for its parts. Start from a template.")
    law_roles = ("installed", "shape", "age", "repair_cost", "service_cost") if lives else ("scale", "mean")
    account_for_columns(columns, (*law_roles, "hours", "lead_days", "price", "on_hand"))

    units = {"hours": "hours", "lead_days": "days"}
    found = {
        role: columns.times(role, blank=True)
        if role in ("scale", "mean", "age", "interval") and columns.has(role)
        else amounts(columns, role, units.get(role))
        for role in _NUMBERS
    }
    required = np.zeros(len(names), dtype=bool)
    if columns.has("required"):
        words = {"required": vocabulary.YES, "optional": f"{vocabulary.NO}, blank"}
        required = columns.meanings("required", words) == "required"
        columns.refuse(
            required & np.isnan(found["interval"]), "required", "needs a service interval beside it"
        )
    _check(columns, found)
    table: dict[str, Any] = found | {"name": [name[:300] for name in names], "required": required}
    table |= {"row": columns.table.rows, "asset": columns.labels("asset") if columns.has("asset") else ""}
    rows = pd.DataFrame(table).to_dict("records")
    columns.summary = counted(len(set(names)), "part")
    return tuple(PartRow.model_validate({k: v for k, v in row.items() if pd.notna(v)}) for row in rows)


def _check(columns: Columns, found: dict[str, FloatArray]) -> None:
    given = {role: ~np.isnan(values) for role, values in found.items()}
    lifeless = ~(given["scale"] | given["mean"] | given["yearly"])
    faults = [
        *(
            (role, found[role] == 0, "is zero")
            for role in ("installed", "scale", "mean", "yearly", "interval")
        ),
        *((role, found[role] % 1 > 0, "is not a whole number") for role in ("installed", "on_hand")),
        ("installed", found["installed"] > MOST_INSTALLED, f"is over {MOST_INSTALLED:,}"),
        ("shape", (found["shape"] < 0.1) | (found["shape"] > 100), "is no Weibull shape from 0.1 to 100"),
        ("shape", given["shape"] & lifeless, "has no scale or mean life beside it"),
        ("scale", given["scale"] & ~given["shape"], "has no shape beside it"),
    ]
    for role, bad, fault in faults:
        if bad.any():
            columns.refuse(bad, role, fault)
    if bare := int((~lifeless & ~given["shape"]).sum()):
        columns.notes.append(
            f"With no shape, the failures of {counted(bare, 'row')} are taken to come at random."
        )
