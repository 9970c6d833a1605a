import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pmcore as pm

REFERENCE = json.loads((Path(__file__).parents[2] / "reference" / "decisions.json").read_text("utf-8"))
CASES, TRIALS = REFERENCE["cases"], REFERENCE["trials"]


def units_in(path):
    table = pd.read_csv(path)
    return [rows.iloc[:, 1:].to_numpy(float).T for _, rows in table.groupby(table.columns[0])]


def check(life, name):
    for key in ("remaining", "bounds", "next_reading"):
        assert getattr(life, key) == pytest.approx(CASES[name]["results"][key], rel=1e-6)


def test_the_falling_wall():
    check(pm.remaining_life(**CASES["wall_thickness"]["inputs"]), "wall_thickness")


@pytest.mark.parametrize(
    ("name", "file", "used"), [("laser_101", "gaas_laser", 9), ("alloy_1", "alloy_a", 7)]
)
def test_the_published_units(public_data, name, file, used):
    times, readings = units_in(public_data / "readings" / f"{file}.csv")[0]
    check(pm.remaining_life(times[:used], readings[:used], **CASES[name]["inputs"]), name)


@pytest.mark.parametrize(
    ("file", "trial"),
    [("gaas_laser", TRIALS["laser_backtest"]), *(("alloy_a", t) for t in TRIALS["alloy_backtests"])],
)
def test_the_bands_hold_on_real_readings(public_data, file, trial):
    held, late, held_with_pace = [], [], []
    for times, readings in units_in(public_data / "readings" / f"{file}.csv"):
        for limit in (limit for limit in trial["thresholds"] if readings.max() >= limit):
            past = np.argmax(readings >= limit)
            crossing = np.interp(limit, readings[past - 1 : past + 1], times[past - 1 : past + 1])
            for used in (used for used in trial["readings_used"] if used < past):
                life = pm.remaining_life(times[:used], readings[:used], limit, trial["power"])
                walk, distance = life.readings.walk(life.power), life.readings.distance(life.power)
                low, left = walk.time_until(distance, 0.05), crossing - times[used - 1]
                held.append(low <= left <= life.bounds[1])
                held_with_pace.append(life.bounds[0] <= left <= life.bounds[1])
                late.append(left < min(low, life.remaining / 2, walk.span))
                assert life.next_reading <= min(low, life.remaining / 2, walk.span)
    assert sum(held_with_pace) >= sum(held)
    assert len(held) == trial["forecasts"]
    assert np.mean(held) == pytest.approx(trial["walk_holds"], abs=1e-3)
    assert np.mean(late) == pytest.approx(trial["crossed_before_next_reading"], abs=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_the_bounds_are_where_the_chance_first_gets_there_in_any_units_and_order(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(3, 12)
    times = rng.uniform(0.5, 2, count).cumsum()
    readings = rng.normal(rng.uniform(-1, 2), 1, count).cumsum()
    limit = readings.max() + rng.uniform(0.1, 20)
    span, waits = np.ptp(times), np.diff(times)
    drift = (readings[-1] - readings[0]) / span
    scatter = np.sqrt(np.sum((np.diff(readings) - drift * waits) ** 2 / waits) / (count - 2))
    ahead = np.geomspace(1e-5, 1e6, 20_000)
    score = (drift * ahead - limit + readings[-1]) / (scatter * np.sqrt(ahead + ahead**2 / span))
    first = [
        ahead[score >= stats.t.ppf(chance, count - 2)].min(initial=np.inf) for chance in (0.1, 0.9, 0.02)
    ]

    life = pm.remaining_life(times, readings, limit, level=0.8, risk=0.02, rising=True, restart=False)
    assert life.bounds == pytest.approx(first[:2], rel=2e-3)
    assert life.next_reading == pytest.approx(min(first[2], life.remaining / 2, span), rel=2e-3)
    order = rng.permutation(count)
    mirrored = 24 * times[order] + 7, 3 - 25.4 * readings[order], 3 - 25.4 * limit
    other = pm.remaining_life(*mirrored, level=0.8, rising=False, restart=False)
    assert np.divide(other.bounds, 24) == pytest.approx(life.bounds)


def test_the_band_holds_nine_in_ten_simulated_walks():
    paths = np.random.default_rng(1).normal(0.1, 0.2, (1000, 900)).cumsum(axis=1)
    times, held = np.arange(0, 120, 15), 0
    for path in paths:
        low, high = pm.remaining_life(times, path[times], 30).bounds
        held += low <= np.argmax(path >= 30) - times[-1] <= high
    assert 870 <= held <= 930


def test_the_edges_are_answers():
    two = pm.remaining_life([0, 10], [0, 1], 10)
    assert (two.remaining, two.bounds, two.next_reading) == (90, None, 10)
    flat = pm.remaining_life([0, 1, 2, 3], [5, 5, 5, 5], 10, cap=2)
    assert (flat.remaining, flat.next_reading) == (math.inf, 2)
    past = pm.remaining_life([0, 1, 2], [12, 9, 7.9], 8)
    assert (past.remaining, past.bounds, past.next_reading) == (0, (0, 0), 0)
    assert pm.remaining_life([0, 1], [7.5, 7], 8, rising=False).remaining == 0
    assert pm.remaining_life([0, 1, 1, 2], [0, 0.5, 1.5, 2], 10).remaining == 8


@pytest.mark.parametrize("unit", [1, 25.4])
def test_a_coarse_gauge_gives_no_false_certainty(unit):
    low, high = pm.remaining_life(range(6), unit * np.array([1.0, 1.1, 1.2, 1.3, 1.4, 1.5]), 2 * unit).bounds
    for ahead, chance in (low, 0.05), (high, 0.95):
        score = (0.1 * ahead - 0.5) / math.sqrt(0.1**2 / 6 * (ahead + ahead**2 / 5))
        assert stats.t.cdf(score, 4) == pytest.approx(chance)


def test_a_renewal_restarts_the_walk_and_a_stray_reading_does_not():
    renewed = pm.remaining_life(range(8), [12, 11.1, 10, 9.1, 8.4, 12, 11.6, 11], 8)
    assert renewed.remaining == pytest.approx(6)
    assert "renewal" in renewed.notes[0]
    for stray in (12, 6):
        life = pm.remaining_life(range(7), [12, 11.5, 11, 10.4, stray, 9.5, 9], 8)
        assert life.remaining == pytest.approx(2)


def test_a_change_of_pace_sets_the_lower_bound_and_the_next_reading():
    life = pm.remaining_life(
        [0, 2, 4, 6, 8, 10, 12, 13], [11.1, 10.9, 10.8, 10.6, 10.4, 10.3, 10.1, 9.3], 7.2
    )
    assert (life.remaining, life.at_last_pace) == pytest.approx((2.1 / (1.8 / 13), 2.1 / 0.8))
    assert 2 < life.bounds[0] < 2.6
    assert life.next_reading == pytest.approx(2.1 / 0.8 / 2)
    assert "sped up" in life.notes[-1]


@pytest.mark.parametrize("nominal", [7.11, 12])
def test_a_first_figure_off_the_line_is_nominal(nominal):
    life = pm.remaining_life([0, 6, 9, 12, 15], [nominal, 7.9, 7.65, 7.38, 7.12], 6)
    assert life.remaining == pytest.approx(1.12 / (0.78 / 9))
    assert "nominal" in life.notes[0]


def test_readings_that_run_away_from_the_limit_have_passed_it_and_scatter_has_not():
    assert pm.remaining_life(range(3), [7.9, 7.2, 6.4], 8).remaining == 0
    assert pm.remaining_life(range(4), [7.0, 6.8, 6.9, 6.7], 7.1).remaining == math.inf


def test_growing_steps_are_warned_of_until_the_power_fits():
    times = np.arange(9)
    readings = np.exp(0.25 * times + np.random.default_rng(1).normal(0, 0.01, 9).cumsum())
    assert "The steps grow" in pm.remaining_life(times, readings, 20).notes[0]
    straight = pm.remaining_life(times, readings, 20, power=0)
    assert not straight.notes
    assert straight.bounds[0] < math.log(20) / 0.25 - 8 < straight.bounds[1]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"times": [0, 1]}, "2 times and 3 readings"),
        ({"times": [1, 1, 1]}, "two times or more"),
        ({"readings": [0, math.nan, 2]}, "A reading must be"),
        ({"power": 0}, "above zero"),
        ({"level": 90}, "0.9 means 90%"),
        ({"risk": 0}, "The risk"),
        ({"threshold": "high"}, "The limit"),
    ],
)
def test_bad_input_is_named(changed, words):
    with pytest.raises(pm.InputError, match=words):
        pm.remaining_life(**{"times": [0, 1, 2], "readings": [0, 1, 2.5], "threshold": 9} | changed)
