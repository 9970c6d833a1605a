"""The table of long-run failures and services, against closed forms and a plain simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from pmcore.planning.learning.accounts import accounts
from pmcore.planning.learning.draws import Draws
from tests.job_cases import Inspected, Truth, account_of, median_of
from tests.stop_cases import plain_failure_count


def looked_up(account, median, interval, *, fixed, delay=0.0):
    """Failures, findings and services a day."""
    draws = Draws(*(np.array([[each]]) for each in (account, math.log(median), delay, 1.0)))
    return [rate.item() for rate in draws.rates(np.array([[float(interval)]]), np.array([fixed]))]


def rates_of(truth):
    failures, findings, services = looked_up(
        account_of(truth), median_of(truth), truth.interval, fixed=truth.fixed
    )
    assert findings == 0
    return failures, services


@pytest.mark.parametrize("shape", [0.7, 1, 2, 4.5])
@pytest.mark.parametrize("interval", [15, 80, 250, math.inf])
def test_a_renewed_part_is_age_or_block_replacement(shape, interval):
    law = stats.weibull_min(shape, scale=100)
    uptime = integrate.quad(lambda age: math.exp(-((age / 100) ** shape)), 0, interval)[0]
    by_age = law.cdf(interval) / uptime, law.sf(interval) / uptime
    assert rates_of(Truth(shape, 100, interval, fixed=False)) == pytest.approx(by_age, rel=0.003, abs=1e-8)
    block = by_age[0] if math.isinf(interval) else plain_failure_count(law, interval, 600)[1][-1] / interval
    assert rates_of(Truth(shape, 100, interval)) == pytest.approx((block, 1 / interval), rel=0.01)


@pytest.mark.parametrize("share", [1, 0.6, 0.3])
@pytest.mark.parametrize(("shape", "interval"), [(1.4, 200), (2.9, 40), (4.5, 15)])
def test_with_minimal_repairs_each_cycle_runs_over_the_same_ages(shape, interval, share):
    age = 0
    for _ in range(200):
        age = (age + interval) * (1 - share)
    failures = ((age + interval) / 100) ** shape - (age / 100) ** shape
    assert rates_of(Truth(shape, 100, interval, share, 0)) == pytest.approx(
        (failures / interval, 1 / interval), rel=0.002
    )


@pytest.mark.parametrize(
    "truth",
    [
        Truth(2.9, 100, 90, 1, 0.15),
        Truth(2, 100, 60, 0.45, 0.5),
        Truth(3.6, 100, 40, 0.6, 1),
        Truth(2.4, 100, 200, 0.3, 0.15),
        Truth(2.4, 100, 50, 0, 0.5),
        Truth(2.9, 100, 50, 0, 1),
        Truth(2.4, 100, math.inf, 0, 0.15),
        Truth(2, 100, 70, 0.6, 0.5, fixed=False),
        Truth(2.9, 100, 50, 0.45, 1, fixed=False),
        Truth(1.7, 100, 60, 1, 0.15, fixed=False),
    ],
    ids=str,
)
def test_kijimas_accounts_agree_with_a_plain_simulation(truth):
    days = 2_000_000
    codes = [code for _, code in truth.jobs(np.random.default_rng(1), days)]
    assert rates_of(truth) == pytest.approx((codes.count("CM") / days, codes.count("PM") / days), rel=0.04)


@pytest.mark.parametrize("interval", [10, 91, 700])
def test_an_inspection_splits_the_defects_into_findings_and_failures(interval):
    truth, account = Inspected(120, 80, interval), np.flatnonzero(accounts().delay)[0]
    rates = looked_up(account, 120 * math.log(2), interval, fixed=True, delay=80.0)
    found = truth.share_found
    assert rates == pytest.approx([(1 - found) / 120, found / 120, 1 / interval], rel=1e-4)
