"""Whether monitoring pays, and at which signal to service, in words and tables."""

import math

import numpy as np
import pandas as pd

from pmcore.charts.base import Figure
from pmcore.charts.signal import cost_chart, policies_chart, units_chart
from pmcore.policies.signal import time_left
from pmcore.policies.signal_model import SignalModel
from pmcore.policies.signal_worth import Cost, Worth
from pmcore.study.answers.life import described, fit_of
from pmcore.study.answers.parts import CONFIDENCE, Answer, Chapter, Fact
from pmcore.study.answers.signal_case import (
    band_of,
    case_of,
    costs_of,
    limit_of,
    model_of,
    understanding_of,
    units_of,
    worth_of,
)
from pmcore.study.model import Study
from pmcore.units import Units, number, percent

_SAME_PART = 0.15  # how far a law's mean life may be from the units' before it is questioned


def about(study: Study) -> str:
    file = study.signal.file
    whose = "Worked example: Legát's simulated units" if file is None else f"Your file: {file.name}"
    return " · ".join(filter(None, (whose, understanding_of(study.signal).summary)))


def _reading(model: SignalModel, signal: float) -> str:
    """A signal, with enough digits to place it among the readings."""
    spread = float(np.ptp(model.signals))
    return number(signal, max(3, math.ceil(math.log10(max(abs(signal), spread) / spread) + 1.8)))


def _rule(model: SignalModel, worth: Worth) -> str:
    verb = "rises" if model.direction > 0 else "falls"
    return f"when the signal {verb} to {_reading(model, worth.limit)}"


def answer(study: Study) -> Answer:
    case, units, price = case_of(study), units_of(study), study.signal.monitoring_rate
    model, worth, limit = model_of(case), worth_of(case), limit_of(study)
    band = band_of(case) if math.isfinite(worth.limit) else None
    facts = [Fact(name, units.yearly(cost.by_law + paid)) for name, cost, paid in _policies(study)]
    if worth.can_pay:
        meaning = (
            "At this cost of monitoring, the limit and the best policy without monitoring cost the same."
        )
        facts.append(Fact("Break-even", units.money_rate(worth.break_even, 2), meaning))
    return Answer(
        _headline(model, worth, price, band, units),
        f"{_consequence(model, worth, price, units)} {_sureness(worth, band, units)}".strip(),
        tuple(facts),
        (*understanding_of(study.signal).notes, *limit.notes, *_cautions(study, model, worth)),
    )


def _headline(
    model: SignalModel, worth: Worth, price: float | None, band: tuple[float, float] | None, units: Units
) -> str:
    most = units.money_rate(worth.break_even, 2)
    if not worth.can_pay:
        probably = "probably " if band is not None and band[1] > 0 else ""
        return f"Monitoring this signal {probably}does not pay, even if it is free."
    if price is None:
        return f"Monitoring is worth up to {most}, if you service {_rule(model, worth)}."
    probably = "probably " if band is None or band[0] < price < band[1] else ""
    if price < worth.break_even:
        return f"Monitoring {probably}pays at {units.money_rate(price)}: service {_rule(model, worth)}."
    return f"Monitoring is {probably}not worth {units.money_rate(price)}. It pays only below {most}."


def _consequence(model: SignalModel, worth: Worth, price: float | None, units: Units) -> str:
    fixed = math.isfinite(worth.interval)
    rival = f"a service every {units.span(worth.interval)}" if fixed else "running to failure"
    if not worth.can_pay:
        return f"The cheapest policy is {rival}."
    gain = worth.break_even - (price or 0)
    if gain > 0:
        before = "Before the cost of monitoring, that" if price is None else "That"
        return f"{before} saves {units.yearly(gain, 2)} against {rival}, the best policy without monitoring."
    return f"Servicing {_rule(model, worth)} would cost {units.yearly(-gain, 2)} more than {rival}."


def _sureness(worth: Worth, band: tuple[float, float] | None, units: Units) -> str:
    if band is None:
        return "The units are too few or too alike to say how sure that is." if worth.can_pay else ""
    low, high = band
    if high <= 0:
        return ""
    most = units.money_rate(high, 2)
    reach = f"between {number(low, 2)} and {most}" if low > 0 else f"anything from nothing to {most}"
    return f"With {percent(CONFIDENCE)} confidence, monitoring is worth {reach}."


