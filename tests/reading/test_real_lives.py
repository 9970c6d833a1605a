"""The `fit` cases among the kinds of export that are found in practice."""

import json
from pathlib import Path

import pytest

from pmcore.shell.cli import main

FOLDER = Path(__file__).parents[1] / "reference" / "real_files"
CASES = {
    name: c for name, c in json.loads((FOLDER / "cases.json").read_text()).items() if c["command"][0] == "fit"
}
FIGURES = ("failures", "suspensions", "shape", "scale")
ANSWERS = {"count_header_unknown": ["--count", "n_events"], "sorted_by_outcome": ["--failure", "Scrapped"]}
"""The files that allow two readings. All others with figures must give them unasked."""


def run(capsys, case, *flags):
    status = main([word.replace("{}", str(FOLDER / case["file"])) for word in case["command"]] + list(flags))
    return status, *capsys.readouterr()


@pytest.mark.parametrize("name", CASES)
def test_the_case_holds(name, capsys):
    case, expect = CASES[name], CASES[name]["expect"]
    status, out, err = run(capsys, case)
    if "ask" in expect or name in ANSWERS:
        said = err if status == 2 else " ".join(json.loads(out)["notes"])
        assert any(word in said for word in expect.get("ask") or expect["or_ask"]), said
    if name in ANSWERS:
        status, out, err = run(capsys, case, *ANSWERS[name])
    if "shape" in expect:
        assert not status, err
        assert [json.loads(out)[key] for key in FIGURES] == pytest.approx(
            [expect[k] for k in FIGURES], rel=2e-3
        )
    if "refuse" in expect:
        assert status == 2
