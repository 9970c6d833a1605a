"""A register of assets and meter readings beside a log. The expected values are worked out by hand."""

import datetime

import numpy as np
import pandas as pd
import pytest

import pmcore as pm
from pmcore.decisions.fleet.case import history_of
from pmcore.plant import intake
from pmcore.plant.model import Plant
from pmcore.plant.viewer import for_viewer
from pmcore.reading.register import with_register
from pmcore.shell.cli import main
from tests.fleet_cases import stored

LOG = """Asset,Part,Date,Type,Cost
P-1,Seal,2024-01-11,Breakdown,100
P-1,Seal,2024-02-10,Breakdown,100
P-1,Seal,2024-04-20,Planned,50
P-2,Seal,2024-01-21,Breakdown,100
P-2,Seal,2024-03-01,Breakdown,100
P-3,Seal,2024-02-01,Breakdown,100
P-3,Seal,2024-04-30,Breakdown,100
"""
REGISTER = """No,Kennung,Type,Site,Installed,Retired,Criticality,Purchase price
1,p1,Pump,North,2015-03-01,,A,"12,000.50"
2,P-2,Pump,South,2010,2024-03-31,B,9000
3,P-9,Fan,North,2020-01-15,,C,
"""
DAYS = pd.date_range("2024-01-01", "2024-04-30", freq="20D")  # days 0, 20, ... 120 of the year
HOURS = {"P-1": [0, 100, 300, 400, 800, 900, 1100], "P-2": [5000 + 200 * n for n in range(7)]}
# P-1 has orders on days 10, 40 and 110, at 50, 300 and 1000 hours. P-2 runs 10 hours a day.
LIVES = {"P-1": [250, 700, 100], "P-2": [400, 600]}


def read(log=LOG, **keywords):
    return pm.read_work_orders(log.encode(), today="2024-05-10", **keywords)


def day(text):
    return (datetime.date.fromisoformat(text) - datetime.date(1970, 1, 1)).days


def across(**own):
    return pd.DataFrame({"Date": DAYS} | HOURS | own)


def readings(header="Reading", **own):
    return across(**own).melt("Date", var_name="Machine", value_name=header)


def lives(history):
    times = history.lives.groupby("asset")["time"].agg(lambda own: list(own.round(6)))
    return {history.assets[asset]: own for asset, own in times.items()}


def odd(history, words):
    return list(history.odd_rows.loc[history.odd_rows["reason"].str.contains(words), "asset"])


def test_a_register_gives_every_unit_and_ends_the_retired():
    history = with_register(read(), REGISTER.encode())
    expected = {
        "asset": ["P-1", "P-2", "P-9"],
        "place": [0, 1, -1],
        "class": ["Pump", "Pump", "Fan"],
        "site": ["North", "South", "North"],
        "criticality": ["A", "B", "C"],
        "installed": [day("2015-03-01"), day("2010-07-01"), day("2020-01-15")],
        "retired": [np.nan, day("2024-03-31"), np.nan],
        "price": [12_000.5, 9000, np.nan],
    }
    pd.testing.assert_frame_equal(history.register, pd.DataFrame(expected), check_dtype=False)
    assert history.registered
    assert lives(history)["P-2"] == [40, 30]
    assert list(history.parts["asset"]) == [0, 2]
    assert (odd(history, "never names"), odd(history, "lacks")) == (["P-9"], ["P-3"])
    assert '"P-9"' in " ".join(history.cautions)
    assert set(with_register(history, REGISTER.encode(), class_="Site").register["class"]) == {
        "North",
        "South",
    }


@pytest.mark.parametrize(
    ("columns", "end", "in_service"),
    [
        ({"Retired": ["2024-02-15"]}, "2024-02-15", False),
        ({"Retired": ["2024-05-05"]}, "2024-04-30", False),
        ({"Retired": ["2099-12-31"]}, "2024-04-30", True),
        ({"Retired": ["1970-01-01"]}, "2024-04-30", True),
        ({"Retired": ["yes"]}, "2024-03-01", False),
        ({"Retired": ["no"]}, "2024-04-30", True),
        ({"Status": ["DECOMMISSIONED"]}, "2024-03-01", False),
        ({"Planned retirement": ["2024-03-15"]}, "2024-04-30", True),
        ({"Installed": ["2001-01-01", "2020-01-01"], "Retired": ["2019-12-31", ""]}, "2024-04-30", True),
    ],
)
def test_the_ways_to_say_that_an_asset_is_gone(columns, end, in_service):
    history = read(register=pd.DataFrame({"Asset": "P-2", "Class": "Pump"} | columns))
    assert (history.asset_ends[1], 1 in set(history.parts["asset"])) == (day(end), in_service)
    assert len(history.register) == 1


