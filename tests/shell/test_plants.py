import pandas as pd
import pytest

from pmcore.plant import costs, file, store
from pmcore.plant.database import Database
from pmcore.plant.desk import Desk
from pmcore.plant.jobs import calendar
from pmcore.plant.plan import plan_of
from pmcore.shell.cli import main
from pmcore.study.part.records import data_of
from tests.plant_cases import (
    TODAY,
    answer,
    enter,
    events,
    sample_log,
    sheets,
    six_parts,
    small_log,
    with_log,
)


@pytest.fixture
def desk(data_folder):
    desk = Desk(Database(data_folder), [])
    desk.add_file(six_parts(8))
    plant, ids = desk.plant.updated(name="North\x1b[2J"), {part.id for part in desk.plant.parts}
    for name, cost in (("repair_cost", 9000), ("service_cost", 800)):
        plant = costs.with_entry(plant, ids, f"interval.costs.{name}", cost)
    desk.open.change(plant)
    return desk


def test_list_delete_and_recover(desk, capsys):
    assert main(["plants", "delete", desk.open.id]) == main(["plants", "list"]) == 0
    listed = capsys.readouterr().out
    assert (listed.split()[0], "North[2J (deleted" in listed) == (desk.open.id, True)
    assert main(["plants", "recover", desk.open.id]) == 0
    heir = Desk(desk.database, [capsys.readouterr().out.split("?own=")[1].strip()])
    heir.open_latest()
    assert (heir.plant, desk.own_plants()) == (desk.plant, [])
    assert main(["plants", "delete", "--for-good", desk.open.id]) == 0
    assert main(["plants", "recover", desk.open.id]) == 2


def test_a_backup_and_an_export_hold_the_plant(desk, tmp_path):
    assert main(["plants", "backup", str(Database(tmp_path).path)]) == 0
    out = tmp_path / "north.study.json"
    assert main(["plants", "export", desk.open.id, str(out), "--data", str(tmp_path)]) == 0
    assert file.read_plant(out) == desk.plant
    assert main(["plants", "export", desk.open.id, str(desk.database.path)]) == 2


def test_saving_can_be_switched_off_and_on(desk):
    main(["plants", "saving", "off"])
    desk.open.change(desk.plant.updated(name="South"))
    assert "switched off" in desk.open.trouble
    assert store.all_plants(desk.database)[0].name != "South"
    main(["plants", "saving", "on"])
    desk.open.catch_up()
    assert store.all_plants(desk.database)[0].name == "South"


@pytest.mark.parametrize("stored", [True, False])
def test_update_adds_a_later_export_and_refuses_a_stranger(desk, tmp_path, capsys, stored):
    path, later, other = tmp_path / "north.study.json", tmp_path / "later.csv", tmp_path / "other.csv"
    path.write_bytes(file.to_bytes(desk.plant))
    later.write_bytes(six_parts(20).content)
    other.write_bytes(sample_log(0, 0.1).content)

    def failures():
        plant = store.load(desk.database, desk.open.id).plant if stored else file.read_plant(path)
        return [data_of(part.study.life).failures for part in plant.parts]

    command = ["update", desk.open.id if stored else str(path), str(later)]
    assert (main([*command, str(other)]), failures()) == (2, [8] * 6)
    assert (main([*command, "--report", str(tmp_path / "r.html")]), failures()) == (0, [20] * 6)
    assert "Its records went from 8 failures to 20 failures." in capsys.readouterr().out
    assert "Signature" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_report_writes_one_plan_as_a_workbook_a_list_and_a_calendar(desk, tmp_path):
    desk.add_file(small_log())
    enter(desk, "Seal", current=1200, renewed=TODAY)
    answer(desk, "Rotor", True)
    answer(desk, "Belt", False)
    path, outs = tmp_path / "north.study.json", [tmp_path / f"plan.{end}" for end in ("xlsx", "csv", "ics")]
    path.write_bytes(file.to_bytes(desk.plant))
    assert main(["report", str(path), *(f"--out={out}" for out in outs)]) == 0

    plan, book, table = plan_of(desk.plant), sheets(outs[0].read_bytes()), pd.read_csv(outs[1])
    assert list(table["part"]) == list(book["Parts"]["Part"]) == [each.card.name for each in plan.parts]
    assert table.query("not trial")["saving_per_year"].sum() == pytest.approx(plan.totals[0].amount)
    assert table.set_index("part")["answer"].dropna().to_dict() == {"Rotor": "accepted", "Belt": "declined"}
    booked = events(outs[2].read_bytes())
    assert sorted(title for _, title in booked.values()) == sorted(book["Due"]["Job"])
    assert {title.split()[1] for _, title in booked.values()} == {"Seal", "Rotor", "Vane", "Screen", "Damper"}
    assert booked == events(calendar(plan))


def test_the_summary_of_an_update_fits_one_screen(desk, tmp_path, capsys):
    with_log(desk, sample_log(0, 0.4))
    (later := tmp_path / "later.csv").write_bytes(sample_log().content)
    assert main(["update", desk.open.id, str(later)]) == 0
    assert 1 < len(capsys.readouterr().out.splitlines()) <= 30
