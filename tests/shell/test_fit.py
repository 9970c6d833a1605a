import json
import subprocess
import sys
from pathlib import Path

import pytest

from pmcore.shell.cli import main

REFERENCE = Path(__file__).parents[1] / "reference"


@pytest.fixture
def fit(capsys):
    def run(name, *flags):
        status = main(["fit", str(REFERENCE / name), *flags])
        return status, *capsys.readouterr()

    return run


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_json_has_the_counts_and_the_law(fit):
    status, out, _ = fit("saved_files/european.csv", "--json")
    expected = json.loads((REFERENCE / "saved_files" / "expected.json").read_text())
    printed = strict_json(out)
    assert status == 0
    assert {key: printed[key] for key in expected} == pytest.approx(expected)
    assert {"log_likelihood", "notes"} < set(printed)


@pytest.mark.parametrize(("law", "key"), [("weibull3", "location"), ("lognormal", "mu"), ("normal", "law")])
def test_other_laws_give_their_own_parameters(fit, law, key):
    assert key in strict_json(fit("saved_files/clean.csv", "--law", law, "--method", "rank_y", "--json")[1])


def test_an_ordinary_fit_loads_no_slow_module():
    script = (
        "import sys; from pmcore.shell.cli import main; main(['fit', sys.argv[1]]); "
        "sys.exit(' '.join({'scipy.stats', 'scipy.optimize', 'plotly', 'streamlit'} & set(sys.modules)) or 0)"
    )
    subprocess.run([sys.executable, "-c", script, REFERENCE / "saved_files" / "clean.csv"], check=True)


def test_a_fixed_shape(fit):
    printed = strict_json(fit("hard_cases/fixed_shape.csv", "--shape", "2.5", "--json")[1])
    assert (printed["scale"], printed["log_likelihood"]) == pytest.approx((2562.06362999, -27.1852231549))


def test_flags_answer_questions_and_the_text_says_what_was_read(fit):
    status, out, _ = fit("saved_files/ask_status_0_1.csv", "--failure", "1", "--skip-rows", "2,4")
    assert status == 0
    assert "suspensions 3" in " ".join(out.split())
    assert 'Running time: column "time"' in out
    assert "Left out rows 2 and 4" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["saved_files/ask_status_0_1.csv"], '--failure "1"'),
        (["saved_files/ask_letter_in_number.csv"], "Row 8"),
        (["hard_cases/negative_time.csv"], "Row 3"),
        (["hard_cases/no_failures.csv"], "fail"),
        (["missing.csv"], "cannot be opened"),
        (["saved_files/clean.csv", "--skip-rows", "x"], "skip_rows"),
        (["saved_files/clean.csv", "--shape", "nan"], "shape"),
    ],
)
def test_bad_input_exits_2_with_one_line(fit, arguments, cause):
    status, out, err = fit(*arguments, "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