def test_only_a_register_that_tells_who_is_in_use_overrules_silence():
    days = pd.date_range("2020-01-01", "2024-04-30", freq="10D")
    log = pd.concat([pd.DataFrame({"Asset": name, "Date": days[:n]}) for name, n in (("A", 200), ("B", 40))])
    history = read(log.to_csv(index=False), only_failures=True)
    assert list(history.silent) == list(with_register(history, b"Asset,Class\nA,x\nB,y\n").silent) == [1]
    told = with_register(history, b"Asset,Class,Retired\nA,x,\nB,y,\n")
    assert (len(told.silent), told.asset_ends[1]) == (0, told.end)


def test_the_key_is_found_by_its_values_and_asked_for_if_two_columns_fit():
    log = LOG.replace("P-", "")
    assert list(read(log, register=b"Row,Machine,Class\n1,3,x\n2,1,y\n3,7,z\n").register["place"]) == [
        2,
        0,
        -1,
    ]
    with pytest.raises(pm.InputError, match="--register-option asset=B"):
        read(log, register=b"A,B,Class\n1,3,x\n2,1,y\n3,2,z\n")
    with pytest.raises(pm.InputError, match="No column holds the log's assets"):
        read(register=b"Asset,Class\nQ1,x\nQ2,y\n")


def test_a_number_at_two_sites_is_two_units():
    rows = [f"P1,{'NS'[n % 2]},2024-01-{n + 1:02}" for n in range(0, 27, 3)]
    register = b"Asset,Site,Class\nP1,S,Fan\nP1,N,Pump\nP7,N,Fan\nP7,S,Fan\n"
    history = read("\n".join(["Asset,SITEID,Date", *rows]), only_failures=True, register=register)
    assert list(history.register["asset"]) == ["P1 (S)", "P1 (N)", "P7", "P7"]


def test_without_a_register_only_columns_that_the_asset_determines_count():
    log = pd.DataFrame([row.split(",") for row in LOG.split()[1:]], columns=LOG.split()[0].split(","))
    assert read().register is None
    history = read(log.assign(department_name=list("aaabbaa"), Area=list("xyxyxyx")).to_csv(index=False))
    assert not history.registered
    assert history.register[["class", "site"]].to_numpy().tolist() == [["a", ""], ["b", ""], ["a", ""]]


def test_the_mains_of_kitchener_need_no_answer(public_data):
    log, mains = (public_data / "logs" / f"kitchener{name}.csv" for name in ("", "_mains"))
    history = pm.read_work_orders(
        log, asset="ASSETID", date="INCIDENT_DATE", only_failures=True, register=mains
    )
    units, plain = history.register, pd.read_csv(mains, dtype=str)
    assert list(units["class"]) == list(plain["MATERIAL"])
    assert list(units["place"] >= 0) == list(plain["WATMAINID"].isin(history.assets))
    assert units["installed"][0] == day("1979-01-01")


@pytest.mark.parametrize(
    "meters",
    [
        readings(),
        across(),
        readings().sample(frac=1, random_state=1),
        [readings(**{"P-1": [0, 100, 300, 390, 0, 0, 0]}).query("Date < '2024-03-15'"), across()[3:]],
        readings("Minutes run").assign(**{"Minutes run": lambda rows: 60 * rows["Minutes run"]}),
        readings(**{"P-2": [5000, 5200, 5400, 30, 230, 430, 630]}),
        readings(**{"P-2": [5000, 5200, 5400, 95_600, 95_800, 96_000, 96_200]}),
        readings(**{"P-2": [5000, 5200, 54_000, 5600, 0, 6000, 6200]}),
        readings(**{"P-2": [None, None, 5400, 5600, None, None, None]}),
    ],
    ids=["rows", "columns", "shuffled", "later", "minutes", "restart", "jump", "slips", "short"],
)
def test_readings_give_the_running_time_between_orders(meters):
    history = read(meters=meters)
    assert (history.unit, lives(history)) == ("hours", LIVES)
    assert list(history.parts["age"][:2]) == pytest.approx([100 + 10 * 1100 / 120, 700])
    assert odd(history, "without two readings") == ["P-3"]


