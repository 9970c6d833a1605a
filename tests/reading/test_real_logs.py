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
