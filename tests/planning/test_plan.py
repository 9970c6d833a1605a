import datetime
import math
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from benchmarks.plant_log import PLANT, PUMPS, Component, work_orders
from pmcore.catalog import Study
from pmcore.decisions.fleet.answer import chapter, sheets
from pmcore.decisions.fleet.case import advice_of, history_of, plan_of
from pmcore.decisions.fleet.inputs import EXAMPLE_LOG, FleetInput
from pmcore.errors import InputError
from pmcore.planning import tables
from pmcore.planning.forecast import check_by_simulation
from pmcore.planning.model import make_plan
from pmcore.planning.plan import units_of
from pmcore.planning.settings import GroupFigures
from pmcore.samples import SAMPLE_FOLDER
from pmcore.study.stored_file import sample_file
from tests.fleet_cases import TODAY, fleet_of, stored

EXAMPLE = FleetInput(file=sample_file(EXAMPLE_LOG))
ALONE = EXAMPLE.changed("planning.alone", True)


@pytest.fixture(scope="module")
def groups():
    return plan_of(EXAMPLE).groups.set_index("name")


@pytest.fixture(scope="module")
def alone():
    return plan_of(ALONE).groups.set_index("name")


def cost_rate(group, interval):
    law = stats.weibull_min(group["shape"], scale=group["scale"])
    uptime = law.mean() if math.isinf(interval) else integrate.fixed_quad(law.sf, 0, interval, n=200)[0]
    failure = group["repair_cost"] + group["lost_production"]
    return (failure * law.cdf(interval) + group["service_cost"] * law.sf(interval)) / uptime


