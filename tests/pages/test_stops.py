"""The Shutdowns and Spares pages, on their worked examples."""

import datetime

import pandas as pd

from pmcore.decisions.shutdowns.inputs import Shutdown
from pmcore.decisions.shutdowns.panel import _stored


def test_a_rhythm_becomes_fixed_dates(visit, words):
    app = visit("shutdowns")
    assert "Worked example" in words(app) and "Put 2 jobs" in words(app, "header")
    app.radio("shutdowns.mode").set_value("rhythm").run()
    assert "Stop every 214 days." in words(app, "header")
    next(button for button in app.button if button.label.startswith("Plan these stops")).click().run()
    assert "of your 6 shutdowns" in words(app) or "in 6 shutdowns" in words(app)


def test_the_cheapest_stock_may_be_none_and_a_full_fill_rate_is_refused(visit, words):
    app = visit("spares")
    app.number_input("spares.fill_rate").set_value(100).run()
    assert "was not changed" in words(app, "error") and "Hold 22 spares" in words(app, "header")
    app.radio("spares.aim").set_value("cheapest")
    app.number_input("spares.waiting_cost").set_value(0.01).run()
    assert "Hold no spares." in words(app, "header")


def test_edited_and_half_typed_shutdowns_are_kept():
    edited = pd.DataFrame({"day": [pd.Timestamp("2030-01-02"), "2030-05-06", None], "hours": [8, None, 3]})
    assert [Shutdown(**row) for row in _stored(edited)] == [
        Shutdown(day=datetime.date(2030, 1, 2), hours=8),
        Shutdown(day=datetime.date(2030, 5, 6)),
        Shutdown(hours=3),
    ]
