import plotly.graph_objects as go
import pytest

from pmcore.catalog import CATALOG
from pmcore.decisions.best_interval import experiment as simulation_trials
from pmcore.plant.examples import examples
from pmcore.study import check as simulation

AGREES = "The simulation agrees with the formula."


def check_of(study):
    return simulation.outcome_of(CATALOG.checked[study.simulation.subject].check, study)


def o_rings(**changes):
    study = examples()["O-rings"].changed("simulation.runs", 3000)
    for path, value in changes.items():
        study = study.changed(path.replace("__", "."), value)
    return study


@pytest.mark.parametrize(
    "changes",
    [
        *({"interval__goal": goal} for goal in ("long_run", "horizon", "transitions", "availability")),
        *({"simulation__subject": subject} for subject in ("failure_rate", "reliability", "signal")),
        {"interval__costs__form": "short", "interval__costs__income_rate": 0},
        {"simulation__durations": "lognormal"},
        {
            "simulation__first_interval": 100,
            "simulation__second_interval": 100,
            "simulation__third_interval": 100,
        },
    ],
    ids=str,
)
def test_every_subject_and_goal_agrees_and_draws(changes):
    check = check_of(o_rings(**changes))
    assert check.answer.headline == AGREES
    assert (check.means["Lower bound"] <= check.means["Formula"]).all()
    assert (check.means["Formula"] <= check.means["Upper bound"]).all()
    assert (check.spreads["Minimum"] <= check.spreads["Maximum"]).all()
    for figure in (check.histogram, check.timeline, *check.fans.values()):
        assert go.Figure(figure.to_dict()).layout.xaxis.title.text
    assert all(97 <= sum(bars.y) <= 100.001 for bars in check.histogram.data)


def test_the_usual_three_are_compared_in_money_a_year(published):
    study = o_rings()
    means = simulation.chapter(CATALOG.checked["interval"].check, study).tables["Formula against simulation"]
    best, today, failure = means["Income less costs (€ a year)"]
    assert (best, today, failure) == ("Advised (650 hours)", "Today (4,000 hours)", "Run to failure")
    hourly = published["o_rings"]["recomputed"]["long_run"]["value_at"]["4000"]
    assert means["Formula"][1] == pytest.approx(hourly * study.units.per_year)


def test_a_wrong_formula_is_reported(monkeypatch):
    right = simulation_trials.interval_value
    monkeypatch.setattr(simulation_trials, "interval_value", lambda *asset: right(*asset) * 1.1)
    answer = check_of(o_rings(simulation__seed=77)).answer
    assert answer.headline == "The simulation does not agree with the formula."
    assert "do not rely" in answer.cautions[0]


def test_the_papers_accounting_disagrees_and_says_why():
    study = o_rings(simulation__subject="reliability", plans__reliability__accounting="published")
    assert check_of(study).answer.headline == AGREES  # today's plan is cheaper, and is the one checked
    answer = check_of(study.changed("plans.reliability.example_times.todays_interval", None)).answer
    assert "does not agree" in answer.headline
    assert "counts fewer repairs" in answer.cautions[0]


def test_heavy_work_is_capped(monkeypatch):
    monkeypatch.setattr("pmcore.study.experiment.MOST_STOPS", 60_000)
    check = check_of(o_rings(simulation__seed=78))
    assert list(check.spreads["Histories"]) == [1000] * 3
    assert "Only 1,000 histories" in check.answer.cautions[0]


def test_running_again_draws_new_histories_and_the_seed_brings_the_old_back(visit, words):
    app = visit("monte_carlo", o_rings())
    first = words(app)
    assert AGREES in first
    next(button for button in app.button if "Run the simulation" in button.label).click().run()
    assert words(app) != first
    assert words(app.number_input("simulation.seed").set_value(1).run()) == first


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"simulation__first_interval": -5}, "must be a number above zero"),
        ({"interval__costs__repair__parts_cost": -1}, "parts cost of a failure"),
        ({"interval__goal": "horizon", "interval__months_left": 1e9}, "too many to simulate"),
    ],
)
def test_bad_input_gets_a_message_and_keeps_the_inputs(visit, words, changes, message):
    app = visit("monte_carlo", o_rings(**changes))
    assert message in words(app, "error")
    assert app.number_input("simulation.runs").value == 3000
