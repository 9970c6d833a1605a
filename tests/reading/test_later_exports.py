import io

import pandas as pd
import pytest

import pmcore as pm
from pmcore.decisions.fleet.case import history_of
from pmcore.decisions.fleet.edits import continues_log, with_later_export
from pmcore.decisions.fleet.inputs import Study
from pmcore.samples import SAMPLE_FOLDER
from pmcore.shell.cli import main
from tests.fleet_cases import CODE_FLAGS, TODAY, fleet_of, stored

CODES = {"failure": "PM01", "service": "PM02", "installation": "PM05", "ignore": "PM03", "today": TODAY}
WHOLE = pd.read_csv(SAMPLE_FOLDER / "simulated_plant_log.csv", dtype=str)
DAYS = pd.to_datetime(WHOLE["Basic start date"], dayfirst=True)
NUMBERINGS = {
    "numbered": lambda log: log,
    "without numbers": lambda log: log.drop(columns="Order"),
    "rows counted anew": lambda log: log.assign(Order=range(1, len(log) + 1)),
}


def assert_same(history, expected):
    assert (history.assets, history.groups, history.end) == (expected.assets, expected.groups, expected.end)
    pd.testing.assert_frame_equal(history.events, expected.events)
    pd.testing.assert_frame_equal(history.lives, expected.lives)


def halves(log=WHOLE):
    return log[DAYS < "2024-07-01"].copy(), log[DAYS >= "2024-03-15"].copy()


@pytest.mark.parametrize("numbering", NUMBERINGS)
def test_overlapping_exports_give_the_history_of_one_whole_export(numbering):
    whole = WHOLE.drop_duplicates() if numbering == "rows counted anew" else WHOLE
    days, number = DAYS[whole.index], NUMBERINGS[numbering]
    exports = [
        whole[days.between(a, b)] for a, b in (("2019", "2023"), ("2022-06", "2025"), ("2024-11", "2027"))
    ]
    history = pm.read_work_orders(*map(number, exports), **CODES)
    assert_same(history, pm.read_work_orders(number(whole), **CODES))
    counted = sum(len(entry.rows) for entry in history.account if entry.outcome != "remark")
    assert counted == sum(map(len, exports))


@pytest.mark.parametrize("numbering", ["numbered", "without numbers"])
@pytest.mark.parametrize(
    ("column", "wrong"),
    [
        ("Total actual costs", "1.00"),
        ("Order Type", "PM02"),
        ("Basic start date", "29.06.2024"),
        ("Equipment", "PUMP-102"),
        ("System status", "REL"),
    ],
)
def test_a_later_exports_correction_wins(numbering, column, wrong):
    first, second = halves()
    row = first.index[(first["Order Type"] == "PM01") & (DAYS[first.index] > "2024-04-15")][0]
    first.loc[row, column] = wrong
    number = NUMBERINGS[numbering]
    history = pm.read_work_orders(number(first), number(second), **CODES)
    assert_same(history, pm.read_work_orders(number(WHOLE), **CODES))


def test_two_jobs_on_one_day_both_stay_and_neither_counts_twice():
    head = "asset,part,date,event,cost\n"
    twice = "A,seal,2024-02-01,failure,100\nA,seal,2024-02-01,failure,30\n"
    first, second = (
        f"{head}A,seal,2024-01-01,service,5\n{twice}",
        f"{head}{twice}A,seal,2024-03-01,failure,7\n",
    )
    assert list(pm.read_work_orders(first, second).events["cost"]) == [5, 130, 7]


def test_an_export_of_some_assets_takes_nothing_from_the_others():
    log = WHOLE.drop(columns="Order")
    pumps = log[log["Equipment"].str.startswith("PUMP")]
    assert_same(pm.read_work_orders(log, pumps, **CODES), pm.read_work_orders(log, **CODES))


def test_a_later_export_may_be_a_workbook_with_its_columns_moved_and_renamed():
    first, second = halves()
    second = second.astype({"Total actual costs": float}).assign(**{"Basic start date": DAYS})
    book = io.BytesIO()
    second.iloc[:, ::-1].rename(columns={"Equipment": "Equipment No."}).to_excel(book, index=False)
    assert_same(pm.read_work_orders(first, book.getvalue(), **CODES), pm.read_work_orders(WHOLE, **CODES))


def test_a_study_takes_next_months_export_and_refuses_another_kind_of_file():
    first, second = halves()
    study, other = Study(fleet=fleet_of(first)), stored("hours,state\n100,F\n200,S\n")
    assert (continues_log(study.fleet, stored(second)), continues_log(study.fleet, other)) == (True, False)
    assert_same(
        history_of(with_later_export(study, stored(second), TODAY).fleet), history_of(fleet_of(WHOLE))
    )
    with pytest.raises(pm.InputError, match="does not continue"):
        with_later_export(study, other, TODAY)


def test_the_command_takes_later_exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, log in zip("abc", (*halves(), WHOLE), strict=True):
        log.to_csv(name, index=False)
    assert main(["fleet", "a", "b", *CODE_FLAGS, "--out", "joined.csv"]) == 0
    assert main(["fleet", "c", *CODE_FLAGS, "--out", "whole.csv"]) == 0
    assert (tmp_path / "joined.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()