@pytest.mark.parametrize("truth", PLANT, ids=lambda component: component.name)
def test_the_sample_gives_back_its_laws_costs_and_intervals(groups, truth):
    group, history = groups.loc[truth.name], history_of(EXAMPLE)
    lives = history.lives[history.lives["group"] == history.groups.index(truth.name)]

    def log_likelihood(shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        return np.where(lives["failed"], law.logpdf(lives["time"]), law.logsf(lives["time"])).sum()

    ratio = log_likelihood(group["shape"], group["scale"]) - log_likelihood(truth.shape, truth.scale)
    assert 0 < 2 * ratio < stats.chi2.ppf(0.99, 2)
    assert group["current"] == pytest.approx(truth.interval, rel=0.03)
    assert group["service_cost"] == pytest.approx(truth.service_cost, rel=0.2)
    assert group["parts"] == len(truth.machines)
    assert truth.shape > 1 or group["verdict"] != "service"


def test_alone_the_intervals_savings_and_rounding_match_quadrature(alone):
    """The advice averages over the laws that fit, so it takes many failures to be that of the best fit."""
    assert alone["saving"].is_monotonic_decreasing
    changes = alone[alone["saving"] > 0]
    assert set(changes["action"]) == {"start", "shorten", "lengthen", "stop"}
    assert changes["saving"].between(changes["saving_low"], changes["saving_high"], "neither").all()
    known = changes[(changes["verdict"] == "service") & (changes["failures"] >= 50)]
    assert len(known) == 4
    for _, group in known.iterrows():
        year = 365 * group["parts"]
        today, planned, best = (
            year * cost_rate(group, group[t]) for t in ("current", "planned_interval", "interval")
        )
        assert group["saving"] == pytest.approx(today - planned, abs=0.025 * today)
        assert group["rounding_cost"] == pytest.approx(planned - best, abs=0.003 * today)
        search = optimize.minimize_scalar(lambda t, g=group: cost_rate(g, t), bounds=(10, 1000))
        assert group["interval"] == pytest.approx(search.x, rel=0.02)
        cheapest = min(cost_rate(group, step) for step in EXAMPLE.planning.steps)
        assert planned == pytest.approx(year * cheapest, rel=0.005)


@pytest.mark.parametrize(("steps", "first"), [((), 90), ((30, 75, 180), 75), ((60,), 90), ((365,), 90)])
def test_an_interval_below_the_whole_band_is_lengthened_although_the_wear_is_unproven(steps, first):
    group = plan_of(ALONE.changed("planning.steps", steps)).groups.set_index("name").loc["Air filter"]
    assert list(group[["verdict", "action", "current"]]) == ["too_little_evidence", "lengthen", 60]
    assert group["current"] < group["interval_low"] <= group["planned_interval"]
    assert group["planned_interval"] % max(steps, default=10) == 0
    assert group["first_step"] == first


def test_each_change_also_saves_under_the_true_law(groups):
    for truth in PLANT:
        real = truth._asdict() | {"lost_production": 400}
        if groups.loc[truth.name, "saving"] > 0:
            assert cost_rate(real, groups.loc[truth.name, "planned_interval"]) < cost_rate(
                real, truth.interval
            )


def test_a_constant_rate_is_told_to_take_a_service_no_more_often_than_chance_allows():
    kinds = [(scale, interval) for scale in (15, 200, 900) for interval in (math.inf, scale)] * 60
    plant = [Component(f"part {n}", PUMPS[:3], 1.0, *kind, 9000, 300) for n, kind in enumerate(kinds)]
    groups = plan_of(fleet_of(work_orders(plant, np.random.default_rng(1)))).groups
    assert len(groups) == 360
    assert (groups["verdict"] == "service").mean() <= 0.06
    assert (groups["trend"] != 0).mean() <= 0.025


@pytest.mark.parametrize(("scale", "interval", "window"), [(3, math.inf, 0), (10, 10, 0), (40, 30, 7)])
def test_merging_orders_is_not_taken_for_wear_nor_does_it_hide_wear(scale, interval, window):
    plant = [Component(f"random {n}", PUMPS[:4], 1.0, scale, interval, 9000, 100) for n in range(30)]
    wearing = Component("wearing", PUMPS, 2.0, 60, math.inf, 9000, 100)
    log = work_orders([*plant, wearing], np.random.default_rng(1), days=1000)
    groups = plan_of(fleet_of(log, window=window)).groups
    serviced = set(groups.loc[groups["verdict"] == "service", "name"])
    assert "wearing" in serviced
    assert len(serviced) - 1 <= stats.binom.ppf(0.95, 30, 0.05)


def test_shuffled_and_duplicated_rows_change_nothing():
    log = pd.read_csv(SAMPLE_FOLDER / EXAMPLE_LOG)
    mixed = pd.concat([log, log.sample(700, replace=True, random_state=1)]).sample(frac=1, random_state=2)
    plan = plan_of(EXAMPLE.updated(file=stored(mixed)))
    for table in (tables.plan_table, tables.due_table, tables.forecast_table):
        assert table(plan).to_csv(index=False) == table(plan_of(EXAMPLE)).to_csv(index=False)


def test_ages_due_dates_and_risks_follow_from_each_parts_last_order(groups):
    log = pd.read_csv(SAMPLE_FOLDER / EXAMPLE_LOG)
    log = log[(log["Order Type"] != "PM03") & (log["System status"] != "DLFL")]
    dates = pd.to_datetime(log["Basic start date"], dayfirst=True).dt.date
    last = dates.groupby([log["Equipment"], log["Assembly"]]).max()
    due = tables.due_table(advice_of(EXAMPLE))
    assert len(due) == len(last)
    spared = due[due["planned_interval"] != due["group"].map(groups["first_step"])]
    assert spared.value_counts(["group", "planned_interval"]).to_dict() == {
        ("Pressure sensor", 182): 32 - 11,
        ("Air filter", 60): 8 - 3,
    }
    for part in due.itertuples():
        renewed, group = last[part.asset, part.group], groups.loc[part.group]
        assert part.age == (TODAY - renewed).days
        if math.isinf(group["first_step"]):
            assert pd.isna(part.due_date)
        else:
            assert part.due_date == renewed + datetime.timedelta(part.planned_interval)
        if group["failures"] >= 50 and group["shape"] > 2:
            now, then = stats.weibull_min.sf([part.age, part.age + 30], group["shape"], scale=group["scale"])
            assert part.risk_30_days == pytest.approx(1 - then / now, rel=0.2, abs=0.004)


@pytest.fixture(scope="module")
def checked():
    return check_by_simulation(plan := plan_of(EXAMPLE)).join(plan.groups["name"]).set_index("name")


@pytest.mark.parametrize("name", [each.name for each in PLANT])
def test_the_advices_failures_agree_with_simulation(checked, name):
    simulated = checked.loc[name, ["today_simulated", "planned_simulated"]]
    assert list(simulated) == pytest.approx(list(checked.loc[name, ["today", "planned"]]), rel=0.02)


def rows(component, days, code, asset="PUMP-101"):
    dates = [f"{TODAY - datetime.timedelta(ago):%d.%m.%Y}" for ago in days]
    columns = {"Basic start date": dates, "Order Type": code, "Equipment": asset, "Assembly": component}
    return pd.DataFrame(columns).assign(**{"System status": "CLSD"})


def with_rows(*more):
    return EXAMPLE.updated(file=stored(pd.concat([pd.read_csv(SAMPLE_FOLDER / EXAMPLE_LOG), *more])))


def test_alone_groups_with_too_little_data_say_so_and_stop_no_other(alone):
    thin = {"lone": ([40], "PM01"), "twice": ([400, 40], "PM01"), "regular": (range(900, 0, -100), "PM01")}
    plan = plan_of(
        with_rows(*(rows(name, *events) for name, events in thin.items())).updated(planning=ALONE.planning)
    )
    found = plan.groups.set_index("name")
    assert set(found.loc[list(thin), "verdict"]) == {"too_little_evidence"}
    assert found.loc[list(thin), "reason"].str.len().min() > 20
    assert list(found.loc[alone.index, "saving"]) == pytest.approx(list(alone["saving"]))


def test_a_part_that_never_failed_still_has_its_services_forecast():
    oil = rows("oil", range(1000, 0, -90), "PM02").assign(**{"Total actual costs": 50})
    year = (
        tables.forecast_table(plan_of(with_rows(oil).updated(planning=ALONE.planning)))
        .set_index("group")
        .loc["oil"]
    )
    # It is 10 days old, so its services fall on days 80, 170, 260 and 350.
    assert list(year[1:5]) == pytest.approx([0, 4, 200, 4], abs=1e-4)


def test_a_trend_is_flagged():
    plan = plan_of(with_rows(rows("worsening", np.cumsum(range(8, 100, 4)).tolist(), "PM01")))
    trends = tables.plan_table(plan).set_index("group")["trend"]
    assert trends[trends != ""].to_dict() == {"worsening": "Failures come faster and faster"}


@pytest.mark.parametrize("log_first", [True, False])
def test_costs_come_from_the_table_the_log_or_the_defaults(log_first):
    own = (GroupFigures(group="v-belt", repair_cost=77, lost_production=5, current=50),)
    planning = EXAMPLE.planning.updated(repair_cost=999, log_costs_first=log_first, groups=own, alone=True)
    groups = plan_of(EXAMPLE.updated(planning=planning)).groups.set_index("name")
    log = pd.read_csv(SAMPLE_FOLDER / EXAMPLE_LOG).drop_duplicates()
    booked = log.query("Assembly == 'Coupling' and `Order Type` == 'PM01' and `System status` != 'DLFL'")
    assert list(groups.loc["V-belt", ["failure_cost", "current", "repair_cost_from"]]) == [82, 50, "table"]
    assert groups.loc["Gearbox", "repair_cost"] == 999
    expected = booked["Total actual costs"].mean() if log_first else 999
    assert groups.loc["Coupling", "failure_cost"] == pytest.approx(expected + 400)


HEADER = "asset,component,date,event\n"
LIVES = "".join(f"A,seal,{2010 + n}-0{1 + n * n % 7}-11,failure\n" for n in range(12))


@pytest.mark.parametrize(
    ("log", "repair", "service"),
    [
        ("A,seal,2024-01-01,failure\n", 5, 1),
        ("A,seal,2024-01-01,failure\nB,belt,2024-01-01,service\n", 5, 1),
        (LIVES, None, None),
        (LIVES, 0, 0),
        (LIVES, 5, 0),
        (LIVES, 1, 5),
    ],
)
def test_thin_logs_and_odd_costs_still_give_a_report_and_a_workbook(log, repair, service):
    fleet = fleet_of(HEADER + log, planning={"repair_cost": repair, "service_cost": service})
    plan = plan_of(fleet)
    start = "Repair and service costs are missing" if repair is None else "The log supports no change"
    assert chapter(Study(fleet=fleet)).answer.headline.startswith(start)
    assert len(sheets(plan, fleet, units_of(plan.history, "€"))["Plan"]) == len(plan.history.groups)


@pytest.fixture(scope="module")
def two_batches():
    plant = [Component(f"part {n}", PUMPS[:2], 1 + n / 20, 300, math.inf, 5000, 500) for n in range(55)]
    fleet = fleet_of(work_orders(plant, np.random.default_rng(1)))
    return history_of(fleet), fleet.planning, advice_of(fleet).groups


def test_workers_give_the_same_plan_and_report_their_progress(two_batches):
    history, planning, expected = two_batches
    steps = []
    plan = make_plan(history, planning, jobs=2, progress=steps.append)
    pd.testing.assert_frame_equal(plan.groups, expected)
    assert steps == [0.5, 1]


def test_without_dask_the_message_says_how_to_install_it(two_batches, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pmcore\[cluster\]"):
        make_plan(*two_batches[:2], scheduler="unused")


def test_a_dask_cluster_gives_the_same_plan(two_batches):
    from distributed import LocalCluster

    history, planning, expected = two_batches
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        plan = make_plan(history, planning, scheduler=cluster.scheduler_address)
        assert cluster.workers[0].state.executed_count == 2
    pd.testing.assert_frame_equal(plan.groups, expected)
