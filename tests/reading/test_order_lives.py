import datetime
import random
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from pmcore.decisions.fleet.case import history_of, plan_of
from pmcore.reading.orders.observation import AssetEnd
from pmcore.reading.orders.read import date_of
from tests.fleet_cases import fleet_of

START = datetime.date(2022, 1, 1)
COLUMNS = ["asset", "component", "date", "event"]


def day(number):
    return START + datetime.timedelta(number)


def log_of(*rows, extra=()):
    """Rows of an asset, a day's number, an event and any `extra` figures, all of one component."""
    rows = [(asset, "seal", day(number), *rest) for asset, number, *rest in rows]
    return pd.DataFrame(rows, columns=[*COLUMNS, *extra])


def lives_by_hand(rows, window=0, entry_day=None):
    """(component, asset, time, failed, entry) of each life, by the manual's rules and nothing of pmcore."""
    end, parts, lives = max(row[2] for row in rows), defaultdict(list), []
    for asset, component, date, event in sorted(rows, key=lambda row: row[2]):
        events = parts[component, asset]
        if events and (date - events[-1][0]).days <= window:
            events[-1][1] |= event == "failure"
        else:
            events.append([date, event == "failure"])
    for part, events in parts.items():
        for (born, _), (died, failed) in pairwise([*events, [end, False]]):
            if died > born and (entry_day is None or died > entry_day):
                entry = max((entry_day - born).days, 0) if entry_day else 0
                lives.append((*part, (died - born).days, failed, entry))
    return sorted(lives)


def fit_by_hand(lives):
    time, failed, entry = (np.array(column) for column in list(zip(*lives, strict=True))[2:])

    def misfit(logs):
        shape, scale = np.exp(logs)
        rates = np.log(shape / scale) + (shape - 1) * np.log(time[failed] / scale)
        return np.sum((time / scale) ** shape - (entry / scale) ** shape) - rates.sum()

    start = [0, np.log(time.mean())]
    return np.exp(optimize.minimize(misfit, start, method="Nelder-Mead", options={"xatol": 1e-8}).x)


def lives_in(history):
    lives = history.lives[["group", "asset", "time", "failed", "entry"]].itertuples(index=False)
    return sorted((history.groups[group], history.assets[asset], *rest) for group, asset, *rest in lives)


def random_rows(seed):
    draw = random.Random(seed)
    events = ["failure", "failure", "service", "installation"]
    return [
        (
            f"P{draw.randrange(4)}",
            draw.choice(["seal", "belt"]),
            day(draw.randrange(700)),
            draw.choice(events),
        )
        for _ in range(300)
    ]


def assert_same_lives_and_fits(plan, expected):
    assert lives_in(plan.history) == expected
    for _, group in plan.groups.iterrows():
        own = [life for life in expected if life[0] == group["name"]]
        assert (group["shape"], group["scale"]) == pytest.approx(fit_by_hand(own), rel=1e-5)
        assert group["failures"] == sum(life[3] for life in own) == len(own) - group["suspensions"]


@pytest.mark.parametrize(("seed", "window", "entry_day"), [(1, 0, None), (2, 5, None), (3, 0, day(250))])
def test_lives_and_fits_match_a_construction_by_hand(seed, window, entry_day):
    rows = [row for row in random_rows(seed) if row[2] != entry_day]
    fleet = fleet_of(pd.DataFrame(rows, columns=COLUMNS), window=window, seen={"failures_from": entry_day})
    assert_same_lives_and_fits(plan_of(fleet), lives_by_hand(rows, window, entry_day))


def test_the_two_pdm_files_count_each_failure_once_and_enter_late(public_data):
    services, failures = (pd.read_csv(public_data / "logs" / f"PdM_{n}.csv") for n in ("maint", "failures"))
    rows = [
        (str(machine), component, datetime.date.fromisoformat(moment[:10]), event)
        for table, event in ((services, "service"), (failures, "failure"))
        for moment, machine, component in table.itertuples(index=False)
    ]
    plan = plan_of(fleet_of(services, failures=failures))
    assert plan.groups["failures"].sum() == 761
    assert sum(len(entry.rows) for entry in plan.history.account if entry.outcome == "merged") == 743
    assert_same_lives_and_fits(plan, lives_by_hand(rows, entry_day=datetime.date(2020, 1, 1)))

    codes = ["failure" if row[3] == "failure" else "service" for row in rows]
    joined = history_of(fleet_of(pd.DataFrame(rows, columns=COLUMNS).assign(event=codes)))
    assert lives_in(joined) == lives_in(plan.history)


