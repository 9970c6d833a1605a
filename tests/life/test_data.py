import math
import pickle

import numpy as np
import pandas as pd
import pytest

import pmcore as pm

GOOD = {"time": [10, 20, 30], "failed": [True, False, True]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"time": []}, "no records"),
        ({"time": 5}, "must be a list"),
        ({"time": [10, -20, 30]}, r"Record 2: the time is negative \(-20\)"),
        ({"time": [10, 20, None]}, "Record 3: the time is missing"),
        ({"time": [10, math.inf, 30]}, "Record 2: the time is too large"),
        ({"time": [10, "12OO", 30]}, 'Record 2: the time "12OO" is not a number'),
        ({"time": [10, 20, 0]}, "Record 3: a failure at time 0"),
        ({"time": pd.to_timedelta([1, 2, 3], unit="D")}, "dates or durations"),
        ({"failed": [True]}, '"failed" has 1 values but "time" has 3'),
        ({"failed": ["F", "S", "F"]}, 'Record 1: "failed" is "F"'),
        ({"failed": [1, 2, 0]}, 'Record 2: "failed" is "2"'),
        ({"failed": pd.array([True, None, False])}, 'Record 2: "failed"'),
        ({"count": [1, 1.5, 1]}, "Record 2: the count is 1.5"),
        ({"count": [1, 1, -2]}, "Record 3: the count is -2"),
        ({"entry": [0, 25, 0]}, r"Record 2: the age at entry \(25\) is after"),
        ({"entry": [math.nan, 0, 0]}, "Record 1: the age at entry"),
        ({"time_to": [5, None, None]}, r"Record 1: the interval ends \(5\) before"),
        ({"time_to": [None, 25, None]}, "Record 2: a suspension has one time"),
        ({"time_to": [None, None, math.inf]}, "Record 3: the interval has no end"),
    ],
)
def test_bad_records_are_named(change, message):
    with pytest.raises(pm.InputError, match=message) as raised:
        pm.LifeData(**GOOD | change)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_records_keep_their_own_copy():
    time = np.array([10.0, 20.0])
    data = pm.LifeData(time, pd.Series([1, 0], index=[7, 3]), count=[2, 5])
    time[0] = -1
    assert (data.time[0], data.failures, data.suspensions) == (10, 2, 5)


def test_columns_that_say_nothing_are_dropped():
    data = pm.LifeData(**GOOD, entry=[0, 0, 0], time_to=[10, math.inf, None])
    assert data.entry is None
    assert data.time_to is None


def test_other_modes_become_suspensions():
    data = pm.LifeData(
        [1, 2, 3, 4], [1, 1, 1, 0], time_to=[None, 2.5, None, None], mode=[" seal", 7.0, None, "x"]
    )
    assert data.modes == ("7", "seal")
    assert data.of_mode("seal").failed.tolist() == [True, False, False, False]
    with pytest.raises(pm.InputError, match="Choose from: 7, seal"):
        data.of_mode("x")


def test_spellings_of_a_mode_are_one_and_blank_modes_are_noted():
    modes = ["Wear out", "wear-out ", "WEAROUT", "1-12", "11-2", ""]
    data = pm.LifeData([1, 2, 3, 4, 5, 6], [True] * 6, mode=modes)
    assert data.modes == ("1-12", "11-2", "Wear out")
    assert data.of_mode("wearout").failures == 3
    assert "No mode is given for 1 failure" in data.of_mode("wearout").notes[-1]
