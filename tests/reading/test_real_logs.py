"""The work-order logs among the real kinds of export. Where one allows only one reading, nothing is asked."""

import json
from pathlib import Path

import pandas as pd
import pytest

from pmcore.shell.cli import main

FOLDER = Path(__file__).parents[1] / "reference" / "real_files"
ON_ADVICE = ("skewed_costs", "changes_by_chance")
CASES = {
    name: case
    for name, case in json.loads((FOLDER / "cases.json").read_text("utf-8")).items()
    if case["command"][0] == "fleet" and name not in ON_ADVICE
}


@pytest.mark.parametrize("name", CASES)
def test_a_real_kind_of_log_is_read_right(name, tmp_path, capsys):
    case, expect = CASES[name], CASES[name]["expect"]
    command = [str(FOLDER / case["file"]) if word == "{}" else word for word in case["command"]]
    assert main([*command, "--out", str(tmp_path / "plan.csv")]) == 0
    printed, plan = capsys.readouterr().out, pd.read_csv(tmp_path / "plan.csv", index_col="group")
    cautions = " ".join(line for line in printed.splitlines() if line.startswith("Caution"))

    assert ("--answer" in cautions) == (name == "small_jobs_as_renewals")
    assert all(word in cautions for word in expect.get("ask", []))
    assert not any(word in printed for word in expect.get("must_not_contain", []))
    assert not set(plan.index) & set(expect.get("no_groups", []))
    for group, figures in expect.get("groups", {}).items():
        for figure, value in figures.items():
            if figure == "shape_min":
                assert plan.loc[group, "shape"] >= value
            else:
                assert plan.loc[group, figure] == pytest.approx(value, rel=0.002)


MORE = json.loads((FOLDER.with_name("more_files") / "reading.json").read_text("utf-8"))
ANSWERS = {
    "periodic_snapshots": ["--answer", "seen-again=last"],
    "hidden_rows": ["--answer", "hidden=leave-out"],
    "tickets_with_commissioning_date": ["--position", "anonid"],
}


@pytest.mark.parametrize("name", MORE)
def test_a_file_that_once_misled_gives_its_figures_or_names_the_cause(name, tmp_path, capsys):
    case, expect = MORE[name], MORE[name]["expect"]
    command = [
        word.replace("{}", str(FOLDER.with_name("more_files") / case["file"])) for word in case["command"]
    ]
    if "ask" in expect or name in ANSWERS:
        main(command)
        said = "".join(capsys.readouterr())
        assert any(word in said for word in expect.get("ask") or expect["or_ask"])
    if "ask" in expect:
        return
    plan, year = tmp_path / "plan.csv", tmp_path / "year.csv"
    files = ["--out", str(plan), "--forecast", str(year)] * (command[0] == "fleet")
    assert main([*command, *ANSWERS.get(name, []), *files]) == 0
    if "shape" in expect:
        fit = json.loads(capsys.readouterr().out)
        assert (fit["failures"], fit["shape"]) == pytest.approx(
            (expect["failures"], expect["shape"]), rel=0.002
        )
    if "forecast_near" in expect:
        assert pd.read_csv(year)["expected_failures"].sum() == pytest.approx(
            expect["forecast_near"], rel=0.25
        )
    for group, figures in expect.get("groups", {}).items():
        found = pd.read_csv(plan, index_col="group").loc[group]
        assert found["shape"] >= figures.get("shape_min", 0)
        for figure in figures.keys() - {"shape_min"}:
            near = 0.01 if figure.endswith("_near") else 0.002
            assert found[figure.removesuffix("_near")] == pytest.approx(figures[figure], rel=near)