def test_the_excavator_that_fell_silent_ends_at_its_last_record(public_data):
    history = history_of(fleet_of((public_data / "logs" / "excavators.csv").read_text(), pool=True))
    silent = {history.assets[asset]: date_of(history.asset_ends[asset]) for asset in history.silent}
    assert silent["B"] == datetime.date(2005, 9, 10)
    assert history.lives.loc[history.lives["asset"] == history.assets.index("B"), "time"].max() < 1000


BUSY = [("A", n, "failure") for n in range(0, 1201, 20)] + [("B", n, "failure") for n in range(0, 401, 20)]


@pytest.mark.parametrize(
    ("seen", "last_life", "in_service"),
    [
        ({}, [], 1),
        ({"keep_silent": True}, [800], 2),
        ({"asset_ends": (AssetEnd(asset="b", day=day(450)),)}, [50], 1),
    ],
)
def test_a_silent_asset_ends_at_its_last_record_unless_the_user_says_otherwise(seen, last_life, in_service):
    history = history_of(fleet_of(log_of(*BUSY), seen=seen))
    assert [
        time for _, asset, time, failed, _ in lives_in(history) if asset == "B" and not failed
    ] == last_life
    assert len(history.parts) == in_service
    assert len(history.silent) == (not seen)


def test_an_inspection_shows_that_an_asset_still_runs():
    history = history_of(fleet_of(log_of(*BUSY, ("B", 1190, "PM03"))))
    assert ("seal", "B", 800, False, 0) in lives_in(history)


def test_a_mistyped_year_is_reported_with_its_row():
    history = history_of(fleet_of(log_of(("A", -7300, "failure"), *BUSY)))
    ((reason, rows),) = [(entry.reason, list(entry.rows)) for entry in history.account if entry.fault]
    assert ("years away" in reason, rows) == (True, [2])


def test_running_hours_are_days_times_hours_a_day():
    log = log_of(("A", 0, "service"), ("A", 10, "failure"), ("A", 13, "service"))
    history = history_of(fleet_of(log, clock="hours", hours_per_day=16))
    assert (history.unit, list(history.lives["time"])) == ("hours", [160, 48])


@pytest.mark.parametrize(
    ("readings", "lives", "row"),
    [
        ([100, 400, 900, 50, 250, 850], [300, 500, 200, 600], 5),
        ([100, 400, 900, 95, 1200, 1300], [300, 500, 100], 5),
    ],
    ids=["a new meter", "a slip of the pen"],
)
def test_a_meter_that_runs_backwards_is_reported_and_spoils_no_life(readings, lives, row):
    log = log_of(*[("A", 30 * n, "failure", meter) for n, meter in enumerate(readings)], extra=["meter"])
    history = history_of(fleet_of(log, clock="meter"))
    assert list(history.lives["time"]) == lives
    ((reason, rows),) = [(entry.reason, list(entry.rows)) for entry in history.account if entry.fault]
    assert ("runs backwards" in reason, rows) == (True, [row])


def test_the_costs_of_one_day_add_up_but_a_duplicate_counts_once():
    rows = [("A", 9, "service", 100), ("A", 9, "failure", 250), ("A", 9, "failure", 250)]
    events = history_of(fleet_of(log_of(*rows, extra=["cost"]))).events
    assert events[["kind", "cost"]].to_numpy().tolist() == [[0, 350]]


def test_a_file_of_failures_that_is_older_than_its_log_is_noticed():
    services = log_of(*[("A", n, "") for n in range(0, 900, 10)]).drop(columns="event")
    for failures, noticed in ((services[1:60:2], True), (services[1::2], False)):
        said = " ".join(history_of(fleet_of(services, failures=failures)).cautions)
        assert ("The failures stop on" in said) == noticed
