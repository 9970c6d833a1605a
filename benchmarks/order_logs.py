"""Simulated work-order logs of many styles, clean or spoilt as real ones are. All of it is made up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

_START = pd.Timestamp("2019-03-01")
_PARTS = ("Bearing", "Seal", "Coupling", "Impeller", "Drive belt", "Contactor", "Nozzle", "Gearbox")
# Asset, component, date, type and text; then the codes and the texts of a failure and of a service.
_STYLES = (
    (
        ("Equipment", "Assembly", "Basic start date", "Order Type", "Description"),
        ("PM01", "PM02"),
        ("{} failed", "Replace {}"),
    ),
    (
        ("ASSETNUM", "FAILURECODE", "ACTFINISH", "WORKTYPE", "DESCRIPTION"),
        ("CM", "PM"),
        ("{} worn, replaced", "{} PM"),
    ),
    (("Machine", "Part", "Date", "Type", "Notes"), ("Breakdown", "Planned"), ("{} broken", "{} changed")),
    (("Anlage", "Bauteil", "Datum", "Auftragsart", "Kurztext"), ("Z1", "Z2"), ("{} defekt", "{} getauscht")),
    (
        ("Equipo", "Componente", "Fecha", "Tipo", "Descripción"),
        ("Correctivo", "Preventivo"),
        ("Rotura {}", "Cambio {}"),
    ),
    (("Vehicle", "Component", "Work date", "Job type", "Comments"), ("R", "S"), ("{} rikki", "{} vaihdettu")),
)
_ROLES = ("asset", "part", "date", "failed", "text")


@dataclass
class Log:
    """The `rows` have the columns asset, part, date and failed, and others under their final headers."""

    rows: pd.DataFrame
    rng: np.random.Generator
    style: int
    causes: list[tuple[str, ...]] = field(default_factory=list)
    """For each way in which it was spoilt, words of which a question about it names one."""

    @property
    def keywords(self) -> dict[str, Any]:
        failure, service = _STYLES[self.style][1]
        return {"failure": failure, "service": service, "keep_silent": True, "today": "2026-06-01"}

    def pick(self, choices: Sequence[Any]) -> Any:
        return choices[int(self.rng.integers(len(choices)))]

    def export(self) -> pd.DataFrame:
        headers, codes, _ = _STYLES[self.style]
        rows = self.rows.assign(failed=np.where(self.rows["failed"], *codes))
        return rows.rename(columns=dict(zip(_ROLES, headers, strict=True)))

    def extra(self, share: float, failed: bool) -> pd.DataFrame:
        """More orders for the log's parts, on any days within it."""
        rows = self.rows.sample(max(int(share * len(self.rows)), 6), replace=True, random_state=self.rng)
        first, last = self.rows["date"].min(), self.rows["date"].max()
        days = pd.to_timedelta(self.rng.integers(1, (last - first).days, len(rows)), "D")
        return rows.assign(date=first + days, failed=failed)

    def add(self, rows: pd.DataFrame, *cause: str) -> None:
        self.rows = pd.concat([self.rows, rows], ignore_index=True)
        self.causes.append(cause)


def plain_log(rng: np.random.Generator, shapes: Sequence[float], fewest_assets: int = 2) -> Log:
    """Parts that run to failure, or are replaced at an age or on fixed dates."""
    rows, days = [], rng.integers(900, 2200)
    assets = [f"M-{number + 1}" for number in range(rng.integers(fewest_assets, 16))]
    for part in rng.choice(_PARTS, rng.integers(1, 5), replace=False):
        shape, scale, policy = rng.choice(shapes), rng.uniform(90, 320), rng.choice(["none", "age", "dates"])
        interval = np.inf if policy == "none" else scale * rng.uniform(0.5, 1.2)
        for asset in assets:
            day, failed = rng.uniform(0, 90), False
            due = day + interval
            while day < days:
                rows.append((asset, str(part), _START + pd.Timedelta(days=int(day)), failed))
                failed = (end := day + max(scale * rng.weibull(shape), 1)) < due
                day = min(end, due)
                due = day + interval if policy == "age" or not failed else due
    table = pd.DataFrame(rows, columns=_ROLES[:4]).drop_duplicates(list(_ROLES[:3]), ignore_index=True)
    log = Log(table, rng, int(rng.integers(len(_STYLES))))
    if rng.random() < 0.6:
        texts = _STYLES[log.style][2]
        table["text"] = [
            texts[not failed].format(part) for part, failed in table[["part", "failed"]].to_numpy()
        ]
    return log


