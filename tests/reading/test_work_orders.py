import pandas as pd
import pytest

import pmcore as pm
from benchmarks.plant_log import PLANT
from pmcore.decisions.fleet.case import history_of, log_of, mapping_to_save
from pmcore.errors import InputError
from pmcore.planning.tables import account_table
from pmcore.reading.orders.answers import answered
from pmcore.reading.orders.codes import Kind
from pmcore.reading.orders.mapping import LogMapping, mapping_bytes, read_mapping
from pmcore.reading.orders.read import date_of
from pmcore.reading.orders.statuses import count_as_done
from pmcore.reading.question import Question
from tests.fleet_cases import CODES, fleet_of, sap_export

MAXIMO = """WONUM,DESCRIPTION,LOCATION,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTFINISH,FAILURECODE,ACTTOTALCOST
1001,Leak,BR300,11430,CM,CLOSE,2024-01-01,2024-01-03,SEAL,410.5
1002,Round,BR300,11430,PM,WAPPR,2024-02-01,,SEAL,0
"""
MESSY = """asset,component,date,event,status,cost
P1,seal,2024-01-10,failure,done,100
P1,seal,2024-13-45,failure,done,100
P1,seal,2031-01-01,failure,done,100
,seal,2024-03-01,failure,done,100
P1,seal,,service,done,100
P1,,2024-04-01,service,done,100
P1,seal,2024-01-10,failure,done,100
p1 ,SEAL,2024-01-10,service,done,30

P1,seal,2024-05-01,ZX,done,100
P1,seal,2024-06-01,PM03,done,100
P1,seal,2024-07-01,failure,cancelled,100
P1,seal,2024-08-01,failure,closed,100
P1,seal,2024-09-01,failure,done,lots
P1,seal,worn,2024-10-01,failure,done,100
"""


def test_saps_columns_are_suggested():
    assert log_of(fleet_of(sap_export())).columns == {
        "asset": "Equipment",
        "group": "Assembly",
        "date": "Bas. start date",
        "event": "Order Type",
        "status": "System status",
        "failure_date": "Malfunct. Start",
        "cost": "Total act.costs",
        "downtime": "Breakdown dur.",
        "text": "Description",
        "order": "Order",
    }


def test_maximos_columns_are_suggested():
    roles = ("asset", "group", "date", "event", "status", "cost")
    expected = ["ASSETNUM", "FAILURECODE", "ACTFINISH", "WORKTYPE", "STATUS", "ACTTOTALCOST"]
    assert [log_of(fleet_of(MAXIMO)).columns[role] for role in roles] == expected


def test_each_row_is_accounted_for_with_its_number():
    history = history_of(fleet_of(MESSY, done=("done",)))
    assert {entry.reason: (list(entry.rows), entry.fault) for entry in history.account} == {
        "An event": ([2, 15], False),
        "The date cannot be read": ([3], True),
        "The date is in the future, after 2026-01-05": ([4], True),
        "The asset is missing": ([5], True),
        "The date is missing": ([6], True),
        "The component is missing": ([7], True),
        "An exact duplicate of another row": ([8], False),
        "Part of the same event as another row": ([9], False),
        "Empty": ([10], False),
        'The code "ZX" is not mapped': ([11], True),
        'The code "PM03" renews nothing': ([12], False),
        'The status "cancelled" does not count as done': ([13], False),
        'The status "closed" does not count as done': ([14], True),
        "The cost is not a number, so the row counts without it": ([15], True),
        "The cells are shifted, probably by a separator inside a text": ([16], True),
    }
    assert account_table(history)["count"].sum() == len(MESSY.splitlines()) - 1


@pytest.mark.parametrize("name", ["excavators.csv", "excavators-cleaned.csv"])
def test_the_excavators_shifted_row_and_unmapped_codes_are_reported(public_data, name):
    fleet = fleet_of((public_data / "logs" / name).read_text())
    history = history_of(fleet.changed("mapping.log.meanings", (("PM01", "failure"), ("PM02", "service"))))
    faults = {entry.reason: list(entry.rows) for entry in history.account if entry.fault}
    assert faults["The cells are shifted, probably by a separator inside a text"] == [3454]
    assert {reason.split('"')[1] for reason in faults if "not mapped" in reason} == {
        "PM04",
        "PM05",
        "PM06",
        "PM13",
    }
    assert account_table(history)["count"].sum() == 5485


