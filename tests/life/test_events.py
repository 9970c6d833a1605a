import math

import pandas as pd
import pytest

import pmcore as pm


def test_a_log_takes_lists_and_series_and_counts_its_events():
    log = pm.EventLog(["b", 7, "b", "b"], pd.Series([9, 4, 2, 9]), ["end", "failure", "service", "failure"])
    assert (log.machines, log.failures, log.services) == (2, 2, 1)
    assert log.time.tolist() == [9.0, 4.0, 2.0, 9.0]


@pytest.mark.parametrize(
    ("asset", "time", "event", "cause"),
    [
        ([], [], [], "empty"),
        ([1, 1], [3], ["failure"], "2 assets, 1 times"),
        (1, 3, "failure", "flat lists"),
        ([1, 1], [3, "x"], ["failure", "end"], "must be a number"),
        ([1, 1], [3, -2], ["failure", "end"], "Entry 2 .* zero or more"),
        ([1, 1], [math.nan, 2], ["failure", "end"], "Entry 1 .* zero or more"),
        ([1, 1], [1, math.inf], ["failure", "end"], "Entry 2 .* zero or more"),
        ([1, None], [1, 2], ["failure", "end"], "Entry 2 .* name"),
        ([1, 1], [1, 2], ["failure", "PM"], 'Entry 2 .* it is "PM"'),
        ([1, 1], [1, 2], [0, 1], "Entry 1 .* the event must be"),
        (["P1", "P1"], [5, 2], ["failure", "end"], '"P1" ends at 2, but it has an entry at 5'),
        ([1, 1], [5, 2], ["end", "end"], "one end"),
    ],
)
def test_a_bad_log_names_the_entry_and_the_cause(asset, time, event, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.EventLog(asset, time, event)
