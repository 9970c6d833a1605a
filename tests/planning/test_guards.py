"""What imitates wear, and what a log cannot carry."""

import math

import numpy as np
import pandas as pd
import pytest

from pmcore.planning.tables import NEWCOMERS
from tests.job_cases import COSTS, DAYS, Truth, log_of, planned, simulated

MORE_SERVICE = {"start", "shorten"}


def poisson_days(rng, gap):
    return rng.uniform(0, DAYS, rng.poisson(DAYS / gap))


def services(asset, name, first, interval=91):
    return [(asset, name, day, "PM") for day in np.arange(first, DAYS, interval)]


def test_bad_assets_are_neither_wear_nor_early_failures_and_have_the_higher_risk():
    rng, gaps = np.random.default_rng(1), {f"M-{n:02}": 40 if n < 8 else 400 for n in range(40)}
    rows = [(asset, "Pump", day, "CM") for asset, gap in gaps.items() for day in poisson_days(rng, gap)]
    rows += [row for asset in gaps for row in services(asset, "Pump", rng.uniform(0, 91))]
    plan = planned(log_of(rows))
    assert plan.table["effect"][0] == "This service shows no effect."
    assert plan.groups["asset_variance"][0] > 0.5
    risks = plan.due.groupby(plan.due["asset"].map(gaps))["risk_30_days"].mean()
    assert list(risks) == pytest.approx([-math.expm1(-30 / 40), -math.expm1(-30 / 400)], rel=0.25)


def test_follow_up_orders_are_rework_with_their_costs_added_and_hide_no_wear():
    log = simulated({"Seal": Truth(3, 200), "Switch": Truth(1, 200)}, 30).assign(Cost=1000)
    again = log.sample(frac=0.3, random_state=1).assign(Cost=500, Order=lambda rows: rows["Order"] + 10**5)
    again["Date"] += pd.to_timedelta(1 + again.index % 6, "D")
    plan = planned(pd.concat([log, again]), repair_cost=None, service_cost=200)
    table = plan.table.set_index("group")
    assert table["action"].to_dict() == {"Seal": "start", "Switch": "keep"}
    assert table.loc["Switch", "effect"] == "It shows no wear."
    assert table.loc["Seal", "shape"] == pytest.approx(3, rel=0.12)
    assert table.loc["Seal", "repeats_per_failure"] == pytest.approx(0.3, abs=0.05)
    assert table.loc["Seal", "repair_cost"] == pytest.approx(1150, rel=0.03)
    assert any("rework" in note for note in plan.notes)


def test_a_season_is_not_wear_even_where_the_yearly_service_comes_in_the_quiet_months():
    rng, rows = np.random.default_rng(1), []
    for number in range(6):
        for asset in range(15):
            days = poisson_days(rng, 150)
            days = days[rng.random(len(days)) < (1 - 0.8 * np.cos(2 * np.pi * days / 365.25)) / 1.8]
            rows += [(f"M-{asset}", f"Part {number}", day, "CM") for day in days]
            rows += services(f"M-{asset}", f"Part {number}", rng.uniform(250, 330), 365)
    plan = planned(log_of(rows), service_cost=100)
    assert not MORE_SERVICE & set(plan.table["action"])
    assert plan.groups["chance_service_helps"].max() < 0.5
    assert plan.knowledge.season.speeds is not None


def test_downtime_is_no_age():
    rng, rows, hours = np.random.default_rng(1), [], []
    for asset in range(20):
        day = rng.uniform(0, 60)
        while day < DAYS:
            rows.append((f"M-{asset}", "Seal", day, "CM"))
            hours.append(round(24 * rng.uniform(30, 50)))
            day += hours[-1] / 24 + rng.exponential(80)
    log = log_of(rows)
    down = np.array(hours)[np.argsort([row[2] for row in rows], kind="stable")]
    assert planned(log, service_cost=100).table["action"][0] == "start"
    told = planned(log.assign(**{"Downtime (h)": down}), service_cost=100)
    assert list(told.table.loc[0, ["action", "effect"]]) == ["keep", "It shows no wear."]
    assert told.forecast["expected_failures"][0] == pytest.approx(20 * 365 / 120, rel=0.1)


@pytest.mark.parametrize("share", [0.5, 1])
def test_a_service_that_a_breakdown_brings_forward_is_no_inspection(share):
    log = simulated({"Seal": Truth(3, 110, 91, fixed=False)}, 30)
    same_day = log.query("Type == 'CM'").sample(frac=share, random_state=1)
    same_day = same_day.assign(Type="PM", Order=same_day["Order"] + 10**5)
    plan, clean = planned(pd.concat([log, same_day])), planned(log)
    assert plan.groups["chance_inspection"][0] == 0
    assert plan.table["effect"][0] == clean.table["effect"][0]
    for column in ("current_interval", "planned_interval", "saving_per_year"):
        assert plan.table[column][0] == pytest.approx(clean.table[column][0], rel=0.03)


@pytest.mark.parametrize(
    ("truth", "as_part", "as_machine", "interval"),
    [
        (Truth(3, 200), "start", "keep", math.inf),
        (Truth(1, 200, 90), "stop", "lengthen", 135),
        (Truth(3, 100, 180), "shorten", "shorten", 120),
    ],
)
def test_a_whole_machine_gets_at_most_a_trial_of_one_step(truth, as_part, as_machine, interval):
    log = simulated({"Van": truth}, 60).drop(columns="Component")
    plan = planned(log, {"pool": True})
    assert list(plan.table.loc[0, ["action", "trial"]]) == [as_machine, as_machine != "keep"]
    assert plan.table["planned_interval"][0] == pytest.approx(interval, rel=0.05)
    assert plan.saving == 0
    assert any("whole machines" in note for note in plan.notes)
    part = planned(log, {"pool": True}, services_renew=True)
    assert part.table["action"][0] == as_part
    assert not any("whole machines" in note for note in part.notes)


