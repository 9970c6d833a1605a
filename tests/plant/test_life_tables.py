"""A later table of lives that holds only new rows."""

from pathlib import Path

import pytest

from pmcore.decisions.data_and_fit.suppliers import groups_of
from pmcore.plant import file, intake
from pmcore.plant.desk import Desk
from pmcore.plant.model import Plant
from pmcore.shell.cli import main
from pmcore.study.part.records import data_of
from pmcore.study.stored_file import StoredFile

FOLDER = Path(__file__).parents[1] / "reference" / "page_files"
FIRST, NEW, WHOLE = (
    StoredFile(name=name, content=(FOLDER / name).read_bytes())
    for name in ("sheet.csv", "sheet_onlynew.csv", "sheet_feb.csv")
)
LIVES = [812, 1033, 655, 1290, 948, 1177, 731, 1405, 566, 1098, 874, 1221]


def plant_of(*tables):
    plant = Plant()
    for table in tables:
        plant = intake.with_file(plant, table, "lives").plant
    return plant


def records(plant):
    found = [(part.name, data_of(part.study.life)) for part in plant.parts]
    return sorted((name, sorted(zip(data.time, data.failed, strict=True))) for name, data in found)


def seals(times, header="Part,Hours,Status", name="Seal"):
    rows = [header, *(f"{name},{time},Failed" for time in times)]
    return StoredFile(name="seals.csv", content="\n".join(rows).encode())


@pytest.mark.parametrize("later", [(), (NEW,), (FIRST,), (WHOLE,), (WHOLE, NEW)])
def test_new_rows_give_the_records_of_the_whole_table(later):
    rows = [line.split(",") for line in WHOLE.content.decode().splitlines()[1:]]
    expected = [
        (name, sorted((float(time), status == "Failed") for part, time, status in rows if part == name))
        for name in sorted({row[0] for row in rows})
    ]
    assert records(plant_of(FIRST, NEW, *later)) == expected


def test_new_rows_are_saved_and_undone_as_one_step(desk):
    desk.add_file(FIRST)
    desk.add_file(NEW)
    desk.keep(desk.study().entering("interval.costs.repair_cost", 700))
    later = Desk(desk.database, desk.keys)
    later.open_latest()
    assert records(later.plant) == records(plant_of(WHOLE))
    undone = later.plant.undone(later.plant.earlier[-1])
    assert records(undone) == records(plant_of(FIRST))
    assert undone.parts[0].study.interval.costs.repair_cost == 700


def test_the_update_command_takes_new_rows(tmp_path):
    (path := tmp_path / "plant.study.json").write_bytes(file.to_bytes(plant_of(FIRST)))
    assert not main(["update", str(path), str(FOLDER / NEW.name)])
    assert records(file.read_plant(str(path))) == records(plant_of(WHOLE))


@pytest.mark.parametrize(
    ("later", "added"),
    [
        (seals([900]), [900]),
        (seals([874, 1221, 900, 950], name="SEAL"), [900, 950]),
        (seals([900, 1290, 655, 1405]), [900]),
        (seals([900, 655, 950, 1010, 700]), [900, 655, 950, 1010, 700]),
    ],
)
def test_an_overlap_counts_once_and_a_chance_tie_twice(later, added):
    assert records(plant_of(seals(LIVES), later)) == [("Seal", [(t, True) for t in sorted(LIVES + added)])]


@pytest.mark.parametrize(
    "rows",
    [
        "Drive belt,450,Failed\nPump seal,900,Failed",
        "\n".join(f"Pump seal,{t},Failed" for t in sorted(LIVES)),
    ],
)
def test_new_rows_are_not_taken_for_another_kind_of_file(desk, rows):
    desk.add_file(FIRST)
    desk.add_file(StoredFile(name="march.csv", content=f"Part,Hours,Status\n{rows}".encode()))
    whole = FIRST.updated(content=FIRST.content.rstrip() + f"\n{rows}".encode())
    assert records(desk.plant) == records(plant_of(whole))


def test_new_rows_in_another_unit_are_converted():
    (part,) = plant_of(seals(LIVES), seals([40, 50], "Part,Days,Status")).parts
    assert part.study.units.time == "days"
    assert data_of(part.study.life).time == pytest.approx([*(time / 24 for time in LIVES), 40, 50])


def test_suppliers_are_compared_on_all_the_tables():
    def table(times):
        rows = [f"Seal,{'AB'[n // 2 % 2]},{time},Failed" for n, time in enumerate(times)]
        return StoredFile(name="s.csv", content="\n".join(["Part,Supplier,Hours,Status", *rows]).encode())

    (part,) = plant_of(table(LIVES), table([900, 950, 1010])).parts
    assert {name: data.failures for name, data in groups_of(part.study.life).result().items()} == {
        "A": 8,
        "B": 7,
    }
