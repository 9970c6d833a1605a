import math
import re

import pytest

from pmcore.catalog import Study
from pmcore.plant.examples import examples
from pmcore.study.part import edits
from pmcore.study.part.costs import CostsInput
from pmcore.study.part.inputs import CountInput, LifeInput
from pmcore.study.part.interval import Case
from pmcore.study.stored_file import sample_file
from tests.interval_cases import with_costs


@pytest.fixture
def o_rings():
    return examples()["O-rings"]


def on_tab(app, name):
    app.session_state["interval_tabs"] = name
    return app.run()


def test_the_o_rings_answer(visit, words, o_rings):
    # (2.66657 − 1.17406) €/h over 8,760 h is 13,074 €.
    text = words(visit("best_interval", o_rings))
    assert "Optimum: 642 hours" in text
    assert "every 650 hours, not every 4,000 hours" in text
    assert "Saves about 13,000 € a year" in text


@pytest.mark.parametrize(
    ("name", "goal", "optimum"),
    [
        ("O-rings", "transitions", "1,095 hours"),
        ("Bypass valves", "long_run", "918 hours"),
        ("Legát's 44 simulated units", "long_run", "1,077 hours"),
    ],
)
def test_the_examples_give_the_published_optima(visit, words, name, goal, optimum):
    assert f"Optimum: {optimum}" in words(
        visit("best_interval", examples()[name].changed("interval.goal", goal))
    )


def test_a_count_gets_the_papers_interval_beside_the_best_bet(visit, words):
    text = words(
        visit(
            "best_interval", examples()["Bypass valves, count only"].changed("interval.goal", "transitions")
        )
    )
    assert "If it wears as assumed: 1,592 hours" in text
    assert "Best bet" in text


def test_the_engineer_can_say_how_it_wears(visit, words):
    app = visit("best_interval").selectbox("interval.shape_between").set_value("It fails at random").run()
    assert "The records disagree with what you said" in words(app, "warning")
    for tab in [tab.label for tab in app.tabs]:
        assert not words(on_tab(app, tab), "error")


def test_the_papers_answer_stands_beside_the_money_it_costs(visit, o_rings):
    goals = on_tab(visit("best_interval", o_rings), "Other goals").dataframe[0].value.set_index("Goal")
    # (2.66657 − 2.25857) €/h over 8,760 h.
    assert list(goals.loc["The papers': 10 transitions"]) == ["1,095 hours", "10,376 €", "3,570 € a year"]
    assert goals.loc["End date in 4,560 hours", "Its value"].startswith("13,00")


@pytest.mark.parametrize("goal", ["long_run", "horizon", "transitions", "availability"])
@pytest.mark.parametrize("shape", [0.8, 2.5])
def test_every_tab_draws_under_every_goal(visit, words, o_rings, goal, shape):
    study = o_rings.changed("interval.goal", goal).changed("life.known.shape", shape)
    study = study.changed("life.known.location", 0).changed("interval.costs.repair.duration", 30)
    app = visit("best_interval", study)
    for tab in [tab.label for tab in app.tabs]:
        assert not {"nan", "inf", "unknown"} & set(words(on_tab(app, tab)).lower().split()), tab
    assert ("run to failure" in app.header[0].value) == (shape < 1)


def test_a_negative_cost_is_named_and_can_be_mended(visit, words, o_rings):
    app = visit("best_interval", o_rings)
    app.number_input("interval.costs.service.parts_cost").set_value(-620).run()
    assert "The parts cost of a planned service must be zero or a positive" in words(app, "error")
    app.number_input("interval.costs.service.parts_cost").set_value(620).run()
    assert "Optimum: 642 hours" in words(app)


def test_an_interval_near_the_best_is_kept(visit, words, o_rings):
    assert "Keep today's interval of 650" in words(
        visit("best_interval", o_rings.changed("interval.current", 650))
    )


def test_no_money_is_shown_until_the_user_enters_their_costs(visit, words, o_rings):
    app = visit("best_interval", edits.with_file(o_rings, sample_file("bypass_valves.csv")))
    assert "Enter the cost of a failure and of a planned service." in words(app, "header")
    assert not re.search(r"€|4,000", words(app))
    assert app.number_input("interval.costs.repair_cost").value is None
    app.number_input("interval.costs.repair_cost").set_value(9000).run()
    assert "Enter the cost of a planned service." in words(app, "header")
    app.number_input("interval.costs.service_cost").set_value(900).run()
    assert "€ a year" in words(app)
    assert app.session_state["study"].interval.costs.economics().income_rate == 0


def test_a_unit_that_is_not_the_files_is_flagged(visit, words):
    study = examples()["Bypass valves"].changed("units.time", "days")
    for page in ("data_and_fit", "best_interval", "monte_carlo"):
        assert "The data is in hours" in words(visit(page, study), "warning")


def test_an_end_date_can_be_given_in_months(visit, o_rings):
    app = visit("best_interval", o_rings.changed("interval.goal", "horizon"))
    app.number_input("interval.months_left").set_value(18).run()
    study = app.session_state["study"]
    assert Case.of(study).goal.time == 13_140
    assert Case.of(study.changed("units.per_year", 4000)).goal.time == 6000
    assert Case.of(study.updated(units=study.units.with_time("days"))).goal.time == 547.5


def test_with_an_end_date_the_table_adds_up_to_that_date(visit, published, o_rings):
    study = o_rings.changed("interval.goal", "horizon").changed("interval.current", 1109)
    costs = visit("best_interval", study).dataframe[0].value["Cost in all (€)"]
    value = published["o_rings"]["recomputed"]["horizon_4560"]["value_at"]["1109"]
    assert costs[1] == pytest.approx(6 * 4560 - value, rel=0.001)


def test_a_count_shows_what_its_interval_loses_without_wear(visit, words):
    life = LifeInput(source="count", count=CountInput(failures=9, total_time=40_000, shape=4))
    costs = CostsInput(repair_cost=6000, service_cost=800)
    text = words(visit("best_interval", with_costs(Study(life=life), costs)))
    interval = float(re.search(r"every ([\d,]+) hours", text)[1].replace(",", ""))
    # Without wear the failures stay as they are, and each service is pure cost.
    wasted = 800 * 8760 / (40_000 / 9) / math.expm1(interval / (40_000 / 9))
    assert f"With no wear, it: loses {round(wasted, -1):,.0f} € a year" in text


def test_costs_survive_a_change_of_form(o_rings):
    full = o_rings.interval.costs
    short = full.in_form("short")
    assert (short.repair_cost, short.service_cost) == (4320 + 620 + 8 * (95 + 6), 1 + 620 + 7 * (82 + 6))
    assert short.in_form("full").economics() == full.economics()
    typed = CostsInput(repair_cost=900, service_cost=100)
    assert typed.in_form("full").economics() == typed.economics()


def test_an_optimum_before_an_end_date_is_rounded_up(o_rings):
    case = Case.of(o_rings.changed("interval.goal", "horizon"))
    assert [case.exact(time) for time in (753.2, 754.0, math.inf)] == [
        "754 hours",
        "754 hours",
        "run to failure",
    ]
