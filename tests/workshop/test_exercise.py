import math
import os
import subprocess
import sys

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import integrate, optimize, stats

import pmcore as pm
from pmcore.exports.spreadsheet import to_csv
from pmcore.workshop.exercise import exercise_for
from pmcore.workshop.history import hidden_by


def test_a_code_gives_the_same_history_in_another_process():
    program = "from pmcore.workshop.history import hidden_by; print(hidden_by('Room 7').lives.tolist())"
    other = subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | {"PYTHONHASHSEED": "123"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert other.stdout.strip() == str(hidden_by("Room 7").lives.tolist())


def test_capitals_and_spaces_do_not_change_the_history_but_another_code_does():
    first, *same, other = (
        hidden_by(code).lives.tolist() for code in ("room7", " Room 7", "ＲＯＯＭ７", "room8")
    )
    assert same == [first, first]
    assert other != first


def test_the_practice_code_keeps_the_figures_in_the_trainers_guide():
    hidden = hidden_by("practice")
    assert (hidden.law.shape, hidden.law.scale, hidden.economics.repair.cost) == (2.1, 4100, 6000)
    assert (hidden.records().failures, hidden.records().time.min()) == (8, 660)


def test_the_lives_follow_the_hidden_law():
    hidden = hidden_by("practice")
    assert stats.kstest(hidden.lives, stats.weibull_min(2.1, scale=4100).cdf).pvalue > 0.01
    assert abs(np.corrcoef(hidden.lives, hidden.watched)[0, 1]) < 0.1


@pytest.mark.parametrize("chosen", [600, 4000, math.inf])
def test_the_cost_of_a_choice_matches_plain_quadrature(chosen):
    life = stats.weibull_min(2.1, scale=4100)

    def cost(interval):
        return 8760 * (1000 + 5000 * life.cdf(interval)) / integrate.quad(life.sf, 0, min(interval, 4e4))[0]

    best = optimize.minimize_scalar(cost, bounds=(100, 9000))
    extra, outcome = cost(chosen) - best.fun, exercise_for("practice").outcome(chosen)
    assert outcome.headline == (
        f"Your choice costs {100 * extra / best.fun:.0f}% more than the best: "
        f"{float(f'{extra:.2g}'):,.0f} € a year."
    )
    assert outcome.facts[1].value == f"{round(best.x, -1):,.0f} hours"


def test_the_best_choice_is_called_so():
    assert exercise_for("practice").outcome(1850).headline == "Your choice is as good as the best."


@pytest.mark.parametrize("code", ["a", "**$x$**", "车间", "\ud800", *map(str, range(8))], ids=ascii)
def test_any_code_gives_an_exercise_whose_band_narrows(code):
    exercise = exercise_for(code)
    assert exercise.hidden.records().failures >= 6
    assert np.ptp(exercise.advice[1000].bounds) < np.ptp(exercise.advice[12].bounds) / 3
    assert exercise.advice[1000].interval == pytest.approx(exercise.best, rel=0.1)
    assert exercise.more_data_table()["Best guess"][0] in exercise.outcome(1).detail
    for chart in (exercise.records_chart(), exercise.truth_chart(math.inf), exercise.more_data_chart()):
        assert go.Figure(chart.to_dict()).layout.title.text


def test_the_downloaded_records_can_be_uploaded_as_they_are(tmp_path):
    exercise, file = exercise_for("practice"), tmp_path / "the-records.csv"
    file.write_bytes(to_csv(exercise.records_table()))
    advice = pm.advise(pm.fit_life(pm.read_life_data(file)), exercise.hidden.economics)
    assert advice.bounds == pytest.approx(exercise.advice[12].bounds)


def test_bad_input_names_its_cause():
    with pytest.raises(pm.InputError, match="workshop code"):
        hidden_by("  ")
    with pytest.raises(pm.InputError, match="Your interval"):
        exercise_for("practice").outcome(0)
