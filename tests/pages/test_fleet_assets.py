"""The view by asset, on a simulated log whose figures are counted here from its rows."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.plant_log import FANS, PUMPS, Component, work_orders
from pmcore.catalog import Study
from pmcore.decisions.fleet import assets
from pmcore.decisions.fleet.case import review_of
from pmcore.plant import changes, views
from pmcore.plant.budget import Budget, budget_of
from pmcore.plant.model import Plant
from pmcore.plant.plan import plan_of
from pmcore.plant.report import report_html
from pmcore.units import Units
from tests.fleet_cases import TODAY, fleet_of

BAD = "FAN-107 <b>$x$</b> *1*"
PARTS = (
    Component("Seal", PUMPS[:8], 2.8, 420, math.inf, 4800, 1100),
    Component("Belt", [*FANS[:6], "FAN-107"], 1.0, 300, math.inf, 1300, 900),
    Component("Blade", ["FAN-107"], 1.0, 80, math.inf, 1300, 900),
)
LOG = work_orders(PARTS, np.random.default_rng(0))
ROWS = LOG.assign(day=pd.to_datetime(LOG["Basic start date"], dayfirst=True))
FAILED = ROWS[ROWS["Order Type"] == "PM01"].drop_duplicates(["Equipment", "Assembly", "day"])
PLANT = Plant(site=Study(fleet=fleet_of(LOG)))


def table(app, heading):
    return next(each.value for each in app.dataframe if heading in each.value)


def failures(app, by="Asset"):
    return table(app, by).set_index(by)["Failures"].loc[lambda counts: counts > 0].to_dict()


def test_the_filters_narrow_the_card_and_the_table_and_store_nothing(visit, words):
    app = visit("fleet", PLANT)
    assert "Look at FAN-107: it fails more than its class." in words(app)
    assert failures(app) == FAILED["Equipment"].value_counts().to_dict()

    app.multiselect("assets_class").select("PUMP").run()
    pumps = FAILED[FAILED["Assembly"] == "Seal"]
    assert "No asset fails more than its class" in words(app)
    assert failures(app) == pumps["Equipment"].value_counts().to_dict()

    app.selectbox("assets_period").select("The last 12 months").run()
    recent = pumps[pumps["day"] > ROWS["day"].max() - pd.Timedelta(days=365)]
    assert failures(app) == recent["Equipment"].value_counts().to_dict()
    assert app.session_state["desk"].plant.site == PLANT.site


def test_a_click_on_an_asset_shows_its_years_and_components(visit):
    app = visit("fleet", PLANT)
    assert (
        failures(app, "Component")
        == FAILED.query("Equipment == 'FAN-107'")["Assembly"].value_counts().to_dict()
    )
    row = list(table(app, "Asset")["Asset"]).index("PUMP-103")
    # The harness cannot click a cell, so this is the message that a browser sends.
    states, grid = app._tree.get_widget_states(), next(each for each in app.dataframe if each.proto.id)
    states.widgets.add(id=grid.proto.id, string_value=json.dumps({"selection": {"cells": [[row, "Asset"]]}}))
    app._run(states)
    own = FAILED[FAILED["Equipment"] == "PUMP-103"]
    assert failures(app, "Component") == {"Seal": len(own)}
    assert failures(app, "Year") == own["day"].dt.strftime("%Y").value_counts().to_dict()


def test_an_assets_name_stays_text(visit, words):
    plant = Plant(site=Study(fleet=fleet_of(LOG.replace("FAN-107", BAD))))
    assert f"Look at {BAD}:" in words(visit("fleet", plant))
    report = report_html(plan_of(plant), appendix=False)
    assert ("Bad actors: FAN-107 &lt;b&gt;$x$&lt;/b&gt; *1*," in report, BAD in report) == (True, False)


def test_the_budget_is_that_of_the_true_laws_and_stands_on_the_page_to_sign(visit, words):
    app = visit("fleet", PLANT)
    app.session_state["fleet_tabs"] = "Budget"
    sentence = re.search("In the 12 months from .*", words(app.run()))[0]
    months = table(app, "Month").sum(numeric_only=True)
    counts = [365 * len(part.machines) / part.scale / math.gamma(1 + 1 / part.shape) for part in PARTS]
    cost = sum(count * part.repair_cost for count, part in zip(counts, PARTS, strict=True))
    assert months["In force: failures"] == pytest.approx(sum(counts), rel=0.2)
    assert months["In force: cost (€)"] == pytest.approx(cost, rel=0.2)
    assert months["In force: planned jobs"] == 0 < months["With the advice taken: planned jobs"]
    assert months["With the advice taken: failures"] < months["In force: failures"]
    assert sentence in report_html(plan_of(PLANT), appendix=False)


def test_an_accepted_change_gives_a_row_for_each_asset(visit):
    (seal,) = plan_of(PLANT).changes
    app = visit("start", changes.with_choice(PLANT, seal, True, TODAY, "Agreed on Monday."))
    app.session_state["plant_tabs"] = "Your answers"
    sheet = table(app.run(), "New interval").set_index("Asset")
    interval = int(re.search(r"every (\d+) days", seal.card.headline)[1])
    assert sheet.drop(columns="Next date").drop_duplicates().to_numpy().tolist() == [
        ["Service Seal", "none", interval, "days", f"{seal.card.headline} Agreed on Monday."]
    ]
    due = ROWS[ROWS["Assembly"] == "Seal"].groupby("Equipment")["day"].max() + pd.Timedelta(days=interval)
    assert sheet["Next date"].to_dict() == due.dt.date.to_dict()


def plant_of(days_by_asset, kind="PM01", others=()):
    """A log of whole machines that began long ago, with 2,000 for a repair and 300 for a service."""
    rows = [(asset, day, kind) for asset, days in days_by_asset.items() for day in days]
    log = pd.DataFrame([*rows, *others], columns=["Equipment", "Date", "Order Type"])
    log["Date"] = (pd.Timestamp("2015-01-01") + pd.to_timedelta(log["Date"], "D")).dt.strftime("%Y-%m-%d")
    return Plant(site=Study(fleet=fleet_of(log, planning={"repair_cost": 2000, "service_cost": 300})))


def random_days(machines, count, first, last, seed=0):
    rng = np.random.default_rng(seed)
    return {f"{100 + n}": rng.choice(np.arange(first, last), count, replace=False) for n in range(machines)}


def test_the_budget_counts_services_that_keep_to_no_interval():
    services = [(asset, day, "PM02") for asset, (day,) in random_days(60, 1, 0, 100, 1).items()]
    months = budget_of(plan_of(plant_of(random_days(60, 5, 0, 100), others=services)).site).months[0]
    assert months["services"].sum() == pytest.approx(60 * 365 / 100, rel=0.1)
    assert months["services"].max() < 0.1 * months["services"].sum()


def test_the_budgets_range_is_as_wide_as_last_years_miss():
    early, late = random_days(30, 40, 0, 1460), random_days(30, 4, 1460, 1825)
    budget = budget_of(plan_of(plant_of({asset: [*early[asset], *late[asset]] for asset in early})).site)
    year = budget.months[0].sum()
    assert math.sqrt(year["variance"]) / year["cost"] > 0.4  # 10 failures a year fell to 4


def test_a_narrow_range_is_not_rounded_away():
    year = pd.DataFrame({"failures": [1], "services": [0], "cost": [1_160_000], "variance": [20_000**2]})
    assert Budget((year, year), "€", 0).money(False) == "1,160,000 € (1,130,000 to 1,190,000)"


def test_the_home_card_names_the_bad_actors_and_the_end_of_an_old_log():
    days = random_days(10, 8, 0, 1000) | {"7": range(0, 1001, 20)}
    card = views.card(plan_of(plant_of(days)))
    detail = card.detail.replace("\xa0", " ")
    assert card.headline == "The records support no change."
    assert "The log ends on 27 September 2017, so its dates count from then. Bad actors: 7," in detail


def test_an_asset_that_has_left_is_not_getting_worse():
    faster = np.unique((1000 * np.linspace(0, 1, 60) ** 0.3).astype(int))
    days = random_days(5, 60, 0, 3000) | {"7": faster, "8": faster + 2000}
    table = review_of(plant_of(days).site.fleet).table
    assert table.loc[table["trend"] == "worse", "asset"].tolist() == ["8"]


def test_one_typed_cost_for_all_gives_no_jack_knife():
    plants = plant_of(random_days(5, 3, 0, 3000)), PLANT
    knives = [assets.jack_knife(review_of(each.site.fleet), "cost", Units()) for each in plants]
    assert [knife is None for knife in knives] == [True, False]


def test_a_budget_without_costs_draws_its_failures():
    year = pd.DataFrame({"failures": [7], "services": [0], "cost": [0], "variance": [0]})
    assert list(Budget((year, year), "€", 0).chart()["data"][0]["y"]) == [7]