def clean_log(rng: np.random.Generator) -> Log:
    """With failures of every kind, and the columns of a real export that say nothing about lives."""
    log = plain_log(rng, (0.7, 1, 1, 1.5, 2.5, 4))
    if rng.random() < 0.5:
        log.rows = log.rows.sort_values("date", ignore_index=True)
    rows, size = log.rows, len(log.rows)
    failed, scatter = rows["failed"], rng.uniform(0.1, 1)
    columns = {
        "Work order": 7000 + rows.index,
        "Cost": (np.where(failed, 3000, 600) * rng.lognormal(0, scatter, size)).round(2),
        "Downtime (h)": np.where(failed, rng.exponential(6, size), 0).round(1),
        "Labour hours": rng.lognormal(1.2, 0.6, size).round(1),
        "Status": np.where(rows["date"] > rows["date"].quantile(0.9), "Completed", "Closed"),
        "Fitter": rng.choice(["AB", "CD", "EF", "GH", "IJ"], size),
        "Shift": np.array(["Early", "Late", "Night"])[rows.index % 3],
        "Priority": np.where(failed & (rng.random(size) < 0.9), "High", "Normal"),
        "Cause": np.where(failed, rng.choice(["Wear", "Overload", "Dirt"], size), ""),
        "Period": rows["date"].dt.month,
        "Site": np.where(rows["asset"].str[-1] < "5", "North", "South"),
        "Created on": rows["date"] - pd.to_timedelta(np.where(failed, 0, 14), "D"),
        "Closed on": rows["date"] + pd.to_timedelta(rng.integers(0, 4, size), "D"),
        "Warranty": rng.choice(["No", "Yes"], size, p=[0.9, 0.1]),
    }
    log.rows = rows.assign(**{name: cells for name, cells in columns.items() if rng.random() < 0.6})
    return log


def _marked(log: Log, marks: Sequence[tuple[str, Any, Any]], share: float) -> None:
    header, usual, mark = log.pick(marks)
    log.rows[header] = usual
    log.add(log.extra(share, log.pick([True, False])).assign(**{header: mark}), f'"{header}"', f'"{mark}"')


def not_done(log: Log) -> None:
    pairs = [
        ("TECO CNF", "TECO NCMP"),
        ("CLOSE", "CAN"),
        ("CTEC NOTI", "ABIE"),
        ("Valmis", "Peruttu"),
        ("70", "99"),
    ]
    _marked(log, [("Status", *pair) for pair in pairs], 0.12)


def cancelled_elsewhere(log: Log) -> None:
    marks = [
        ("Cancelled", "No", "Yes"),
        ("Storniert", "", "X"),
        ("Executed", "TRUE", "FALSE"),
        ("Outcome", "OK", "Duplicate"),
    ]
    _marked(log, marks, 0.12)


def cancelled_in_unknown_words(log: Log) -> None:
    _marked(log, [("Mitätöity", "ei", "kyllä"), ("Flag 3", "", "Q"), ("RC", 1, 4)], 0.25)


def small_jobs(log: Log) -> None:
    texts = log.pick(
        [
            ("Grease nipples", "Oil sample"),
            ("Monthly inspection",),
            ("Abschmieren", "Sichtprüfung"),
            ("Engrase",),
        ]
    )
    log.rows["text"] = log.rows.get("text", "")
    rows = log.extra(log.pick([0.1, 1, 3]), False)
    log.add(rows.assign(text=log.rng.choice(texts, len(rows))), *texts)


