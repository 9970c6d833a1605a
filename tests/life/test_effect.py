import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import pmcore as pm
from pmcore.life.repairable.comparison import compare_maintenance_effects
from tests.life.effect_reference import Truth, log_likelihood, simulated_log

EFFECTS = ("minimal", "perfect", "kijima1", "kijima2", "rate_cut")
CLASHING = ({"rate_cut", "kijima1"}, {"rate_cut", "kijima2"})
COMBINATIONS = [pair for pair in itertools.product(EFFECTS, EFFECTS) if set(pair) not in CLASHING]
REFERENCE_NAMES = {"ARA1": "kijima1", "ARAinf": "kijima2", "ARIinf": "rate_cut", "power_law_NHPP": "minimal"}
HALF_CHI_SQUARE_95 = 1.920729


def one_machine(failures, services=(), end=None):
    rows = [(time, "failure") for time in failures] + [(time, "service") for time in services]
    rows += [] if end is None else [(end, "end")]
    return pm.EventLog(["A"] * len(rows), *zip(*rows, strict=True))


def as_truth(fit):
    law = fit.law
    kept = fit.service_kept, fit.repair_kept
    return Truth(fit.service, fit.repair, law.shape, law.scale, *kept, fit.wear_factor)


def public_log(folder, name):
    rows = pd.read_csv(folder / "repairable" / f"{name}.csv")
    return pm.EventLog(
        rows.asset, rows.time, rows.event.map({"CM": "failure", "PM": "service", "END": "end"})
    )


@pytest.mark.parametrize("name", ["offroad_engines", "dump_trucks", "amc_ambassador", "halfbeak", "grampus"])
def test_public_logs_reach_the_reference_fits(public_data, name):
    expected = json.loads((public_data / "expected.json").read_text(encoding="utf-8"))
    for model, reference in expected[f"repairable/{name}.csv"]["fits"].items():
        names = model.split("_")[1::2] if model.startswith("CM") else (model, "ARA1")
        repair, service = (REFERENCE_NAMES.get(effect, effect) for effect in names)
        fit = pm.fit_maintenance_effect(public_log(public_data, name), service=service, repair=repair)
        assert fit.log_likelihood == pytest.approx(reference["loglik"], abs=1e-3)
        assert fit.law.shape == pytest.approx(reference["shape"], rel=1e-4)
        assert fit.law.scale == pytest.approx(reference["scale"], rel=1e-4)
        assert fit.repair_kept == pytest.approx(1 - reference["rho_cm"], abs=1e-4)
        kept = pytest.approx(1 - reference["rho_pm"], abs=1e-4) if "rho_pm" in reference else None
        assert fit.service_kept == kept


@pytest.mark.parametrize(("service", "repair"), COMBINATIONS)
def test_every_combination_recovers_the_known_effects(service, repair):
    truth = Truth(service, repair)
    log = simulated_log(truth, machines=80, seed=1)
    fit = pm.fit_maintenance_effect(log, service=service, repair=repair)
    assert fit.log_likelihood == pytest.approx(log_likelihood(log, as_truth(fit)), abs=1e-6)
    assert 0 <= fit.log_likelihood - log_likelihood(log, truth) < 8
    for name, (low, high) in fit.bounds(0.999).items():
        assert low <= getattr(truth, name) <= high
        assert high - low < 0.9 * (getattr(truth, name) if name in ("shape", "scale") else 1)


def test_a_wear_factor_is_recovered():
    truth = Truth("kijima1", service_kept=0.2, wear_factor=1.3)
    log = simulated_log(truth, machines=150, seed=2)
    fit = pm.fit_maintenance_effect(log, faster_wear=True)
    assert fit.log_likelihood == pytest.approx(log_likelihood(log, as_truth(fit)), abs=1e-6)
    bounds = fit.bounds(0.99)
    assert 0.1 < bounds["service_kept"][0] < 0.2 < bounds["service_kept"][1] < 0.4
    assert 1 < bounds["wear_factor"][0] < 1.3 < bounds["wear_factor"][1] < 1.5


def test_minimal_repairs_have_the_power_laws_closed_form_even_with_ties():
    times = np.array([120, 340, 340, 610, 800, 950])
    fit = pm.fit_maintenance_effect(one_machine(times, end=1000))
    shape = len(times) / np.log(1000 / times).sum()
    assert (fit.law.shape, fit.law.scale) == pytest.approx((shape, 1000 / 6 ** (1 / shape)), rel=1e-5)


def test_each_bound_lies_where_an_independent_profile_is_cut():
    log = simulated_log(Truth("kijima1"), machines=8, seed=3)
    fit = pm.fit_maintenance_effect(log)
    best = as_truth(fit)
    for name, bounds in fit.bounds(0.95).items():
        others = [other for other in fit.parameters if other != name]
        for bound in bounds:

            def depth(logs, others=others, held={name: bound}):  # noqa: B006
                return -log_likelihood(
                    log, replace(best, **held, **dict(zip(others, np.exp(logs), strict=True)))
                )

            start = np.log([getattr(best, other) for other in others])
            lowest = optimize.minimize(depth, start, method="Nelder-Mead").fun
            assert fit.log_likelihood + lowest == pytest.approx(HALF_CHI_SQUARE_95, abs=2e-3)


def test_without_wear_the_bounds_say_that_a_service_may_do_anything():
    fit = pm.fit_maintenance_effect(simulated_log(Truth(shape=1.0), machines=20, seed=4))
    assert fit.bounds()["service_kept"] == (0.0, 1.0)


