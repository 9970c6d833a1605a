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
from pmcore.reading.tables.headers import Role
from pmcore.reading.understanding import Understanding, understand
from pmcore.settings import Settings
from pmcore.units import counted

MOST_ROWS, MOST_INSTALLED = 2000, 100_000
HOURS = "hours, work hours, man hours, labour hours, labor hours, duration, horas, stunden, heures, dauer"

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
        "existencias, bestand, lagerbestand, estoque",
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
    return understand(content, name, options, ROLES, _build)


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
    lives = any(map(columns.has, ("shape", "scale", "mean", "yearly")))
    if not any(map(columns.has, _NUMBERS)):
        account_for_columns(columns, tuple(_NUMBERS))
        raise InputError("This file has no figures for its parts. Start from a template.")
    law_roles = ("installed", "shape", "age", "repair_cost", "service_cost") if lives else ("scale", "mean")
    account_for_columns(columns, (*law_roles, "hours", "lead_days", "price"))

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