def test_a_sites_own_codes_are_asked_for_with_an_answer_that_works():
    log = sap_export()
    with pytest.raises(Question, match='Which codes in column "Order Type"') as asked:
        pm.read_work_orders(log)
    assert "--failure PM01 --service PM02 --installation PM05 --ignore PM03" in str(asked.value)
    mapping = answered(LogMapping(), asked.value.choices[0])
    assert set(mapping.log.meanings) == set(CODES)
    assert not pm.read_work_orders(log, mapping=mapping).doubts


@pytest.mark.parametrize("words", [("Breakdown", "Planned"), ("CM", "PM"), ("No programado", "Programado")])
def test_plain_words_for_the_types_of_work_need_no_answer(words):
    log = pd.DataFrame({"Machine": "A", "Date": ["2024-01-01", "2024-02-01"], "Why": words})
    assert list(pm.read_work_orders(log).events["kind"]) == [Kind.FAILURE, Kind.SERVICE]


def test_a_log_that_is_largely_open_is_asked_about():
    with pytest.raises(Question, match=r'Which statuses in column "STATUS".*--done CLOSE'):
        pm.read_work_orders(MAXIMO)


def test_a_status_word_stands_for_its_combinations_unless_they_say_not_done():
    statuses = ["TECO CNF  PRC", "teco", "TECO NCMP", "REL NMAT", "TECOX", "not done", "CLSD DLFL"]
    assert count_as_done(statuses, ["TECO", "done", "CLSD"]) == [
        True,
        True,
        False,
        False,
        False,
        False,
        False,
    ]
    assert count_as_done(statuses, ["TECO N*", "CLSD DLFL"]) == [
        False,
        False,
        True,
        False,
        False,
        False,
        True,
    ]


def test_spellings_of_one_name_are_one_name():
    spellings = {
        "asset": ["000417", "417.0"],
        "component": ["Válvula", "VA\u0301LVULA."],
        "status": ["CLSD", "clsd."],
    }
    log = pd.DataFrame(spellings | {"date": ["2024-01-31", "2024-02-10"], "event": "failure"})
    assert list(history_of(fleet_of(log, done=("CLSD",))).lives["time"]) == [10]


def test_a_status_that_drops_much_of_the_log_is_a_fault():
    history = history_of(fleet_of(sap_export().replace("CLSD CNF  PRC", "ARCH"), done=("TECO", "CLSD")))
    assert [entry.reason for entry in history.account if entry.fault] == [
        'The status "ARCH" does not count as done'
    ]


def test_an_sap_export_is_read_whole():
    export = sap_export()
    history = history_of(fleet_of(export, done=("TECO", "CLSD")))
    assert set(history.groups) == {component.name for component in PLANT}
    assert not any(entry.fault for entry in history.account)
    counted = account_table(history).groupby("outcome")["count"].sum()
    assert (counted.sum(), counted["left out"]) == (len(export), 120 + 40 + 1)


def test_a_failure_is_dated_by_the_start_of_its_breakdown():
    header = "Equipment,Order Type,Basic start date,Malfunct. Start\n"
    log = header + "1,PM01,20.03.2024,18.03.2024\n1,PM01,20.05.2024,\n"
    assert [str(date_of(day)) for day in history_of(fleet_of(log)).events["day"]] == [
        "2024-03-18",
        "2024-05-20",
    ]


def test_without_components_assets_stand_alone_or_are_pooled():
    log = pd.DataFrame({"asset": ["P10", "P2"], "date": "2024-01-31", "event": "failure"})
    assert history_of(fleet_of(log)).groups == ("P2", "P10")
    assert history_of(fleet_of(log, pool=True)).groups == ("All assets",)


def test_a_mapping_is_saved_with_its_columns():
    mapping = mapping_to_save(fleet_of(MAXIMO, done=("CLOSE",), window=3))
    assert read_mapping(mapping_bytes(mapping)) == mapping
    assert ("asset", "ASSETNUM") in mapping.log.columns


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"asset,date", "not a saved mapping"),
        (mapping_bytes(LogMapping()).replace(b'"version": 1', b'"version": 9'), "another version"),
        (mapping_bytes(LogMapping()).replace(b'"window": 0', b'"window": -4'), 'damaged at "window"'),
    ],
)
def test_a_damaged_mapping_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_mapping(content)
