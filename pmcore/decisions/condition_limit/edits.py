"""Changes to the condition limit that reach beyond the field that the user touched."""

from pmcore.decisions.condition_limit.case import COSTS, units_of
from pmcore.decisions.condition_limit.inputs import SignalInput
from pmcore.reading.cells.time_units import factor
from pmcore.reading.options import ReadingOptions
from pmcore.study.model import Study
from pmcore.study.part.edits import with_own_costs
from pmcore.units import rounded

_EXAMPLE = SignalInput()
_EXAMPLE_FIGURES = ("start", "signal_location", "life_location", "monitoring_rate", "unit_age", "unit_signal")


def with_new_file(before: Study, after: Study) -> Study:
    """After an upload. A price of monitoring stays the same price in the file's time unit."""
    after = after.changed("signal.reading", ReadingOptions())
    if before.signal.file is None:
        after = _without_the_example(after)
    price, times = after.signal.monitoring_rate, factor(units_of(after).time, units_of(before).time)
    converted = None if price is None or times is None else rounded(price * times, 12)
    return after.changed("signal.monitoring_rate", converted)


def _without_the_example(study: Study) -> Study:
    """The example's figures go. What the user typed over them stays, unless the study has costs already."""
    signal, costs = study.signal, study.interval.costs
    untouched = [name for name in _EXAMPLE_FIGURES if signal.at(name) == _EXAMPLE.at(name)]
    study = study.updated(signal=signal.updated(**dict.fromkeys(untouched)))
    for name in COSTS if costs.example else ():
        if (cost := signal.example_costs.at(name)) != _EXAMPLE.example_costs.at(name):
            study = with_cost(study.changed(f"interval.costs.{name}", cost), name)
    return study


def with_cost(study: Study, name: str) -> Study:
    """After the user entered one of the study's two costs here, where only the short form is offered."""
    return with_own_costs(study.changed("interval.costs.form", "short"), name)