def resets(log: Log) -> None:
    text = log.pick(["Tripped, reset", "No fault found", "Réarmement"])
    log.rows["text"] = log.rows.get("text", "")
    log.add(log.extra(0.3, True).assign(text=text), text, "small jobs")


def call_outs(log: Log) -> None:
    header, hour = log.pick([("Labour hours", 1), ("Duration (min)", 60)])
    log.rows[header] = (hour * log.rng.uniform(3, 9, len(log.rows))).round(1)
    rows = log.extra(0.5, True)
    rows = rows.assign(**{header: (hour * log.rng.uniform(0.2, 0.5, len(rows))).round(1)})
    log.add(rows.assign(text="Attended") if "text" in rows else rows, "call-outs", "small jobs")


def default_dates(log: Log) -> None:
    date = log.pick(["1970-01-01", "1900-01-01", "2000-01-01", "2002-07-19"])
    log.add(log.rows.sample(3, random_state=log.rng).assign(date=pd.Timestamp(date)), date)


def follow_ups(log: Log) -> None:
    rows = log.rows[log.rows["failed"] & (log.rows["date"] < log.rows["date"].max() - pd.Timedelta(days=3))]
    rows = rows.sample(frac=0.6, random_state=log.rng)
    log.add(rows.assign(date=rows["date"] + pd.Timedelta(days=log.pick([1, 2]))), "stoppage")


def two_sites(log: Log) -> None:
    header, numbers = log.pick(["SITEID", "Plant", "Tehdas"]), log.rows["asset"].str[2:].astype(int)
    log.rows[header], log.rows["asset"] = (
        np.where(numbers % 2, "EAST", "WEST"),
        "M-" + (numbers // 2).astype(str),
    )
    log.causes.append((header,))


def several_in_a_cell(log: Log) -> None:
    """Orders of one asset, day and kind are written as one."""
    others = [name for name in log.rows if name not in ("part", "text")]
    joined = log.rows.groupby(others, dropna=False, sort=False).agg(
        {"part": log.pick([", ", " + ", "; "]).join} | ({"text": "first"} if "text" in log.rows else {})
    )
    log.rows = joined.reset_index()
    log.causes.append(("several",))


def written_twice(log: Log) -> None:
    log.add(log.rows.sample(frac=0.1, random_state=log.rng), "duplicate")


def planned_dates(log: Log) -> None:
    ahead = pd.to_timedelta(np.where(log.rows["failed"], 0, log.rng.integers(0, 45, len(log.rows))), "D")
    log.rows.insert(0, header := log.pick(["Scheduled date", "Target date", "Due"]), log.rows["date"] - ahead)
    log.causes.append((header,))


def asset_once(log: Log) -> None:
    rows = log.rows.sort_values("asset", kind="stable")
    log.rows = rows.assign(asset=rows["asset"].mask(rows["asset"].duplicated(), ""))
    log.causes.append(("above",))


SPOILS: tuple[Callable[[Log], None], ...] = (
    follow_ups,
    not_done,
    cancelled_elsewhere,
    cancelled_in_unknown_words,
    small_jobs,
    resets,
    call_outs,
    default_dates,
    two_sites,
    several_in_a_cell,
    written_twice,
    planned_dates,
    asset_once,
)
"""In the order in which they can be combined."""


def spoilt_log(rng: np.random.Generator, count: int) -> tuple[pd.DataFrame, Log, list[str]]:
    """A clean export of parts that wear, the same log spoilt in so many ways, and the names of those ways."""
    log = plain_log(rng, (2.5, 3, 4), fewest_assets=6)
    clean, spoils = log.export(), [SPOILS[at] for at in sorted(rng.choice(len(SPOILS), count, replace=False))]
    for spoil in spoils:
        log.rows = log.rows.sample(frac=1, random_state=rng, ignore_index=True)
        spoil(log)
    return clean, log, [spoil.__name__ for spoil in spoils]
