"""Work-order logs for the tests of the fleet, all made up, and short ways from a log to its plan."""

import datetime

import numpy as np
import pandas as pd

import pmcore as pm
from benchmarks.plant_log import PLANT, work_orders
from pmcore.decisions.fleet.inputs import FleetInput
from pmcore.planning.settings import Planning
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.orders.observation import Observation
from pmcore.study.stored_file import StoredFile

TODAY = datetime.date(2026, 1, 5)
CODES = (("PM01", "failure"), ("PM02", "service"), ("PM03", "ignore"), ("PM05", "installation"))
CODE_FLAGS = ("--failure", "PM01", "--service", "PM02", "--installation", "PM05", "--ignore", "PM03")


def stored(log, name="log.csv"):
    text = log if isinstance(log, str) else log.to_csv(index=False)
    return StoredFile(name=name, content=text.encode())


def fleet_of(log, *, failures=None, planning=None, seen=None, columns=(), **mapping):
    """`log` is CSV text or a table. Its codes are SAP's, or the words failure, service and installation."""
    return FleetInput(
        file=stored(log),
        failure_file=None if failures is None else stored(failures, "failures.csv"),
        mapping=LogMapping(log=ReadingOptions(meanings=CODES, columns=columns), **mapping),
        observation=Observation(**{"today": TODAY} | (seen or {})),
        planning=Planning(**planning or {}),
    )


def history_from(log, **keywords):
    """As a program reads a table with SAP's codes."""
    codes = {"failure": "PM01", "service": "PM02", "installation": "PM05", "today": TODAY}
    return pm.read_work_orders(log.to_csv(index=False).encode(), **codes | keywords)


def sap_export(seed=3):
    """An order list as SAP PM exports it: codes beside their texts, several statuses to a cell, a total."""
    rng = np.random.default_rng(seed)
    done = work_orders(PLANT, rng)
    rounds = done.sample(120, random_state=rng).assign(
        **{"Order Type": "PM03", "Description": "Weekly round"}
    )
    log = pd.concat([done, rounds, done.sample(40, random_state=rng)], ignore_index=True)
    status = rng.choice(["TECO CNF  GMPS MACM PRC  SETC", "TECO PCNF NMAT PRC", "CLSD CNF  PRC"], len(log))
    status[-40:] = rng.choice(["REL  NMAT PRC", "CRTD MANC", "TECO NCMP PRC", "CLSD DLFL NMAT"], 40)
    start = pd.to_datetime(log["Basic start date"], dayfirst=True)
    start += pd.to_timedelta(np.where(log.index >= len(log) - 40, 9, 0), "D")
    failed = log["Order Type"] == "PM01"
    columns = {
        "Order": 4_100_000 + log.index,
        "Order Type": log["Order Type"],
        "Priority": np.where(failed, "1-Very high", "3-Medium"),
        "Description": log["Description"],
        "Functional Loc.": "1000-PRD-" + log["Equipment"],
        "Equipment": 10_004_700 + pd.factorize(log["Equipment"])[0],
        "Description of technical object": log["Equipment"],
        "Assembly": log["Assembly"],
        "Main WorkCtr": "MECH-01",
        "Cost Center": 41_100,
        "Created on": start - pd.to_timedelta(np.where(failed, 0, 14), "D"),
        "Bas. start date": start,
        "Actual finish": start.where(np.char.find(status, " CNF") > 0),
        "Malfunct. Start": start.where(failed),
        "Breakdown dur.": log["Downtime (h)"],
        "System status": status,
        "TotalPlnndCosts": log["Total actual costs"].round(-2),
        "Total act.costs": log["Total actual costs"],
        "Currency": "EUR",
    }
    export = pd.DataFrame(columns).sort_values("Bas. start date", ascending=False)
    total = export[["TotalPlnndCosts", "Total act.costs"]].sum().to_frame().T.assign(Currency="EUR")
    return pd.concat([export, total], ignore_index=True)
