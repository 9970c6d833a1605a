"""Reading failed units' lives, each with the condition signal that was read just before the failure."""

from typing import NamedTuple

import pandas as pd

from pmcore.arrays import FloatArray
from pmcore.reading import vocabulary
from pmcore.reading.columns import Columns
from pmcore.reading.headers import Role
from pmcore.reading.options import ReadingOptions
from pmcore.reading.understanding import Understanding, understand
from pmcore.units import counted

_SIGNAL = """
signal, condition, vibration, thickness, wear, reading, last reading, measurement, level, value, temperature,
pressure, clearance, señal, vibración, espesor, desgaste, medida, schwingung, vibrationen, dicke, wanddicke,
verschleiß, messwert, épaisseur, usure, mesure, sinal, vibração, espessura, medição
"""
ROLES = (
    Role("signal", "Signal before the failure", _SIGNAL, kind="number", required=True),
    Role("time", "Life", vocabulary.TIME, kind="number", required=True),
    Role("status", "Outcome", vocabulary.STATUS, kind="text"),
)
_OUTCOMES = {
    "failure": f"f, {vocabulary.FAILED}, {vocabulary.REPAIRED}",
    "suspension": f"s, {vocabulary.RUNNING}, {vocabulary.SERVICED}",
}
SIGNAL_TEMPLATES = {
    "Lives and signals": pd.DataFrame({"Hours": [4100, 5250, 6020, 7800], "Signal": [6.8, 7.9, 7.1, 9.4]})
}


class SignalRecords(NamedTuple):
    times: FloatArray
    signals: FloatArray


def understand_signals(content: bytes, name: str, options: ReadingOptions) -> Understanding[SignalRecords]:
    return understand(content, name, options, ROLES, _build)


def _build(columns: Columns) -> SignalRecords:
    if columns.has("status"):
        columns.leave_out(
            columns.meanings("status", _OUTCOMES) == "suspension",
            "a unit that has not failed has no signal at failure. Without such units, lives look shorter "
            "than they are, and the limit may be too cautious",
        )
    times = columns.times("time")
    columns.refuse(times == 0, "time", "is zero, so the signal had no time to move")
    columns.summary = counted(len(times), "failed unit")
    return SignalRecords(times, columns.numbers("signal"))
