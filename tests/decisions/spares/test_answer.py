"""From a plant's parts, or a list of them, to the card, the spares list and the dates."""

import datetime
import math

import pytest
from scipy import integrate, stats

import pmcore as pm
from pmcore.catalog import CATALOG, Study
from pmcore.decisions.spares import answer as answers
from pmcore.decisions.spares.manifest import CHECK
from pmcore.decisions.spares.stocks import found_parts
from pmcore.errors import MissingInput
from pmcore.study import file
from pmcore.study.check import outcome_of
from pmcore.study.equipment import Lacking
from pmcore.study.parts_list import with_figures
from pmcore.study.report import report_html
from pmcore.study.stored_file import StoredFile
from pmcore.units import Units
from tests.stop_cases import CASES, TODAY, equipment, plant_study

WEAR = CASES["spares_wear"]["results"]
EIGHT_HOURS_A_DAY = Units(per_year=8 * 365)


def liner(**changes):
    return equipment("Liner", pm.Weibull(3, 1000), [100] * 6, units=EIGHT_HOURS_A_DAY, **changes)


def with_list(text, study=None):
    return (study or Study()).entering(
        "spares.parts.file", StoredFile(name="parts.csv", content=text.encode())
    )


def test_the_example_holds_the_worked_cases_and_gives_no_dates():
    table = answers.spares_list(Study())
    assert table["Hold"].tolist() == [7, 8, 7] and table["Poisson rule"].tolist() == [9, 6, 7]
    assert "agrees" in outcome_of(CHECK, Study()).answer.headline
    assert not list(answers.dates(Study()))


def test_days_become_running_hours_and_money_a_year():
    with pytest.raises(MissingInput, match="lead time"):
        answers.answer(plant_study(liner()))
    study = plant_study(liner()).entering("spares.lead_days", 75)
    assert answers.answer(study).headline == "Hold 7 spares." and answers.answer(study).saving is None
    study = study.entering("spares.aim", "cheapest").entering("spares.waiting_cost", 20 * 8)
    with pytest.raises(MissingInput, match="prices"):
        answers.answer(study)
    study = study.entering("spares.parts.typed", [{"name": "Liner", "price": 0.05 * 2920 * 4, "on_hand": 7}])
    card = answers.answer(study)
    assert card.headline == "Hold 8 spares."
    hourly = 0.05 * 7 + 20 * WEAR["waiting"] - WEAR["cheapest_cost_rate"]
    assert card.saving.amount == pytest.approx(2920 * hourly, rel=1e-4)
    assert [due.what for due in answers.dates(study)] == ["Order 1 × Liner for the shelf"]
    empty = study.entering("spares.parts.typed", [{"name": "Liner", "price": 500, "on_hand": 0}])
    assert not card.cautions and "overstated" in answers.answer(empty).cautions[0]


def test_a_required_part_keeps_its_fill_rate_and_its_services_are_ordered_ahead():
    def cheapest(part):
        study = plant_study(part).entering("spares.lead_days", 75).entering("spares.aim", "cheapest")
        return study.entering("spares.waiting_cost", 0).entering(
            "spares.parts.typed", [{"name": "Liner", "price": 9}]
        )

    assert answers.answer(cheapest(liner())).headline == "Hold no spares."
    study = cheapest(liner(interval=900, required=True))
    assert answers.spares_list(study)["Fill rate (%)"].item() >= 95
    (due,) = answers.dates(study)
    assert (due.day, due.what) == (TODAY + datetime.timedelta(800 / 8 - 75), "Order 6 × Liner for services")


def test_the_stock_at_the_fits_bounds():
    part = equipment(
        "Card", pm.Exponential(100), [5] * 4, law_bounds=lambda: (pm.Exponential(50), pm.Exponential(400))
    )
    low, high = (int(stats.poisson.ppf(0.95, 4 * 60 / mean)) + 1 for mean in (400, 50))
    assert f"{low} to {high}." in answers.answer(plant_study(part).entering("spares.lead_days", 60)).unless


def test_a_list_adds_figures_to_the_plant_and_parts_of_its_own():
    text = "Part;Lead time (weeks);Annual usage;Qty on hand\n liner ;10,7143;;2\nFuse;4;26;0\nGasket;1;;\n"
    study = with_list(text, plant_study(liner()))
    table, card = answers.spares_list(study), answers.answer(study)
    assert table["Hold"].tolist() == [7, stats.poisson.ppf(0.95, 26 * 28 / 365) + 1]
    assert table["To buy"].tolist() == [5, 6]
    assert "This leaves out 1 part: Gasket." in card.detail
    assert any("at random" in each for each in card.cautions)
    saved = file.from_bytes(file.to_bytes(study), Study).updated(equipment=study.equipment)
    assert card.headline in report_html(saved, CATALOG)