@pytest.mark.parametrize("fixed", [True, False])
def test_less_service_saves_at_most_the_services_and_failures_after_them_are_a_finding(fixed):
    log = simulated({"Valve": Truth(0.6, 150, 91, fixed=fixed)}, 30)
    row = planned(log).table.loc[0]
    assert row["action"] in ("stop", "lengthen")
    spent = COSTS["service_cost"] * (log["Type"] == "PM").sum() * 365 / DAYS
    assert 0.5 * spent < row["saving_per_year"] < 1.05 * spent
    assert row["effect"].endswith("look at how the work is done.")


def test_a_start_needs_repairs_that_are_seen_to_renew_or_the_users_word():
    log = simulated({"Gear": Truth(3, 200, repair_removes=0.5)}, 30)
    row = planned(log, service_cost=100).table.loc[0]
    assert (row["planned_interval"], row["saving_per_year"]) == (math.inf, 0)
    assert row["effect"] == "It wears, and a repair takes off about half the wear."
    assert planned(log, service_cost=100, services_renew=True).table["action"][0] == "start"


def test_a_start_that_would_pay_on_average_waits_while_it_is_in_doubt_that_repairs_renew():
    log = simulated({"Gear": Truth(3, 200, repair_removes=0.6)}, 4, seed=3)
    row = planned(log, service_cost=100).table.loc[0]
    assert row["action"] == "wait"
    assert "does not show a repair making it new" in row["reason"]


def test_a_plant_that_wears_starts_no_service_on_a_group_that_does_not_or_at_an_age_never_reached():
    log = simulated({f"Part {n}": Truth(3.5, 300) for n in range(25)}, 5)
    odd = [("M-000", "Early", day, "CM") for day in (1000, 1030, 1100, 1350, 1420)]
    young = [("M-000", "Young", day, "CM") for day in (1490, 1790)]
    table = planned(pd.concat([log, log_of(odd + young)]), service_cost=100).table.set_index("group")
    assert table.loc["Early", "shape"] <= 1
    assert set(table.index[table["action"] != "start"]) == {"Early", "Young"}


def test_stops_and_thin_evidence_are_trials_and_are_added_up_apart():
    log = simulated({"Seal": Truth(3, 200), "Switch": Truth(1, 200, 91)}, 30)
    plan = planned(pd.concat([log, simulated({"Gear": Truth(6, 350)}, 2)]))
    table = plan.table.set_index("group")
    assert table.loc[["Seal", "Switch", "Gear"], ["action", "evidence", "trial"]].to_numpy().tolist() == [
        ["start", "strong", False],
        ["stop", "fair", True],
        ["start", "thin", True],
    ]
    assert (plan.saving, *plan.saving_bounds) == pytest.approx(
        tuple(table.loc["Seal", ["saving_per_year", "saving_low", "saving_high"]])
    )
    assert plan.trial_saving == pytest.approx(table.loc[["Switch", "Gear"], "saving_per_year"].sum())
    assert table["assets_on_trial"].dropna().to_dict() == {"Switch": 10, "Gear": 1}
    assert set(table["look_again"].dropna().index) == {"Switch", "Gear"}


def test_the_forecast_counts_the_units_that_have_not_yet_failed():
    rng, units, gap = np.random.default_rng(1), 2000, 5000
    rows = [(f"M-{unit}", "Horn", day, "CM") for unit in range(units) for day in poisson_days(rng, gap)]
    year = planned(log_of(rows)).forecast.set_index("group")["expected_failures"]
    assert year.sum() == pytest.approx(units * 365 / gap, rel=0.15)
    assert year[NEWCOMERS] > year["Horn"]


def test_a_service_is_not_cut_while_the_failures_rise_with_the_years():
    rng, rows = np.random.default_rng(1), []
    for name, power in (("Steady", 1), ("Ageing", 0.6)):
        for asset in (f"M-{n:02}" for n in range(20)):
            rows += [(asset, name, DAYS * (day / DAYS) ** power, "CM") for day in poisson_days(rng, 150)]
            rows += services(asset, name, rng.uniform(0, 91))
    actions = planned(log_of(rows)).table.set_index("group")["action"]
    assert actions.to_dict() == {"Steady": "stop", "Ageing": "keep"}


def test_skipped_services_do_not_price_today_above_what_the_log_shows():
    rng, truth, rows = np.random.default_rng(1), Truth(2.5, 400, 91, 0.6, 0), []
    for asset in (f"M-{n:02}" for n in range(30)):
        jobs = truth._replace(interval=91 if asset < "M-22" else rng.choice([200, 2000])).jobs(rng, DAYS)
        rows += [(asset, "Pump", day, code) for day, code in jobs]
    prices = {"CM": COSTS["repair_cost"], "PM": COSTS["service_cost"]}
    spent = sum(prices[code] for *_, code in rows) * 365 / DAYS
    assert planned(log_of(rows)).groups["cost_now"][0] < 2 * spent


def test_services_in_bursts_cannot_save_more_than_they_cost():
    days = [day + gap for day in range(20, DAYS, 700) for gap in (0, 4, 8)]
    rows = [("M-01", "Lift", day, "CM") for day in poisson_days(np.random.default_rng(1), 40)]
    plan = planned(log_of(rows + [("M-01", "Lift", day, "PM") for day in days]))
    assert plan.table["current_interval"][0] > 30
    assert plan.saving + plan.trial_saving < 3 * len(days) * COSTS["service_cost"] * 365 / DAYS