def _cautions(study: Study, model: SignalModel, worth: Worth) -> list[str]:
    signal, units, notes = study.signal, units_of(study), []
    if signal.file is not None and costs_of(study).example:
        notes.append("The costs of a failure and a service are still an example's. Enter your own.")
    law_mean, own_mean = float(case_of(study).life_law().mean()), float(model.times.mean())
    if abs(law_mean / own_mean - 1) > _SAME_PART:
        notes.append(
            f"The life law gives a mean life of {units.span(law_mean)}, but these units lasted "
            f"{units.span(own_mean)}. Unless both describe the same part, the comparison is wrong."
        )
    if signal.law_source == "life":
        if study.life.example:
            notes.append(f"The life law is that of a worked example: {study.life.example}.")
        elif (fit := fit_of(study.life)) is not None:
            notes += [f"On the life law: {note}" for note in fit.notes]
    price = signal.monitoring_rate or 0
    if worth.can_pay and (price < worth.break_even) != (price < worth.observed_break_even):
        observed = worth.observed_break_even
        value = f"up to {units.money_rate(observed, 2)}" if observed > 0 else "nothing"
        notes.append(f"Replayed on these units, without the laws, monitoring is worth {value}: a close call.")
    return notes


def _policies(study: Study) -> list[tuple[str, Cost, float]]:
    """Each policy's name, its cost, and what it pays for monitoring."""
    case = case_of(study)
    worth = worth_of(case)
    policies = [("Run to failure", worth.run_to_failure, 0.0)]
    if math.isfinite(worth.interval):
        policies.append((f"Every {units_of(study).span(worth.interval)}", worth.at_interval, 0.0))
    if math.isfinite(worth.limit):
        name = f"Limit of {_reading(model_of(case), worth.limit)}"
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
            f"On these units ({units.rate})": cost.observed + paid,
        }
        for name, cost, paid in _policies(study)
    ]
    return pd.DataFrame(rows)


def variants(study: Study) -> str:
    """What the two ways of working out a cost are, and the laws behind the first."""
    case = case_of(study)
    model, limit = model_of(case), worth_of(case).limit
    text = (
        f"“By the laws” takes the chance of failure from the life law, {described(case.life_law())}, and "
        f"from the law of the signal's distance from its start, {described(model.law)}. “On these units” "
        "replays each policy on the units themselves; the Monte Carlo check tests that figure."
    )
    if math.isinf(limit):
        return text
    shares = (percent(float(share(limit))) for share in (model.failure_share, model.observed_share))
    return text + " Before the limit, {} fail by the law, and {} of these units did.".format(*shares)


def outlook(study: Study) -> str:
    """The time left for a unit in service."""
    age, signal, units = study.signal.unit_age, study.signal.unit_signal, units_of(study)
    limit, model = limit_of(study), model_of(case_of(study))
    if math.isinf(limit.limit):
        return "No limit pays, so there is no time to count down to."
    if age is None or signal is None:
        return "Enter a unit's age and its signal now, to see how long it has until the limit."
    left, level = time_left(limit, age, signal), _reading(model, limit.limit)
    if left == 0:
        return f"This unit has reached the limit of {level}. Service it now."
    if math.isinf(left):
        return "This unit's signal has not moved yet, so it gives no date. Read it again later."
    return (
        f"At its pace so far, this unit reaches the limit of {level} in about {units.span(left, 2)}, "
        f"at an age of {units.span(age + left)}."
    )


def cost_figure(study: Study) -> Figure:
    case = case_of(study)
    return cost_chart(model_of(case), limit_of(study), worth_of(case), units_of(study))


def policies_figure(study: Study) -> Figure:
    units, policies = units_of(study), _policies(study)
    stops = [cost.by_law * units.per_year for _, cost, _ in policies]
    monitoring = [paid * units.per_year for _, _, paid in policies]
    return policies_chart([name for name, _, _ in policies], stops, monitoring, units)


def units_figure(study: Study) -> Figure:
    case, age, signal = case_of(study), study.signal.unit_age, study.signal.unit_signal
    in_service = None if age is None or signal is None else (age, signal)
    return units_chart(model_of(case), worth_of(case).limit, units_of(study), in_service)


def chapter(study: Study) -> Chapter:
    economics, units = case_of(study).economics, units_of(study)
    assumptions = (
        f"{about(study)}.",
        f"Each unit's signal moves in a straight line from {study.signal.start:g} and is always watched.",
        f"A failure costs {units.money(economics.repair.cost)} and a service "
        f"{units.money(economics.service.cost)}; either makes the unit new. Income lost in stops is added.",
        variants(study),
    )
    charts = (cost_figure(study), units_figure(study))
    return Chapter(
        "Condition limit", answer(study), charts, {"The policies": policy_table(study)}, assumptions
    )
