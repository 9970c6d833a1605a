"""Kinds of file that once misled the reader, each made from a known truth in many spellings and sizes."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import pmcore as pm
from benchmarks.order_questions import lives_of
from pmcore.reading.orders.answers import answered
from pmcore.reading.orders.mapping import LogMapping
from pmcore.reading.question import Question

SEEDS = range(5)
ROLES = ("order", "parent", "asset", "part", "type", "date", "raised", "cost", "status", "text", "meter")
HEADERS = [
    "WONUM,ORIGRECORDID,ASSETNUM,FAILURECODE,WORKTYPE,ACTFINISH,REPORTDATE,COST,STATUS,DESCRIPTION,METER",
    "Order,Superior order,Equipment,Component,Order type,Date,Created on,Cost,Status,Text,Counter",
    "Auftrag,Bezug,Maschine,Bauteil,Auftragsart,Datum,Erfasst,Kosten,Status,Kurztext,Zählerstand",
    "Orden,Viene de,Equipo,Componente,Tipo,Fecha,Alta,Coste,Estado,Descripción,Horómetro",
    "Doc,Belongs to,machine_id,part_name,job_type,done_on,logged,total_cost,status,notes,hour_meter",
]


class Plant:
    """Parts that wear, each renewed at failure or at 300 days."""

    def __init__(self, seed):
        self.rng, self.headers = np.random.default_rng(seed), HEADERS[seed % len(HEADERS)].split(",")
        rows = []
        for asset in range(self.rng.integers(8, 30)):
            for part in ("Seal", "Bearing"):
                lives = (60 + 220 * self.rng.weibull(3, 12)).clip(max=300).round()
                days = lives.cumsum() - self.rng.integers(60)
                rows += [(f"P-{asset}", part, *own) for own in zip(days, lives, strict=True) if own[0] < 1500]
        log = pd.DataFrame(rows, columns=["asset", "part", "day", "life"]).sort_values(
            "day", ignore_index=True
        )
        self.log = log.assign(
            order=70_000 + log.index,
            type=np.where(log["life"] < 300, "CM", "PM"),
            cost=self.rng.integers(800, 1600, len(log)),
            back=log["day"],
        )

    def some(self, share=0.5):
        """Orders that leave time for a later row before the log ends."""
        return self.log[(self.rng.random(len(self.log)) < share) & (self.log["day"] < 1400)]

    def later(self, rows):
        return rows.assign(day=rows["day"] + self.rng.integers(7, 40, len(rows)))

    def lives(self):
        lives = []
        for (_, part), own in self.log.groupby(["asset", "part"]):
            events = [*own[["day", "back", "type"]].to_numpy(), (self.log["day"].max(), 0, "")]
            lives += [(part, end[0] - start[1], end[2] == "CM") for start, end in pairwise(events)]
        return sorted(life for life in lives if life[1])

    def read(self, rows, *, ask="", **keywords):
        """The history under the first answers, of which there is one only if `ask` is in its question."""
        rows = rows.assign(date=dates(rows["day"])).drop(columns=["day", "back", "life"])
        rows = rows.rename(columns=dict(zip(ROLES, self.headers, strict=True))).sample(frac=1, random_state=1)
        file, mapping = rows[self.rng.permutation(rows.columns)].to_csv(index=False), LogMapping()
        for wanted in filter(None, [ask]):
            try:
                question = pm.read_work_orders(file, **keywords).doubts[0].question
            except Question as raised:
                question = raised
            assert wanted in question.ask
            mapping = answered(mapping, question.choices[0])
        history = pm.read_work_orders(file, mapping=mapping, keep_silent=True, **keywords)
        assert [doubt.cause for doubt in history.doubts] == []
        assert sum(len(entry.rows) for entry in history.account if entry.outcome != "remark") == len(rows)
        return history


def dates(days):
    return pd.Timestamp("2019-01-01") + pd.to_timedelta(days, "D")


@pytest.fixture(params=SEEDS)
def plant(request):
    return Plant(request.param)


def cost_lines_with_returns(plant):
    log, returned = plant.log, plant.some()
    stores = log.assign(cost=100 + 300 * log.index.isin(returned.index))
    return log.assign(cost=log["cost"] - 100), stores, plant.later(returned).assign(cost=-300)


def total_on_every_line(plant):
    return [rows.assign(Step=step) for step, rows in enumerate([plant.log, plant.some(), plant.some(0.3)])]


def late_invoice(plant):
    billed = plant.some()
    first = plant.log.assign(cost=plant.log["cost"] - 500 * plant.log.index.isin(billed.index))
    return first, plant.later(billed).assign(cost=500)


def status_history(plant):
    closed = plant.later(plant.some(0.9)).assign(status="CLOSE")
    return plant.log.assign(status="INPRG"), plant.log.assign(status="COMP"), closed


def check_before_the_work(plant):
    checked = plant.some().query("day > 40")
    return plant.log.assign(text="Replaced"), checked.assign(
        day=checked["day"] - 30, text="Inspected", cost=0
    )


def follow_up_orders(plant):
    first = plant.some().query("type == 'CM'")
    second = plant.later(first).assign(parent=first["order"], order=first["order"] + 9000, cost=0)
    plant.log.loc[first.index, "back"] = second["day"]
    return plant.log, second


@pytest.mark.parametrize(
    "export",
    [
        cost_lines_with_returns,
        total_on_every_line,
        late_invoice,
        status_history,
        check_before_the_work,
        follow_up_orders,
    ],
)
def test_the_rows_of_one_job_are_one_event_with_its_whole_cost(plant, export):
    history = plant.read(pd.concat(export(plant)))
    assert lives_of(history) == plant.lives()
    assert history.events["cost"].sum() == pytest.approx(plant.log["cost"].sum())


def test_a_standing_order_and_a_link_to_the_last_replacement_join_nothing(plant):
    log, parts = plant.log, plant.log.groupby(["asset", "part"])
    for rows in (log.assign(order=500 + parts.ngroup()), log.assign(parent=parts["order"].shift())):
        assert lives_of(plant.read(rows)) == plant.lives()


def test_an_order_for_several_assets_has_its_cost_on_each(plant):
    history = plant.read(
        plant.log.assign(order=900 + plant.log["day"] // 10, cost=700).query("part == 'Seal'")
    )
    assert set(history.events["cost"]) == {700}


@pytest.mark.parametrize("types", [["CM", "PM"], ["PM"]])
def test_a_day_of_mass_closing_is_no_day_of_work(plant, types):
    log, old = plant.log, plant.some(0.6).query("day < 900 and type in @types")
    rows = log.assign(raised=dates(log["day"]), day=log["day"].mask(log.index.isin(old.index), 1000))
    rows = rows.rename(columns={"raised": "Reported"}) if "done_on" not in plant.headers else rows
    assert lives_of(plant.read(rows, ask="on one day")) == plant.lives()


def test_a_meter_that_restarts_at_each_job_gives_lives(plant):
    history = plant.read(plant.log.assign(meter=9 * plant.log["life"]), ask="set to zero", clock="meter")
    failures = [(part, 9 * life, True) for part, life, failed in plant.lives() if failed]
    assert [life for life in lives_of(history) if life[2]] == failures


@pytest.mark.parametrize("header", ["Failure class", "Functional Loc."])
def test_a_column_that_the_asset_determines_names_no_component(plant, header):
    log = plant.log.assign(**{header: "X" + plant.log["asset"].str[: 3 if "class" in header else 9]})
    described = log.assign(text="Replace " + log["part"].str.lower()).drop(columns="part")
    assert lives_of(plant.read(described, ask="No column names a component")) == plant.lives()
    assert lives_of(plant.read(log.rename(columns={"part": "Object part code"}))) == plant.lives()
    assert plant.read(log.query("part == 'Seal'").drop(columns="part")).whole_machines


def test_a_site_number_may_say_which_asset_of_a_kind_it_is(plant):
    log = plant.log.assign(anonid=plant.log["asset"].str[2:], asset=plant.log["part"]).drop(columns="part")
    assert lives_of(plant.read(log, ask="anonid")) == plant.lives()


def test_columns_that_are_nearly_empty_or_constant_are_no_keys(plant):
    rare = plant.rng.random(len(plant.log)) < 0.04
    decoys = {
        "ASSET_DEPTH": np.where(rare, 1.5, np.nan),
        "Equipment no": np.where(rare, "E1", ""),
        "Event date": "2024-05-31",
        "Actual finish": dates(plant.log["day"] + 3).where(rare),
        "Delay minutes": plant.rng.integers(1, 300, len(rare)),
    }
    history = plant.read(plant.log.assign(**decoys))
    assert not set(decoys) & set(history.columns[0].values())
    assert lives_of(history) == plant.lives()


def test_the_only_asset_column_is_asked_about_if_it_is_nearly_empty(plant):
    log = plant.log.assign(Pipe=plant.log["asset"], asset=plant.log["asset"].where(plant.log.index % 20 == 7))
    with pytest.raises(Question, match='Which column is "Asset"'):
        plant.read(log.sort_values("Pipe"))


@pytest.mark.parametrize("header", ["IsPreventive", "PM flag"])
def test_a_true_or_false_column_tells_the_services(plant, header):
    log = plant.log.assign(**{header: plant.log["type"] == "PM"}, type="Mechanical")
    assert lives_of(plant.read(log, ask=header)) == plant.lives()


def test_archived_orders_are_asked_about(plant):
    log = pd.concat([plant.log.assign(Archive=False), plant.later(plant.some(0.1)).assign(Archive=True)])
    assert lives_of(plant.read(log, ask="Archive")) == plant.lives()


def test_an_accident_is_no_failure_from_wear(plant):
    crashed = plant.log.index.isin(plant.some(0.2).query("type == 'CM'").index)
    history = plant.read(plant.log.assign(Why=np.where(crashed, "Accident", "Wear")), ask="outside cause")
    plant.log.loc[crashed, "type"] = "PM"
    assert lives_of(history) == plant.lives()


def test_costs_that_contradict_each_other_are_not_used(plant):
    log = plant.log.assign(**{"Labor cost": plant.log["cost"] * 3})
    assert plant.read(log, ask="less than the sum").events["cost"].isna().all()


def test_costs_in_thousands_count_in_full():
    plant = Plant(1)
    log = plant.log.assign(**{"Cost (k€)": plant.log["cost"] / 1000 + 1e-5}).drop(columns="cost")
    assert plant.read(log).events["cost"].sum() == pytest.approx(plant.log["cost"].sum(), rel=1e-4)


@pytest.mark.parametrize(("code", "advice"), [("Maintenance", 'service: "Maintenance"'), ("Z7", None)])
def test_a_meaning_is_recommended_only_with_a_reason(code, advice):
    plant = Plant(1)
    with pytest.raises(Question) as raised:
        plant.read(plant.log.replace({"CM": "Repair job 1", "PM": code}))
    assert raised.value.recommends == bool(advice)
    assert advice is None or advice in raised.value.choices[0].words


def shuffled_columns(rng, columns):
    return pd.DataFrame(columns)[rng.permutation(list(columns))]


@pytest.mark.parametrize(
    ("units", "headers"),
    [
        (30, ("serial_number", "power_on_hours", "failure")),
        (60, ("Equipo", "Horas", "Fallo")),
        (45, ("Disk", "Age (h)", "Failed")),
        (6000, ("Unit", "Hours", "Failed")),
    ],
)
def test_snapshots_of_one_unit_are_one_life(units, headers):
    rng = np.random.default_rng(units)
    lives = (9000 * rng.weibull(2, units)).round().clip(800, 9000)
    rows = [(f"Z{unit}", age, 0) for unit, life in enumerate(lives) for age in range(700, int(life), 700)]
    rows += [(f"Z{unit}", life, int(life < 9000)) for unit, life in enumerate(lives)]
    rows.append((f"Z{lives.argmin()}", lives.min() + 4, 0))
    table = shuffled_columns(rng, dict(zip(headers, zip(*rows, strict=True), strict=True)))
    with pytest.raises(Question, match="recurs"):
        pm.read_life_data(table)
    data = pm.read_life_data(table, answers={"seen-again": "last"})
    assert sorted(zip(data.time, data.failed, strict=True)) == sorted(zip(lives, lives < 9000, strict=True))


def gaps_and_dates(seed, shape):
    """A machine's failures under a power law, as the gaps between them and as dates."""
    rng = np.random.default_rng(seed)
    ages = np.sort(rng.random(rng.integers(40, 120))) ** (1 / shape) * 60_000
    header = ["Hours since previous failure", "TBF", "Horas entre fallos"][seed % 3]
    gaps = shuffled_columns(rng, {"Failure no.": 1 + np.arange(len(ages)), header: np.diff(ages, prepend=0)})
    dated = shuffled_columns(
        rng, {"Machine": "Crusher", "Date": dates(ages / 24).round("s"), "Status": "Failure"}
    )
    return (gaps[:: -1 if seed % 2 else 1], {}), (
        dated.sample(frac=1, random_state=1),
        {"layout": "readings"},
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_gaps_that_shrink_lead_to_maintenance_effect_and_steady_ones_do_not(seed):
    for table, keywords in gaps_and_dates(seed, 2.5):
        with pytest.raises(Question, match="Maintenance effect"):
            pm.read_life_data(table, **keywords)
        assert pm.read_life_data(table, answers={"trend": "lives"}, **keywords).failures >= len(table) - 1
    for table, keywords in gaps_and_dates(seed, 1):
        assert pm.read_life_data(table, **keywords).failures >= len(table) - 1


def test_hidden_rows_are_asked_about():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Hours", 410, 520, 630, 740])
        sheet.set_row(2, options={"hidden": True})
    with pytest.raises(Question, match="hidden row 3"):
        pm.read_life_data(file.getvalue())
    assert pm.read_life_data(file.getvalue(), answers={"hidden": "leave-out"}).time.tolist() == [
        410,
        630,
        740,
    ]
    assert pm.read_life_data(file.getvalue(), answers={"hidden": "keep"}).failures == 4


def test_time_since_entry_is_added_or_asked_about():
    table = "Age at entry,{},Status\n100,900,F\n200,700,S\n300,800,F\n"
    assert pm.read_life_data(table.format("Hours observed")).time.tolist() == [1000, 900, 1100]
    with pytest.raises(Question, match="may count from the entry"):
        pm.read_life_data(table.format("Hours tracked"))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda lives: [*lives, *lives[500:540]], "exact repeat"),
        (lambda lives: [*lives[:301], 4e7, *lives[301:]], "times the largest"),
        (lambda lives: [*lives[:5000], "Still running", *lives[5000:]], "is a heading"),
    ],
)
def test_the_checks_run_on_a_long_table_too(spoil, said):
    lives = (1 + 1000 * np.random.default_rng(0).weibull(2, 60_000)).round(4).tolist()
    with pytest.raises(pm.InputError, match=said):
        pm.read_life_data("\n".join(map(str, ["Hours", *spoil(lives)])))