def test_rows_of_one_part_share_a_shelf():
    rows = "".join(f"Liner,M{machine},2,3,1000,25\n" for machine in range(3))
    study = with_list("Part,Machine,Quantity,Beta,Eta (h),Lead time (days)\n" + rows)
    assert answers.spares_list(study)[["Installed", "Hold"]].to_numpy().tolist() == [[6, 7]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part,MTBF (h),Lead time\nA,1OO,5", "Row 2.*1OO"),
        ("Part,MTBF (h),Lead time\nA,100,-5", "Row 2.*negative"),
        ("Part,MTBF (h),Lead time\nA,0,5", "is zero"),
        ("Part,Scale (h),Lead time\nA,100,5", "no shape"),
        ("Part,Shape,Scale (h)\nA,1000,2", "no Weibull shape"),
        ("Part,Units,MTBF (h)\nA,2.5,100", "whole number"),
        ("Part,MTBF (h),Required\nA,100,yes", "needs a service interval"),
        ("Part,MTBF (h),Lead time\nA,100,5\na,200,5", "different figures in rows 2"),
        ("Part,MTBF (h),Wachttijd\nA,100,5", 'Wachttijd.*Read it as "Units installed"'),
        ("Part,Lead time\nA,5", "No part can be planned yet. A: .*give it a life"),
        ("Part,MTBF (h),Lead time (km)\nA,100,5", "cannot be converted"),
    ],
)
def test_a_doubtful_list_is_not_guessed_at(text, words):
    with pytest.raises(pm.InputError, match=words):
        answers.answer(with_list(text))


def test_the_stock_is_for_what_is_in_force_and_shows_what_accepting_would_change():
    study = plant_study(liner(advised=300)).entering("spares.lead_days", 75)
    chapter = answers.chapter(study)
    row = chapter.tables["The spares list"].iloc[0]
    life = stats.weibull_min(3, scale=1000)
    failures = 6 * 2920 * life.cdf(300) / integrate.quad(life.sf, 0, 300)[0]
    assert (row["Hold"], row["Failures a year"]) == (7, pytest.approx(6 * 2920 / life.mean()))
    # So few failures come nearly at random.
    held = int(stats.poisson.ppf(0.95, failures * 75 / 365)) + 1
    assert (row["If accepted: hold"], row["If accepted: failures a year"]) == (held, pytest.approx(failures))
    assert f"advice on 1 part, hold {held} spares for {failures:.1f} failures" in chapter.answer.detail
    assert not list(answers.dates(study))


def test_a_trial_counts_on_its_own_units_with_the_law_of_its_interval():
    laws = {100: pm.Exponential(400), 200: pm.Exponential(50), math.inf: pm.Exponential(20)}
    more = {"interval": 100, "trial": (2, 200), "advised": math.inf, "law_at": laws.get}
    part = equipment("Card", laws[100], [10] * 9, law_bounds=lambda: (pm.Exponential(200), laws[100]), **more)
    study = plant_study(part).entering("spares.lead_days", 60)
    row, demand = answers.spares_list(study).iloc[0], 60 * (2 / 50 + 7 / 400)
    held, most, then = (int(stats.poisson.ppf(0.95, mean)) + 1 for mean in (demand, 2 * demand, 60 * 9 / 20))
    assert (row["Hold"], row["Within the bounds"], row["If accepted: hold"]) == (
        held,
        f"{held} to {most}",
        then,
    )
    assert row["Fill rate (%)"] == pytest.approx(100 * stats.poisson.cdf(held - 1, demand), 1e-5)
    assert row["For services, order"] == 7


def test_the_simulation_agrees_with_a_trial_of_a_part_that_wears():
    study = plant_study(liner(interval=500, trial=(2, math.inf))).entering("spares.lead_days", 75)
    assert "agrees" in outcome_of(CHECK, study.entering("spares.fill_rate", 0.6)).answer.headline


def test_a_new_name_keeps_the_figures_and_the_keys():
    study = plant_study(liner(id="p1", interval=900))
    study = study.entering("spares.parts.typed", [{"name": "Liner", "lead_days": 75}])
    (part,) = found_parts(study).parts
    study = study.changed("spares.parts", with_figures(study.spares.parts, part, on_hand=0))
    renamed = equipment("Lining", pm.Weibull(3, 1000), [1] * 6, id="p1", interval=900)
    for each in (study, study.updated(equipment=plant_study(renamed).equipment)):
        assert [(due.key, due.part) for due in answers.dates(each)] == [
            ("shelf/p1", "p1"),
            ("order/p1", "p1"),
        ]


def test_each_part_that_is_left_out_is_listed_with_its_need():
    belt = Lacking("b", "Belt", "Add its failures.")
    others = (equipment(name, pm.Exponential(9), ages) for name, ages in (("Fan", [1]), ("Gone", [])))
    study = plant_study(liner(), *others, belt)
    chapter = answers.chapter(study.entering("spares.parts.typed", [{"name": "Liner", "lead_days": 75}]))
    assert "This leaves out 3 parts: Fan, Gone, Belt." in chapter.answer.detail
    assert chapter.tables["Left out"]["Why"].tolist() == [
        "Enter its lead time.",
        "No unit of it is in service.",
        belt.need,
    ]
    with pytest.raises(MissingInput, match="Belt: Add its failures"):
        answers.answer(plant_study(belt))
