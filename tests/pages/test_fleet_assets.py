"""The view by asset, on a simulated log whose figures are counted here from its rows."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.plant_log import FANS, PUMPS, Component, work_orders
from pmcore.catalog import Study
from pmcore.plant import changes
from pmcore.plant.model import Plant
from pmcore.plant.plan import plan_of
from pmcore.plant.report import report_html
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
    sentence = re.search("In the next 12 months, expect .*", words(app.run()))[0]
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