def test_columns_of_readings_may_be_headed_by_numbers_and_a_viewer_gets_the_same():
    log, wide = (text.replace("P-", "10") for text in (LOG, across().to_csv(index=False)))
    plant = intake.with_update(intake.with_log(Plant(), stored(log)), stored(wide, "hours.csv"))
    for own in (plant, for_viewer(plant)):
        assert list(lives(history_of(own.site.fleet)).values()) == list(LIVES.values())


def test_what_was_mended_or_left_out_is_listed_by_its_row():
    history = read(meters=readings(**{"P-2": [5000, 5200, 5400, 30, 230, 430, 630], "P-7": range(7)}))
    restart = history.odd_rows[history.odd_rows["reason"].str.contains("restarts")]
    assert restart[["row", "asset"]].to_numpy().tolist() == [[12, "P-2"]]
    assert odd(history, "never names") == ["P-7"] * 7


def test_the_unit_is_the_files_and_a_chosen_clock_stays():
    assert read(meters=readings("Odometer (km)")).unit == "km"
    assert read(meters=readings(), clock="days").unit == "days"
    assert lives(read(meters=readings(), hours_per_day=2))["P-2"] == [80, 120]


@pytest.mark.parametrize(
    ("meters", "asked", "answer"),
    [
        (
            readings(**{"P-1": [0, 100, 200, 100, 400, 100, 200], "P-2": [900, *[200] * 6]}),
            "--meters-option answers=falling=add-up",
            {"answers": "falling=add-up"},
        ),
        (
            pd.concat(
                [readings().assign(METERNAME="RUN"), readings(**{"P-1": 1}).assign(METERNAME="STARTS")]
            ),
            "--meters-option where=METERNAME=RUN",
            {"where": "METERNAME=RUN"},
        ),
    ],
)
def test_numbers_that_are_not_one_meter_are_asked_about(meters, asked, answer):
    with pytest.raises(pm.InputError, match=asked):
        read(meters=meters)
    assert lives(read(meters=meters, meters_option=answer)) == LIVES


def test_readings_that_are_no_hours_or_cover_little_are_asked_about():
    with pytest.raises(pm.InputError, match="--meter-unit km"):
        read(meters=readings().assign(Reading=lambda rows: 20 * rows["Reading"]))
    with pytest.raises(pm.InputError, match="cover only 29%"):
        read(meters=readings().query("Machine == 'P-2'"))


def test_both_files_come_in_by_an_update_and_the_register_is_replaced():
    plant = intake.with_log(Plant(), stored(LOG))
    later = REGISTER.replace("Fan", "Blower")
    for number, file in enumerate([REGISTER, readings().query("Date < '2024-03-15'"), across()[3:], later]):
        plant = intake.with_update(plant, stored(file, f"{number}.csv"))
    history = history_of(plant.site.fleet)
    assert list(history.register["class"]) == ["Pump", "Pump", "Blower"]
    assert lives(history) == LIVES | {"P-2": [400, 300]}


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("Machine,Class\nP-1,Pump\nP-2,Fan\n", "register"),
        (readings("Hour meter")[6::7], "meters"),
        (readings("Wear (mm)"), "readings"),
        ("Machine,Model,Hours,Status\nP-1,a,120,F\nP-2,b,340,S\nP-3,a,95,F\n", "lives"),
        (
            "Asset,Part,Date,Type,Cost\nP-1,Seal,2024-06-01,Planned,1\nP-2,Seal,2024-06-09,Planned,2\n",
            "orders",
        ),
    ],
)
def test_the_kind_of_a_file_that_names_the_logs_assets(file, kind):
    assert intake.kind_of(intake.with_log(Plant(), stored(LOG)), stored(file)).kind == kind


def test_the_command_takes_both_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (
        ("log", LOG),
        ("units", REGISTER),
        ("hours", readings("X").assign(Y=1).to_csv(index=False)),
    ):
        (tmp_path / name).write_text(text)
    flags = "--register units --meters hours --meters-option reading=X --today 2024-05-10 --due due.csv"
    assert main(["fleet", "log", *flags.split()]) == 0
    due = pd.read_csv("due.csv").set_index("asset")
    assert sorted(due.index) == ["P-1", "P-3"]
    assert due["age"]["P-1"] == pytest.approx(100 + 10 * 1100 / 120, abs=0.5)
