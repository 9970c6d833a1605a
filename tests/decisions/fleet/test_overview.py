import math

import pytest

from pmcore.catalog import Study
from pmcore.decisions.fleet import group_answer
from pmcore.decisions.fleet.answer import card
from pmcore.decisions.fleet.case import plan_of as log_plan
from pmcore.decisions.fleet.overview import equipment, jobs
from pmcore.planning.plan import units_of
from pmcore.plant import changes
from pmcore.plant.model import Plant
from pmcore.plant.plan import plan_of
from tests.fleet_cases import TODAY, fleet_of, sap_export

EXAMPLE = Study()


def test_the_rows_the_cards_and_the_total_say_the_same():
    plan, logged = plan_of(Plant(), example=True), log_plan(EXAMPLE.fleet)
    (total,), savings = plan.totals, [each.card.saving for each in plan.changes]
    assert (total.amount, *total.bounds) == pytest.approx(
        (card(EXAMPLE).saving.amount, *card(EXAMPLE).saving.bounds)
    )
    assert total.amount == pytest.approx(sum(each.amount for each in savings))
    assert [each.card.name for each in plan.trials] == ["Pressure sensor"]
    low, high = map(sum, zip(*(each.bounds for each in savings), strict=True))
    assert low < total.bounds[0] < total.amount < total.bounds[1] < high
    for each in plan.parts:
        group = group_answer.chosen(logged, each.part.group)
        own = group_answer.card(logged, group, units_of(logged.history))
        for name in ("headline", "evidence", "due", "saving", "trial"):
            assert getattr(own, name) == getattr(each.card, name)
        assert each.proposes == (group["current"] != group["planned_interval"])
        assert each.overdue == bool(own.due and own.due < plan.today)


def test_each_group_is_one_piece_of_equipment_with_its_dates():
    plant = Plant()
    for each in plan_of(plant, example=True).changes:
        plant = changes.with_choice(plant, each, True, TODAY, "")
    groups = {each.name: each for _, each in equipment(plant.log_site)}
    seal, sensor = groups["Mechanical seal"], groups["Pressure sensor"]
    short, long = (law.mean() for law in seal.law_bounds())
    assert short < 420 * math.gamma(1 + 1 / 2.8) < long < 1.15 * short
    assert (len(seal.ages), len(seal.assets), sensor.advised) == (24, 24, 270)
    dates = list(jobs(plant.log_site, str, ever=False))
    assert len({due.key for due in dates}) == len(dates)
    assert len({due.asset for due in dates if "Mechanical seal" in due.what}) == 24


def test_without_costs_the_plan_asks_for_them_and_shows_no_money():
    log = sap_export().drop(columns=["TotalPlnndCosts", "Total act.costs"])
    study = Study(fleet=fleet_of(log, done=("TECO", "CLSD")))
    plan = plan_of(Plant(site=study))
    assert plan.parts[0].card.headline.startswith("Repair and service costs are missing")
    assert (plan.totals, card(study).asks, card(study).saving) == ([], True, None)
    one = plan_of(
        Plant(
            site=study.changed(
                "fleet.planning",
                study.fleet.planning.with_figures("Mechanical seal", repair_cost=5000, service_cost=900),
            )
        )
    )
    assert {each.card.name: each.card.headline for each in one.parts}[
        "V-belt"
    ] == "Enter the cost of a repair and of a service."
    priced = study.changed("fleet.planning.repair_cost", 5000).changed("fleet.planning.service_cost", 900)
    plan = plan_of(Plant(site=priced))
    assert not any(each.card.asks for each in plan.parts)
    assert plan.totals[0].amount > 0
