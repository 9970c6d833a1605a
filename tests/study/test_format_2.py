"""A file, a store and a mapping written by the second version, which every later one must open."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from pmcore.plant import changes, file, store
from pmcore.plant.database import Database
from pmcore.plant.plan import plan_of
from pmcore.plant.saving import OpenPlant
from pmcore.shell.cli import main
from pmcore.study.part.records import data_of
from tests.plant_cases import line

FOLDER = Path(__file__).parent / "format_2"
RECORDED = json.loads((FOLDER / "recorded.json").read_text(encoding="utf-8"))
ENTERED, KEYS = RECORDED["entered"], RECORDED["store"]


@pytest.fixture
def database(tmp_path):
    return Database(shutil.copytree(FOLDER, tmp_path / "data"))


def owned(database):
    return OpenPlant.opened(database, KEYS["plant"], [KEYS["owner_key"]])


def assert_whole(plant):
    plan, planning = plan_of(plant), plant.site.fleet.planning
    equipment = {each.name: each for each in plan.site.equipment}
    assert plant.name == ENTERED["name"]
    assert {each.card.name for each in plan.parts} == {row["name"] for row in RECORDED["shown"]["rows"]}
    assert not any(each.card.asks for each in plan.parts)

    for name, own in ENTERED["group_costs"].items():
        assert equipment[name].economics.repair.cost == own["repair_cost"] + ENTERED["lost_production"]
    assert equipment["Return roller"].economics.service.cost == 310
    required = {ENTERED["required_group"], *ENTERED["required_code"].values()}
    assert {name for name, each in equipment.items() if each.required} == required
    opened = ENTERED["opened_group"]
    assert planning.of_group(opened["name"]).failure_cap == opened["failure_cap"]
    inspection = line(plant, opened["name"], "inspections")
    assert inspection.card.headline == RECORDED["shown"]["opened_group"]["inspections"]
    assert dict(inspection.part.study.inspections.defects).items() >= opened["inspections.defects"].items()

    studies = {part.name: part.study for part in plant.own_parts}
    for name in ENTERED["own_parts"].keys() - {ENTERED["deleted_part"]}:
        interval, units = studies[name].interval, studies[name].units
        assert (dict(interval.costs) | dict(interval) | dict(units)).items() >= ENTERED["own_parts"][
            name
        ].items()
    assert (dict(studies["Forklift"].ownership) | {"name": "Forklift"}).items() >= ENTERED[
        "economic_life"
    ].items()

    answers = {
        name: (each.accepted, str(each.day), each.note, each.advice)
        for name, _, each in changes.answers(plant)
    }
    assert answers == {
        old["name"]: (old["accepted"], old["day"], old["note"], old["advice"]) for old in ENTERED["choices"]
    }
    assert {each.card.name: each.card.status for each in plan.parts} == {
        row["name"]: row["answer"] for row in RECORDED["shown"]["rows"]
    }
    in_force = {"Valve plate": 120, "Air filter": 60, "Nozzle": 350, "Impeller": 1000}
    assert {name: equipment[name].interval for name in in_force} == pytest.approx(in_force, rel=0.02)


def test_the_file_opens_whole_and_the_same_once_it_is_saved_again():
    assert_whole(plant := file.read_plant(FOLDER / "works.study.json"))
    assert plant == file.read_plant(FOLDER / "works.study.json")
    assert json.loads(saved := file.to_bytes(plant))["version"] == 3
    assert file.from_bytes(saved) == plant


@pytest.mark.parametrize("role", ["owner", "edit", "view"])
def test_the_store_opens_whole_for_its_owner_and_by_each_link(database, role):
    opened = owned(database) if role == "owner" else OpenPlant.opened(database, KEYS[f"{role}_key"], [])
    assert opened.role == role
    assert_whole(opened.plant)
    assert [step.what for step in opened.plant.earlier] == ENTERED["undo_steps_in_the_store"] * (
        role != "view"
    )
    assert database.path.read_bytes() == (FOLDER / database.path.name).read_bytes()


def test_the_first_save_leaves_one_format_in_the_store(database, monkeypatch):
    opened = owned(database)
    opened.change(opened.plant.updated(name="Saved again"))
    monkeypatch.delattr(store, "Format2")
    assert (opened.trouble, owned(database).plant) == ("", opened.plant)
    with closing(sqlite3.connect(database.path)) as connection:
        assert connection.execute("SELECT count(*) FROM sections").fetchone() == (
            1 + len(opened.plant.parts) + len(opened.plant.earlier),
        )


def test_each_stored_step_can_be_undone_and_takes_back_nothing_else(database):
    plant = owned(database).plant
    orders, lives, deletion = plant.earlier
    fleet = plant.undone(orders).site.fleet
    assert (fleet.later_files, fleet.planning, plant.undone(orders).parts) == (
        (),
        plant.site.fleet.planning,
        plant.parts,
    )
    old, new = (line(each, "Nozzle").part for each in (plant.undone(lives), plant))
    assert [data_of(part.study.life).failures for part in (old, new)] == [14, 16]
    assert old.changed("study.life", new.study.life) == new
    assert line(plant.undone(deletion), "Chain").part.study.interval.costs.repair_cost == 900


def test_the_mapping_reads_an_export_with_its_codes_and_names(tmp_path):
    export, out = tmp_path / "orders.csv", tmp_path / "plan.csv"
    export.write_bytes(file.read_plant(FOLDER / "works.study.json").site.fleet.file.content)
    assert main(["fleet", str(export), "--mapping", str(FOLDER / "mapping.json"), "--out", str(out)]) == 0
    failed = pd.read_csv(export).query("`Order Type` == 'PM01' and `System status` != 'DLFL'")
    failed = failed.drop_duplicates(["Equipment", "Assembly", "Basic start date"]).replace(ENTERED["renamed"])
    assert (
        pd.read_csv(out, index_col="group")["failures"].to_dict()
        == failed["Assembly"].value_counts().to_dict()
    )
