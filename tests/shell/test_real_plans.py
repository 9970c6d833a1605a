"""The command on made-up logs that once misled the plan, and on public logs of whole machines."""

import json
from pathlib import Path

import pandas as pd
import pytest

from pmcore.shell.cli import main

FOLDER = Path(__file__).parents[1] / "reference" / "more_files"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))
CHANGES = ["start", "shorten", "lengthen", "stop"]
# The columns of the asset, the date and the code; the failures' codes; the service's code.
PUBLIC = {
    "lifts": ("elevator", "out_of_service", "reason", ["Repair", "Under Investigation"], "Maintenance"),
    "cincinnati": ("asset_id", "date_id", "job_type", ["REPAIR"], "PM"),
    "kitchener": ("ASSETID", "INCIDENT_DATE", None, [], None),
    "excavators": ("Asset", "BscStartDate", "PMType", ["PM01"], "PM02"),
}


@pytest.fixture
def planned(tmp_path):
    def run(*words):
        plan, year = tmp_path / "plan.csv", tmp_path / "year.csv"
        assert main([*map(str, (*words, "--out", plan, "--forecast", year))]) == 0
        return pd.read_csv(plan), pd.read_csv(year)["expected_failures"].sum()

    return run


@pytest.mark.parametrize("name", CASES)
def test_a_misleading_log_gets_no_more_than_it_can_carry(name, planned, capsys):
    case = CASES[name]
    plan, forecast = planned(*(FOLDER / case["file"] if word == "{}" else word for word in case["command"]))
    printed = capsys.readouterr().out
    checks = {
        "changes_max": lambda most: plan["action"].isin(CHANGES).sum() <= most,
        "saving_max": lambda most: plan["saving_per_year"].sum() <= most,
        "no_action": lambda actions: not plan["action"].isin(actions).any(),
        "says": lambda words: any(word in printed for word in words),
        "forecast_near": lambda failures: forecast == pytest.approx(failures, rel=0.25),
    }
    assert [key for key, value in case["expect"].items() if not checks[key](value)] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_log_starts_or_stops_no_machine_and_foretells_the_recent_rate(name, planned, public_data):
    (asset, date, event, failures, service), path = PUBLIC[name], public_data / "logs" / f"{name}.csv"
    codes = [word for code in failures for word in ("--failure", code)]
    codes = ["--event", event, "--service", service, *codes] if event else ["--only-failures"]
    costs = ["--repair-cost", 2000, "--service-cost", 300]
    plan, forecast = planned("fleet", path, "--asset", asset, "--date", date, *codes, *costs)
    assert not plan["action"].isin(["start", "stop"]).any()
    assert plan.loc[plan["action"].isin(CHANGES), "trial"].all()

    log = pd.read_csv(path, dtype=str, sep=";" if name == "cincinnati" else ",")
    days = pd.to_datetime(log[date], format="mixed", utc=True).dt.floor("D")
    end = days.nlargest(2).min()  # One of the excavators' orders comes a year after the others.
    span = min(365, (end - days.min()).days)
    lately = (end - days).dt.days.between(0, span - 1) & (log[event].isin(failures) if event else True)
    # The orders of one day on one machine, or on a part that their text names, are one failure.
    same = [asset, "day", *log.columns.intersection(["OriginalShorttext"])]
    recent = len(log.assign(day=days)[lately].drop_duplicates(same)) * 365 / span
    assert forecast == pytest.approx(recent, rel=0.3)
