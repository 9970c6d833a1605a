"""The same history saved in many ways, the hard cases' files, and the public data sets."""

import csv
import json
from pathlib import Path

import pytest

import pmcore as pm

REFERENCE = Path(__file__).parents[1] / "reference"
SAVED = REFERENCE / "saved_files"
EXPECTED = json.loads((SAVED / "expected.json").read_text())
READABLE = sorted(p.name for p in SAVED.iterdir() if not p.name.startswith(("ask_", "expected")))


def assert_expected(data):
    law = pm.fit_life(data).law
    found = {
        "failures": data.failures,
        "suspensions": data.suspensions,
        "shape": law.shape,
        "scale": law.scale,
    }
    assert found == pytest.approx(EXPECTED, rel=1e-7)


@pytest.mark.parametrize("name", READABLE)
def test_every_way_of_saving_gives_the_same_fit(name):
    assert_expected(pm.read_life_data(SAVED / name))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("saved_files/ask_letter_in_number.csv", 'Row 8, column "time": "12OO" is not a number'),
        ("saved_files/ask_status_0_1.csv", 'Column "status" holds "1" and "0"'),
        ("saved_files/ask_unknown_status.csv", 'Row 5, column "status": does "moved" mean'),
        ("hard_cases/negative_time.csv", 'Row 3, column "time": "-35" is negative'),
        ("hard_cases/zero_time.csv", "Row 2 is a failure at time 0"),
    ],
)
def test_the_message_names_the_cause(name, message):
    with pytest.raises(pm.InputError, match=message):
        pm.read_life_data(REFERENCE / name)


def test_answers_give_the_expected_fit():
    assert_expected(pm.read_life_data(SAVED / "ask_status_0_1.csv", failure=1))
    assert_expected(pm.read_life_data(SAVED / "ask_status_0_1.csv", suspension=0))
    assert_expected(pm.read_life_data(SAVED / "ask_unknown_status.csv", failure="moved"))


def test_a_failure_at_zero_can_be_left_out_with_a_notice():
    fit = pm.fit_life(pm.read_life_data(REFERENCE / "hard_cases" / "zero_time.csv", skip_rows=[2]))
    assert (fit.law.shape, fit.law.scale) == pytest.approx((1.70036480693, 658.840047485))
    assert "Left out row 2: as you asked." in fit.notes


def assert_read_as_written(path):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    data = pm.read_life_data(path)
    assert data.time.tolist() == [float(row["time"]) for row in rows]
    assert data.failed.tolist() == [row["status"] == "F" for row in rows]
    assert data.weights.tolist() == [float(row.get("count", 1)) for row in rows]
    for name in ("entry", "time_to", "mode"):
        assert (getattr(data, name) is not None) == (name in rows[0])


def test_hard_cases_are_read_as_written():
    paths = [
        p for p in (REFERENCE / "hard_cases").glob("*.csv") if p.stem not in ("zero_time", "negative_time")
    ]
    assert len(paths) == 17
    for path in paths:
        assert_read_as_written(path)


def test_public_histories_are_read_as_written(public_data):
    for path in (public_data / "life").glob("*.csv"):
        assert_read_as_written(path)


def test_public_event_logs_are_read_as_written(public_data):
    kinds = {"CM": "failure", "PM": "service", "END": "end"}
    for path in (public_data / "repairable").glob("*.csv"):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        log = pm.read_event_log(path)
        written = [(row["asset"], float(row["time"]), kinds[row["event"]]) for row in rows]
        assert list(zip(log.asset, log.time, log.event, strict=True)) == written
