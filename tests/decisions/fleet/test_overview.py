import math

import pytest

from pmcore.catalog import Study
from pmcore.decisions.fleet import overview
from pmcore.decisions.fleet.answer import card
from pmcore.decisions.fleet.case import plan_of
from tests.fleet_cases import TODAY, fleet_of, sap_export

EXAMPLE = Study()


def test_the_rows_the_cards_and_the_total_say_the_same():
    table, total = overview.overview(EXAMPLE)
    assert total == card(EXAMPLE).saving
    changes = table[table["change"] & ~table["trial"]]
    assert total.amount == pytest.approx(changes["saving"].sum())
    assert list(table.loc[table["trial"] & (table["saving"] > 0), "name"]) == ["Pressure sensor"]
    assert (
        changes["saving_low"].sum()
        < total.bounds[0]
        < total.amount
        < total.bounds[1]
        < changes["saving_high"].sum()
    )
    for row in table.itertuples():
        own = overview.group_card(EXAMPLE, row.name)
        assert (own.headline, own.evidence, own.due) == (row.decision, row.evidence, row.due)
        assert (own.saving.amount if own.saving else 0) == row.saving
        assert own.trial == row.trial
        assert row.change == (row.today != row.advised)
        assert row.due is None or row.due >= TODAY


def test_each_group_is_one_piece_of_equipment_with_its_dates():
    equipment = {each.name: each for each in overview.equipment(EXAMPLE)}
    seal, sensor = equipment["Mechanical seal"], equipment["Pressure sensor"]
    short, long = (law.mean() for law in seal.law_bounds())
    assert short < 420 * math.gamma(1 + 1 / 2.8) < long < 1.15 * short
    assert (len(seal.ages), len(seal.assets), sensor.interval) == (24, 24, 270)
    dates = list(overview.dates(EXAMPLE))
    assert len({due.key for due in dates}) == len(dates)
    assert sum("Mechanical seal" in due.what for due in dates) == 24


def test_without_costs_the_plan_asks_for_them_and_shows_no_money():
    log = sap_export().drop(columns=["TotalPlnndCosts", "Total act.costs"])
    study = Study(fleet=fleet_of(log, done=("TECO", "CLSD")))
    table, total = overview.overview(study)
    assert overview.missing(study).startswith("Repair and service costs are missing")
    assert (total, card(study).asks, card(study).saving) == (None, True, None)
    assert table.set_index("name").loc["V-belt", "asks"] == "Enter the cost of a repair and of a service."
    priced = study.changed("fleet.planning.repair_cost", 5000).changed("fleet.planning.service_cost", 900)
    assert not overview.missing(priced)
    assert plan_of(priced.fleet).proposed["saving"].sum() > 0
