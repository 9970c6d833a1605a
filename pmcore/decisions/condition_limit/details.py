"""The condition limit's tables and charts, and the time left for a unit in service."""

import datetime
import math
from contextlib import suppress

import numpy as np
import pandas as pd

from pmcore.charts.base import Figure
from pmcore.decisions.condition_limit.best_limit import time_left
from pmcore.decisions.condition_limit.case import case_of, limit_of, model_of, units_of, worth_of
from pmcore.decisions.condition_limit.charts import cost_chart, policies_chart, units_chart
from pmcore.decisions.condition_limit.inputs import Study
from pmcore.decisions.condition_limit.model import SignalModel
from pmcore.decisions.condition_limit.worth import Cost
from pmcore.errors import InputError
from pmcore.study.part.law import described
from pmcore.units import number, percent


def reading(model: SignalModel, signal: float) -> str:
    """A signal, with enough digits to place it among the readings."""
    spread = float(np.ptp(model.signals))
    return number(signal, max(3, math.ceil(math.log10(max(abs(signal), spread) / spread) + 1.8)))


def policies_of(study: Study) -> list[tuple[str, Cost, float]]:
    """Each policy's name, its cost, and what it pays for monitoring."""
    case = case_of(study)
    worth = worth_of(case)
    policies = [("Run to failure", worth.run_to_failure, 0.0)]
    if math.isfinite(worth.interval):
        policies.append((f"Every {units_of(study).span(worth.interval)}", worth.at_interval, 0.0))
    if math.isfinite(worth.limit):
        name = f"Limit of {reading(model_of(case), worth.limit)}"
        policies.append((name, worth.at_limit, study.signal.monitoring_rate or 0.0))
    return policies


def policy_table(study: Study) -> pd.DataFrame:
    units = units_of(study)
    yearly = f"{units.currency} a year"
    rows = [
        {
            "Policy": name,
            f"By the laws ({yearly})": (cost.by_law + paid) * units.per_year,
            f"On these units ({yearly})": (cost.observed + paid) * units.per_year,
            f"By the laws ({units.rate})": cost.by_law + paid,
        }
        for name, cost, paid in policies_of(study)
    ]
    return pd.DataFrame(rows)


def variants(study: Study) -> str:
    """What the two ways of working out a cost are."""
    case, units = case_of(study), units_of(study)
    model, limit = model_of(case), worth_of(case).limit
    text = (
        f"For one unit, and a year of {units.span(units.per_year, 6)}. “By the laws” uses curves fitted to "
        "the units; “on these units” replays each policy on them."
    )
    if math.isinf(limit):
        return text
    shares = (percent(float(share(limit))) for share in (model.failure_share, model.observed_share))
    return text + " Before the best limit, {} fail by the laws, and {} of these units did.".format(*shares)


def laws(study: Study) -> str:
    case = case_of(study)
    return (
        f"The life law is {described(case.life_law())}. The law of the signal's distance from its start is "
        f"{described(model_of(case).law)}."
    )


def outlook(study: Study) -> str:
    """The time left for a unit in service."""
    age, signal, units = study.signal.unit_age, study.signal.unit_signal, units_of(study)
    limit, model = limit_of(study), model_of(case_of(study))
    if math.isinf(limit.limit):
        return "No limit pays, so there is no time to count down to."
    if age is None or signal is None:
        return "Enter a unit's age and its signal now, to see how long it has until the limit."
    left, level = time_left(limit, age, signal), reading(model, limit.limit)
    if left == 0:
        return f"This unit has reached the limit of {level}. Service it now."
    if math.isinf(left):
        return "This unit's signal has not moved yet, so it gives no date. Read it again later."
    return (
        f"At its pace so far, this unit reaches the limit of {level} in about {units.span(left, 2)}, "
        f"at an age of {units.span(age + left)}."
    )


def reaches_limit_on(study: Study) -> datetime.date | None:
    """The day on which the unit in service is due, if that is this century."""
    signal, limit = study.signal, limit_of(study)
    if (
        signal.read_on is None
        or signal.unit_age is None
        or signal.unit_signal is None
        or math.isinf(limit.limit)
    ):
        return None
    with suppress(InputError):
        years = time_left(limit, signal.unit_age, signal.unit_signal) / units_of(study).per_year
        return signal.read_on + datetime.timedelta(365 * years) if years < 100 else None
    return None


def cost_figure(study: Study) -> Figure:
    case = case_of(study)
    return cost_chart(model_of(case), limit_of(study), worth_of(case), units_of(study))


def policies_figure(study: Study) -> Figure:
    units, policies = units_of(study), policies_of(study)
    stops = [cost.by_law * units.per_year for _, cost, _ in policies]
    monitoring = [paid * units.per_year for _, _, paid in policies]
    return policies_chart([name for name, _, _ in policies], stops, monitoring, units)


def units_figure(study: Study) -> Figure:
    case, age, signal = case_of(study), study.signal.unit_age, study.signal.unit_signal
    in_service = None if age is None or signal is None else (age, signal)
    return units_chart(model_of(case), worth_of(case).limit, units_of(study), in_service)
