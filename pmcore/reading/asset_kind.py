"""Whether a table is a register of assets or meter readings. The log's assets, if known, tell most."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

from pmcore.errors import InputError
from pmcore.reading import vocabulary
from pmcore.reading.asset_file import AssetFile, key_columns
from pmcore.reading.cells.dates import holds_dates
from pmcore.reading.cells.time_units import measure_in_header
from pmcore.reading.meter_readings import readings_in
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.code_words import known_meaning
from pmcore.reading.orders.names import AssetNames
from pmcore.reading.orders.roles import EVENT, METER
from pmcore.reading.orders.words import words
from pmcore.reading.question import listed
from pmcore.reading.register import register_columns
from pmcore.reading.tables.headers import EXACT, likeness
from pmcore.reading.tables.table import Table
from pmcore.reading.words import mentions

_SLOWEST_METER = 0.2  # a day. Wear grows by less.
_MOSTLY = 0.8


def asset_kind(table: Table, assets: Sequence[str]) -> tuple[Literal["register", "meters"], str] | None:
    """Return the kind and the reason, or None for a table of orders, lives or wear."""
    if _tells_of_work(table):
        return None
    names = AssetNames(assets)
    keys = key_columns(table, names) if assets else []
    columns = register_columns(table, {"asset": keys[0].name if keys else ""})
    told = [column for role, column in columns.items() if role not in ("asset", "status")]
    if keys:
        lists = bool(told) and len(keys[0].labelled[0]) >= _MOSTLY * len(table)
    else:
        # A table of lives has classes and dates too, and a list of parts has prices.
        lists = columns.keys() >= {"class", "installed"} and bool(columns.keys() & {"criticality", "price"})
    if lists and not any(likeness(name, vocabulary.LIFE_TO_FAILURE) for name in table.names):
        return "register", f"It gives each asset's {listed(told, 3)}."
    with suppress(InputError):
        if assets and _holds_meters(AssetFile("", table, ReadingOptions()), names):
            return "meters", "It follows the meters of the log's assets."
    return None


def _tells_of_work(table: Table) -> bool:
    """Whether a column numbers orders, or says that something failed."""
    orders = ", ".join(word for word in words("header.order").split(", ") if word not in ("id", "ref"))
    coded = f"{vocabulary.STATUS}, {EVENT.words}"
    for column in table.columns:
        if likeness(column.name, orders) >= EXACT or mentions(column.name, vocabulary.FAILED):
            return True
        cells = column.sample if likeness(column.name, coded) >= EXACT else []
        failed = [known_meaning(c) == "failure" or mentions(c, vocabulary.FAILURE_EVENT) for c in cells]
        if 10 * sum(failed) > len(cells):
            return True
    return False


def _holds_meters(file: AssetFile, assets: AssetNames) -> bool:
    if not any(map(holds_dates, file.table.columns)):
        return False
    try:
        read = readings_in(file, assets, "dmy").sort_values(["asset", "day"])
    except InputError:
        read = None  # Its reader will ask.
    header = file.columns.get("reading", "")
    if mentions(header, f"{vocabulary.WEAR}, {vocabulary.MONEY}") or measure_in_header(header):
        return False
    if read is None:
        return bool(header and file.columns.get("asset"))
    steps = read[read["asset"] >= 0].groupby("asset")[["meter", "day"]].diff().dropna()
    if likeness(header, METER.words) or (steps.empty and likeness(header, words("meters.reading"))):
        return True
    return bool(
        (steps["meter"] >= 0).mean() >= _MOSTLY and (steps["meter"] / steps["day"]).mean() > _SLOWEST_METER
    )