@pytest.mark.parametrize("unit", [1e-9, 3600.0, 1e12])
@pytest.mark.parametrize("effect", ["kijima1", "kijima2", "rate_cut"])
def test_units_and_row_order_change_nothing(effect, unit):
    log = simulated_log(Truth(effect, effect), machines=15, seed=5)
    order = np.random.default_rng(0).permutation(len(log.time))
    other = pm.EventLog(log.asset[order], log.time[order] * unit, log.event[order])
    first, second = (pm.fit_maintenance_effect(each, service=effect, repair=effect) for each in (log, other))
    assert (
        second.law.shape,
        second.law.scale / unit,
        second.service_kept,
        second.repair_kept,
    ) == pytest.approx((first.law.shape, first.law.scale, first.service_kept, first.repair_kept), rel=1e-3)
    assert second.log_likelihood + log.failures * math.log(unit) == pytest.approx(first.log_likelihood)


def test_a_fit_of_the_repairs_effect_merges_failures_at_one_instant():
    times = [120, 340, 610, 800, 950, 1010, 1200]
    tied, merged = (
        pm.fit_maintenance_effect(one_machine(failures), repair="kijima2")
        for failures in ([340, *times], times)
    )
    assert tied.log_likelihood == pytest.approx(merged.log_likelihood)
    assert "Merged 1 failure" in " ".join(tied.notes)


def test_a_failure_comes_before_a_service_at_the_same_instant():
    failures = [300, 500, 820, 900, 1400]
    tied, apart = (
        pm.fit_maintenance_effect(one_machine(failures, services, end=1500), service="perfect")
        for services in ([500, 500], [500.000001])
    )
    assert tied.log_likelihood == pytest.approx(apart.log_likelihood, abs=1e-5)
    assert "Merged 1 service" in " ".join(tied.notes)


def test_a_failure_at_time_zero_is_left_out_with_a_note():
    with_zero, without = (pm.fit_maintenance_effect(one_machine(t)) for t in ([0, 5, 9, 12], [5, 9, 12]))
    assert with_zero.law == without.law
    assert "Left out 1 failure at time zero" in " ".join(with_zero.notes)


@pytest.mark.parametrize(
    ("services", "cause"), [((), "no services"), ((12,), "no running after any service")]
)
def test_a_log_without_services_gives_the_law_but_no_effect(services, cause):
    fit = pm.fit_maintenance_effect(one_machine([5, 9, 12], services))
    assert fit.service_kept is None
    assert set(fit.bounds()) == {"shape", "scale"}
    assert cause in " ".join(fit.notes)


def test_early_failures_get_a_shape_below_one():
    fit = pm.fit_maintenance_effect(one_machine([1, 3, 10, 40, 200, 900], [500], end=2000))
    assert fit.law.shape < 1


@pytest.mark.parametrize(
    ("log", "options", "cause"),
    [
        (one_machine([], [5], end=9), {}, "0 failures"),
        (one_machine([3, 8], [5]), {}, "needs at least 3"),
        (one_machine([10, 20, 30, 40]), {"repair": "perfect"}, "too few or too regular"),
        (one_machine([1, 3, 10, 40, 200], [20], 2000), {"service": "rate_cut"}, "shape above 1"),
        (
            one_machine([2, 4, 7, 8, 9], [5]),
            {"service": "rate_cut", "repair": "kijima1"},
            "cannot be combined",
        ),
        (
            one_machine([2, 4, 7, 8, 9], [5]),
            {"service": "kijima2", "repair": "rate_cut"},
            "cannot be combined",
        ),
        (one_machine([2, 4, 7]), {"service": "ARA1"}, "must be one of minimal, perfect"),
        (one_machine([2, 4, 7]), {"service": "perfect", "faster_wear": True}, "only with the Kijima I"),
        ("log.csv", {}, "must be an EventLog"),
    ],
)
def test_what_cannot_be_fitted_names_its_cause(log, options, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.fit_maintenance_effect(log, **options)


@pytest.mark.parametrize("level", [0, 1, 95, math.nan, [0.9, 0.95]])
def test_a_bad_level_is_refused(level):
    with pytest.raises(pm.InputError, match="confidence level"):
        pm.fit_maintenance_effect(one_machine([2, 4, 7])).bounds(level)


@pytest.mark.parametrize(("repair", "matter"), [("minimal", False), ("kijima2", True)])
def test_the_comparison_tells_whether_repairs_are_minimal(repair, matter):
    comparison = compare_maintenance_effects(simulated_log(Truth("kijima1", repair), machines=60, seed=6))
    assert comparison.repairs_matter is matter
    assert ("kijima1", repair) in [(fit.service, fit.repair) for fit in comparison.plausible]


def test_the_comparison_fits_every_model_to_the_same_events():
    times = [120, 340, 610, 800, 950, 1010, 1200]
    tied, merged = (compare_maintenance_effects(one_machine(each)).fits for each in ([340, *times], times))
    assert [fit.aic for fit in tied] == pytest.approx([fit.aic for fit in merged])
    assert {fit.service for fit in tied} == {"minimal"}


def test_wear_is_seldom_claimed_where_there_is_none():
    """The shape's own bounds claim it in one such log of ten, because the service's effect fits the noise."""
    fits = [pm.fit_maintenance_effect(simulated_log(Truth(shape=1.0), 8, seed)) for seed in range(150)]
    assert sum(fit.shows_wear for fit in fits) <= 0.06 * len(fits)
    assert pm.fit_maintenance_effect(simulated_log(Truth("kijima1"), 8, seed=1)).shows_wear
