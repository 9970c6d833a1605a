"""Fits against the papers, the made-up hard cases, and R's fits of public data."""

import json
from pathlib import Path

import pytest
from pytest import approx

import pmcore as pm

HARD = Path(__file__).parents[1] / "reference" / "hard_cases"
CASES = json.loads((HARD / "expected.json").read_text(encoding="utf-8"))
FITS = [name for name, case in CASES.items() if "file" in case and "expect" in case]
PAPER_FITS = {
    "rank_y": ("weibull", "rank_y"),
    "rank_x": ("weibull", "rank_x"),
    "rank_y_3p": ("weibull3", "rank_y"),
    "mle": ("weibull", "mle"),
    "coria": ("weibull", "coria"),
}


@pytest.fixture
def hard_fit(records_in):
    def fit(name):
        case = CASES[name]
        law = "weibull3" if case["method"] == "mle_3p" else "weibull"
        return pm.fit_life(records_in(HARD / case["file"]), law, shape=case.get("fixed_shape"))

    return fit


def assert_matches(fit, expected):
    assert fit.log_likelihood == approx(expected["loglik"], abs=1e-5)
    for name, value in fit.law.parameters.items():
        assert value == approx(expected.get(name, 0), rel=1e-5)
        if f"{name}_ci95" in expected:
            assert fit.bounds(0.95, method="wald")[name] == approx(expected[f"{name}_ci95"], rel=1e-4)


@pytest.mark.parametrize("name", PAPER_FITS)
def test_bypass_valves(published, valves, name):
    expected = published["bypass_valves"]["recomputed"]
    spread = pm.spread_failures(16, total_time=26_400, spacing=104)
    assert spread.time.tolist() == expected["count_only"]["times"]
    for data, case in ((valves, "real_times"), (spread, "count_only")):
        assert pm.fit_life(data, *PAPER_FITS[name]).law.parameters == approx(expected[case][name], rel=1e-7)


def test_legat_fixed_locations(published):
    case = published["age_and_signal"]
    for column, name in (("times", "mle_with_location_500"), ("signals", "signal_mle_with_location_3")):
        expected = case["recomputed"][name]
        fit = pm.fit_life(pm.LifeData(case[column], [True] * 44), location=expected["location"])
        assert fit.law.parameters == approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", FITS)
def test_hard_fits(hard_fit, name):
    fit = hard_fit(name)
    assert_matches(fit, CASES[name]["expect"] | CASES[name].get("extra", {}))
    assert fit.doubtful == (name == "weak_subpopulation")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("tiny_sample", "Very few failures"),
        ("lone_failure_inside", "only 1 failure"),
        ("identical_then_survivors", "Every failure is at one time"),
        ("heavy_censoring", "extrapolation"),
        ("loc_to_first_failure", "rises all the way to the first failure"),
        ("loc_runaway", "greatest at a location of zero"),
        ("weak_subpopulation", "badly: a small, weak group"),
        ("fixed_shape", "taken as known"),
    ],
)
def test_hard_cautions(hard_fit, name, words):
    assert words in " ".join(hard_fit(name).notes)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lone_failure_last", "only failure is at the longest time.*fixed shape"),
        ("identical_failures", "one time and no unit outlived it.*fixed shape"),
        ("no_failures", "no failures.*fixed shape"),
        ("zero_time", "Record 1: a failure at time 0"),
        ("negative_time", "Record 2: the time is negative"),
    ],
)
def test_hard_refusals(hard_fit, name, words):
    with pytest.raises(pm.InputError, match=words):
        hard_fit(name)


def test_reliability_bounds_of_grouped_records(hard_fit):
    expected = CASES["grouped_bounds"]["extra"]["reliability"]
    assert hard_fit("grouped_bounds").reliability_bounds(expected["time"]) == approx(expected["ci95"])


def test_public_data(public_data, records_in):
    sets = json.loads((public_data / "expected.json").read_text(encoding="utf-8"))
    names = [name for name in sets if name.startswith("life/")]
    assert {public_data / name for name in names} == set((public_data / "life").glob("*.csv"))
    for name in names:
        data = records_in(public_data / name)
        for mode in (None, *data.modes):
            expected = sets[name][mode] if mode else sets[name]
            for law in ("weibull", "lognormal"):
                fit = pm.fit_life(data, law, mode=mode)
                assert (fit.data.failures, fit.data.suspensions) == (
                    expected["failures"],
                    expected["suspensions"],
                )
                assert_matches(fit, expected[law])


def test_abernethy_rank_regression(public_data, records_in):
    name = "life/abernethy_fig2_5.csv"
    expected = json.loads((public_data / "expected.json").read_text(encoding="utf-8"))[name][
        "rank_regression"
    ]
    for method, key in (("rank_x", "rrx"), ("rank_y", "rry")):
        law = pm.fit_life(records_in(public_data / name), method=method).law
        assert (law.shape, law.scale) == approx((expected[f"{key}_shape"], expected[f"{key}_scale"]))
