from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from benchmarks.plant_log import PLANT, work_orders
from pmcore.advice.evidence import EvidenceGrade
from pmcore.catalog import Study
from pmcore.decisions.fleet.answer import _evidence, chapter
from pmcore.decisions.fleet.case import history_of, mapping_to_save, plan_of, review_of
from pmcore.decisions.fleet.exports import groups_table
from pmcore.decisions.fleet.inputs import FleetInput
from pmcore.planning.settings import GroupFigures
from pmcore.reading.options import ReadingOptions
from pmcore.reading.orders.mapping import LogMapping
from pmcore.units import Units
from tests.fleet_cases import fleet_of

COST = "Total actual costs"
COSTS = {"repair_cost": 5000, "service_cost": 1000}


@pytest.fixture(scope="module")
def log():
    return work_orders(PLANT, np.random.default_rng(3))


def told(fleet):
    return chapter(Study(fleet=fleet))


@pytest.mark.parametrize(
    ("given", "start"),
    [
        ({}, "Repair and service costs are missing"),
        ({"repair_cost": 5000}, "The cost of a service is missing"),
        ({"service_cost": 1000}, "The cost of a repair is missing"),
        (COSTS, "Make 6 changes"),
    ],
)
def test_the_headline_names_a_missing_cost(log, given, start):
    answer = told(fleet_of(log.drop(columns=COST), planning=given)).answer
    assert answer.headline.startswith(start)
    assert ("with a cost missing" in answer.detail) == (given != COSTS)


@pytest.mark.parametrize("given", [{}, COSTS])
def test_the_headline_names_a_frequent_code_while_only_failures_are_mapped(log, given):
    mapping = LogMapping(log=ReadingOptions(meanings=(("PM01", "failure"),)))
    answer = told(fleet_of(log, planning=given).updated(mapping=mapping)).answer
    assert answer.headline == 'The code "PM02" is not mapped, so the plan is incomplete.'
    assert answer.asks
    assert answer.saving is None


def test_unmapped_inspections_do_not_hide_a_plan(log):
    rounds = log.assign(**{"Order Type": "INSP"})
    assert told(fleet_of(pd.concat([log, rounds]))).answer.headline.startswith("Make ")


@pytest.mark.parametrize(
    ("headers", "columns", "cost"),
    [
        ("ACTLABCOST,ACTMATCOST,ACTTOOLCOST,ACTSERVCOST", (), 4321),
        ("Labour cost,Material cost,Tool cost,Other cost", (), 4321),
        ("Labour cost,Material cost,Travel cost,ESTLABCOST", (), 21),
        ("ACTLABCOST,ACTMATCOST,ACTTOOLCOST,ACTTOTALCOST", (), 4000),
        ("Labour cost,Material cost,Tool cost,Cost (EUR)", (), 4000),
        ("ACTLABCOST,ACTMATCOST,x,y", (("cost", "x"),), 300),
        ("ACTLABCOST,x,y,ACTTOTALCOST", (("material_cost", "x"),), 21),
        ("ACTLABCOST,ACTMATCOST,x,y", (("cost", "none"),), 0),
    ],
)
def test_costs_are_added_up_only_without_a_total(headers, columns, cost):
    rows = "A,Pump,failure,2025-01-31,1,20,300,4000\nA,Pump,service,2025-06-30,,,,\n"
    fleet = fleet_of(f"ASSETNUM,ASSETTYPE,WORKTYPE,ACTFINISH,{headers}\n{rows}", columns=columns)
    for same in (fleet, fleet.updated(mapping=mapping_to_save(fleet))):
        assert review_of(same).orders.filter(["repair_cost"]).to_numpy().sum() == cost


def test_added_costs_give_the_plan_of_their_total_and_say_so(log):
    split = fleet_of(log.drop(columns=COST).assign(ACTLABCOST=100, ACTMATCOST=(log[COST] - 100).round(2)))
    report = told(split)
    assert report.answer.saving.amount == pytest.approx(told(fleet_of(log)).answer.saving.amount)
    assert 'The cost of an order in log.csv is "ACTLABCOST" + "ACTMATCOST".' in history_of(split).notes


def test_a_failure_that_is_a_first_record_is_counted_but_not_fitted():
    rows = "A,Gear,2024-01-31,failure\nA,Seal,2024-01-31,failure\nA,Seal,2024-05-31,failure\n"
    report = told(fleet := fleet_of("asset,component,date,event\n" + rows, planning={"alone": True}))
    groups = groups_table(plan_of(fleet), Units())
    assert groups[["Group", "Failures", "Of known age"]].to_numpy().tolist() == [
        ["Seal", 2, 1],
        ["Gear", 1, 0],
    ]
    assert "Nothing: no failure of known age" in set(report.tables["The next 12 months"]["Rests on"])


def test_less_service_and_uncounted_lost_production_each_get_a_caution(log):
    less, lost = told(fleet_of(log)).answer.cautions
    assert '"Pressure sensor"' in less
    assert "cannot show what the service prevents" in less
    assert lost.startswith("Lost production is not counted")


@pytest.mark.parametrize(
    ("factor", "steps", "label", "why"),
    [
        (1.01, (), "Keep: near the best", "within 1% of the best"),
        (1.4, (5000,), "Keep: no better step", "No interval that the plant can plan is clearly cheaper"),
        (1.2, (), "No change yet", "could too easily lose money"),
    ],
)
def test_a_group_that_is_kept_says_why(factor, steps, label, why):
    name, example = "Conveyor belt", FleetInput().changed("planning.alone", True)
    best = plan_of(example).groups.set_index("name").loc[name, "interval"]
    planning = example.planning.updated(
        steps=steps, groups=(GroupFigures(group=name, current=factor * best),)
    )
    row = groups_table(plan_of(example.updated(planning=planning)), Units()).set_index("Group").loc[name]
    assert (row["Verdict"], row["What to do"]) == ("Service", label)
    assert why in row["Why"]


@pytest.mark.parametrize(
    ("savings", "grade"), [((700, 100, 200), "strong"), ((600, 100, 300), "fair"), ((100, 100, 800), "thin")]
)
def test_the_plants_grade_is_the_best_that_two_thirds_of_the_saving_reach(savings, grade):
    grades = [EvidenceGrade(each, "") for each in ("strong", "fair", "thin")]
    changes = pd.DataFrame({"saving": savings, "evidence": grades, "failures": 10})
    trials = pd.DataFrame({"saving": [5000], "evidence": grades[2:], "failures": 10})
    both = pd.concat([changes, trials])
    assert (
        _evidence(SimpleNamespace(changes=changes, trials=trials, proposed=both, groups=both)).grade == grade
    )
