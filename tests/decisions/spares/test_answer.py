"""From a plant's parts, or a list of them, to the card, the spares list and the dates."""

import datetime

import pytest
from scipy import stats

import pmcore as pm
from pmcore.catalog import CATALOG, Study
from pmcore.decisions.spares import answer as answers
from pmcore.decisions.spares.manifest import CHECK
from pmcore.errors import MissingInput
from pmcore.study import file
from pmcore.study.check import outcome_of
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
    assert any("Left out" in each and "Gasket" in each for each in card.cautions)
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
        ("Part,Lead time\nA,5", "No part has a life law"),
        ("Part,MTBF (h),Lead time (km)\nA,100,5", "cannot be converted"),
    ],
)
def test_a_doubtful_list_is_not_guessed_at(text, words):
    with pytest.raises(pm.InputError, match=words):
        answers.answer(with_list(text))
