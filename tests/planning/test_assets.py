"""The view by asset: the usual figures by hand, the forecast on held-out public logs, and false alarms."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pmcore as pm
from benchmarks import assets as measured
from pmcore.planning.assets import signs
from pmcore.shell.cli import main

FIRST = datetime.date(2020, 1, 1)
# Asset, day, code, cost and hours down. The log spans 1,000 days.
ORDERS = [
    ("A", 0, "PM", 100, 2),
    ("A", 200, "CM", 1000, 12),
    ("A", 220, "CM", 500, 6),
    ("A", 500, "PM", 100, 2),
    ("A", 700, "CM", 1500, 18),
    ("B", 100, "CM", 800, 10),
    ("B", 350, "CM", 400, 14),
    ("C", 400, "PM", 120, 4),
    ("C", 1000, "PM", 120, 4),
]
REGISTER = pd.DataFrame(
    {
        "Asset": list("ABCD"),
        "Class": ["Pump", "Pump", "Fan", "Fan"],
        "Installed": ["2015-01-01", "2015-01-01", "2015-01-01", str(FIRST + datetime.timedelta(600))],
        "Retired": ["", str(FIRST + datetime.timedelta(400)), "", ""],
    }
)


@pytest.fixture(scope="module")
def log():
    rows = pd.DataFrame(ORDERS, columns=["Asset", "Date", "Type", "Cost", "Downtime (h)"])
    return rows.assign(Date=[str(FIRST + datetime.timedelta(day)) for day in rows["Date"]])


@pytest.fixture(scope="module")
def review(log):
    return pm.review_assets(pm.read_work_orders(log, failure="CM", service="PM"), REGISTER)


def test_the_usual_figures_count_open_spans_and_end_at_retirement(review):
    table = review.table.set_index("asset")
    a, b = (table.loc[name] for name in "AB")
    assert list(a[["failures", "services", "cost", "downtime"]]) == [3, 2, 3200, 40]
    assert list(a[["mtbf", "mttr", "availability", "planned_share", "repeat_share"]]) == pytest.approx(
        [(1000 - 40 / 24) / 3, 12, 1 - 40 / 24 / 1000, 2 / 5, 1 / 3]
    )
    assert list(b[["mtbf", "availability", "expected_failures"]]) == pytest.approx([399 / 2, 399 / 400, 0])


def test_an_asset_that_never_failed_adds_its_time_and_may_yet_fail(review):
    never = review.table.set_index("asset").loc[["C", "D"]]
    assert never["mtbf"].isna().all()
    assert (never["expected_failures"] > 0).all()
    assert review.overall["mtbf"] == pytest.approx((1000 + 400 + 1000 + 400 - 72 / 24) / 5)
    assert review.by_class.set_index("class").loc["Pump", "mtbf"] == pytest.approx((1400 - 64 / 24) / 5)


def test_months_years_and_filters_add_up(review):
    assert list(review.by_month[["failures", "cost"]].sum()) == [5, 4640]
    assert review.of_asset(0, "year").set_index("year")["cost"].to_dict() == {2020: 1600, 2021: 1600}
    assert review.within(["Pump"], days=365).table.set_index("asset")["failures"].to_dict() == {
        "A": 1,
        "B": 0,
    }


def test_a_figure_whose_column_the_log_lacks_is_absent(log):
    history = pm.read_work_orders(log[["Asset", "Date", "Type"]], failure="CM", service="PM")
    assert not {"cost", "mttr", "availability", "expected_cost"} & set(pm.review_assets(history).table)


def test_the_command_writes_a_row_an_asset(log, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False)
    REGISTER.to_csv(tmp_path / "register.csv", index=False)
    files = {"--register": "register.csv", "--by-asset": "assets.csv", "--out": "plan.xlsx"}
    words = [word for flag, name in files.items() for word in (flag, str(tmp_path / name))]
    assert main(["fleet", str(tmp_path / "log.csv"), "--failure", "CM", "--service", "PM", *words]) == 0
    written = pd.read_csv(tmp_path / "assets.csv", encoding="utf-8-sig").set_index("asset")
    sheet = pd.read_excel(tmp_path / "plan.xlsx", "Assets", engine="openpyxl").set_index("asset")
    assert written["failures"].to_dict() == {"A": 3, "B": 2, "C": 0, "D": 0}
    assert sheet["expected_failures"].to_dict() == pytest.approx(written["expected_failures"].to_dict())


def test_the_rule_for_many_tests_is_benjamini_and_hochbergs():
    chances = np.random.default_rng(1).random(60) ** 4
    assert list(signs.discoveries(chances, 0.1)) == list(stats.false_discovery_control(chances) <= 0.1)


def test_the_growth_shape_from_new_is_crows():
    ages = np.array([200.0, 450, 600, 720, 810, 950])
    shape = signs.growth_shapes(np.zeros(6, int), ages, np.array([0.0]), np.array([1000.0]))
    assert shape == pytest.approx(6 / np.log(1000 / ages).sum(), rel=1e-4)


def test_steady_assets_are_seldom_flagged_and_a_bad_actor_is_found():
    assert sum(map(measured.flagged, range(20))) <= 2
    assert sum(map(measured.found, range(10))) >= 9


def test_the_forecast_and_its_range_fit_the_true_rates():
    rng = np.random.default_rng(3)
    rates = rng.gamma(3, 1.5, 600)
    table = pm.review_assets(measured.steady_plant(rng, rates)).table
    true = rates[table["asset"].str.removeprefix("PUMP-").astype(int)]
    assert table["expected_failures"].sum() == pytest.approx(true.sum(), rel=0.05)
    assert table["expected_cost"].sum() == pytest.approx(true.sum() * np.exp(6 + 0.8**2 / 2), rel=0.06)
    costs = [rng.lognormal(6, 0.8, count).sum() for count in rng.poisson(true)]
    assert 0.83 < ((table["cost_low"] <= costs) & (table["cost_high"] >= costs)).mean() < 0.95


@pytest.mark.parametrize(("name", "share"), [("lifts", 0.95), ("cincinnati", 0.95), ("kitchener", 1)])
def test_the_forecast_beats_both_plain_guesses_on_a_held_out_stretch(public_data, name, share):
    found = measured.deviances(name)
    assert found["pmcore"] < share * min(found["last"], found["mean"])


def test_the_budgets_range_holds_the_year_that_came():
    assert sum(measured.budget_holds("imperfect", seed) for seed in (1, 2, 3)) >= 2
